//! Seeded tiny plants with chosen features.

mod recipes;
mod tasks;

use fastrand::Rng;

use super::tiny::{Aim, Load, Material, Storage, Tiny, Unit, Work};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Blocking,
    ZeroWait,
    Options,
    Release,
    MaxWait,
    Changeovers,
    ZeroTimes,
    Tanks,
    MinWait,
    Pools,
    Uses,
    SharedTanks,
    Transfers,
    Down,
    Valves,
    Fills,
    Cleaning,
    Materials,
    Tasks,
    Waits,
    Forks,
    Refinements,
    Uninterrupted,
    Ranges,
    Tardiness,
    FlowTime,
    ChangeoverTime,
    Cost,
    Rates,
}

use Feature::*;

/// What a job shop can have.
pub const SHOP: &[Feature] =
    &[Blocking, ZeroWait, Options, Release, MaxWait, Changeovers, ZeroTimes];
/// With these as well, every exact engine must still prove its answer.
pub const BASIC: &[Feature] = &[Tanks];
pub const FURTHER: &[Feature] = &[
    MinWait,
    Pools,
    Uses,
    SharedTanks,
    Transfers,
    Down,
    Valves,
    Fills,
    Cleaning,
    Materials,
    Tasks,
    Waits,
    Forks,
    Refinements,
    Uninterrupted,
    Ranges,
    Tardiness,
    FlowTime,
    ChangeoverTime,
    Cost,
];

/// Each of the features with a chance of one in `odds`.
pub fn some(rng: &mut Rng, features: &[Feature], odds: u8) -> Vec<Feature> {
    features.iter().copied().filter(|_| rng.u8(..odds) == 0).collect()
}

pub fn any_mix(rng: &mut Rng) -> Vec<Feature> {
    [some(rng, SHOP, 3), some(rng, BASIC, 2), some(rng, FURTHER, 6)].concat()
}

pub fn plant(seed: u64, features: &[Feature]) -> Tiny {
    let mut maker = Maker { rng: Rng::with_seed(seed), features, plant: Tiny::default() };
    maker.equipment();
    maker.products();
    if maker.has(Tasks) || maker.has(Waits) {
        maker.tasks();
    }
    maker.upkeep();
    maker.objective();
    maker.free_the_forks();
    maker.plant
}

struct Maker<'a> {
    rng: Rng,
    features: &'a [Feature],
    plant: Tiny,
}

impl Maker<'_> {
    fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    /// Whether to use the feature at this spot, one time in `odds`.
    fn sometimes(&mut self, feature: Feature, odds: u8) -> bool {
        self.has(feature) && self.rng.u8(..odds) == 0
    }

    fn time(&mut self) -> u8 {
        if self.sometimes(ZeroTimes, 3) { 0 } else { self.rng.u8(1..=4) }
    }

    fn any_unit(&mut self) -> usize {
        self.rng.usize(..self.plant.units.len())
    }

    fn equipment(&mut self) {
        let mut storages = vec![Storage::Unlimited];
        for (feature, kinds) in [
            (Blocking, [Storage::None, Storage::None]),
            (ZeroWait, [Storage::ZeroWait, Storage::ZeroWait]),
            (Tanks, [Storage::Own(1), Storage::Own(self.rng.u8(0..=2))]),
            (SharedTanks, [Storage::Shared(0), Storage::Shared(0)]),
        ] {
            storages.extend(kinds.into_iter().filter(|_| self.has(feature)));
        }
        let uniform = self.rng.choice(&storages).filter(|_| self.rng.u8(..4) == 0);
        for _ in 0..self.rng.usize(2..=4) {
            let storage = *uniform.unwrap_or(&storages[self.rng.usize(..storages.len())]);
            let transfer = if self.sometimes(Transfers, 2) { self.rng.u8(1..=2) } else { 0 };
            let mut unit = Unit { storage, transfer, ..Unit::default() };
            while unit.down.len() < 2 && self.sometimes(Down, 2) {
                let down = unit.down.last().map_or(0, |&(_, up)| up + 1) + self.rng.u8(..5);
                unit.down.push((down, down + self.rng.u8(1..=3)));
            }
            self.plant.units.push(unit);
        }
        if self.has(SharedTanks) {
            self.plant.tanks.push(1 + u8::from(self.rng.u8(..4) == 0));
        }
        if self.has(Pools) {
            self.plant.pools = (0..self.rng.u8(1..=2)).map(|_| self.rng.u8(1..=3)).collect();
        }
        if self.has(Materials) {
            let initial = self.rng.u8(..=3);
            let capacity = self.rng.bool().then(|| initial + self.rng.u8(..=2));
            self.plant.materials.push(Material { initial, capacity, demand: 0 });
        }
    }

    fn upkeep(&mut self) {
        let products = (0..self.plant.products.len() as u8).map(Load::Product);
        let loads: Vec<_> =
            products.chain((0..self.plant.tasks.len() as u8).map(Load::Task)).collect();
        for id in 0..self.plant.units.len() {
            if self.sometimes(Changeovers, 2) || self.has(ChangeoverTime) {
                for from in loads.iter().copied().map(Some).chain([None]) {
                    for &to in &loads {
                        let time = self.rng.choice([0, 0, 0, 1, 2, 5]).filter(|&time| time > 0);
                        self.plant.units[id].changeovers.extend(time.map(|time| (from, to, time)));
                    }
                }
            }
            if self.sometimes(Cleaning, 2) {
                let mut work = Work { time: self.time(), ..Work::default() };
                if self.rng.bool() {
                    let Work { uses, pools, open, closed, slack, .. } = self.work(Some(id), true);
                    work = Work { named: true, uses, pools, open, closed, slack, ..work };
                }
                self.plant.units[id].cleaning = Some((self.rng.u8(1..=2), self.add(work)));
            }
        }
    }

    fn objective(&mut self) {
        let aims = [
            (Tardiness, Aim::Tardiness),
            (FlowTime, Aim::FlowTime),
            (ChangeoverTime, Aim::ChangeoverTime),
            (Cost, Aim::Cost),
        ];
        let of_batches = |aim| matches!(aim, Aim::Tardiness | Aim::FlowTime);
        let chosen = aims.into_iter().find(|&(feature, aim)| {
            self.has(feature) && !(of_batches(aim) && self.plant.products.is_empty())
        });
        let (plant, rng) = (&mut self.plant, &mut self.rng);
        plant.aim = chosen.map_or(Aim::Makespan, |(_, aim)| aim);
        if plant.aim == Aim::Tardiness {
            for (id, product) in plant.products.iter_mut().enumerate() {
                product.due = (id == 0 || rng.u8(..4) > 0).then(|| rng.u8(..=10));
                product.weight = rng.u8(1..=3);
            }
        }
        if plant.aim == Aim::Cost {
            plant.cost_per_time = rng.u8(..=3);
            for (id, work) in plant.works.iter_mut().enumerate() {
                let cleans = |unit: &Unit| unit.cleaning.is_some_and(|(_, work)| work == id);
                if work.named || !plant.units.iter().any(cleans) {
                    (work.cost, work.cost_per_time) = (rng.u8(..=4), rng.u8(..=2));
                    work.cost_per_rate = if work.paced { 6 * rng.u8(..=2) } else { 0 };
                }
            }
        }
    }
}
