//! The complete search, from above and from below.

use super::Encoding;
use crate::intervals::{Cost, Intervals, MachineId, Time, UNAFFORDABLE, Way};
use crate::search::constraint::Outcome;
use crate::search::{Engine, Flow, Incumbent};

/// Beyond this many Booleans a proof is out of reach, and takes too much memory.
const MOST_BOOLEANS: u64 = 120_000;
/// Each probe is to close this part of the gap.
const PROBES: Cost = 5;

/// Finds ever better solutions until it proves that none is left.
pub struct Proof<'a> {
    model: &'a Intervals,
    /// Begun at the first turn, since a bound often settles the matter before. Machines are added
    /// one at a time, so that a large plant does not keep Stop waiting.
    encoding: Option<Encoding<'a>>,
    machines: usize,
    /// Only solutions that cost less are sought.
    cutoff: Cost,
    /// The cost of the solution that the search makes for.
    imitated: Option<Cost>,
}

impl<'a> Proof<'a> {
    /// `None` if the plant is too large.
    pub fn new(model: &'a Intervals) -> Option<Self> {
        (size(model) <= MOST_BOOLEANS).then(|| Self::below(model, UNAFFORDABLE))
    }

    fn below(model: &'a Intervals, cutoff: Cost) -> Self {
        Self { model, encoding: None, machines: 0, cutoff, imitated: None }
    }

    /// One step of encoding or of searching. `Finished` once no solution is below the cutoff, or
    /// the solver gives up.
    fn step(&mut self, incumbent: &mut Incumbent, budget: u64) -> Flow {
        let (model, is_news) = (self.model, incumbent.cutoff() < self.cutoff);
        self.cutoff = self.cutoff.min(incumbent.cutoff());
        let encoding = (self.encoding)
            .get_or_insert_with(|| Encoding::of_operations(model, self.cutoff, None));
        if self.machines <= model.machines.len() {
            if self.machines < model.machines.len() {
                encoding.add_machine(MachineId::new(self.machines), None);
            } else {
                if model.minimises_makespan() {
                    let least = (incumbent.cost_bound() / model.makespan_weight) as Time;
                    encoding.solver.require(encoding.makespan.at_least(least));
                    encoding.limit_workload(least);
                }
                encoding.add_exclusions();
                encoding.break_symmetry();
                encoding.finish(self.cutoff, None);
            }
            self.machines += 1;
            return Flow::Continue;
        }
        if is_news {
            encoding.solver.beat(self.cutoff);
        }
        if let Some(best) = incumbent.solution().filter(|best| Some(best.cost) != self.imitated) {
            self.imitated = Some(best.cost);
            let aliases = encoding.aliases(&best);
            encoding.imitate_as(&best, |op| aliases[op]);
            incumbent.spend(10 * encoding.solver.variables() as u64);
        }
        let conflicts = encoding.solver.conflicts;
        let outcome = encoding.solver.solve(budget);
        incumbent.count(1 + encoding.solver.conflicts - conflicts);
        match outcome {
            Outcome::Solved => {
                // Even if it turns out to be no schedule: what is proven then is a mere bound.
                self.cutoff = encoding.solver.cost();
                incumbent.propose(encoding.solution());
                encoding.solver.beat(self.cutoff);
            }
            Outcome::Paused => incumbent.raise_cost_bound(encoding.solver.bound().min(self.cutoff)),
            Outcome::Creeping => return Flow::Finished,
            Outcome::Impossible => {
                incumbent.raise_cost_bound(self.cutoff);
                return Flow::Finished;
            }
        }
        Flow::Continue
    }

    fn work(&self) -> u64 {
        self.encoding.as_ref().map_or(0, Encoding::work)
    }
}

impl Engine for Proof<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        let (before, slice) = (self.work(), incumbent.slice());
        let mut flow = Flow::Continue;
        while flow == Flow::Continue && self.work() < before + slice && !incumbent.is_proven() {
            flow = self.step(incumbent, before + slice - self.work());
        }
        incumbent.spend(self.work() - before);
        flow
    }
}

/// Raises the bound while the proof is out of reach. A cost well below the optimum is much easier
/// to rule out than the last one, so it rules out one after another (destructive lower bounds,
/// Klein and Scholl 1999).
pub struct Probing<'a> {
    model: &'a Intervals,
    probe: Option<Proof<'a>>,
}

impl<'a> Probing<'a> {
    pub fn new(model: &'a Intervals) -> Option<Self> {
        Proof::new(model).filter(|_| model.is_complete).map(|_| Self { model, probe: None })
    }
}

impl Engine for Probing<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        let (bound, cutoff) = (incumbent.cost_bound(), incumbent.cutoff());
        self.probe.take_if(|probe| probe.cutoff <= bound);
        if cutoff == UNAFFORDABLE {
            return Flow::Continue;
        }
        let target = bound + 1 + (cutoff - bound) / PROBES;
        let probe = self.probe.get_or_insert_with(|| Proof::below(self.model, target));
        let is_done = probe.advance(incumbent) == Flow::Finished;
        // Without a higher bound it has given up, or its solution was no schedule.
        let is_stuck = self.probe.take_if(|_| is_done).is_some() && incumbent.cost_bound() == bound;
        if is_stuck { Flow::Finished } else { Flow::Continue }
    }
}

/// About how many Booleans the whole plant takes.
pub fn size(model: &Intervals) -> u64 {
    // By machine: the stays that are certain, and those that are not.
    let mut stays = vec![[0_u64; 2]; model.machines.len()];
    let mut choices = 0;
    for step in model.op_ids().map(|op| model.step(op)) {
        for mode in &step.modes {
            choices += (mode.ways.len() + step.modes.len() / 2 + mode.pools.len()) as u64;
            mode.machines().for_each(|it| stays[it][usize::from(step.modes.len() > 1)] += 1);
            for way in &mode.ways {
                if let &Way::Tank(tank) = way {
                    stays[tank][1] += 1;
                }
            }
        }
    }
    let pairs = |count: u64| count * count.saturating_sub(1) / 2;
    let orders = stays.iter().zip(&model.machines).map(|(&[certain, optional], machine)| {
        let all = certain + optional;
        let cleanings = machine.wear.map_or(0, |wear| 2 * all / (wear.uses as u64 + 1));
        let has_neighbours = !machine.changeovers.is_empty()
            && (machine.shortcuts.is_some() || model.changeover_weight > 0);
        3 * pairs(all + cleanings) - 2 * pairs(certain) + if has_neighbours { all * all } else { 0 }
    });
    choices + orders.sum::<u64>()
}
