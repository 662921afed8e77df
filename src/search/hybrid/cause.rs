//! Says which storage makes a plant infeasible, and when.

use super::attempt::Attempt;
use super::model::Model;
use super::program::{Column, Freedom, Kind, Limit, Program, Row, Sum};
use crate::net::PlaceId;
use crate::scenario::Scenario;
use crate::search::Incumbent;
use crate::time::Decimal;

/// For each question. Without an answer by then, no cause is named.
const NODES: u64 = 20_000;
const ANY: f64 = f64::INFINITY;

/// The least value of a program with only some of its rows: `Some(None)` if it is infeasible.
fn least(
    program: &Program,
    keeps: &dyn Fn(&Row) -> bool,
    incumbent: &mut Incumbent,
) -> Option<Option<f64>> {
    let freedom = |column: &Column| match column.kind {
        Kind::Firings => Freedom::Whole,
        Kind::Rates | Kind::Change => Freedom::Real,
    };
    let Some(part) = program.part(&vec![0.0; program.columns.len()], &freedom, keeps) else {
        return Some(None);
    };
    let mut attempt = Attempt::new(part, None, 0.0);
    let point = attempt.work(NODES, incumbent).point().filter(|_| attempt.is_optimal());
    let value = point.map(|point| program.objective.at(&point));
    (value.is_some() || attempt.is_infeasible()).then_some(value)
}

/// The rules of the work, and the limits of the levels before an instant.
fn holds_before(instant: usize, row: &Row) -> bool {
    match row.limit {
        None | Some(Limit::Step) => true,
        Some(Limit::Level(_)) => row.instant < instant,
        Some(Limit::Demand(_)) => false,
    }
}

pub fn find(scenario: &Scenario, model: &Model, incumbent: &mut Incumbent) -> Option<String> {
    let program = Program { objective: Sum::default(), ..model.program.clone() };
    let mut is_possible =
        |keeps: &dyn Fn(&Row) -> bool| Some(least(&program, keeps, incumbent)?.is_some());
    let (net, end) = (model.net, model.end());
    let horizon = scenario.spell_time(model.periods.horizon);
    if !is_possible(&|row| holds_before(0, row))? {
        return Some(format!("the work that must be done does not fit the horizon of {horizon}"));
    }
    // The levels can be kept before `safe`, and not before `lost`.
    let (mut safe, mut lost) = (0, end + 2);
    while safe + 1 < lost {
        let middle = (safe + lost) / 2;
        let is_safe = is_possible(&|row| holds_before(middle, row))?;
        *(if is_safe { &mut safe } else { &mut lost }) = middle;
    }
    if safe <= end {
        return breach(scenario, model, &program, safe, incumbent);
    }
    for (place, level) in net.storages().filter(|(_, level)| !level.demand.is_zero()) {
        let is_its = |row: &Row| row.limit == Some(Limit::Demand(place));
        if !is_possible(&|row| holds_before(end + 1, row) || is_its(row))? {
            let (name, demand) = (&net.places[place].name, level.demand);
            return Some(format!("{name} cannot reach its demand of {demand} within {horizon}"));
        }
    }
    Some(format!("the demands cannot all be met within {horizon}"))
}

/// One side of a storage's limits.
#[derive(Clone, Copy, PartialEq)]
struct Side {
    place: PlaceId,
    is_top: bool,
}

/// Some limit gives way at `instant`, or in the period before it. The culprit is the one without
/// which the others hold for longest.
fn breach(
    scenario: &Scenario,
    model: &Model,
    program: &Program,
    instant: usize,
    incumbent: &mut Incumbent,
) -> Option<String> {
    let mut lasting = |spared| lasting(model, program, instant, spared, incumbent);
    let (with_all, mut culprit) = (lasting(None)?, None);
    let mut longest = with_all + 1e-6;
    let sides = model.net.storages().flat_map(|(place, level)| {
        let sides = [true, false].map(|is_top| Side { place, is_top });
        sides.into_iter().filter(move |side| !side.is_top || level.capacity.is_some())
    });
    // If a full storage and an empty one are equally to blame, the overflow is the better tale.
    for side in itertools::Itertools::sorted_by_key(sides, |side| !side.is_top) {
        let share = lasting(Some(side))?;
        if share > longest {
            (longest, culprit) = (share + 1e-6, Some(side));
        }
    }
    let periods = (instant as f64 - 1.0 + with_all.min(1.0)).max(0.0);
    let time = scenario.spell_time(Decimal::rounded(periods * model.periods.length.to_f64()));
    Some(match culprit {
        Some(Side { place, is_top }) => {
            let fate = if is_top { "overflow" } else { "run empty" };
            format!("{} must {fate} by {time}", model.net.places[place].name)
        }
        None => format!("several storages pass their limits by {time}"),
    })
}

/// The share of the period before `instant` through which all limits but one can hold. It is 2 if
/// they can hold through the instant's firings too.
fn lasting(
    model: &Model,
    program: &Program,
    instant: usize,
    spared: Option<Side>,
    incumbent: &mut Incumbent,
) -> Option<f64> {
    let require = |program: &mut Program, place: PlaceId, level: Sum| {
        let capacity = model.net.places[place].level.and_then(|level| level.capacity);
        let applies = |is_top| spared != Some(Side { place, is_top });
        let most = capacity.filter(|_| applies(true)).map_or(ANY, Decimal::to_f64);
        if applies(false) || most.is_finite() {
            program.require(level, (if applies(false) { 0.0 } else { -ANY }, most), instant);
        }
    };
    let keeps = |row: &Row| holds_before(instant, row);
    let mut through = program.clone();
    for ((place, _), is_after) in itertools::iproduct!(model.net.storages(), [false, true]) {
        require(&mut through, place, model.level(place, instant, is_after));
    }
    if spared.is_some() && least(&through, &keeps, incumbent)?.is_some() {
        return Some(2.0);
    }
    let Some(before) = instant.checked_sub(1) else { return Some(1.0) };

    let mut stretch = program.clone();
    let column = Column { kind: Kind::Change, owner: 0, instant, previous: None, step: (0.0, ANY) };
    let share = Sum::of(stretch.add_column(column));
    stretch.require(share.clone(), (0.0, 1.0), instant);
    let mut levels: Vec<_> =
        model.net.storages().map(|(place, _)| (place, model.level(place, before, true))).collect();
    for (id, speed) in model.net.continuous_transitions() {
        let moved = Sum::of(stretch.add_column(column));
        let at = |rate: Decimal| share.clone() * (rate * model.periods.length).to_f64();
        stretch.require(moved.clone() - at(speed.min), (0.0, ANY), instant);
        stretch.require(moved.clone() - at(speed.max), (-ANY, 0.0), instant);
        for (place, amount) in model.net.transitions[id].doses() {
            let level = &mut levels.iter_mut().find(|level| level.0 == place)?.1;
            *level = std::mem::take(level) + moved.clone() * amount.to_f64();
        }
    }
    levels.into_iter().for_each(|(place, level)| require(&mut stretch, place, level));
    stretch.objective = share * -1.0;
    Some(-least(&stretch, &keeps, incumbent)??)
}
