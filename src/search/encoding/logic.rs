//! Booleans made of others. Whatever is known already takes no variable.

use smallvec::{SmallVec, smallvec};

use super::Encoding;
use crate::search::constraint::{Linear, Lit};

/// More literals than this exclude each other by a sum, and not by a clause for each pair.
const MOST_PAIRWISE: usize = 12;

/// `lit` holds just if any of `terms` does.
pub struct Definition {
    pub lit: Lit,
    pub terms: SmallVec<[Lit; 2]>,
}

impl Encoding<'_> {
    pub(super) fn any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let terms: SmallVec<_> = lits.into_iter().filter(|&lit| !self.solver.fails(lit)).collect();
        match terms[..] {
            _ if terms.iter().any(|&lit| self.solver.holds(lit)) => Lit::TRUE,
            [] => Lit::FALSE,
            [only] => only,
            _ => {
                let lit = self.solver.add_boolean();
                self.solver.add_clause(terms.iter().copied().chain([!lit]));
                terms.iter().for_each(|&term| self.solver.add_clause([!term, lit]));
                self.definitions.push(Definition { lit, terms });
                lit
            }
        }
    }

    pub(super) fn both(&mut self, first: Lit, second: Lit) -> Lit {
        if first == second { first } else { !self.any([!first, !second]) }
    }

    /// Literals of which exactly one holds if `condition` does, and none otherwise.
    pub(super) fn one_of(&mut self, count: usize, condition: Lit) -> SmallVec<[Lit; 2]> {
        if count == 1 {
            return smallvec![condition];
        }
        if count == 2 && condition == Lit::TRUE {
            let lit = self.solver.add_boolean();
            return smallvec![!lit, lit];
        }
        let lits: SmallVec<_> = (0..count).map(|_| self.solver.add_boolean()).collect();
        self.exactly_one(&lits, condition);
        lits
    }

    pub(super) fn exactly_one(&mut self, lits: &[Lit], condition: Lit) {
        self.solver.add_clause(lits.iter().copied().chain([!condition]));
        lits.iter().for_each(|&lit| self.solver.add_clause([!lit, condition]));
        self.at_most(1, lits);
    }

    pub(super) fn at_most(&mut self, most: usize, lits: &[Lit]) {
        let open: Vec<Lit> = lits.iter().copied().filter(|&lit| !self.solver.fails(lit)).collect();
        if most == 1 && open.len() <= MOST_PAIRWISE {
            for (index, &lit) in open.iter().enumerate() {
                open[..index].iter().for_each(|&other| self.solver.add_clause([!lit, !other]));
            }
        } else if open.len() > most {
            let mut sum = Linear::at_most(most as i64);
            open.iter().for_each(|&lit| sum.add_if(1, lit));
            self.solver.add_propagator(sum);
        }
    }

    /// One of `options` is taken if `condition` holds. For each of their values, rising, this
    /// gives the literal that the one taken has at least that value.
    pub(super) fn thresholds(
        &mut self,
        options: impl IntoIterator<Item = (i64, Lit)>,
        condition: Lit,
    ) -> SmallVec<[(i64, Lit); 1]> {
        let mut options: SmallVec<[_; 4]> = options.into_iter().collect();
        options.sort_by_key(|&(value, _)| value);
        let mut thresholds: SmallVec<_> =
            options.iter().take(1).map(|it| (it.0, condition)).collect();
        for index in (1..options.len()).filter(|&at| options[at].0 > options[at - 1].0) {
            let (lower, higher) = options.split_at(index);
            let reached = match lower {
                &[(_, only)] if condition == Lit::TRUE => !only,
                _ => self.any(higher.iter().map(|&(_, lit)| lit)),
            };
            self.solver.add_clause(lower.iter().map(|&(_, lit)| lit).chain([reached, !condition]));
            thresholds.push((options[index].0, reached));
        }
        thresholds
    }
}

/// What each threshold adds to the one before it.
pub fn increments(thresholds: &[(i64, Lit)]) -> impl Iterator<Item = (i64, Lit)> {
    let mut last = 0;
    thresholds.iter().map(move |&(value, lit)| (value - std::mem::replace(&mut last, value), lit))
}
