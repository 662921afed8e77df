//! A genetic algorithm on the list itself, with the two-point crossover of Hartmann 1998 and with
//! justification. It packs pools better than any other method here.

use std::hash::{BuildHasher, Hash, Hasher};

use super::{Decoder, ListScheduler};
use crate::intervals::{Cost, Intervals, Op, Slot};
use crate::search::random::Random;
use crate::search::{Engine, Flow, Incumbent};

const FIRST_POPULATION: usize = 16;
const LARGEST_POPULATION: usize = 200;
/// A population ends after this many children for each member without a new best.
const PATIENCE: usize = 30;

struct Member {
    cost: Cost,
    /// A hash of its starts, which keeps copies out.
    identity: u64,
    list: Vec<Op>,
}

pub struct Genetic<'a> {
    model: &'a Intervals,
    scheduler: ListScheduler<'a>,
    random: Random,
    chains: Vec<Op>,
    /// The best first.
    population: Vec<Member>,
    size: usize,
    stalled: usize,
    /// The best cost when last looked at, to notice what other methods find.
    seen: Cost,
}

impl<'a> Genetic<'a> {
    /// `None` unless the plant can be scheduled backwards too.
    pub fn new(model: &'a Intervals, random: Random) -> Option<Self> {
        let scheduler = Some(ListScheduler::new(model)).filter(ListScheduler::can_justify)?;
        let chains: Vec<Op> =
            scheduler.listed_jobs().flat_map(|job| scheduler.chains(job)).collect();
        let (population, size) = (Vec::new(), FIRST_POPULATION);
        (chains.len() > 1).then_some(Self {
            model,
            scheduler,
            random,
            chains,
            population,
            size,
            stalled: 0,
            seen: Cost::MAX,
        })
    }

    /// Most work left first, with noise.
    fn founder(&mut self) -> Vec<Op> {
        let (model, mut list) = (self.model, self.chains.clone());
        let mut urgency = vec![0; model.ops.len()];
        let noise = 1 + (model.mean_duration() * (1 + self.random.below(6)) as f64) as usize;
        for &op in self.chains.iter().rev() {
            let step = model.step(op);
            let later =
                step.before.iter().map(|lag| urgency[op.offset(lag.offset)]).max().unwrap_or(0);
            urgency[op] = later + i64::from(step.shortest()) + self.random.below(noise) as i64;
        }
        list.sort_by_key(|&op| -urgency[op]);
        list
    }

    /// One parent's list, with a stretch of it in the order of the other's, and a few swaps.
    fn child(&mut self) -> Vec<Op> {
        let count = self.population.len();
        let [mother, father] =
            [(); 2].map(|()| self.random.below(count).min(self.random.below(count)));
        let mut list = self.population[mother].list.clone();
        let (a, b) = (self.random.below(list.len() + 1), self.random.below(list.len() + 1));
        let mut ranks = vec![0; self.model.ops.len()];
        self.population[father].list.iter().enumerate().for_each(|(rank, &op)| ranks[op] = rank);
        // What the father has first of all that is left fills the stretch.
        let mut rest = list[a.min(b)..].to_vec();
        rest.sort_unstable_by_key(|&op| ranks[op]);
        rest.truncate(a.abs_diff(b));
        rest.iter().for_each(|&op| ranks[op] = usize::MAX);
        list.retain(|&op| ranks[op] != usize::MAX);
        list.splice(a.min(b)..a.min(b), rest);
        for _ in 0..=self.random.below(4) {
            let at = self.random.below(list.len() - 1);
            let until = list.len().min(at + 2 + self.random.below(12));
            if self.random.one_in(2) {
                list[at..until].rotate_left(1)
            } else {
                list[at..until].rotate_right(1)
            }
        }
        list
    }

    fn admit(&mut self, mut list: Vec<Op>, incumbent: &mut Incumbent) -> Option<()> {
        self.scheduler.schedule(list.iter().copied(), Cost::MAX)?;
        self.scheduler.justify(&mut list);
        let cost = self.scheduler.schedule(list.iter().copied(), Cost::MAX)?;
        if cost < self.seen {
            self.seen = cost;
            incumbent.propose(self.scheduler.solution());
        }
        let slots = self.scheduler.slots();
        sort_by_start(&mut list, slots);
        let mut hasher = rustc_hash::FxBuildHasher.build_hasher();
        slots.iter().for_each(|slot| slot.start.hash(&mut hasher));
        let member = Member { cost, identity: hasher.finish(), list };
        self.population.iter().all(|other| other.identity != member.identity).then_some(())?;
        if self.population.first().is_none_or(|best| cost < best.cost) {
            self.stalled = 0;
        }
        self.population.insert(self.population.partition_point(|other| other.cost < cost), member);
        self.population.truncate(self.size);
        Some(())
    }
}

fn sort_by_start(list: &mut [Op], slots: &[Slot]) {
    list.sort_unstable_by_key(|op| (slots[op.index()].start, *op));
}

impl Engine for Genetic<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        let mut work = 0;
        while work < incumbent.slice() && !incumbent.is_proven() {
            self.stalled += 1;
            if self.stalled > PATIENCE * self.size {
                self.population.clear();
                self.size = LARGEST_POPULATION.min(2 * self.size);
            }
            let list = if let Some(best) = incumbent.solution().filter(|best| best.cost < self.seen)
            {
                self.seen = best.cost;
                let mut list = self.chains.clone();
                sort_by_start(&mut list, &best.slots);
                list
            } else if self.population.len() < self.size {
                self.founder()
            } else {
                self.child()
            };
            self.admit(list, incumbent);
            incumbent.count(1);
            work += 100 * self.chains.len() as u64 + self.scheduler.take_work();
        }
        incumbent.spend(work);
        Flow::Continue
    }
}
