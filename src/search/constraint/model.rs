//! How a problem is stated: variables, lags, clauses, propagators and the objective.

use smallvec::SmallVec;

use super::precedences::Edge;
use super::propagator::Propagator;
use super::{Linear, Lit, Point, Solver, Var};
use crate::intervals::Time;

impl Solver {
    fn add_variable(&mut self, least: Time, most: Time) -> Var {
        let var = self.trail.add_variable(least, most);
        self.precedences.grow(self.trail.bounds.len());
        self.clauses.grow(self.trail.bounds.len());
        self.branching.add_variable();
        self.is_impossible |= least > most;
        var
    }

    pub fn add_time(&mut self, least: Time, most: Time) -> Point {
        let var = self.add_variable(least, most);
        self.times.push(var);
        Point { var, offset: 0 }
    }

    /// A new Boolean, which the search tries as false first.
    pub fn add_boolean(&mut self) -> Lit {
        let lit = Lit::new(self.add_variable(0, 1), 1);
        self.branching.require(lit);
        lit
    }

    /// A new Boolean that the search leaves to propagation. It is false unless that says otherwise.
    pub fn add_consequence(&mut self) -> Lit {
        Lit::new(self.add_variable(0, 1), 1)
    }

    /// Lets the search decide on bounds of a time, as conflicts suggest them.
    pub fn branch_on(&mut self, point: Point) {
        let bounds = &self.trail.bounds;
        self.branching.allow(point.var, bounds[point.var], -bounds[-point.var]);
    }

    pub fn variables(&self) -> usize {
        self.trail.bounds.len() / 2
    }

    /// While `guard` holds, `to` is no earlier than `from`.
    pub fn add_lag(&mut self, from: Point, to: Point, guard: Lit) {
        let weight = from.offset - to.offset;
        if from.var == to.var {
            self.add_clause((weight <= 0).then_some(Lit::TRUE).into_iter().chain([!guard]));
        } else if to.var == Var::ZERO {
            self.add_clause([!guard, from.at_most(to.offset)]);
        } else if from.var == Var::ZERO {
            self.add_clause([!guard, to.at_least(from.offset)]);
        } else if !self.trail.fails(guard) {
            let guard = if self.trail.holds(guard) { Lit::TRUE } else { guard };
            self.precedences.add(Edge { from: from.var, to: to.var, weight, guard });
        }
    }

    /// The same, and `from` comes first even if they fall on one instant.
    pub fn add_precedence(&mut self, from: Point, to: Point, guard: Lit) {
        self.add_lag(from, to, guard);
        if from == to {
            self.add_clause([!guard]);
        } else if from.offset == to.offset && !self.trail.fails(guard) {
            let guard = if self.trail.holds(guard) { Lit::TRUE } else { guard };
            self.instants.add(Edge { from: from.var, to: to.var, weight: 0, guard });
        }
    }

    pub fn add_propagator(&mut self, propagator: impl Propagator + 'static) {
        self.propagators.add(Box::new(propagator));
    }

    pub fn minimise(&mut self, objective: Linear) {
        self.propagators.set_objective(objective);
    }

    /// Adds a clause, before the search starts.
    pub fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        let mut open = SmallVec::<[Lit; 4]>::new();
        for lit in lits {
            if self.trail.holds(lit) || open.contains(&!lit) {
                return;
            }
            match open.iter_mut().find(|other| other.var == lit.var) {
                _ if self.trail.fails(lit) => {}
                Some(other) => other.least = other.least.min(lit.least),
                None => open.push(lit),
            }
        }
        match open[..] {
            [] => self.is_impossible = true,
            [lit] => self.require(lit),
            _ => drop(self.clauses.add(&open, 0, 0)),
        }
    }
}
