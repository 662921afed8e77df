//! Chooses the next decision: the literal most involved in recent conflicts (Moskewicz et al. 2001),
//! set as in the best known solution (Demirović, Chu and Stuckey 2018).

use super::literal::{Lit, Var};
use super::trail::{Event, Trail};
use crate::intervals::Time;

/// How much of its activity a candidate keeps through a conflict.
const DECAY: f64 = 0.96;
/// The bounds of a time share at most this many candidates, each for a stretch of its values.
const MOST_CANDIDATES: Time = 32;
const ABSENT: u32 = u32::MAX;

/// Where the candidates of a variable are. That for `var > least` comes first.
#[derive(Clone, Copy, Default)]
struct Candidates {
    first: u32,
    least: Time,
    count: u8,
    /// Each stands for two to this power of values.
    shift: u8,
}

impl Candidates {
    fn of(self, lit: Lit) -> usize {
        let above = if lit.var.sign() > 0 { lit.least - 1 } else { -lit.least } - self.least;
        self.first as usize + (above >> self.shift).clamp(0, Time::from(self.count) - 1) as usize
    }
}

pub struct Branching {
    /// By variable.
    candidates: Vec<Candidates>,
    /// By variable: the value to make for.
    pub targets: Vec<Time>,
    /// By candidate: its literal that a conflict last needed.
    splits: Vec<Option<Lit>>,
    activity: Vec<f64>,
    increment: f64,
    /// A binary heap of candidates by activity, and where each is in it.
    heap: Vec<u32>,
    position: Vec<u32>,
}

impl Branching {
    pub fn new() -> Self {
        let (splits, activity, heap, position) = Default::default();
        let (candidates, targets) = (vec![Candidates::default()], vec![0]);
        Self { candidates, targets, splits, activity, increment: 1.0, heap, position }
    }

    pub fn add_variable(&mut self) {
        self.candidates.push(Candidates::default());
        self.targets.push(0);
    }

    /// Lets the search decide on a variable from `least` to `most`, once a conflict has needed it.
    pub fn allow(&mut self, var: Var, least: Time, most: Time) {
        if self.candidates[var.variable()].count > 0 || most <= least {
            return;
        }
        let shift =
            (((most - least - 1) / MOST_CANDIDATES + 1) as u32).next_power_of_two().ilog2() as u8;
        let (first, count) = (self.splits.len(), ((most - least - 1) >> shift) as usize + 1);
        self.candidates[var.variable()] =
            Candidates { first: first as u32, least, count: count as u8, shift };
        self.splits.resize(first + count, None);
        self.activity.resize(first + count, 0.0);
        self.position.resize(first + count, ABSENT);
    }

    /// Makes the search decide on a Boolean in any case.
    pub fn require(&mut self, lit: Lit) {
        self.allow(lit.var, 0, 1);
        let candidate = self.splits.len() - 1;
        self.splits[candidate] = Some(lit);
        self.enqueue(candidate);
    }

    /// Makes for the nearest value with which `lit` holds.
    pub fn prefer(&mut self, lit: Lit) {
        if lit.var.variable() > 0 {
            self.targets[lit.var.variable()] = lit.var.sign() * lit.least;
        }
    }

    pub fn prefers(&self, lit: Lit) -> bool {
        lit.var.sign() * self.targets[lit.var.variable()] >= lit.least
    }

    /// The literals that `event` made true are open again.
    #[inline]
    pub fn reopen(&mut self, event: &Event) {
        match self.candidates[event.var.variable()] {
            Candidates { count: 0, .. } => {}
            Candidates { count: 1, first, .. } => self.enqueue(first as usize),
            candidates => {
                let [a, b] = [event.old_value + 1, event.value]
                    .map(|it| candidates.of(Lit::new(event.var, it)));
                (a.min(b)..=a.max(b)).for_each(|candidate| self.enqueue(candidate));
            }
        }
    }

    #[inline]
    fn enqueue(&mut self, candidate: usize) {
        if self.position[candidate] == ABSENT && self.splits[candidate].is_some() {
            self.heap.push(candidate as u32);
            self.sift_up(self.heap.len() - 1);
        }
    }

    pub fn bump(&mut self, lit: Lit) {
        let candidates = self.candidates[lit.var.variable()];
        if candidates.count == 0 {
            return;
        }
        let candidate = candidates.of(lit);
        self.splits[candidate] = Some(lit);
        self.activity[candidate] += self.increment;
        if self.position[candidate] != ABSENT {
            self.sift_up(self.position[candidate] as usize);
        }
    }

    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > 1e100 {
            self.activity.iter_mut().for_each(|activity| *activity *= 1e-100);
            self.increment *= 1e-100;
        }
    }

    pub fn choose(&mut self, trail: &Trail) -> Option<Lit> {
        while let Some(&top) = self.heap.first() {
            let open = |&lit: &Lit| !trail.holds(lit) && !trail.fails(lit);
            if let Some(lit) = self.splits[top as usize].filter(open) {
                return Some(if self.prefers(lit) { lit } else { !lit });
            }
            self.position[top as usize] = ABSENT;
            self.heap.swap_remove(0);
            if !self.heap.is_empty() {
                self.sift_down(0);
            }
        }
        None
    }

    fn activity_at(&self, index: usize) -> f64 {
        self.activity[self.heap[index] as usize]
    }

    fn place(&mut self, index: usize, candidate: u32) {
        self.heap[index] = candidate;
        self.position[candidate as usize] = index as u32;
    }

    fn sift_up(&mut self, mut index: usize) {
        let (candidate, activity) = (self.heap[index], self.activity_at(index));
        while index > 0 && self.activity_at((index - 1) / 2) < activity {
            self.place(index, self.heap[(index - 1) / 2]);
            index = (index - 1) / 2;
        }
        self.place(index, candidate);
    }

    fn sift_down(&mut self, mut index: usize) {
        let (candidate, activity) = (self.heap[index], self.activity_at(index));
        while 2 * index + 1 < self.heap.len() {
            let mut child = 2 * index + 1;
            child += usize::from(
                child + 1 < self.heap.len()
                    && self.activity_at(child + 1) > self.activity_at(child),
            );
            if self.activity_at(child) <= activity {
                break;
            }
            self.place(index, self.heap[child]);
            index = child;
        }
        self.place(index, candidate);
    }
}
