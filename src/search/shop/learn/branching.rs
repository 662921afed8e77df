//! Chooses the next decision: the Boolean most involved in recent conflicts, set as in the best
//! known solution.

use super::literal::{Lit, View};
use super::trail::Trail;

/// How much of its activity a Boolean keeps through a conflict.
const DECAY: f64 = 0.96;
const ABSENT: u32 = u32::MAX;

pub struct Branching {
    /// By variable: the literal to try, for Booleans.
    preferred: Vec<Option<Lit>>,
    activity: Vec<f64>,
    increment: f64,
    /// A binary heap of variables by activity, and where each is in it.
    heap: Vec<u32>,
    position: Vec<u32>,
}

impl Branching {
    pub fn new() -> Self {
        Self {
            preferred: vec![None],
            activity: vec![0.0],
            increment: 1.0,
            heap: Vec::new(),
            position: vec![ABSENT],
        }
    }

    pub fn add_variable(&mut self, view: View, preferred: Option<Lit>) {
        self.preferred.push(preferred);
        self.activity.push(0.0);
        self.position.push(ABSENT);
        self.reopen(view);
    }

    pub fn prefer(&mut self, lit: Lit) {
        if let Some(preferred) = &mut self.preferred[lit.view.variable()] {
            *preferred = lit;
        }
    }

    #[inline]
    pub fn reopen(&mut self, view: View) {
        let variable = view.variable();
        if self.position[variable] == ABSENT && self.preferred[variable].is_some() {
            self.heap.push(variable as u32);
            self.sift_up(self.heap.len() - 1);
        }
    }

    pub fn bump(&mut self, view: View) {
        let variable = view.variable();
        self.activity[variable] += self.increment;
        if self.position[variable] != ABSENT {
            self.sift_up(self.position[variable] as usize);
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
            if let Some(lit) = self.preferred[top as usize].filter(open) {
                return Some(lit);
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

    fn place(&mut self, index: usize, variable: u32) {
        self.heap[index] = variable;
        self.position[variable as usize] = index as u32;
    }

    fn sift_up(&mut self, mut index: usize) {
        let (variable, activity) = (self.heap[index], self.activity_at(index));
        while index > 0 && self.activity_at((index - 1) / 2) < activity {
            self.place(index, self.heap[(index - 1) / 2]);
            index = (index - 1) / 2;
        }
        self.place(index, variable);
    }

    fn sift_down(&mut self, mut index: usize) {
        let (variable, activity) = (self.heap[index], self.activity_at(index));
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
        self.place(index, variable);
    }
}
