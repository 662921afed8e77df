//! Products, their steps, and the work that those do.

use super::Feature::*;
use super::Maker;
use crate::testing::oracle::tiny::{
    Product, Step, Storage, Tiny, Work, expansions, followers, only_follower,
};

impl Maker<'_> {
    pub(super) fn products(&mut self) {
        let mut steps_left = if self.has(Tasks) || self.has(Waits) {
            self.rng.choice([0, 0, 2, 4]).unwrap_or(0)
        } else if self.features.iter().any(|feature| [Forks, Refinements, Rates].contains(feature))
        {
            self.rng.usize(4..=7)
        } else {
            self.rng.usize(5..=10)
        };
        let (mut batches_left, shape) = (4, self.rng.u8(..3));
        while steps_left > 0 && batches_left > 0 {
            let mut units: Vec<usize> = (0..self.plant.units.len()).collect();
            match shape {
                0 => units.truncate(3),
                1 => self.rng.shuffle(&mut units),
                _ => units = (0..self.rng.usize(1..=4)).map(|_| self.any_unit()).collect(),
            }
            units.truncate(steps_left);
            let most = (steps_left / units.len()).min(batches_left);
            let batches = if self.rng.u8(..3) == 0 { self.rng.usize(1..=most) } else { 1 };
            steps_left -= batches * units.len();
            batches_left -= batches;
            let product = Product {
                batches: batches as u8,
                release: if self.sometimes(Release, 2) { self.rng.u8(1..=5) } else { 0 },
                uninterrupted: self.sometimes(Uninterrupted, 2),
                steps: self.recipe(&units),
                ..Product::default()
            };
            self.plant.products.push(product);
        }
    }

    fn recipe(&mut self, units: &[usize]) -> Vec<Step> {
        if units.len() > 1 && self.sometimes(Fills, 2) {
            return self.filling_recipe(units);
        }
        let mut steps = self.steps(units);
        if self.sometimes(Refinements, 2) {
            let refinements = (0..self.rng.u8(1..=2)).map(|_| {
                let units: Vec<_> = (0..self.rng.u8(1..=2)).map(|_| self.any_unit()).collect();
                self.steps(&units)
            });
            let refinements = refinements.collect();
            let step = &mut steps[self.rng.usize(..units.len())];
            *step = Step { refinements, options: vec![], mapped: self.rng.bool(), ..step.clone() };
        }
        steps
    }

    fn steps(&mut self, units: &[usize]) -> Vec<Step> {
        let forks = self.has(Forks) && self.rng.u8(..4) > 0;
        let mut steps: Vec<Step> = Vec::new();
        for (at, &unit) in units.iter().enumerate() {
            let mut after = Vec::from_iter(at.checked_sub(1));
            if forks {
                after = (0..at).filter(|_| self.rng.u8(..5) < 3).collect();
                let drawn = after.clone();
                after.retain(|&last| !drawn.iter().any(|&other| precedes(&steps, last, other)));
            }
            let options = self.options(unit);
            let mapped = self.plant.works[options[0]].named && self.sometimes(Refinements, 2);
            steps.push(Step { options, after, mapped, ..Step::default() });
        }
        for at in 0..steps.len() {
            if followers(&steps, at).next().is_some() {
                let min = if self.sometimes(MinWait, 3) { self.rng.u8(1..=3) } else { 0 };
                steps[at].min_wait = min;
                steps[at].max_wait = self.sometimes(MaxWait, 2).then(|| min + self.rng.u8(..=2));
            }
        }
        steps
    }

    /// A straight recipe in which one step fills one of some units, and a later step empties it.
    fn filling_recipe(&mut self, units: &[usize]) -> Vec<Step> {
        let mut steps = self.steps(units);
        for (at, step) in steps.iter_mut().enumerate() {
            step.after = Vec::from_iter(at.checked_sub(1));
        }
        let mut vessels = vec![self.any_unit(), self.any_unit()];
        vessels.dedup();
        let filler = self.rng.usize(..units.len() - 1);
        for at in [filler, self.rng.usize(filler + 1..units.len())] {
            let options = vessels.iter().map(|&vessel| {
                let unit = Some(units[at]).filter(|&unit| unit != vessel && self.rng.bool());
                let mut work = self.work(unit, true);
                work.uses.retain(|&used| used != vessel);
                *(if at == filler { &mut work.fills } else { &mut work.empties }) = vec![vessel];
                self.add(work)
            });
            steps[at].options = options.collect();
        }
        steps
    }

    pub(super) fn options(&mut self, unit: usize) -> Vec<usize> {
        let named = (self.has(Valves) && self.rng.u8(..4) > 0) || self.sometimes(Refinements, 4);
        let is_offered =
            |work: &Work| work.named && work.fills.is_empty() && work.empties.is_empty();
        let works = &self.plant.works;
        let shared = self.rng.choice(0..works.len()).filter(|&id| named && is_offered(&works[id]));
        if let Some(id) = shared.filter(|_| self.rng.u8(..3) == 0) {
            return vec![id];
        }
        let mut units = vec![unit];
        if self.sometimes(Options, 3) {
            units.push(self.any_unit());
            units.dedup();
        }
        let can_do_without = [Pools, Valves, Uses, Forks].iter().any(|&feature| self.has(feature));
        let option = |unit| {
            let unit = Some(unit).filter(|_| !can_do_without || self.rng.u8(..5) > 0);
            let work = self.work(unit, named);
            self.add(work)
        };
        units.into_iter().map(option).collect()
    }

    pub(super) fn work(&mut self, unit: Option<usize>, named: bool) -> Work {
        let mut work = Work { named, unit, time: self.time(), ..Work::default() };
        if self.sometimes(Rates, 3) {
            (work.paced, work.time) = (true, 1 + u8::from(self.rng.u8(..3) == 0));
        } else if self.sometimes(Ranges, 2) {
            work.slack = self.rng.u8(1..=3);
        }
        work.transfer = unit.filter(|_| self.sometimes(Transfers, 8)).map(|_| self.rng.u8(..=2));
        if self.sometimes(Uses, 3) {
            work.uses.extend(Some(self.any_unit()).filter(|&used| Some(used) != unit));
        }
        for (pool, &count) in self.plant.pools.iter().enumerate() {
            work.pools.extend(self.rng.bool().then(|| (pool, self.rng.u8(1..=count))));
        }
        for valve in (0..3).filter(|_| named && self.features.contains(&Valves)) {
            match self.rng.u8(..4) {
                0 => work.open.push(valve),
                1 => work.closed.push(valve),
                _ => {}
            }
        }
        work.takes.extend(self.sometimes(Materials, 4).then_some((0, 1)));
        work.gives.extend(self.sometimes(Materials, 4).then_some((0, 1)));
        work
    }

    pub(super) fn add(&mut self, work: Work) -> usize {
        self.plant.works.push(work);
        self.plant.works.len() - 1
    }

    /// A step at a fork or a join must be able to leave its unit at once.
    pub(super) fn free_the_forks(&mut self) {
        let Tiny { products, works, units, .. } = &mut self.plant;
        for steps in products.iter().flat_map(|product| expansions(&product.steps)) {
            let at_fork = |&at: &usize| {
                followers(&steps, at).next().is_some() && only_follower(&steps, at).is_none()
            };
            for &option in (0..steps.len()).filter(at_fork).flat_map(|at| &steps[at].options) {
                works[option].transfer = None;
                if let Some(unit) = works[option].unit {
                    (units[unit].storage, units[unit].transfer) = (Storage::Unlimited, 0);
                }
            }
        }
    }
}

fn precedes(steps: &[Step], early: usize, late: usize) -> bool {
    steps[late].after.iter().any(|&last| last == early || precedes(steps, early, last))
}
