//! Compiles a plant to intervals.

mod equipment;
mod modes;
mod products;
mod scale;
mod tasks;

use std::collections::BTreeMap;

use super::{Cost, FOREVER, Intervals, Mode, Step, Time, UNAFFORDABLE};
use crate::scenario::{Load, Objective, Plant};
use crate::time::Decimal;
use equipment::Equipment;
use scale::Scale;

struct Compiler<'a> {
    plant: &'a Plant,
    scale: Scale,
    equipment: Equipment,
    model: Intervals,
}

impl Intervals {
    /// `None` for what intervals cannot say: rates that the solver chooses, continuous units, an
    /// uninterrupted recipe that forks, a step with no way on, hundreds of tasks, and times or costs too fine for
    /// their integers.
    pub fn compile(plant: &Plant) -> Option<Self> {
        (plant.periods.is_none() && plant.rates.is_empty()).then_some(())?;
        let scale = Scale::of(plant);
        let products = plant.products.indices().map(Load::Product);
        let mut model = Self {
            loads: products.chain(plant.tasks.indices().map(Load::Task)).collect(),
            makespan_weight: scale.per_tick(plant.makespan_weight())?,
            changeover_weight: match plant.objective {
                Objective::ChangeoverTime => scale.per_tick(Decimal::ONE)?,
                _ => 0,
            },
            tick: scale.tick,
            cost_unit: scale.cost_unit,
            is_complete: true,
            ..Self::default()
        };
        let equipment = Equipment::new(plant, &scale, &mut model)?;
        let mut compiler = Compiler { plant, scale, equipment, model };
        plant.products.indices().try_for_each(|product| compiler.product(product))?;
        compiler.tasks()?;
        compiler.cleanings()?;
        compiler.model.finish()
    }

    fn finish(mut self) -> Option<Self> {
        let is_sound = |mode: &Mode| {
            let shares = !mode.pools.is_empty() || !mode.changes.is_empty();
            mode.cost_per_tick == 0 && !(mode.shortest == 0 && shares)
        };
        let is_sound = self.modes().all(is_sound);
        self.is_sound = is_sound;
        self.find_shortcuts();
        let worst: Vec<(i64, i128)> = self.steps.iter().map(|step| self.worst(step)).collect();
        let (mut time, mut cost) = (0_i64, 0_i128);
        for op in &self.ops {
            let visited = self.steps[op.step].modes.iter().flat_map(Mode::machines);
            let cleanings = visited.filter_map(|machine| self.machines[machine].wear);
            for step in cleanings.map(|wear| wear.cleaning).chain([op.step]) {
                (time, cost) = (time + worst[step].0, cost + worst[step].1);
            }
        }
        let ups = self.machines.iter().filter_map(|machine| machine.down.last().map(|it| it.1));
        time += i64::from(ups.chain(self.jobs.iter().map(|job| job.release)).fold(0, Time::max));
        let weights = self.jobs.iter().map(|job| job.weight).chain([self.makespan_weight]);
        let weight = weights.map(i128::from).sum::<i128>()
            + i128::from(self.changeover_weight) * self.machines.len() as i128;
        // List scheduling may leave a tick free at each operation.
        let fits = time + (self.ops.len() as i64) < i64::from(FOREVER)
            && cost + weight * i128::from(FOREVER) < i128::from(UNAFFORDABLE);
        self.horizon = time as Time;
        (fits && !self.ops.is_empty()).then_some(self)
    }

    fn find_shortcuts(&mut self) {
        let mut visitors = vec![BTreeMap::new(); self.machines.len()];
        for (position, step) in self.steps.iter().enumerate() {
            for (load, mode) in
                step.load.iter().flat_map(|&it| step.modes.iter().map(move |m| (it, m)))
            {
                let stays = step.goes_on && self.steps[position + 1].can_run_on(mode.machine);
                for id in mode.machines().filter(|&id| !self.machines[id].changeovers.is_empty()) {
                    let known = visitors[id].entry(load).or_insert((mode.shortest, false));
                    *known = (mode.shortest.min(known.0), known.1 || stays);
                }
            }
        }
        for (machine, visitors) in self.machines.iter_mut().zip(visitors) {
            machine.shortcuts = machine.changeovers.shortcuts(&visitors);
        }
    }

    /// The most that one run of a step adds to a longest path, and to the cost.
    fn worst(&self, step: &Step) -> (i64, i128) {
        let time = |mode: &Mode| {
            let changeovers = mode.machines().map(|it| self.machines[it].changeovers.longest);
            let delays = mode.changes.iter().map(|change| change.delay);
            let own = [mode.longest, mode.transfer, mode.transfer];
            own.into_iter().chain(changeovers).chain(delays).map(i64::from).sum::<i64>()
        };
        let cost = |mode: &Mode| {
            i128::from(mode.cost) + i128::from(mode.cost_per_tick) * i128::from(mode.longest)
        };
        let wait = step.before.iter().map(|lag| Cost::from(lag.least)).max().unwrap_or(0);
        let modes = || step.modes.iter();
        (wait + modes().map(time).max().unwrap_or(0), modes().map(cost).max().unwrap_or(0))
    }
}
