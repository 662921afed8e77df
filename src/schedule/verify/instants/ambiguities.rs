//! Carries along what the units may remember, where past instants can be read in several ways.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::moves::ThingId;
use super::search::Search;
use super::state::Memory;
use crate::schedule::verify::Violation;
use crate::time::Ticks;

/// Groups of units that are independent of each other. A unit in none has its memory in the state.
#[derive(Default)]
pub struct Ambiguities {
    groups: Vec<Group>,
    group_of: FxHashMap<ThingId, usize>,
}

/// The joint memories that some units may have, each with the least changeover time to get there.
#[derive(Default)]
struct Group {
    units: Vec<ThingId>,
    cases: Vec<(Vec<Memory>, Ticks)>,
}

impl Ambiguities {
    /// Plays a part of an instant in each case that its units may be in.
    pub fn resolve(&mut self, search: &mut Search) -> Result<(), Violation> {
        let Group { units, cases } = self.gather(search)?;
        let mut after: BTreeMap<Vec<Memory>, Ticks> = BTreeMap::new();
        for (case, spent) in cases {
            remember(search, &units, &case);
            for (changed, more) in search.outcomes()? {
                search.spend(units.len())?;
                let memory = |(unit, &old): (&ThingId, &Memory)| {
                    search.units.binary_search(unit).map_or(old, |position| changed[position])
                };
                let least = after.entry(units.iter().zip(&case).map(memory).collect());
                least
                    .and_modify(|least| *least = (spent + more).min(*least))
                    .or_insert(spent + more);
            }
        }
        search.finish()?;
        self.keep(search, &units, after.into_iter().collect());
        Ok(())
    }

    pub fn least_changeovers(&self) -> Ticks {
        let least = |group: &Group| group.cases.iter().map(|&(_, spent)| spent).min();
        self.groups.iter().filter_map(least).sum()
    }

    /// Takes out the groups of the search's units, and joins them.
    fn gather(&mut self, search: &mut Search) -> Result<Group, Violation> {
        let (uncertain, known): (Vec<ThingId>, Vec<ThingId>) =
            search.units.iter().partition(|unit| self.group_of.contains_key(unit));
        let memories = known.iter().map(|&unit| search.state.slots[unit].memory).collect();
        let mut joined = Group { units: known, cases: vec![(memories, Ticks::ZERO)] };
        for unit in uncertain {
            let Some(&position) = self.group_of.get(&unit) else { continue };
            let group = std::mem::take(&mut self.groups[position]);
            for unit in group.units {
                self.group_of.remove(&unit);
                joined.units.push(unit);
            }
            let pairs = joined.cases.len().saturating_mul(group.cases.len());
            search.spend(pairs.saturating_mul(joined.units.len()))?;
            joined.cases = (joined.cases.iter())
                .flat_map(|a| group.cases.iter().map(|b| ([&a.0[..], &b.0].concat(), a.1 + b.1)))
                .collect();
        }
        Ok(joined)
    }

    /// Leaves in the state what all cases agree on, and makes a group of the rest.
    fn keep(&mut self, search: &mut Search, units: &[ThingId], cases: Vec<(Vec<Memory>, Ticks)>) {
        let Some((first, spent)) = cases.first() else { return };
        remember(search, units, first);
        if cases.len() == 1 {
            search.state.changeovers += *spent;
            return;
        }
        let differs = |&at: &usize| cases.iter().any(|(case, _)| case[at] != first[at]);
        let open: Vec<usize> = (0..units.len()).filter(differs).collect();
        self.group_of.extend(open.iter().map(|&at| (units[at], self.groups.len())));
        self.groups.push(Group {
            units: open.iter().map(|&at| units[at]).collect(),
            cases: (cases.iter())
                .map(|(case, spent)| (open.iter().map(|&at| case[at]).collect(), *spent))
                .collect(),
        });
    }
}

fn remember(search: &mut Search, units: &[ThingId], memories: &[Memory]) {
    for (&unit, &memory) in units.iter().zip(memories) {
        search.state.slots[unit].memory = memory;
    }
}
