//! Work outside the recipes.

use super::{Feature, Maker};
use crate::testing::oracle::tiny::{Material, Task, Wait, Work};

impl Maker<'_> {
    /// Tasks that turn a raw material into a demanded one, by way of another.
    pub(super) fn tasks(&mut self) {
        let raw = self.plant.materials.len();
        let between = self.rng.bool().then(|| self.rng.u8(..=2));
        self.plant.materials.extend([
            Material { initial: self.rng.u8(2..=4), ..Material::default() },
            Material { capacity: between, ..Material::default() },
            Material { demand: self.rng.u8(1..=3), ..Material::default() },
        ]);
        let third = [(0, 1), (1, 2), (0, 2)][self.rng.usize(..3)];
        for (from, to) in [(0, 1), (1, 2), third].into_iter().take(self.rng.usize(2..=3)) {
            let unit = self.any_unit();
            let mut options = self.options(unit);
            let (taken, given) = (1 + u8::from(self.rng.u8(..3) == 0), self.rng.u8(1..=2));
            for option in &mut options {
                let mut work = Work { transfer: None, ..self.plant.works[*option].clone() };
                work.takes.retain(|&(material, _)| material < raw);
                work.gives.retain(|&(material, _)| material < raw);
                work.takes.push((raw + from, taken));
                work.gives.push((raw + to, given));
                *option = self.add(work);
            }
            let max_runs = (self.rng.u8(..3) == 0).then(|| self.rng.u8(1..=3));
            self.plant.tasks.push(Task { options, max_runs });
        }
        if self.has(Feature::Waits) {
            let mut wait = Wait { from: vec![0], to: vec![1], min: self.rng.u8(..=2), max: None };
            wait.max = self.rng.bool().then(|| wait.min + self.rng.u8(..=2));
            if self.plant.tasks.len() == 3 && self.rng.bool() {
                (if third.1 == 1 { &mut wait.from } else { &mut wait.to }).push(2);
            }
            self.plant.waits.push(wait);
        }
    }
}
