//! What is declared, but never comes into play.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Field, Overrides, Review, set, written};
use crate::scenario::{Duration, Load, Mode, Objective, Plant, Storage, UnitId};

impl Review<'_> {
    pub(super) fn unused(&mut self, plant: &Plant, overrides: Overrides) {
        let cleanings = plant.cleanings.iter().map(|cleaning| &cleaning.mode);
        let modes: Vec<&Mode> = plant.loaded_modes().map(|it| it.1).chain(cleanings).collect();
        self.unused_equipment(plant, &modes, overrides);
        self.unused_materials(plant, &modes);
        self.unused_recipes();
        self.impossible_changeovers(plant);
    }

    fn unless_among(&mut self, key: &str, used: impl Iterator<Item = usize>, hint: &str) {
        let used: FxHashSet<usize> = used.collect();
        self.warn(self.tables_where(key, |id| !used.contains(&id)), "no work needs it", hint);
    }

    fn unused_equipment(&mut self, plant: &Plant, modes: &[&Mode], overrides: Overrides) {
        // A unit that never works still adds to the idle time.
        if plant.objective != Objective::IdleTime {
            let units = modes.iter().flat_map(|mode| mode.units()).map(UnitId::index);
            self.unless_among("unit", units, "name it as the \"unit\" of a step or task");
        }
        let pools = modes.iter().flat_map(|mode| &mode.resources).map(|it| it.0.index());
        self.unless_among("resource", pools, "name it under \"uses\" in a step or task");
        let rates = modes.iter().filter_map(|mode| match mode.duration {
            Duration::Paced { rate, .. } => Some(rate.index()),
            _ => None,
        });
        self.unless_among("rate", rates, "name it as the \"rate\" of a step or task");
        if overrides.storage.is_none() {
            let tanks = plant.units.iter().filter_map(|unit| match unit.storage {
                Storage::Tanks(tank) => Some(tank.index()),
                _ => None,
            });
            self.unless_among("tank", tanks, "name it as the \"storage\" of a unit");
        }
        if let Some(periods) = plant.periods {
            let is_late = |id: usize| plant.units[id].down.iter().all(|it| it.0 >= periods.horizon);
            let late = set(&self.tables_where("unit", is_late), "down");
            self.warn(late, "the horizon comes first", "lengthen the horizon");
        }
    }

    fn unused_materials(&mut self, plant: &Plant, modes: &[&Mode]) {
        let moves = modes.iter().map(|mode| (&mode.takes, &mode.gives));
        let mut is_taken = vec![false; plant.materials.len()];
        let mut is_given: Vec<bool> = plant.materials.iter().map(|it| !it.feed.is_zero()).collect();
        for (takes, gives) in moves.chain(plant.continuous.iter().map(|it| (&it.takes, &it.gives)))
        {
            takes.iter().for_each(|it| is_taken[it.0.index()] = true);
            gives.iter().for_each(|it| is_given[it.0.index()] = true);
        }
        let is_short = |id: usize| plant.materials[id].demand > plant.materials[id].initial;
        let needed = (0..is_taken.len()).filter(|&id| is_taken[id] || is_given[id] || is_short(id));
        self.unless_among("material", needed, "name it under \"takes\" or \"gives\"");
        let falling = self.tables_where("material", |id| is_taken[id] && !is_given[id]);
        let hint = "name the material under \"gives\"";
        self.warn(written(&falling, "capacity"), "nothing adds to the stock", hint);
    }

    fn unused_recipes(&mut self) {
        let unused = |mut fields: Vec<_>| {
            fields.retain(|field: &Field| !field.is_used());
            fields
        };
        for key in ["recipe", "operation"] {
            let hint = format!("name it as the \"{key}\" of a step");
            self.warn(unused(self.tables(key)), "no step runs it", &hint);
        }
        let mapping = self.root.get("mapping").and_then(|it| it.entries().ok()).unwrap_or_default();
        let hint = "give a step that name, and no options, operation or recipe of its own";
        let mapping = unused(mapping.into_iter().map(|entry| entry.1).collect());
        self.warn(mapping, "no step looks it up", hint);
        let work = self.work();
        for key in ["unit", "time", "rate", "amount"] {
            let cause = "the work within has a unit or time of its own";
            self.warn(unused(written(&work, key)), cause, "write it in one place only");
        }
    }

    fn impossible_changeovers(&mut self, plant: &Plant) {
        let entries = self.tables("changeover");
        let mut visits = FxHashMap::<(&str, &str), u32>::default();
        for (load, mode) in plant.loaded_modes().filter(|_| !entries.is_empty()) {
            // Tasks repeat, and events may order more batches.
            let runs = match load {
                Load::Product(id) if plant.experiment.events.is_empty() => {
                    plant.products[id].batches.min(2)
                }
                _ => 2,
            };
            for unit in mode.units() {
                *visits.entry((&plant.units[unit].name, plant.load_name(load))).or_default() +=
                    runs;
            }
        }
        let is_impossible = |entry: &Field| {
            let [unit, from, to] = ["unit", "from", "to"].map(|key| entry.get(key)?.as_text());
            let visits = |load| visits.get(&(unit.unwrap_or_default(), load)).copied().unwrap_or(0);
            from.into_iter().chain(to).any(|load| visits(load) <= u32::from(from == to))
        };
        let takes_time = |entry: &Field| entry.get("time").is_some_and(|time| !time.is_nothing());
        let impossible = entries.into_iter().filter(takes_time).filter(is_impossible);
        let hint = "name products or tasks that run on the unit";
        self.warn(impossible, "that sequence cannot occur on the unit", hint);
    }
}
