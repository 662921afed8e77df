//! How a batch gets out of a step: storage policies, transfers and wait limits.

use std::collections::BTreeMap;
use std::ops::Deref;

use super::Compiler;
use super::builder::{Effect, Window, give, take};
use super::visits::{Store, Visit};
use crate::net::{Ending, Event, LaneId, Origin, Phase, PlaceId, Role, Vessel, VisitId};
use crate::scenario::{Duration, Error, Filled, Load, ProductId, Route};
use crate::time::Ticks;

/// A lane while it is compiled.
pub struct LaneParts<'a> {
    pub id: LaneId,
    pub product: ProductId,
    pub route_index: usize,
    pub route: &'a Route,
    pub visits: Vec<Vec<Visit<'a>>>,
    /// Taken as any step begins and given back at its end, in an uninterrupted lane that forks.
    pub baton: Option<PlaceId>,
    /// What the first step of a stretch takes, and what the last one gives, by step.
    pub before: BTreeMap<usize, Effect>,
    pub after: BTreeMap<usize, Effect>,
}

/// A visit while it is compiled into a lane.
pub struct LaneVisit<'a> {
    pub lane: &'a LaneParts<'a>,
    pub id: VisitId,
    pub name: String,
    pub visit: &'a Visit<'a>,
}

/// A place from which a batch can go to its next step.
pub struct Exit {
    pub origin: Origin,
    /// What happens as it sets out, and as it arrives.
    pub begin: Effect,
    pub release: Effect,
    pub from: Option<Vessel>,
    /// The time between the two if there is any, with the step and option that it comes from.
    pub transfer: Option<(Ticks, usize, usize)>,
    /// Any other unit is reached as well through unlimited storage.
    pub only_to_stay: bool,
    pub filled: Filled,
}

/// The running place of a visit, whose limits depend on its ways out.
pub struct Plan {
    pub running: PlaceId,
    end: Effect,
    /// It waits in the running place, as nothing happens at the end itself.
    blocks_in_place: bool,
}

impl Exit {
    pub fn from_storage(begin: Effect, filled: Filled) -> Self {
        let (origin, release) = (Origin::Free, Effect::default());
        Self { origin, begin, release, from: None, transfer: None, only_to_stay: false, filled }
    }
}

impl<'a> Deref for LaneVisit<'a> {
    type Target = Visit<'a>;

    fn deref(&self) -> &Visit<'a> {
        self.visit
    }
}

impl LaneVisit<'_> {
    fn load(&self) -> Load {
        Load::Product(self.lane.product)
    }

    fn step(&self) -> usize {
        self.id.step as usize
    }

    fn role(&self, phase: Phase) -> Role {
        Role::Step { lane: self.lane.id, step: self.step(), option: Some(self.option), phase }
    }

    fn exit(&self, origin: Origin, begin: Effect, release: Effect, from: Option<Vessel>) -> Exit {
        let time = self.mode.transfer;
        let transfer = (!time.is_zero()).then_some((time, self.step(), self.option));
        let stored = Exit::from_storage(begin, self.filled_after.clone());
        Exit { origin, release, from, transfer, ..stored }
    }
}

impl Compiler<'_> {
    pub(super) fn plan(&mut self, visit: &LaneVisit) -> Plan {
        let (lane, Visit { mode, wait, .. }) = (visit.lane, visit.visit);
        let end = self.end(mode, Some(visit.load()), &visit.filled)
            + lane.baton.map(|baton| give(baton).urgent_if(true))
            + lane.after.get(&visit.step()).cloned();
        // With two ways out, a limit on the wait needs a clock for each.
        let blocks_in_place = visit.straight
            && end.is_empty()
            && matches!(mode.duration, Duration::Fixed(_))
            && wait.least.is_zero()
            && (wait.most.is_none() || visit.store.is_none());
        let urgent = end.urgent || wait.most.is_some();
        let running = self.running(visit.name.clone(), visit.role(Phase::Running), mode, urgent);
        if blocks_in_place {
            self.net.edit(running).max_wait = wait.most;
        }
        Plan { running, end, blocks_in_place }
    }

    /// `waiting` holds the step's places in unlimited storage, which all its options share.
    pub(super) fn exits(
        &mut self,
        visit: &LaneVisit,
        plan: Plan,
        waiting: &mut BTreeMap<Filled, PlaceId>,
    ) -> Result<Vec<Exit>, Error> {
        let leave =
            Effect::default() + visit.unit.map(|unit| self.equipment.leave(unit, visit.load()));
        let mut exits = Vec::new();
        if visit.store == Some(Store::Free) {
            let mut finish = take(plan.running) + plan.end.clone() + leave.clone();
            if !visit.lane.after.contains_key(&visit.step()) {
                let place = *waiting.entry(visit.filled_after.clone()).or_insert_with(|| {
                    let place = self.waiting_place(visit, visit.wait);
                    exits.push(Exit::from_storage(take(place), visit.filled_after.clone()));
                    place
                });
                finish = finish + give(place);
            }
            self.net.transition(
                format!("finish {}", visit.name),
                Event::End(visit.id, Ending::Free),
                finish,
            )?;
        }
        if !visit.straight {
            return Ok(exits);
        }
        let blocked = match plan.blocks_in_place {
            true => plan.running,
            false => self.blocked_place(visit, &plan, visit.wait, None)?,
        };
        let straight = visit.exit(
            Origin::Unit(visit.id.visit),
            take(blocked),
            leave.clone(),
            visit.unit.map(Vessel::Unit),
        );
        exits.push(Exit { only_to_stay: visit.store == Some(Store::Free), ..straight });
        if let Some(Store::Behind(vessel)) = visit.store {
            exits.push(self.through_storage(visit, &plan, blocked, vessel, leave)?);
        }
        Ok(exits)
    }

    fn waiting_place(&mut self, visit: &LaneVisit, wait: Window) -> PlaceId {
        let role = Role::Step {
            lane: visit.lane.id,
            step: visit.step(),
            option: None,
            phase: Phase::Waiting,
        };
        let units: Vec<&str> =
            visit.filled_after.iter().map(|&u| &*self.plant.units[u].name).collect();
        let name = match units.is_empty() {
            true => format!("after {}", self.step_title(visit.lane, visit.step())),
            false => format!("{} in {}", self.plant.load_name(visit.load()), units.join(", ")),
        };
        self.net.passage(name, role, wait)
    }

    fn blocked_place(
        &mut self,
        visit: &LaneVisit,
        plan: &Plan,
        wait: Window,
        timer: Option<PlaceId>,
    ) -> Result<PlaceId, Error> {
        let name = &visit.name;
        let place = self.net.passage(format!("{name} finished"), visit.role(Phase::Blocked), wait);
        let end = take(plan.running) + give(place) + plan.end.clone() + timer.map(give);
        let ending = if timer.is_some() { Ending::Timed } else { Ending::Blocked };
        self.net.transition(format!("finish {name}"), Event::End(visit.id, ending), end)?;
        Ok(place)
    }

    /// The wait of a batch on this way spans several places, so a second token times it. The batch
    /// picks its way as the step ends: one that goes straight on must not take another's timer.
    fn through_storage(
        &mut self,
        visit: &LaneVisit,
        plan: &Plan,
        mut blocked: PlaceId,
        to: Option<Vessel>,
        leave: Effect,
    ) -> Result<Exit, Error> {
        let name = &visit.name;
        let timer = (visit.wait.most.is_some() || !visit.wait.least.is_zero()).then(|| {
            self.net.passage(format!("wait after {name}"), visit.role(Phase::Timer), visit.wait)
        });
        if timer.is_some() {
            blocked = self.blocked_place(visit, plan, Window::ANY, timer)?;
        }
        let (tank, phase, words) = match to {
            Some(Vessel::Tank(tank)) => {
                (Some(self.equipment.tanks[tank]), Phase::InTank(tank), "tank ")
            }
            _ => (None, Phase::Waiting, ""),
        };
        let stored =
            self.net.passage(format!("{words}after {name}"), visit.role(phase), Window::ANY);
        let mut last_move = take(blocked) + tank.map(take);
        if !visit.mode.transfer.is_zero() {
            let role = visit.role(Phase::Moving { from: visit.unit.map(Vessel::Unit), to });
            let time = Window::at_least(visit.mode.transfer);
            let moving = self.net.passage(format!("moving from {name}"), role, time);
            self.net.transition(
                format!("move from {name}"),
                Event::Depart(visit.id),
                last_move + give(moving),
            )?;
            last_move = take(moving);
        }
        self.net.transition(
            format!("store {name}"),
            Event::Store(visit.id),
            last_move + give(stored) + leave,
        )?;
        Ok(visit.exit(
            Origin::Storage(visit.id.visit),
            take(stored) + timer.map(take),
            Effect::default() + tank.map(give),
            to,
        ))
    }
}
