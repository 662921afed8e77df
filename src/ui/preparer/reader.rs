//! Reads and compiles a scenario.

use super::Preparer;
use crate::net::{Net, compile};
use crate::scenario::{Error, Plant, Product, Route, Scenario};
use crate::ui::state::Compiled;
use crate::ui::worker::prepare::Question;

/// The page reads this much text, and compiles this many transitions, in a few frames.
const QUICK_BYTES: usize = 100_000;
const QUICK_TRANSITIONS: u64 = 10_000;

#[derive(Clone, Copy)]
pub struct Reader(Preparer<(Scenario, Net)>);

impl Reader {
    pub fn new() -> Self {
        Self(Preparer::new())
    }

    /// A small scenario is read before this returns.
    pub fn read(self, text: String, on_read: impl FnOnce(Result<Compiled, Error>) + 'static) {
        self.cancel();
        let is_small =
            |it: &Scenario| it.plant().is_none_or(|it| transitions(it) <= QUICK_TRANSITIONS);
        match (text.len() <= QUICK_BYTES).then(|| Scenario::parse(&text)) {
            Some(Err(error)) => on_read(Err(error)),
            Some(Ok(scenario)) if is_small(&scenario) => {
                on_read(compile(&scenario).map(|net| Compiled { text, scenario, net }));
            }
            _ => self.0.ask(&text.clone(), &Question::Read, move |read| {
                self.cancel();
                on_read(read.map(|(scenario, net)| Compiled { text, scenario, net }));
            }),
        }
    }

    pub fn cancel(self) {
        self.0.stop();
    }
}

/// About how many its net has. A short text can make millions, since they join pairs of things.
fn transitions(plant: &Plant) -> u64 {
    let square = |count: usize| (count as u64).pow(2);
    let of_route = |product: &Product, route: &Route| {
        let lanes = if route.is_straight() { 1 } else { u64::from(product.batches) };
        lanes * route.steps.iter().map(|step| 1 + square(step.options.len())).sum::<u64>()
    };
    let routes =
        plant.products.iter().flat_map(|it| it.routes.iter().map(|route| of_route(it, route)));
    let loads = plant.products.len() + plant.tasks.len();
    let changeovers = plant.units.iter().map(|unit| square(unit.changeovers.len().min(loads)));
    let uses = plant.cleanings.iter().filter_map(|it| plant.units[it.unit].clean_after);
    routes.chain(changeovers).chain(uses.map(u64::from)).sum::<u64>()
        + square(plant.operations.len())
}
