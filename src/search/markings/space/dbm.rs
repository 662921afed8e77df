//! How wait limits pull earlier firings along: the rows of a difference bound matrix (Dill 1989)
//! that belong to tokens with such a limit.
//!
//! A firing at time `t` must not find a token overdue, so it pulls the birth of each token with a
//! wait limit to `t` minus its delay and limit, or later. All that followed from that birth moves
//! too. A state has one row for each such token: the entry `d` in a column says that a firing at
//! `t` moves the column's time to `t + d` at least.

use crate::search::markings::model::{NEVER, Time};

/// The entry for a time that a pull does not move.
pub const UNMOVED: Time = -NEVER;

/// The column of time 0, which cannot move. Its entry is minus a deadline.
pub const ORIGIN: usize = 0;
/// The column of the last firing.
pub const NOW: usize = 1;

/// The column of `State::tokens[position]`.
pub const fn column_of(position: usize) -> usize {
    position + 2
}

/// A sum in which `UNMOVED` absorbs.
pub fn plus(a: Time, b: Time) -> Time {
    if a == UNMOVED || b == UNMOVED { UNMOVED } else { (a + b).clamp(UNMOVED, NEVER) }
}

#[derive(Clone, Debug, Default)]
pub struct DifferenceBounds {
    pub rows: usize,
    /// Column by column.
    pub entries: Vec<Time>,
}

impl DifferenceBounds {
    /// The rows of initial tokens, whose births cannot move.
    pub fn fixed(deadlines: impl Iterator<Item = Time>, tokens: usize) -> Self {
        let mut entries: Vec<Time> = deadlines.map(|deadline| -deadline).collect();
        let rows = entries.len();
        entries.resize(rows * column_of(tokens), UNMOVED);
        Self { rows, entries }
    }

    /// Drops the pulls that no firing up to `horizon` is late enough for. A cycle that takes no
    /// time would otherwise loosen them for ever, and never come to a known state.
    pub fn forget_beyond(&mut self, horizon: Time) {
        self.entries.iter_mut().filter(|it| **it < -horizon).for_each(|it| *it = UNMOVED);
    }

    pub fn column(&self, column: usize) -> &[Time] {
        &self.entries[column * self.rows..][..self.rows]
    }

    /// The furthest that any row moves this column.
    pub fn strongest(&self, column: usize) -> Time {
        self.column(column).iter().copied().fold(UNMOVED, Time::max)
    }

    pub fn at_most(&self, column: usize, other: &Self, other_column: usize) -> bool {
        self.rows == 0 || at_most(self.column(column), other.column(other_column))
    }

    /// Whether no deadline is earlier, and no pull moves the last firing further.
    pub fn is_looser(&self, other: &Self) -> bool {
        self.at_most(ORIGIN, other, ORIGIN) && self.at_most(NOW, other, NOW)
    }
}

pub fn at_most(a: &[Time], b: &[Time]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}
