//! Changeovers, exactly. They bind only direct neighbours, and a detour through other jobs may be
//! quicker. So each pair keeps the quickest gap, and the full one unless a job lies between.

use super::encoding::{Encoding, Stay};
use crate::search::shop::ids::MachineId;
use crate::search::shop::learn::Lit;
use crate::search::shop::model::{FOREVER, Shop, Time};

/// By stay, and then by the stay after it. A last row stands for the start of time.
type Table<T> = Vec<Vec<T>>;

pub struct Gaps {
    direct: Table<Time>,
    quickest: Table<Time>,
    durations: Vec<Time>,
    /// The literal that one stay comes before the other.
    before: Table<Lit>,
}

impl Gaps {
    pub fn new(shop: &Shop, machine: MachineId, stays: &[Stay]) -> Self {
        let befores = stays.iter().map(|stay| Some(stay.op)).chain([None]);
        let direct: Table<Time> = befores
            .map(|before| {
                let gap = |stay: &Stay| match before {
                    Some(op) if op >= stay.op && shop.ops[op].job == shop.ops[stay.op].job => {
                        FOREVER
                    }
                    _ => shop.changeover(machine, before, stay.op),
                };
                stays.iter().map(gap).collect()
            })
            .collect();
        let durations: Vec<Time> = stays.iter().map(|stay| stay.task.duration).collect();
        let mut quickest = direct.clone();
        for (via, duration) in durations.iter().enumerate() {
            let onwards = quickest[via].clone();
            for row in &mut quickest {
                let there = row[via] + duration;
                row.iter_mut()
                    .zip(&onwards)
                    .for_each(|(gap, rest)| *gap = (*gap).min(there + rest));
            }
        }
        let mut before = vec![vec![Lit::FALSE; stays.len()]; stays.len()];
        before.push(stays.iter().map(|stay| stay.task.present).collect());
        Self { direct, quickest, durations, before }
    }

    /// The stays through which `b` can follow `a` sooner than directly.
    fn shortcuts(&self, a: usize, b: usize) -> impl Iterator<Item = usize> {
        let direct = self.direct[a][b];
        let vias = if self.quickest[a][b] < direct && direct < FOREVER {
            0..self.durations.len()
        } else {
            0..0
        };
        let detour =
            move |via: usize| self.quickest[a][via] + self.durations[via] + self.quickest[via][b];
        vias.filter(move |&via| via != a && via != b && detour(via) < direct)
    }

    /// How many Booleans the shortcuts after stay `a` take.
    pub fn shortcut_count(&self, a: usize) -> usize {
        (0..self.durations.len()).map(|b| self.shortcuts(a, b).count()).sum()
    }
}

impl Encoding {
    /// Adds the literals for the order of stay `b` and each listed before it.
    pub fn tabulate_orders(&mut self, shop: &Shop, machine: MachineId, gaps: &mut Gaps, b: usize) {
        for a in 0..b {
            let [first, second] = [a, b].map(|index| self.stays[machine][index]);
            if shop.ops[first.op].job != shop.ops[second.op].job {
                [gaps.before[a][b], gaps.before[b][a]] = self.add_order(machine, a, b);
            } else if first.op != second.op {
                gaps.before[a][b] = self.both(&first, &second);
            }
        }
    }

    /// Keeps each stay that comes after stay `a` far enough from it.
    pub fn keep_gaps(&mut self, shop: &Shop, machine: MachineId, gaps: &Gaps, a: usize) {
        let (before, first) = (&gaps.before, self.stays[machine].get(a).copied());
        for (b, &ordered) in before[a].iter().enumerate().filter(|&(_, &lit)| lit != Lit::FALSE) {
            let second = self.stays[machine][b];
            let keep_gap = |encoding: &mut Self, gap: Time, guard: Lit| match &first {
                Some(first) => encoding.separate(shop, first, &second, gap, guard),
                None => encoding.delay(&second, gap, guard),
            };
            keep_gap(self, gaps.quickest[a][b], ordered);
            if gaps.quickest[a][b] == gaps.direct[a][b] {
                continue;
            }
            let full = self.solver.add_boolean();
            self.solver.prefer(full);
            self.solver.add_clause([!full, ordered]);
            keep_gap(self, gaps.direct[a][b], full);
            let mut ways = vec![!ordered, full];
            for via in gaps.shortcuts(a, b) {
                let between = self.solver.add_boolean();
                self.solver.add_clause([!between, before[a][via]]);
                self.solver.add_clause([!between, before[via][b]]);
                self.solver.add_clause([between, !before[a][via], !before[via][b]]);
                self.solver.add_clause([!between, !full]);
                ways.push(between);
            }
            self.solver.add_clause(ways);
        }
    }
}
