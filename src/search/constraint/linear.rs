//! A weighted sum that stays within a limit, by its bounds (Harvey and Schimpf 2002). Explanations
//! leave out what the slack allows (Ohrimenko, Stuckey and Codish 2009).

use super::literal::{Lit, Var};
use super::propagator::Propagator;
use super::trail::{EventId, Hint, Propagation, Trail};
use crate::intervals::{Time, UNAFFORDABLE};

#[derive(Clone, Copy)]
struct Term {
    weight: i64,
    var: Var,
    /// A bound that needs no decision.
    least: Time,
}

pub struct Linear {
    terms: Vec<Term>,
    constant: i64,
    pub limit: i64,
}

impl Default for Linear {
    fn default() -> Self {
        Self::at_most(UNAFFORDABLE)
    }
}

impl Linear {
    pub fn at_most(limit: i64) -> Self {
        Self { terms: Vec::new(), constant: 0, limit }
    }

    /// `weight` is not negative.
    pub fn add(&mut self, weight: i64, var: Var) {
        if weight > 0 && var.variable() > 0 {
            self.terms.push(Term { weight, var, least: 0 });
        }
    }

    /// Adds `weight` if the Boolean `lit` holds.
    pub fn add_if(&mut self, weight: i64, lit: Lit) {
        self.add(weight, lit.var);
        self.constant += weight * i64::from(1 - lit.least);
    }

    /// The sum with these values.
    pub fn sum(&self, value: impl Fn(Var) -> Time) -> i64 {
        let terms = self.terms.iter().map(|term| term.weight * i64::from(value(term.var)));
        self.constant + terms.sum::<i64>()
    }
}

impl Propagator for Linear {
    fn watches(&self) -> Vec<Var> {
        self.terms.iter().map(|term| term.var).collect()
    }

    fn propagate(&mut self, trail: &mut Trail) -> Propagation {
        if trail.level() == 0 {
            self.terms.iter_mut().for_each(|term| term.least = trail.bounds[term.var]);
        }
        let slack = self.limit - self.sum(|var| trail.bounds[var]);
        if slack < 0 {
            return trail.infer(Lit::FALSE, self.terms.len(), 0);
        }
        for (index, &Term { weight, var, .. }) in self.terms.iter().enumerate() {
            let least = trail.bounds[var];
            if weight * i64::from(-trail.bounds[-var] - least) > slack {
                trail.infer(Lit::new(-var, -least - (slack / weight) as Time), index, 0)?;
            }
        }
        Ok(())
    }

    fn explain(&self, trail: &Trail, lit: Lit, hint: Hint, moment: EventId, reason: &mut Vec<Lit>) {
        let (first, mut excess) = (reason.len(), self.constant - self.limit - 1);
        for (index, term) in (0..).zip(&self.terms) {
            // The term at stake counts with the first value that `lit` rules out.
            let is_at_stake = index == hint.item;
            let bound =
                if is_at_stake { 1 - lit.least } else { trail.bound_before(term.var, moment) };
            excess += term.weight * i64::from(bound);
            reason.push(Lit::new(term.var, if is_at_stake { term.least } else { bound }));
        }
        let mut kept = first;
        for (index, term) in (first..).zip(&self.terms) {
            let rise = term.weight * i64::from(reason[index].least - term.least);
            if rise <= excess {
                excess -= rise;
            } else {
                reason[kept] = reason[index];
                kept += 1;
            }
        }
        reason.truncate(kept);
    }

    fn work(&self) -> u64 {
        10 + 3 * self.terms.len() as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::constraint::testing::{Values, check};

    #[test]
    fn it_infers_only_what_the_limit_implies() {
        check(|case| {
            let terms = [(); 3].map(|()| (1 + case.below(4), case.time()));
            let (lit, limit) = (!case.presence(), 8 + case.below(20));
            let mut sum = Linear::at_most(limit.into());
            terms.iter().for_each(|&(weight, point)| sum.add(weight.into(), point.var));
            sum.add_if(5, lit);
            (sum, move |values: &Values| {
                let times =
                    terms.iter().map(|&(weight, point)| weight * (values.at(point) - point.offset));
                times.sum::<Time>() + 5 * Time::from(values.holds(lit)) <= limit
            })
        });
    }
}
