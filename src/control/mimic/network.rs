//! Which vessels and junctions a flow sheet shows, what joins them, and in which column each is.

use std::collections::{BTreeMap, BTreeSet};

use super::routes::routes;
use crate::net::Vessel;
use crate::scenario::{PipeEnd, Piping, Plant, ValveId};

/// More would be a tangle, so the vessels are then shown without any.
const MOST_LINKS: usize = 300;
const LEAST_ABREAST: usize = 3;

#[derive(Clone, Debug)]
pub struct Link {
    /// `None` leads out of the picture, to what `outside` names.
    pub from: Option<PipeEnd>,
    pub to: Option<PipeEnd>,
    pub outside: String,
    pub valve: Option<ValveId>,
}

impl PipeEnd {
    pub fn vessel(self) -> Option<Vessel> {
        match self {
            Self::Unit(unit) => Some(Vessel::Unit(unit)),
            Self::Tank(tank) => Some(Vessel::Tank(tank)),
            Self::Junction(_) => None,
        }
    }

    fn of(vessel: Vessel) -> Self {
        match vessel {
            Vessel::Unit(unit) => Self::Unit(unit),
            Vessel::Tank(tank) => Self::Tank(tank),
        }
    }

    pub fn name(self, plant: &Plant) -> &str {
        match self {
            Self::Unit(unit) => &plant.units[unit].name,
            Self::Tank(tank) => &plant.tanks[tank].name,
            Self::Junction(junction) => &plant.experiment.piping.junctions[junction],
        }
    }
}

/// The pipes of the valves, and the routes of the recipes that those do not account for.
pub fn links(plant: &Plant) -> Vec<Link> {
    let piping = &plant.experiment.piping;
    if piping.pipes.len() > MOST_LINKS {
        return Vec::new();
    }
    let shown = |end: Option<PipeEnd>| end.filter(|&end| !is_terminal(piping, end));
    let pipes = piping.pipes.iter().filter(|pipe| pipe.from.or(pipe.to).is_some());
    let mut links: Vec<Link> = pipes
        .map(|pipe| {
            let terminal = pipe.from.into_iter().chain(pipe.to).find(|&it| is_terminal(piping, it));
            let outside = terminal.map_or("", |end| end.name(plant)).to_owned();
            Link { from: shown(pipe.from), to: shown(pipe.to), outside, valve: Some(pipe.valve) }
        })
        .collect();
    let routes = routes(plant);
    if routes.len() <= MOST_LINKS {
        let ends = routes.into_iter().map(|(from, to)| (PipeEnd::of(from), PipeEnd::of(to)));
        for (from, to) in ends.filter(|&(from, to)| !is_piped(piping, from, to)) {
            links.push(Link {
                from: Some(from),
                to: Some(to),
                outside: String::new(),
                valve: None,
            });
        }
    }
    links
}

/// A junction that only feeds vessels, or only drains them, is named at each of its valves. That
/// is how a piping diagram shows a utility, and it spares the long pipes.
fn is_terminal(piping: &Piping, end: PipeEnd) -> bool {
    let own = || piping.pipes.iter().filter(|pipe| [pipe.from, pipe.to].contains(&Some(end)));
    let is_vessel = |other: Option<PipeEnd>| other.and_then(PipeEnd::vessel).is_some();
    end.vessel().is_none()
        && (own().all(|it| is_vessel(it.to)) || own().all(|it| is_vessel(it.from)))
}

/// Whether valves join two vessels, directly or through tees.
fn is_piped(piping: &Piping, from: PipeEnd, to: PipeEnd) -> bool {
    let (mut reached, mut open) = (BTreeSet::from([from]), vec![from]);
    while let Some(at) = open.pop() {
        let pipes = piping.pipes.iter().filter_map(|pipe| pipe.from.zip(pipe.to));
        for (_, next) in pipes.flat_map(|(a, b)| [(a, b), (b, a)]).filter(|it| it.0 == at) {
            if reached.insert(next) && next.vessel().is_none() && !is_terminal(piping, next) {
                open.push(next);
            }
        }
    }
    reached.contains(&to)
}

/// Left to right in the direction of flow. A cycle is opened where the fewest links run backwards.
/// Vessels without any link come last.
pub fn columns(plant: &Plant, links: &[Link]) -> Vec<Vec<PipeEnd>> {
    let joins: Vec<_> = links.iter().filter_map(|link| link.from.zip(link.to)).collect();
    let mut left: BTreeSet<PipeEnd> =
        links.iter().flat_map(|it| [it.from, it.to]).flatten().collect();
    let mut ranks: BTreeMap<PipeEnd, usize> = BTreeMap::new();
    let feeders =
        |node: PipeEnd| joins.iter().filter(move |join| join.1 == node).map(|join| join.0);
    while let Some(&next) =
        left.iter().min_by_key(|&&node| feeders(node).filter(|it| left.contains(it)).count())
    {
        let rank = feeders(next).filter_map(|it| Some(ranks.get(&it)? + 1)).max().unwrap_or(0);
        ranks.insert(next, rank);
        left.remove(&next);
    }
    let mut columns = vec![Vec::new(); ranks.values().max().map_or(0, |last| last + 1)];
    ranks.iter().for_each(|(&node, &rank)| columns[rank].push(node));
    let vessels =
        plant.units.indices().map(PipeEnd::Unit).chain(plant.tanks.indices().map(PipeEnd::Tank));
    let loose: Vec<PipeEnd> = vessels.filter(|vessel| !ranks.contains_key(vessel)).collect();
    let abreast = columns.iter().map(Vec::len).max().unwrap_or(1);
    let abreast = abreast.max(loose.len().div_ceil(8).min(LEAST_ABREAST));
    columns.extend(loose.chunks(abreast).map(<[PipeEnd]>::to_vec));
    columns
}
