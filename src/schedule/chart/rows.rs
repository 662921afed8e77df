//! Spreads the bars of a pool over as few rows as keep them apart.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::{Bar, Chart, Row};
use crate::net::PlaceId;
use crate::scenario::ProductId;

/// The bars of one unit or pool, not yet in rows.
pub struct Group {
    pub row: Row,
    /// Whether it has a row even without a bar.
    pub always_shown: bool,
    pub bars: Vec<(Bar, Option<Batch>)>,
}

pub type Batch = (ProductId, u32);

impl Group {
    pub fn new(name: &str, place: Option<PlaceId>, always_shown: bool) -> Self {
        Self { row: Row { name: name.to_owned(), place }, always_shown, bars: Vec::new() }
    }

    /// A batch keeps its row from one bar to the next, as it keeps its tank.
    pub fn spread(mut self, chart: &mut Chart) {
        let ends: BTreeSet<_> = self.bars.iter().map(|(bar, batch)| (*batch, bar.to)).collect();
        self.bars.sort_by_key(|(bar, batch)| {
            (bar.from, bar.to > bar.from, !ends.contains(&(*batch, bar.from)))
        });
        let (mut free, mut busy) = (BTreeSet::new(), BinaryHeap::new());
        let mut last_row = BTreeMap::new();
        for (bar, batch) in &mut self.bars {
            while let Some(&Reverse((_, row))) =
                busy.peek().filter(|Reverse((to, _))| *to <= bar.from)
            {
                free.insert(row);
                busy.pop();
            }
            let kept = last_row.get(&(*batch, bar.from)).and_then(|row| free.take(row));
            bar.row = kept.or_else(|| free.pop_first()).unwrap_or(busy.len());
            busy.push(Reverse((bar.to, bar.row)));
            if batch.is_some() {
                last_row.insert((*batch, bar.to), bar.row);
            }
        }
        let (first, count) =
            (chart.rows.len(), (free.len() + busy.len()).max(self.always_shown.into()));
        chart.rows.extend((1..=count).map(|number| match count {
            1 => self.row.clone(),
            _ => Row { name: format!("{} #{number}", self.row.name), ..self.row },
        }));
        self.bars.sort_by_key(|(bar, _)| bar.row);
        chart
            .bars
            .extend(self.bars.into_iter().map(|(bar, _)| Bar { row: first + bar.row, ..bar }));
    }
}
