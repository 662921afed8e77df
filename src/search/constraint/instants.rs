//! The moves of one instant must fit some order: edges of no weight may not form a cycle.
//! This is what forbids two blocked jobs to swap machines.

use smallvec::SmallVec;

use super::literal::{Lit, Var};
use super::precedences::Edge;
use super::trail::{Propagation, Trail};

#[derive(Default)]
pub struct Instants {
    /// By var of a time: the moves that must come after it, and when.
    later: Vec<Vec<(Var, Lit)>>,
    /// By var of a Boolean: the pairs of moves that it orders.
    guarded: Vec<SmallVec<[(Var, Var); 2]>>,
    /// Events before this one have been checked.
    pub head: usize,
    /// The moves reached by a search, each with the index of its parent and the guard between.
    reached: Vec<(Var, usize, Lit)>,
}

impl Instants {
    pub fn add(&mut self, edge: Edge) {
        let vars = (edge.from.max(edge.to).index() + 1).max(self.later.len());
        self.later.resize_with(vars, Vec::new);
        self.later[edge.from].push((edge.to, edge.guard));
        let vars = (edge.guard.var.index() + 1).max(self.guarded.len());
        self.guarded.resize_with(vars, SmallVec::new);
        self.guarded[edge.guard.var].push((edge.from, edge.to));
    }

    /// Looks for a cycle through each new edge. The edges must be at their fixed point, where all
    /// moves on such a cycle have the same bound.
    pub fn check(&mut self, trail: &mut Trail) -> Propagation {
        if self.later.is_empty() {
            return Ok(());
        }
        while let Some(event) = trail.events.get(self.head) {
            self.head += 1;
            let guard = Lit::new(event.var, event.value);
            for index in 0..self.guarded.get(guard.var.index()).map_or(0, SmallVec::len) {
                let (from, to) = self.guarded[guard.var][index];
                if trail.bounds[from] == trail.bounds[to] {
                    self.forbid_path(trail, to, from, guard)?;
                }
            }
        }
        Ok(())
    }

    fn forbid_path(
        &mut self,
        trail: &mut Trail,
        start: Var,
        goal: Var,
        closing: Lit,
    ) -> Propagation {
        self.reached.clear();
        self.reached.push((start, 0, closing));
        let mut index = 0;
        while let Some(&(var, ..)) = self.reached.get(index) {
            if var == goal {
                let path =
                    std::iter::successors(Some(index), |&at| (at > 0).then(|| self.reached[at].1));
                return Err(trail.refute(path.map(|at| self.reached[at].2)));
            }
            for &(next, guard) in &self.later[var] {
                let tied = trail.bounds[next] == trail.bounds[goal] && trail.holds(guard);
                if tied && self.reached.iter().all(|seen| seen.0 != next) {
                    self.reached.push((next, index, guard));
                }
            }
            index += 1;
        }
        Ok(())
    }

    /// By var, a rank that orders the moves of an instant in a solution.
    pub fn ranks(&self, trail: &Trail) -> Vec<u32> {
        let active = |var: usize| self.later[var].iter().filter(|(_, guard)| trail.holds(*guard));
        let mut waiting = vec![0_u32; self.later.len()];
        for &(next, _) in (0..self.later.len()).flat_map(active) {
            waiting[next] += 1;
        }
        let mut ready: Vec<usize> = (0..waiting.len()).filter(|&var| waiting[var] == 0).collect();
        let mut ranks = vec![0; trail.bounds.len()];
        while let Some(var) = ready.pop() {
            for &(next, _) in active(var) {
                ranks[next] = ranks[next].max(ranks[var] + 1);
                waiting[next] -= 1;
                if waiting[next] == 0 {
                    ready.push(next.index());
                }
            }
        }
        ranks
    }
}
