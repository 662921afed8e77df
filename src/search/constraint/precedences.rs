//! Precedences with lags, `to >= from + weight`, each in force while its guard holds: a simple
//! temporal network (Dechter, Meiri and Pearl 1991), propagated as by Cesta and Oddi 1996.
//!
//! Most of a search is spent here, so the solver calls it directly and not as a `Propagator`.

use smallvec::SmallVec;

use super::literal::{Lit, Var};
use super::trail::{Cause, Conflict, Propagation, Trail};
use crate::intervals::Time;

const MOST_EVENTS: usize = 20_000;

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: Var,
    pub to: Var,
    pub weight: Time,
    pub guard: Lit,
}

#[derive(Clone, Copy)]
struct Arc {
    to: Var,
    weight: Time,
    guard: Lit,
}

/// Brent's cycle test along a chain of pushes: a landmark that moves up at each power of two.
#[derive(Clone, Copy, Default)]
struct Chain {
    landmark: Var,
    length: u32,
    /// The length of the trail after the push that this describes.
    stamp: u32,
}

#[derive(Default)]
pub struct Precedences {
    /// By var of a time: the edges that leave it. Each edge is there forwards and mirrored.
    arcs: Vec<Vec<Arc>>,
    /// By var of a Boolean: the edges that it guards. Most guard one, and freeing a list for
    /// each would delay the end of a large search.
    guarded: Vec<SmallVec<[Edge; 1]>>,
    chains: Vec<Chain>,
    /// Events before this one have been propagated.
    pub head: usize,
    pub visited: u64,
}

impl Precedences {
    pub fn grow(&mut self, vars: usize) {
        self.arcs.resize_with(vars, Vec::new);
        self.guarded.resize_with(vars, SmallVec::new);
        self.chains.resize(vars, Chain::default());
    }

    pub fn add(&mut self, edge: Edge) {
        let Edge { from, to, weight, guard } = edge;
        self.arcs[from].push(Arc { to, weight, guard });
        self.arcs[-to].push(Arc { to: -from, weight, guard });
        if guard != Lit::TRUE {
            self.guarded[guard.var].push(edge);
        }
    }

    /// Drops the edges that can never be in force. Only without decisions.
    pub fn simplify(&mut self, trail: &Trail) {
        for arcs in &mut self.arcs {
            arcs.retain(|arc| !trail.fails(arc.guard));
        }
    }

    /// Pushes bounds to a fixed point, or for a while: along long chains that is quadratic.
    pub fn propagate(&mut self, trail: &mut Trail) -> Propagation {
        let limit = self.head + MOST_EVENTS;
        while self.head < limit
            && let Some(event) = trail.events.get(self.head)
        {
            self.head += 1;
            let var = event.var;
            if event.value < trail.bounds[var] {
                continue;
            }
            let pushed = matches!(event.cause, Cause::Pushed { .. });
            for &Edge { from, to, weight, guard } in &self.guarded[var] {
                for (from, to) in [(from, to), (-to, -from)] {
                    if trail.bounds[from] + weight > trail.bounds[to] {
                        trail.set(
                            Lit::new(to, trail.bounds[from] + weight),
                            Cause::Pushed { from, weight, guard },
                        )?;
                        self.chains[to] =
                            Chain { landmark: from, length: 8, stamp: trail.events.len() as u32 };
                    }
                }
            }
            if !self.arcs[var].is_empty() {
                let chain = self.chains[var];
                let continues = pushed && chain.stamp as usize == self.head;
                self.relax(trail, var, if continues { chain } else { Chain::default() })?;
            }
        }
        Ok(())
    }

    /// Looks at every edge that leaves `from`, whatever has changed.
    pub fn wake(&mut self, trail: &mut Trail, from: Var) -> Propagation {
        self.relax(trail, from, Chain::default())
    }

    #[inline]
    fn relax(&mut self, trail: &mut Trail, from: Var, chain: Chain) -> Propagation {
        let length = chain.length + 1;
        let landmark = if length.is_power_of_two() { from } else { chain.landmark };
        let bound = trail.bounds[from];
        self.visited += 2 + self.arcs[from].len() as u64;
        for &Arc { to, weight, guard } in &self.arcs[from] {
            let reach = bound + weight;
            let (active, dead) = (trail.holds(guard), trail.fails(guard));
            // One rarely taken branch is much faster here than three unpredictable ones.
            let limit = if active { trail.bounds[to] } else { -trail.bounds[-to] };
            if dead | (reach <= limit) {
                continue;
            }
            if !active {
                trail.record(!guard, Cause::Squeezed { from, to, weight });
                continue;
            }
            if to == landmark
                && let Some(conflict) = cycle(trail, Edge { from, to, weight, guard })
            {
                return Err(conflict);
            }
            trail.set(Lit::new(to, reach), Cause::Pushed { from, weight, guard })?;
            self.chains[to] = Chain { landmark, length, stamp: trail.events.len() as u32 };
        }
        Ok(())
    }
}

/// The guards of a cycle of positive weight that `closing` completes, if the pushes show one.
/// Bounds alone would find it too, but only after creeping around it up to the horizon.
#[cold]
fn cycle(trail: &mut Trail, closing: Edge) -> Option<Conflict> {
    let mut guards = vec![closing.guard];
    let mut total = closing.weight;
    let mut needed = Lit::new(closing.from, trail.bounds[closing.from]);
    while needed.var != closing.to {
        let Cause::Pushed { from, weight, guard } = trail.events[trail.origin(needed)].cause else {
            return None;
        };
        guards.push(guard);
        total += weight;
        needed = Lit::new(from, needed.least - weight);
    }
    (total > 0).then(|| trail.refute(guards))
}

#[cfg(test)]
mod tests {
    use crate::search::constraint::{Lit, Outcome, Solver};

    #[test]
    fn a_guarded_lag_that_cannot_fit_is_switched_off() {
        let mut solver = Solver::new();
        let [a, b] = [(); 2].map(|()| solver.add_time(0, 10));
        let guard = solver.add_boolean();
        solver.prefer(guard);
        solver.add_lag(a + 6, b, Lit::TRUE);
        solver.add_lag(b, a + 5, guard);
        assert_eq!(solver.solve(1_000_000), Outcome::Solved);
        assert_eq!((solver.holds(!guard), solver.earliest(b)), (true, 6));
    }

    #[test]
    fn a_positive_cycle_is_found_without_creeping_up_to_the_horizon() {
        let mut solver = Solver::new();
        let [a, b] = [(); 2].map(|()| solver.add_time(0, 100_000_000));
        solver.add_lag(a + 1, b, Lit::TRUE);
        solver.add_lag(b, a, Lit::TRUE);
        assert_eq!(solver.solve(10_000), Outcome::Impossible);
    }
}
