//! The changeover times of one machine. "From nothing" is the one before its first job.

use std::collections::BTreeMap;

use super::{LoadId, Time};

/// The search for shortcuts is cubic. With more loads, any stay is taken to be one.
const MOST_LOADS: usize = 100;

#[derive(Clone, Debug, Default)]
pub struct Changeovers {
    listed: BTreeMap<(Option<LoadId>, LoadId), Time>,
    /// The same as a matrix, unless that would be mostly empty.
    matrix: Vec<Time>,
    loads: usize,
    pub longest: Time,
}

impl Changeovers {
    pub fn new(loads: usize, mut listed: BTreeMap<(Option<LoadId>, LoadId), Time>) -> Self {
        listed.retain(|_, time| *time > 0);
        let mut matrix = Vec::new();
        if (loads + 1).saturating_mul(loads) <= 64 * listed.len() {
            matrix.resize((loads + 1) * loads, 0);
            for (&(from, to), &time) in &listed {
                matrix[Self::cell(loads, from, to)] = time;
            }
        }
        let longest = listed.values().copied().max().unwrap_or(0);
        Self { listed, matrix, loads, longest }
    }

    fn cell(loads: usize, from: Option<LoadId>, to: LoadId) -> usize {
        from.map_or(loads, LoadId::index) * loads + to.index()
    }

    /// The least time between two loads with any others between them, unless that is always the
    /// changeover itself. `visitors` has each load's shortest stay, and whether a batch of it can
    /// stay for its next step, which takes no changeover.
    pub fn shortcuts(&self, visitors: &BTreeMap<LoadId, (Time, bool)>) -> Option<Self> {
        let shortest = visitors.values().map(|&(time, _)| time).min()?;
        if self.longest <= shortest && !visitors.values().any(|&(_, can_stay)| can_stay) {
            return None;
        }
        let is_free = |from, to| from == Some(to) && visitors.get(&to).is_some_and(|it| it.1);
        if visitors.len() > MOST_LOADS {
            let clipped = self.listed.iter().filter(|&(&(from, to), _)| !is_free(from, to));
            let clipped = clipped.map(|(&pair, &time)| (pair, time.min(shortest)));
            return Some(Self::new(self.loads, clipped.collect()));
        }
        // Floyd and Warshall. The last row is from nothing.
        let froms = || visitors.keys().copied().map(Some).chain([None]);
        let row = |from| visitors.keys().map(|&to| self.between(from, to)).collect();
        let direct: Vec<Vec<Time>> = froms().map(row).collect();
        let mut gaps = direct.clone();
        for (load, _) in visitors.values().enumerate().filter(|(_, it)| it.1) {
            gaps[load][load] = 0;
        }
        for (via, &(stay, _)) in visitors.values().enumerate() {
            let onwards = gaps[via].clone();
            for row in &mut gaps {
                let there = row[via] + stay;
                row.iter_mut()
                    .zip(&onwards)
                    .for_each(|(gap, rest)| *gap = (there + rest).min(*gap));
            }
        }
        let pairs = froms().flat_map(|from| visitors.keys().map(move |&to| (from, to)));
        (gaps != direct).then(|| Self::new(self.loads, pairs.zip(gaps.concat()).collect()))
    }

    pub fn is_empty(&self) -> bool {
        self.longest == 0
    }

    #[inline]
    pub fn between(&self, from: Option<LoadId>, to: LoadId) -> Time {
        if self.matrix.is_empty() {
            self.listed.get(&(from, to)).copied().unwrap_or(0)
        } else {
            self.matrix[Self::cell(self.loads, from, to)]
        }
    }
}
