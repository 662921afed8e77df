//! Storage, transfers and waits, which only count where a batch goes on to another step.

use rustc_hash::FxHashSet;

use super::{Overrides, Review, set, written};
use crate::scenario::{Plant, Product, Route, Storage};

const NO_NEXT_STEP: &str = "no batch leaves that unit for another step";

impl Review<'_> {
    pub(super) fn storage(&mut self, plant: &Plant, overrides: Overrides) {
        let (mut stores, mut transfers) = (FxHashSet::default(), FxHashSet::default());
        for handover in plant.handovers() {
            let Some(unit) = handover.unit else { continue };
            stores.insert(unit.index());
            if handover.mode.transfer == plant.units[unit].transfer {
                transfers.insert(unit.index());
            }
        }
        if overrides.storage.is_none() {
            let is_idle =
                |id: usize| plant.units[id].storage != Storage::Unlimited && !stores.contains(&id);
            let hint = plant.beyond_storage().map_or(
                "storage comes after a unit, so set it on the unit of the step before",
                |beyond| beyond.hint,
            );
            self.warn(written(&self.tables_where("unit", is_idle), "storage"), NO_NEXT_STEP, hint);
        }
        let units = self.tables_where("unit", |id| !transfers.contains(&id));
        let hint = "set it on the unit of the step before, or add it to the time of the work";
        let cause = format!("{NO_NEXT_STEP} without a transfer time of its own");
        self.warn(set(&units, "transfer"), &cause, hint);

        let work = self.work();
        for (fields, cause) in [
            (set(&work, "transfer"), "no batch moves from there to another step in that time"),
            (set(&work, "min_wait"), "no step follows"),
            (written(&work, "max_wait"), "no step follows that could start late"),
        ] {
            let unused = fields.into_iter().filter(|field| !field.is_used());
            self.warn(unused, cause, "it applies after its step, and not after zero-wait storage");
        }
        self.uninterrupted(plant);
    }

    fn uninterrupted(&mut self, plant: &Plant) {
        let all_routes = |id: usize, test: fn(&Route) -> bool| {
            let Product { uninterrupted, routes, .. } = &plant.products[id];
            *uninterrupted && routes.iter().all(test)
        };
        let single = self.tables_where("product", |id| all_routes(id, |it| it.steps.len() == 1));
        self.warn(written(&single, "uninterrupted"), "the recipe has one step", "add a step");
        let straight = self.tables_where("product", |id| all_routes(id, Route::is_straight));
        let steps = straight.iter().filter_map(|it| it.get("steps")?.as_list()).flatten();
        let waits = set(&steps.collect::<Vec<_>>(), "max_wait");
        let waits = waits.into_iter().filter(|field| field.is_used());
        self.warn(waits, "the product never waits", "remove its \"uninterrupted\"");
    }
}
