//! Reads a shop off a net. A net with anything that a shop lacks is declined, never simplified.

mod firing;
mod flows;
mod recipe;
mod setups;

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;

use super::ids::{MachineId, Product};
use super::model::{Changeovers, FOREVER, Machine, Mode, Shop, Storage, Time};
use crate::net::{Net, PlaceId, Role};
use crate::time::{Ticks, Value};
use flows::Flow;
use recipe::{Reader, Recipe, Visit};
use setups::Setups;

/// Ties a shop to the net that it was read from.
pub struct Reading<'a> {
    net: &'a Net,
    flows: IndexVec<PlaceId, Vec<Flow>>,
    /// By product.
    recipes: Vec<Recipe>,
    setups: Setups,
    /// The shop's unit of time.
    tick: Ticks,
}

pub fn read(net: &Net) -> Option<(Shop, Reading<'_>)> {
    let flows = flows::flows(net)?;
    let reader = Reader { net, flows: &flows };
    let readies = net
        .places
        .iter_enumerated()
        .filter(|(_, place)| matches!(place.role, Role::Ready(_)) && place.initial > 0);
    let recipes = readies.map(|(ready, _)| reader.recipe(ready)).collect::<Option<_>>()?;
    let setups = Setups::read(net, &flows)?;
    let times = net
        .places
        .iter()
        .flat_map(|place| [place.delay, place.release, place.max_wait.unwrap_or_default()]);
    let reading = Reading { net, flows, recipes, setups, tick: Ticks::common_step(times) };
    Some((reading.shop()?, reading))
}

impl Reading<'_> {
    /// The objective value of a makespan.
    pub fn value(&self, makespan: Time) -> Value {
        self.net.makespan_weight * self.ticks(makespan)
    }

    /// The least makespan that does not beat `value`.
    pub fn makespan(&self, value: Value) -> Time {
        let ticks = num_integer::div_ceil(value.trillionths(), self.value(1).trillionths());
        ticks.min(FOREVER.into()) as Time
    }

    fn ticks(&self, time: Time) -> Ticks {
        self.tick.times(time.into())
    }

    fn time(&self, ticks: Ticks) -> Option<Time> {
        Time::try_from(ticks.in_steps_of(self.tick)).ok().filter(|&time| time < FOREVER)
    }

    fn shop(&self) -> Option<Shop> {
        let mut visits: BTreeMap<PlaceId, Vec<(Product, &Visit)>> = BTreeMap::new();
        for (product, recipe) in (0..).map(Product).zip(&self.recipes) {
            for visit in recipe.steps.iter().flatten() {
                visits.entry(visit.unit).or_default().push((product, visit));
            }
        }
        let machines: BTreeMap<PlaceId, MachineId> =
            visits.keys().copied().zip((0..).map(MachineId)).collect();
        let mut shop = Shop::default();
        for (&unit, visits) in &visits {
            shop.machines.push(Machine {
                changeovers: self.changeovers(unit, visits)?,
                ..Machine::default()
            });
        }
        for (product, recipe) in (0..).map(Product).zip(&self.recipes) {
            let mode = |visit: &Visit| {
                let duration = self.time(self.net.places[visit.running].delay)?;
                let max_wait = visit.max_wait.and_then(|wait| self.time(wait));
                Some(Mode { machine: machines[&visit.unit], duration, max_wait })
            };
            let steps: Vec<Vec<Mode>> = recipe
                .steps
                .iter()
                .map(|step| step.iter().map(mode).collect())
                .collect::<Option<_>>()?;
            let ready = &self.net.places[recipe.ready];
            let release = self.time(ready.release)?;
            (0..ready.initial).for_each(|_| shop.add_job(product, release, &steps));
        }
        self.add_storage(&mut shop, &machines)?;
        let fits = shop.horizon() + (shop.ops.len() as i64) < i64::from(FOREVER);
        (fits && !shop.ops.is_empty() && self.can_always_stay(&shop)).then_some(shop)
    }

    fn changeovers(&self, unit: PlaceId, visits: &[(Product, &Visit)]) -> Option<Changeovers> {
        let Some(&initial) = self.setups.initial.get(&unit) else {
            return Some(Changeovers::default());
        };
        let mut sources = BTreeSet::from([(None, initial)]);
        let mut targets: BTreeMap<PlaceId, BTreeSet<Product>> = BTreeMap::new();
        for &(product, visit) in visits {
            sources.extend(visit.after.map(|after| (Some(product), after)));
            targets.entry(visit.ready_for?).or_default().insert(product);
        }
        let mut listed = BTreeMap::new();
        for (from, source) in sources {
            for (target, time) in self.setups.timed_from(source) {
                for &to in targets.get(&target).into_iter().flatten() {
                    listed.insert((from, to), self.time(time)?);
                }
            }
        }
        Some(Changeovers::new(self.recipes.len(), listed))
    }

    /// Gives each machine its storage, which all products must agree on.
    fn add_storage(&self, shop: &mut Shop, machines: &BTreeMap<PlaceId, MachineId>) -> Option<()> {
        let mut policies = BTreeMap::new();
        let mut users: BTreeMap<PlaceId, usize> = BTreeMap::new();
        for recipe in &self.recipes {
            let inner = || recipe.steps[..recipe.steps.len() - 1].iter().flatten();
            for visit in inner() {
                let policy = (visit.leaves_freely(), visit.tanks);
                (*policies.entry(visit.unit).or_insert(policy) == policy).then_some(())?;
            }
            for tanks in inner().filter_map(|visit| visit.tanks).collect::<BTreeSet<_>>() {
                *users.entry(tanks).or_default() += self.net.places[recipe.ready].initial as usize;
            }
        }
        let mut pools = BTreeMap::new();
        for (tanks, users) in users {
            // With a tank for each batch that might want one, none ever lacks it.
            let count = self.net.places[tanks].initial as usize;
            pools.insert(
                tanks,
                if count >= users { Storage::Unlimited } else { shop.add_tanks(count) },
            );
        }
        for (unit, (_, tanks)) in
            policies.into_iter().filter(|&(_, (leaves_freely, _))| !leaves_freely)
        {
            shop.machines[machines[&unit]].storage =
                tanks.map_or(Storage::Tanks(Vec::new()), |tanks| pools[&tanks].clone());
        }
        Some(())
    }

    /// A job stays in its machine for free. Where the net has no such way, it must lose nothing.
    fn can_always_stay(&self, shop: &Shop) -> bool {
        let firsts = shop.jobs.chunk_by(|a, b| a.product == b.product).map(|batches| batches[0]);
        firsts.zip(&self.recipes).all(|(job, recipe)| {
            job.ops().zip(&recipe.steps).all(|(op, visits)| {
                let returns =
                    |machine| shop.ops[op].next.is_some_and(|next| shop.ops[next].can_use(machine));
                let must_stay = |mode: &Mode| {
                    shop.changeover(mode.machine, Some(op), op) > 0 && returns(mode.machine)
                };
                shop.ops[op]
                    .modes
                    .iter()
                    .zip(visits)
                    .all(|(mode, visit)| visit.straight.is_some() || !must_stay(mode))
            })
        })
    }
}
