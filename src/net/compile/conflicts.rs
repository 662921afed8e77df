//! Derives the maximal sets of conflicting operations (Lin et al., definitions 3 to 5).

use fixedbitset::FixedBitSet;

use crate::scenario::{Error, NamedOperation, OperationId, Plant, limits};

/// Branches of the search for each set that the limit allows.
const EFFORT: usize = 20;

/// In order, each in order. An operation without conflicts is a set of its own.
pub fn maximal_sets(plant: &Plant) -> Result<Vec<Vec<OperationId>>, Error> {
    let mut search = Search {
        rivals: rivals(plant),
        chosen: Vec::new(),
        found: Vec::new(),
        effort: EFFORT * limits::CONFLICT_SETS,
    };
    let none = FixedBitSet::with_capacity(plant.operations.len());
    let mut all = none.clone();
    all.insert_range(..);
    if !all.is_clear() && search.extend(all, none).is_none() {
        let limit = limits::CONFLICT_SETS;
        return Err(Error::new(format!("the operations conflict in more than {limit} sets")));
    }
    search.found.iter_mut().for_each(|set| set.sort());
    search.found.sort();
    Ok(search.found)
}

/// For each operation, the others that it conflicts with.
fn rivals(plant: &Plant) -> Vec<FixedBitSet> {
    let none = FixedBitSet::with_capacity(plant.operations.len());
    let mut opens = vec![none.clone(); plant.valves.len()];
    let mut closes = opens.clone();
    let mut touches = vec![none.clone(); plant.units.len()];
    for (id, operation) in plant.operations.iter().enumerate() {
        operation.open.iter().for_each(|valve| opens[valve.index()].insert(id));
        operation.closed.iter().for_each(|valve| closes[valve.index()].insert(id));
        operation.devices.iter().for_each(|unit| touches[unit.index()].insert(id));
    }
    let rivals = |(id, operation): (usize, &NamedOperation)| {
        let mut rivals = none.clone();
        operation.open.iter().for_each(|valve| rivals.union_with(&closes[valve.index()]));
        operation.closed.iter().for_each(|valve| rivals.union_with(&opens[valve.index()]));
        operation.devices.iter().for_each(|unit| rivals.union_with(&touches[unit.index()]));
        rivals.remove(id);
        rivals
    };
    plant.operations.iter().enumerate().map(rivals).collect()
}

/// Bron and Kerbosch's search with a pivot. There can be exponentially many sets, so unlike a
/// library's it gives up at a limit.
struct Search {
    rivals: Vec<FixedBitSet>,
    chosen: Vec<OperationId>,
    found: Vec<Vec<OperationId>>,
    effort: usize,
}

impl Search {
    fn extend(&mut self, mut candidates: FixedBitSet, mut tried: FixedBitSet) -> Option<()> {
        self.effort = self.effort.checked_sub(1)?;
        let covers = |&pivot: &usize| candidates.intersection_count(&self.rivals[pivot]);
        let Some(pivot) = candidates.union(&tried).max_by_key(covers) else {
            self.found.push(self.chosen.clone());
            return (self.found.len() <= limits::CONFLICT_SETS).then_some(());
        };
        for next in candidates.difference(&self.rivals[pivot]).collect::<Vec<_>>() {
            self.chosen.push(next.into());
            self.extend(&candidates & &self.rivals[next], &tried & &self.rivals[next])?;
            self.chosen.pop();
            candidates.remove(next);
            tried.insert(next);
        }
        Some(())
    }
}
