//! Follows which units a batch has filled as it goes through its steps.

use std::collections::BTreeSet;

use super::{Mode, Route, UnitId, limits};

/// The units that a batch has filled and not yet emptied, in order.
pub type Filled = Vec<UnitId>;

/// Why no choice of operations gets a batch through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misfit {
    NotFilled(UnitId),
    FilledTwice(UnitId),
    LeftFull(UnitId),
    TooManyWays,
}

impl Mode {
    pub fn filled_after(&self, before: &[UnitId]) -> Result<Filled, Misfit> {
        if let Some(&unit) = self.empties.iter().find(|unit| !before.contains(unit)) {
            return Err(Misfit::NotFilled(unit));
        }
        if let Some(&unit) = self.fills.iter().find(|unit| before.contains(unit)) {
            return Err(Misfit::FilledTwice(unit));
        }
        let kept = before.iter().filter(|unit| !self.empties.contains(unit));
        let mut after: Filled = kept.chain(&self.fills).copied().collect();
        after.sort();
        Ok(after)
    }
}

impl Route {
    /// For each step of a stretch, what may be filled after it so that nothing is at the end.
    /// An error names a step that no batch gets past.
    pub fn fillings(&self, stretch: &[usize]) -> Result<Vec<BTreeSet<Filled>>, (usize, Misfit)> {
        let outcomes = |step: usize, before: &Filled| -> Vec<_> {
            self.steps[step].options.iter().map(|mode| mode.filled_after(before)).collect()
        };
        let empty = BTreeSet::from([Filled::new()]);
        let mut possible: Vec<BTreeSet<Filled>> = Vec::new();
        for &step in stretch {
            let before = possible.last().unwrap_or(&empty).iter();
            let tried: Vec<_> = before.flat_map(|before| outcomes(step, before)).collect();
            let after: BTreeSet<Filled> = tried.iter().flatten().cloned().collect();
            match tried.first() {
                Some(&Err(misfit)) if after.is_empty() => return Err((step, misfit)),
                _ if after.len() > limits::ROUTES => return Err((step, Misfit::TooManyWays)),
                _ => possible.push(after),
            }
        }
        let last = stretch.len() - 1;
        if let Some(&unit) = possible[last].first().and_then(|least| least.first()) {
            return Err((stretch[last], Misfit::LeftFull(unit)));
        }
        possible[last] = empty;
        for next in (1..=last).rev() {
            let (earlier, later) = possible.split_at_mut(next);
            earlier[next - 1].retain(|before| {
                outcomes(stretch[next], before)
                    .iter()
                    .flatten()
                    .any(|after| later[0].contains(after))
            });
        }
        Ok(possible)
    }
}
