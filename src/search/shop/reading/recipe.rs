//! Follows a product's batches through the net, and checks that they move as a shop's jobs do.

use super::flows::{Flow, Flows};
use crate::net::{Net, Phase, PlaceId, Role, TransitionId};
use crate::time::Ticks;

/// One way to run a step.
pub struct Visit {
    pub running: PlaceId,
    pub unit: PlaceId,
    /// The setup places that entering takes from and leaving gives to.
    pub ready_for: Option<PlaceId>,
    pub after: Option<PlaceId>,
    pub max_wait: Option<Ticks>,
    /// Waiting in the unit, to go straight on or to stay.
    pub straight: Option<Exit>,
    /// Leaving for storage, or for good.
    pub stored: Option<Exit>,
    /// The tanks that this takes one of.
    pub tanks: Option<PlaceId>,
}

/// The firings that bring a batch from its running place to where its next step takes it from.
#[derive(Clone, Copy)]
pub struct Exit {
    /// Fires as the step ends.
    pub finish: Option<TransitionId>,
    /// Fires as the batch leaves the unit for storage.
    pub leave: Option<TransitionId>,
    pub place: PlaceId,
    timer: Option<PlaceId>,
}

pub struct Recipe {
    pub ready: PlaceId,
    pub steps: Vec<Vec<Visit>>,
}

impl Visit {
    /// Whether the batch can always leave the unit.
    pub fn leaves_freely(&self) -> bool {
        self.stored.is_some() && self.tanks.is_none()
    }
}

fn phase(net: &Net, place: PlaceId) -> Option<Phase> {
    match net.places[place].role {
        Role::Step { phase, .. } => Some(phase),
        _ => None,
    }
}

pub struct Reader<'a> {
    pub net: &'a Net,
    pub flows: &'a Flows,
}

impl Reader<'_> {
    pub fn recipe(&self, ready: PlaceId) -> Option<Recipe> {
        let mut steps: Vec<Vec<Visit>> = Vec::new();
        let mut sources = vec![ready];
        while !sources.is_empty() && steps.len() < self.net.places.len() {
            let mut entries: Vec<&Flow> =
                sources.iter().flat_map(|&place| self.starts(place)).collect();
            // Of the ways into a running place, keep one that enters its unit if there is one.
            entries.sort_by_key(|flow| (flow.to, flow.takes.unit.is_none()));
            entries.dedup_by_key(|flow| flow.to);
            let before = steps.last().map_or(&[][..], Vec::as_slice);
            let visits: Vec<Visit> =
                entries.iter().map(|entry| self.visit(entry, before)).collect::<Option<_>>()?;
            let is_joined = match steps.last() {
                None => self.joins(ready, [None; 3], &visits, false),
                Some(before) => before.iter().all(|visit| self.leads_on(visit, &visits)),
            };
            if visits.is_empty() || !is_joined {
                return None;
            }
            sources = visits
                .iter()
                .flat_map(|visit| [visit.straight, visit.stored])
                .flatten()
                .map(|exit| exit.place)
                .collect();
            sources.sort_unstable();
            sources.dedup();
            let is_done = |&place: &PlaceId| matches!(self.net.places[place].role, Role::Done(_));
            if sources.iter().all(is_done) {
                visits.iter().all(Visit::leaves_freely).then(|| sources.clear())?;
            } else if sources.iter().any(is_done) {
                return None;
            }
            steps.push(visits);
        }
        sources.is_empty().then_some(Recipe { ready, steps })
    }

    /// The flows from `place` that start a step.
    fn starts(&self, place: PlaceId) -> impl Iterator<Item = &Flow> {
        self.flows[place].iter().filter(|flow| phase(self.net, flow.to) == Some(Phase::Running))
    }

    fn visit(&self, entry: &Flow, before: &[Visit]) -> Option<Visit> {
        let (unit, ready_for) = match (entry.takes.unit, before) {
            (Some(unit), _) => (unit, entry.takes.setup),
            (None, [stayed, ..]) => (stayed.unit, stayed.ready_for),
            (None, []) => return None,
        };
        let running = entry.to;
        let mut visit = Visit {
            running,
            unit,
            ready_for,
            after: None,
            max_wait: None,
            straight: None,
            stored: None,
            tanks: None,
        };
        let mut waits = Vec::new();
        let in_place = Exit { finish: None, leave: None, place: running, timer: None };
        self.follow(&mut visit, in_place, &mut waits)?;
        visit.max_wait = *waits.first()?;
        waits.iter().all(|&wait| wait == visit.max_wait).then_some(visit)
    }

    /// Notes the exits that go on from `so_far`, and the limit that each puts on the wait.
    fn follow(
        &self,
        visit: &mut Visit,
        so_far: Exit,
        waits: &mut Vec<Option<Ticks>>,
    ) -> Option<()> {
        let limit = |place: PlaceId| self.net.places[place].max_wait;
        // A limit counts from the end of the step only if the batch cannot linger before it.
        let counts = |wait: Option<Ticks>| match limit(visit.running) {
            None => wait.is_none(),
            Some(lingers) => lingers.is_zero(),
        };
        let (timed, untimed) = (counts(Some(Ticks::ZERO)), counts(None));
        let checked =
            |wait: Option<Ticks>| if wait.is_some() { timed } else { untimed }.then_some(wait);
        if self.starts(so_far.place).next().is_some() {
            waits.push(if so_far.finish.is_some() {
                checked(limit(so_far.place))?
            } else {
                limit(so_far.place)
            });
            (so_far.timer.is_none() && visit.straight.replace(so_far).is_none()).then_some(())?;
        }
        for flow in &self.flows[so_far.place] {
            visit.after = visit.after.or(flow.gives.setup);
            let (place, fired) = (flow.to, Some(flow.transition));
            let vessels = (flow.takes.vessels(), flow.gives.vessels());
            match phase(self.net, place) {
                Some(Phase::Running) => {}
                Some(Phase::Blocked)
                    if so_far.finish.is_none() && vessels == ([None; 2], [None; 2]) =>
                {
                    self.follow(
                        visit,
                        Exit { finish: fired, place, timer: flow.gives.timer, ..so_far },
                        waits,
                    )?;
                }
                Some(Phase::Waiting | Phase::InTank(_)) | None
                    if vessels == ([None, flow.takes.tank], [Some(visit.unit), None]) =>
                {
                    waits.push(checked(limit(so_far.timer.unwrap_or(place)))?);
                    visit.tanks = flow.takes.tank;
                    visit
                        .stored
                        .replace(Exit { leave: fired, place, ..so_far })
                        .is_none()
                        .then_some(())?;
                }
                _ => return None,
            }
        }
        Some(())
    }

    /// Whether a batch gets from `visit` to each of `next` in every way that a job would.
    fn leads_on(&self, visit: &Visit, next: &[Visit]) -> bool {
        let stored = visit.stored.is_none_or(|exit| {
            self.joins(exit.place, [None, visit.tanks, exit.timer], next, false)
        });
        let straight = match visit.straight {
            Some(exit) => {
                self.joins(exit.place, [Some(visit.unit), None, None], next, visit.leaves_freely())
            }
            None => visit.leaves_freely(),
        };
        stored && straight
    }

    /// Whether each of `next` starts from `place`, taking its unit and giving up what is held.
    fn joins(
        &self,
        place: PlaceId,
        [unit, tank, timer]: [Option<PlaceId>; 3],
        next: &[Visit],
        may_lack: bool,
    ) -> bool {
        let fits = |flow: &Flow| {
            let Ok(index) = next.binary_search_by_key(&flow.to, |visit| visit.running) else {
                return false;
            };
            let (takes, gives) = if unit == Some(next[index].unit) {
                (None, None)
            } else {
                (Some(next[index].unit), unit)
            };
            (flow.takes.vessels(), flow.gives.vessels()) == ([takes, None], [gives, tank])
                && (flow.takes.timer, flow.gives.timer) == (timer, None)
        };
        let count = self.starts(place).count();
        let is_only_way = unit.is_some() || count == self.flows[place].len();
        self.starts(place).all(fits) && is_only_way && (may_lack || count == next.len())
    }
}
