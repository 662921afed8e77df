//! How a batch gets out of a step: storage policies, transfers and wait limits.

use std::collections::BTreeMap;

use super::Compiler;
use super::builder::{Effect, Window, give, take};
use super::lane::LaneParts;
use crate::net::{Phase, PlaceId, Role, Vessel};
use crate::scenario::{Duration, Error, Filled, Load, Mode, Storage, UnitId};
use crate::time::Ticks;

/// One way of running a step.
pub struct Visit<'a> {
    pub lane: &'a LaneParts<'a>,
    pub step: usize,
    pub option: usize,
    pub mode: &'a Mode,
    pub name: String,
    /// The mode's unit, unless the batch has filled it and so holds it anyway.
    pub unit: Option<UnitId>,
    pub filled: &'a Filled,
    pub filled_after: Filled,
}

/// A place from which a batch can go to its next step.
pub struct Exit {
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

/// Which ways out a visit has, and its running place, whose limits depend on them.
pub struct Plan {
    pub running: PlaceId,
    end: Effect,
    wait: Window,
    /// The batch can wait in its unit and go straight on from there.
    straight: bool,
    /// Where else it can wait.
    store: Option<Store>,
    /// It waits in the running place, as nothing happens at the end itself.
    blocks_in_place: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Store {
    /// Unlimited, and reached in no time.
    Free,
    /// A tank, or `None` for unlimited storage behind a transfer.
    Behind(Option<Vessel>),
}

impl Exit {
    pub fn from_storage(begin: Effect, filled: Filled) -> Self {
        let release = Effect::default();
        Self { begin, release, from: None, transfer: None, only_to_stay: false, filled }
    }
}

impl Visit<'_> {
    fn load(&self) -> Load {
        Load::Product(self.lane.product)
    }

    fn role(&self, phase: Phase) -> Role {
        Role::Step { lane: self.lane.id, step: self.step, option: Some(self.option), phase }
    }

    fn exit(&self, begin: Effect, release: Effect, from: Option<Vessel>) -> Exit {
        let time = self.mode.transfer;
        let transfer = (!time.is_zero()).then_some((time, self.step, self.option));
        Exit { release, from, transfer, ..Exit::from_storage(begin, self.filled_after.clone()) }
    }
}

impl Compiler<'_> {
    pub(super) fn plan(&mut self, visit: &Visit) -> Plan {
        let Visit { lane, mode, .. } = *visit;
        let next = lane.route.straight_on(visit.step);
        let end = self.end(mode, Some(visit.load()), visit.filled)
            + lane.baton.map(|baton| give(baton).urgent_if(true))
            + lane.after.get(&visit.step).cloned();
        let wait = if next.is_some() { self.wait(visit) } else { Window::ANY };
        let (straight, store) = match visit.unit.zip(next) {
            _ if wait.most.is_some_and(|most| most < wait.least) => (false, None),
            None => (false, Some(Store::Free)),
            Some((unit, next)) => match self.plant.units[unit].storage {
                Storage::Unlimited if mode.transfer.is_zero() => {
                    (self.staying_pays(visit, unit, next), Some(Store::Free))
                }
                Storage::Unlimited => (true, Some(Store::Behind(None))),
                Storage::Tanks(tank) => (true, Some(Store::Behind(Some(Vessel::Tank(tank))))),
                Storage::None | Storage::ZeroWait => (true, None),
            },
        };
        // With two ways out, a limit on the wait needs a clock for each.
        let blocks_in_place = straight
            && end.is_empty()
            && matches!(mode.duration, Duration::Fixed(_))
            && wait.least.is_zero()
            && (wait.most.is_none() || store.is_none());
        let urgent = end.urgent || wait.most.is_some();
        let running = self.running(visit.name.clone(), visit.role(Phase::Running), mode, urgent);
        if blocks_in_place {
            self.net.edit(running).max_wait = wait.most;
        }
        Plan { running, end, wait, straight, store, blocks_in_place }
    }

    fn wait(&self, visit: &Visit) -> Window {
        let step = &visit.lane.route.steps[visit.step];
        let at_once =
            visit.unit.is_some_and(|unit| self.plant.units[unit].storage == Storage::ZeroWait)
                || (self.plant.products[visit.lane.product].uninterrupted
                    && visit.lane.baton.is_none());
        Window {
            least: step.min_wait,
            most: if at_once { Some(Ticks::ZERO) } else { step.max_wait },
        }
    }

    /// Whether a batch that can leave for free may still do better by staying for its next step.
    fn staying_pays(&self, visit: &Visit, id: UnitId, next: usize) -> bool {
        let (unit, load) = (&self.plant.units[id], visit.load());
        visit.lane.route.steps[next].options.iter().any(|mode| mode.unit == Some(id))
            && (unit.clean_after.is_some() || !unit.changeover(Some(load), load).is_zero())
    }

    /// `waiting` holds the step's places in unlimited storage, which all its options share.
    pub(super) fn exits(
        &mut self,
        visit: &Visit,
        plan: Plan,
        waiting: &mut BTreeMap<Filled, PlaceId>,
    ) -> Result<Vec<Exit>, Error> {
        let leave =
            Effect::default() + visit.unit.map(|unit| self.equipment.leave(unit, visit.load()));
        let mut exits = Vec::new();
        if plan.store == Some(Store::Free) {
            let mut finish = take(plan.running) + plan.end.clone() + leave.clone();
            if !visit.lane.after.contains_key(&visit.step) {
                let place = *waiting.entry(visit.filled_after.clone()).or_insert_with(|| {
                    let place = self.waiting_place(visit, plan.wait);
                    exits.push(Exit::from_storage(take(place), visit.filled_after.clone()));
                    place
                });
                finish = finish + give(place);
            }
            self.net.transition(format!("finish {}", visit.name), finish)?;
        }
        if !plan.straight {
            return Ok(exits);
        }
        let blocked = match plan.blocks_in_place {
            true => plan.running,
            false => self.blocked_place(visit, &plan, plan.wait, None)?,
        };
        let straight = visit.exit(take(blocked), leave.clone(), visit.unit.map(Vessel::Unit));
        exits.push(Exit { only_to_stay: plan.store == Some(Store::Free), ..straight });
        if let Some(Store::Behind(vessel)) = plan.store {
            exits.push(self.through_storage(visit, &plan, blocked, vessel, leave)?);
        }
        Ok(exits)
    }

    fn waiting_place(&mut self, visit: &Visit, wait: Window) -> PlaceId {
        let role = Role::Step {
            lane: visit.lane.id,
            step: visit.step,
            option: None,
            phase: Phase::Waiting,
        };
        let units: Vec<&str> =
            visit.filled_after.iter().map(|&u| &*self.plant.units[u].name).collect();
        let name = match units.is_empty() {
            true => format!("after {}", self.step_title(visit.lane, visit.step)),
            false => format!("{} in {}", self.plant.load_name(visit.load()), units.join(", ")),
        };
        self.net.passage(name, role, wait)
    }

    fn blocked_place(
        &mut self,
        visit: &Visit,
        plan: &Plan,
        wait: Window,
        timer: Option<PlaceId>,
    ) -> Result<PlaceId, Error> {
        let name = &visit.name;
        let place = self.net.passage(format!("{name} finished"), visit.role(Phase::Blocked), wait);
        let end = take(plan.running) + give(place) + plan.end.clone() + timer.map(give);
        self.net.transition(format!("finish {name}"), end)?;
        Ok(place)
    }

    /// The wait of a batch on this way spans several places, so a second token times it. The batch
    /// picks its way as the step ends: one that goes straight on must not take another's timer.
    fn through_storage(
        &mut self,
        visit: &Visit,
        plan: &Plan,
        mut blocked: PlaceId,
        to: Option<Vessel>,
        leave: Effect,
    ) -> Result<Exit, Error> {
        let name = &visit.name;
        let timer = (plan.wait.most.is_some() || !plan.wait.least.is_zero()).then(|| {
            self.net.passage(format!("wait after {name}"), visit.role(Phase::Timer), plan.wait)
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
            self.net.transition(format!("move from {name}"), last_move + give(moving))?;
            last_move = take(moving);
        }
        self.net.transition(format!("store {name}"), last_move + give(stored) + leave)?;
        Ok(visit.exit(take(stored) + timer.map(take), Effect::default() + tank.map(give), to))
    }
}
