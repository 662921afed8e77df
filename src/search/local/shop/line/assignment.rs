//! The cheapest way to give each row a column of its own, by shortest augmenting paths (Jonker and
//! Volgenant 1987).

use std::rc::Rc;

use crate::search::local::shop::method::Work;
use crate::search::local::shop::model::{FOREVER, Time};

const UNREACHED: i64 = i64::MAX;

/// The cost of each column for one row. [`FOREVER`] forbids it.
pub type Row = Rc<[Time]>;

#[derive(Clone)]
pub struct Assignment {
    pub rows: Vec<Row>,
    /// By row: its column, unless it is free.
    pub columns: Vec<usize>,
    /// By column: its row.
    owners: Vec<Option<u32>>,
    /// With these taken off the costs, each row has its cheapest column.
    discounts: Vec<i64>,
    free: Vec<usize>,
}

impl Assignment {
    /// All rows are free.
    pub fn new(rows: Vec<Row>) -> Self {
        let count = rows.len();
        Self {
            rows,
            columns: vec![0; count],
            owners: vec![None; count],
            discounts: vec![0; count],
            free: (0..count).collect(),
        }
    }

    pub fn is_complete(&self) -> bool {
        self.free.is_empty()
    }

    pub fn cost(&self) -> i64 {
        self.rows.iter().zip(&self.columns).map(|(row, &column)| i64::from(row[column])).sum()
    }

    /// Forbids the columns that are not `allowed` to a row that has one, and frees it if need be.
    pub fn restrict(&mut self, row: usize, allowed: impl Fn(usize) -> bool) {
        let costs = self.rows[row].iter().enumerate();
        self.rows[row] =
            costs.map(|(column, &cost)| if allowed(column) { cost } else { FOREVER }).collect();
        if !allowed(self.columns[row]) {
            self.owners[self.columns[row]] = None;
            self.free.push(row);
        }
    }

    /// Gives one more row a column. Returns false if there is no way to.
    pub fn augment(&mut self, work: &mut Work) -> bool {
        let Some(first) = self.free.pop() else { return true };
        let count = self.rows.len();
        // By column: the length of the shortest path to it, and the row from which that comes.
        let mut paths = vec![(UNREACHED, first); count];
        let mut unsettled: Vec<usize> = (0..count).collect();
        let mut settled = Vec::new();
        let (mut row, mut base) = (first, 0);
        let end = loop {
            *work += 3 * unsettled.len() as Work;
            let costs = &self.rows[row];
            let (mut nearest, mut least) = (0, (UNREACHED, false));
            for (place, &column) in unsettled.iter().enumerate() {
                let length = base + i64::from(costs[column]) - self.discounts[column];
                if costs[column] < FOREVER && length < paths[column].0 {
                    paths[column] = (length, row);
                }
                let rank = (paths[column].0, self.owners[column].is_some());
                if rank < least {
                    (nearest, least) = (place, rank);
                }
            }
            if least.0 == UNREACHED {
                return false;
            }
            let column = unsettled.swap_remove(nearest);
            let Some(owner) = self.owners[column] else { break column };
            settled.push(column);
            row = owner as usize;
            base = least.0 - i64::from(self.rows[row][column]) + self.discounts[column];
        };
        for column in settled {
            self.discounts[column] += paths[column].0 - paths[end].0;
        }
        let mut column = end;
        loop {
            let row = paths[column].1;
            self.owners[column] = Some(row as u32);
            std::mem::swap(&mut self.columns[row], &mut column);
            if row == first {
                return true;
            }
        }
    }
}
