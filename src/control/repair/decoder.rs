//! Turns a priority list into a timed plan: always the first of the list that is enabled fires, as
//! early as its tokens allow. Changeovers fire when they are needed.

use index_vec::IndexVec;
use smallvec::SmallVec;

use super::alternatives::Alternatives;
use super::timing::{Lag, TimedStep, Timing};
use crate::control::planner::Start;
use crate::net::{Arc, Net, PlaceId, Role, TransitionId};
use crate::scenario::UnitId;
use crate::time::Ticks;

/// A list that needs more tries than this for each of its entries has as good as deadlocked.
const MOST_TRIES: u64 = 30;

#[derive(Clone, Copy)]
struct Tokens {
    count: u32,
    usable: Ticks,
    put_by: Option<usize>,
    /// The step that had borrowed them.
    borrower: Option<usize>,
}

#[derive(Clone, Default)]
struct Slot {
    count: u32,
    /// First usable first.
    tokens: SmallVec<[Tokens; 1]>,
    last_taker: Option<usize>,
}

pub struct Decoder<'a> {
    pub alternatives: Alternatives<'a>,
    /// Firings tried so far, and the like.
    pub work: u64,
    net: &'a Net,
    now: Ticks,
    disabled: IndexVec<TransitionId, bool>,
    initial: IndexVec<PlaceId, Slot>,
    slots: IndexVec<PlaceId, Slot>,
    /// The places whose slots differ from the initial ones.
    touched: Vec<PlaceId>,
    /// By unit, where the token of its changeovers was last put: at first, and now.
    setups: [Vec<Option<PlaceId>>; 2],
    has_wait_limits: bool,
    lags: Vec<Lag>,
    timing: Timing,
}

fn is_shared(role: Role) -> bool {
    matches!(
        role,
        Role::Unit(_)
            | Role::Tanks(_)
            | Role::Resource(_)
            | Role::Monitor(_)
            | Role::Stock { .. }
            | Role::Room(_)
    )
}

impl<'a> Decoder<'a> {
    pub fn new(Start { model, history, now }: Start<'a>) -> Self {
        let (net, units) =
            (&model.net, model.scenario.plant().map_or(0, |plant| plant.units.len()));
        let (mut initial, mut setups): (IndexVec<PlaceId, Slot>, _) =
            (vec![Slot::default(); net.places.len()].into(), vec![None; units]);
        for stay in history.held.iter().flatten() {
            let slot = &mut initial[stay.place];
            slot.count = slot.count.saturating_add(stay.tokens);
            slot.tokens.push(Tokens {
                count: stay.tokens,
                usable: stay.usable,
                put_by: None,
                borrower: None,
            });
            if let Role::Setup(unit, _) = net.places[stay.place].role {
                setups[unit.index()] = Some(stay.place);
            }
        }
        let mut limited = net.places.iter().filter(|place| place.max_wait.is_some());
        Self {
            alternatives: Alternatives::new(net),
            work: 0,
            net,
            now,
            disabled: model.disabled(),
            slots: initial.clone(),
            initial,
            touched: Vec::new(),
            setups: [setups.clone(), setups],
            has_wait_limits: limited.any(|place| !matches!(place.role, Role::UntilDown(_))),
            lags: Vec::new(),
            timing: Timing::default(),
        }
    }

    /// `None` if the list does not lead to the goal within the wait limits. Deadlines may be missed.
    pub fn decode(&mut self, order: &[TransitionId]) -> Option<Timing> {
        self.touched.drain(..).for_each(|place| self.slots[place].clone_from(&self.initial[place]));
        self.setups[1] = self.setups[0].clone();
        self.lags.clear();
        self.timing = Timing::default();
        self.timing.steps.reserve(order.len());
        let (mut waiting, limit) = (Vec::new(), self.work + MOST_TRIES * order.len() as u64);
        for &entry in order {
            if !self.try_to_fire(entry) {
                waiting.push(entry);
                continue;
            }
            while let Some(at) = (0..waiting.len()).find(|&at| self.try_to_fire(waiting[at])) {
                waiting.remove(at);
            }
            (self.work <= limit).then_some(())?;
        }
        self.net.is_goal(|place| self.slots[place].count.into()).then_some(())?;
        let mut timing = std::mem::take(&mut self.timing);
        let passes = timing.keep_limits(&self.lags);
        self.work += passes.map_or(order.len(), |passes| passes * self.lags.len() / 8) as u64;
        passes?;
        timing.finish(self.net);
        Some(timing)
    }

    /// An entry whose device has failed, or whose batch has taken another option, stands for the
    /// earliest of its alternatives.
    fn try_to_fire(&mut self, entry: TransitionId) -> bool {
        self.work += 1;
        let chosen = if self.is_enabled(entry) {
            entry
        } else if self.alternatives.of(entry).len() > 1
            && (self.disabled[entry] || self.lacks_batch(entry))
        {
            self.work += self.alternatives.of(entry).len() as u64;
            let enabled =
                self.alternatives.of(entry).iter().filter(|&&other| self.is_enabled(other));
            let Some(&other) = enabled.min_by_key(|&&other| self.earliest(other).0) else {
                return false;
            };
            other
        } else {
            return false;
        };
        for arc in &self.net.transitions[chosen].inputs {
            if self.slots[arc.place].count < arc.weight {
                self.changeover_to(arc.place)
                    .into_iter()
                    .flatten()
                    .for_each(|step| self.fire(step));
            }
        }
        self.fire(chosen);
        true
    }

    fn lacks_batch(&self, transition: TransitionId) -> bool {
        let is_own = |arc: &&Arc| {
            matches!(self.net.places[arc.place].role, Role::Step { .. } | Role::Used(_))
        };
        self.net.transitions[transition]
            .inputs
            .iter()
            .filter(is_own)
            .any(|arc| self.slots[arc.place].count < arc.weight)
    }

    fn is_enabled(&self, transition: TransitionId) -> bool {
        let lacking = || {
            self.net.transitions[transition]
                .inputs
                .iter()
                .filter(|arc| self.slots[arc.place].count < arc.weight)
        };
        !self.disabled[transition]
            && lacking().all(|arc| self.unit_set_up_in(arc.place).is_some())
            && lacking().all(|arc| self.changeover_to(arc.place).is_some())
    }

    fn unit_set_up_in(&self, place: PlaceId) -> Option<UnitId> {
        if let Role::Setup(unit, _) = self.net.places[place].role { Some(unit) } else { None }
    }

    fn changeover_to(&self, ready: PlaceId) -> Option<SmallVec<[TransitionId; 2]>> {
        let from = self.setups[1][self.unit_set_up_in(ready)?.index()];
        self.alternatives.changeover(from.filter(|&place| self.slots[place].count > 0)?, ready)
    }

    /// With the input whose tokens come last, unless none comes after now.
    fn earliest(&self, transition: TransitionId) -> (Ticks, Option<(PlaceId, Tokens)>) {
        let mut latest = (self.now, None);
        for arc in &self.net.transitions[transition].inputs {
            let mut wanted = arc.weight;
            let last = self.slots[arc.place].tokens.iter().find(|tokens| {
                wanted = wanted.saturating_sub(tokens.count);
                wanted == 0
            });
            if let Some(&tokens) = last.filter(|tokens| tokens.usable > latest.0) {
                latest = (tokens.usable, Some((arc.place, tokens)));
            }
        }
        latest
    }

    fn fire(&mut self, id: TransitionId) {
        let (net, at, (time, awaited)) = (self.net, self.timing.steps.len(), self.earliest(id));
        let (transition, kind) = (&net.transitions[id], self.alternatives.kinds[id]);
        let cause = awaited.and_then(|(_, tokens)| tokens.put_by);
        let mut step = TimedStep {
            transition: id,
            kind,
            time,
            deadline: None,
            cause,
            predecessor: None,
            waits: false,
            rank: None,
        };
        let awaited_unit =
            awaited.and_then(|(place, _)| self.unit_set_up_in(place)).map(Role::Unit);
        for arc in &transition.inputs {
            let (role, borrower) = (net.places[arc.place].role, self.take(*arc, at, &mut step));
            let waits = awaited.is_some_and(|it| it.0 == arc.place) || awaited_unit == Some(role);
            if is_shared(role) && (waits || (step.predecessor.is_none() && !step.waits)) {
                (step.predecessor, step.waits) = (borrower, waits);
            }
        }
        for arc in &transition.outputs {
            let has_taken = |&step: &usize| {
                net.transitions[self.timing.steps[step].transition]
                    .inputs
                    .iter()
                    .any(|it| it.place == arc.place)
            };
            let (place, own_start) = (&net.places[arc.place], cause.filter(has_taken));
            let (slot, usable) = (&mut self.slots[arc.place], time + place.delay);
            let tokens = Tokens {
                count: arc.weight,
                usable,
                put_by: Some(at),
                borrower: own_start.or(slot.last_taker),
            };
            slot.tokens.insert(slot.tokens.partition_point(|other| other.usable <= usable), tokens);
            slot.count = slot.count.saturating_add(arc.weight);
            self.touched.push(arc.place);
            if let Role::Setup(unit, _) = place.role {
                self.setups[1][unit.index()] = Some(arc.place);
            }
        }
        self.timing.steps.push(step);
    }

    /// Of a pool it takes the tokens that came back last, which leaves the others for entries that
    /// can start sooner. Returns who had the last of those that it takes.
    fn take(
        &mut self,
        Arc { place: id, weight }: Arc,
        at: usize,
        step: &mut TimedStep,
    ) -> Option<usize> {
        let (place, slot) = (&self.net.places[id], &mut self.slots[id]);
        let (mut wanted, mut borrower) = (weight, None);
        (slot.count, slot.last_taker) = (slot.count - weight, Some(at));
        self.touched.push(id);
        while wanted > 0 {
            let usable = slot.tokens.partition_point(|tokens| tokens.usable <= step.time);
            let index = if is_shared(place.role) { usable - 1 } else { 0 };
            let (tokens, taken) = (slot.tokens[index], wanted.min(slot.tokens[index].count));
            match (tokens.put_by, place.max_wait) {
                (Some(from), wait) if self.has_wait_limits => {
                    let most = wait.map(|wait| place.delay + wait);
                    self.lags.push(Lag { from, to: at, least: place.delay, most });
                }
                (None, Some(wait)) => {
                    let deadline = (tokens.usable + wait).max(self.now);
                    step.deadline =
                        Some(step.deadline.map_or(deadline, |other| other.min(deadline)));
                }
                _ => {}
            }
            if !place.cost_per_time.is_zero() {
                let stay = (step.time - tokens.usable + place.delay).to_f64();
                self.timing.value += place.cost_per_time.to_f64() * stay * f64::from(taken);
            }
            (wanted, borrower) = (wanted - taken, borrower.or(tokens.borrower));
            slot.tokens[index].count -= taken;
            if slot.tokens[index].count == 0 {
                slot.tokens.remove(index);
            }
        }
        borrower
    }
}
