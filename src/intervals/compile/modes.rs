//! What any work holds, moves and costs, and the ways out of a step.

use super::equipment::Resource;
use super::{Compiler, scale};
use crate::intervals::{Change, MachineId, Mode, Step, StepId, StockId, Way};
use crate::net::{Store, Vessel, Visit};
use crate::scenario::{self, UnitId};

pub fn machine(unit: &UnitId) -> MachineId {
    MachineId::new(unit.index())
}

impl Compiler<'_> {
    pub(super) fn add_step(&mut self, mut step: Step) -> StepId {
        step.modes.sort_by_key(|mode| mode.shortest);
        self.model.steps.push(step);
        StepId::new(self.model.steps.len() - 1)
    }

    /// Work that leaves its unit at its end. `filled` are the units that the batch holds already.
    pub(super) fn work(
        &self,
        label: usize,
        work: &scenario::Mode,
        filled: &[UnitId],
    ) -> Option<Mode> {
        let (shortest, longest) = work.duration.limits(self.plant);
        let (cost, beyond) = scale::prices(self.plant, work);
        let is_new = |unit: &&UnitId| !filled.contains(unit);
        let mut mode = Mode {
            label: label as u32,
            machine: work.unit.as_ref().filter(is_new).map(machine),
            shortest: self.scale.time(shortest)?,
            longest: self.scale.time(longest)?,
            ways: vec![Way::Store],
            uses: work.uses.iter().filter(is_new).map(machine).collect(),
            cost: self.scale.cost(cost)?,
            cost_per_tick: self.scale.per_tick(beyond)?,
            ..Mode::default()
        };
        mode.uses.extend(work.operation.iter().flat_map(|&it| &self.equipment.conflict_sets[it]));
        for &(resource, count) in work.resources.iter().filter(|&&(_, count)| count > 0) {
            (count <= self.plant.resources[resource].count).then_some(())?;
            match self.equipment.resources[resource] {
                Resource::Single(machine) => mode.uses.push(machine),
                Resource::Pool(pool) => mode.pools.push((pool, count as i32)),
            }
        }
        for (moved, sign, at_end) in [(&work.takes, -1, false), (&work.gives, 1, true)] {
            for &(material, amount) in moved.iter().filter(|(_, amount)| !amount.is_zero()) {
                let (stock, amount) = (StockId::new(material.index()), sign * amount.millionths());
                mode.changes.push(Change { stock, amount, at_end, delay: 0 });
            }
        }
        Some(mode)
    }

    /// Whether any schedule can run `work`.
    pub(super) fn can_run(&self, work: &scenario::Mode) -> bool {
        work.resources.iter().all(|&(pool, count)| count <= self.plant.resources[pool].count)
    }

    pub(super) fn visit(&self, label: usize, visit: &Visit) -> Option<Mode> {
        let mut mode = self.work(label, visit.mode, &visit.filled)?;
        mode.fills = visit.mode.fills.iter().map(machine).collect();
        mode.filled = visit.filled.iter().map(machine).collect();
        mode.filled_after = visit.filled_after.iter().map(machine).collect();
        mode.max_wait = visit.wait.most.and_then(|most| self.scale.time(most));
        if !visit.straight {
            return Some(mode);
        }
        mode.transfer = self.scale.time(visit.mode.transfer)?;
        match visit.store {
            None => mode.ways.clear(),
            Some(Store::Behind(Some(Vessel::Tank(tank)))) => {
                if let Some(tanks) = &self.equipment.tanks[tank] {
                    mode.ways = tanks.iter().copied().map(Way::Tank).collect();
                }
            }
            Some(_) => {}
        }
        // Storage that takes no time and is never full is as good as going straight on.
        mode.direct_only_stays = mode.ways == [Way::Store] && mode.transfer == 0;
        if !mode.direct_only_stays || visit.staying_pays {
            mode.ways.push(Way::Direct);
        }
        Some(mode)
    }
}
