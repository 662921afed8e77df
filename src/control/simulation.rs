//! The simulated plant. It alone knows how long work really takes.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::work::{Work, WorkId};
use crate::scenario::{Experiment, UnitId};
use crate::time::{Decimal, Ticks};

/// A piece of work, and how often it has run before.
pub type Instance = (WorkId, u64);

#[derive(Clone, Default)]
pub struct Simulation {
    /// Whether work that has an input runs until that says so.
    pub listens: bool,
    /// The durations that inputs gave. They replace simulated ones in a replay.
    pub sensed: BTreeMap<Instance, Ticks>,
    pub misread: BTreeSet<UnitId>,
    /// Whether any work took another time than was planned.
    pub has_deviated: bool,
    noise: Decimal,
    seed: u32,
    with_input: BTreeSet<String>,
    retimed: BTreeMap<String, Ticks>,
    runs: BTreeMap<WorkId, u64>,
    /// By the step that started it.
    running: BTreeMap<usize, Running>,
}

#[derive(Clone)]
struct Running {
    instance: Instance,
    start: Ticks,
    end: Ticks,
    awaits_input: bool,
}

impl Simulation {
    pub fn new(experiment: Option<&Experiment>) -> Self {
        let Some(Experiment { noise, seed, inputs, .. }) = experiment else {
            return Self::default();
        };
        let with_input = inputs.iter().map(|input| input.to.clone()).collect();
        Self { noise: *noise, seed: *seed, with_input, ..Self::default() }
    }

    pub fn retime(&mut self, work: String, time: Ticks) {
        self.retimed.insert(work, time);
    }

    pub fn start(&mut self, step: usize, id: WorkId, work: &Work, now: Ticks) {
        let Some(planned) = work.planned else { return };
        let runs = self.runs.entry(id).or_default();
        let instance = (id, std::mem::replace(runs, *runs + 1));
        let usual = self.retimed.get(&work.name).copied().unwrap_or(planned);
        let length =
            self.sensed.get(&instance).copied().unwrap_or_else(|| self.varied(usual, instance));
        self.has_deviated |= length != planned;
        let awaits_input = self.with_input.contains(&work.name);
        self.running
            .insert(step, Running { instance, start: now, end: now + length, awaits_input });
    }

    /// The noise depends on the instance alone, so that two controllers meet the same.
    fn varied(&self, time: Ticks, (work, run): Instance) -> Ticks {
        let mix = |seed: u64, part: u64| Rng::with_seed(seed).u64(..) ^ part;
        let seed = [work.raw().into(), run, 0].into_iter().fold(self.seed.into(), mix);
        let most = self.noise.millionths() / 1_000;
        let share = Decimal::from_millionths(1_000 * Rng::with_seed(seed).i64(-most..=most));
        (time * (Decimal::ONE + share)).floor()
    }

    /// An input says that the work of this step is done.
    pub fn sense_end(&mut self, step: usize, now: Ticks) {
        if let Some(running) = self.running.get_mut(&step).filter(|it| it.awaits_input) {
            (running.end, running.awaits_input, self.has_deviated) = (now, false, true);
            self.sensed.insert(running.instance, now - running.start);
        }
    }

    pub fn awaits_input(&self, step: usize) -> bool {
        self.listens && self.running.get(&step).is_some_and(|running| running.awaits_input)
    }

    /// When the work of a step will end, unless an input is to say.
    pub fn end_of(&self, step: usize) -> Option<Ticks> {
        Some(self.running.get(&step)?.end).filter(|_| !self.awaits_input(step))
    }

    pub fn next_end(&self) -> Option<Ticks> {
        self.running.keys().filter_map(|&step| self.end_of(step)).min()
    }

    /// The step of some work that is over by now. It is reported once.
    pub fn take_ended(&mut self, now: Ticks) -> Option<usize> {
        let is_over = |&step: &usize| self.end_of(step).is_some_and(|end| end <= now);
        let step = self.running.keys().copied().find(is_over)?;
        self.running.remove(&step).map(|_| step)
    }
}
