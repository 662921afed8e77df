//! Where a batch goes from one step to the next, which is the only place that storage applies.

use super::{Mode, Plant, Product, Route, UnitId};

/// One way to run a step that another follows.
pub struct Handover<'a> {
    pub product: &'a Product,
    pub mode: &'a Mode,
    /// The unit that the batch leaves. None if it has none, or holds it by having filled it.
    pub unit: Option<UnitId>,
}

/// Work that no storage policy reaches.
pub struct BeyondStorage {
    /// Whether that is all the work of the plant.
    pub is_all: bool,
    pub cause: String,
    /// What limits the waits of that work instead.
    pub hint: &'static str,
}

impl Plant {
    pub fn handovers(&self) -> impl Iterator<Item = Handover<'_>> {
        let products = self.products.iter();
        products.flat_map(|it| it.routes.iter().flat_map(move |route| handovers(it, route)))
    }

    pub fn beyond_storage(&self) -> Option<BeyondStorage> {
        let is_all = self.handovers().all(|handover| handover.unit.is_none());
        let (cause, hint) = match self.handovers().find(|handover| handover.unit.is_none()) {
            Some(Handover { product, .. }) => (
                format!(
                    "a batch of \"{}\" waits in a unit that it has filled, or in none",
                    product.name
                ),
                "limit its waits with \"max_wait\" on the steps, or make it \"uninterrupted\"",
            ),
            None if !self.tasks.is_empty() => (
                "a task leaves its unit at its end".to_owned(),
                "limit what lies between tasks with the \"capacity\" of a material, or a [[wait]]",
            ),
            None if is_all => {
                ("no recipe has a second step".to_owned(), "storage lies between two steps")
            }
            None => return None,
        };
        Some(BeyondStorage { is_all, cause, hint })
    }
}

fn handovers<'a>(product: &'a Product, route: &'a Route) -> Vec<Handover<'a>> {
    let mut handovers = Vec::new();
    let fills = route.steps.iter().flat_map(|it| &it.options).any(|it| !it.fills.is_empty());
    for stretch in route.stretches() {
        let fillings = fills.then(|| route.fillings(&stretch).ok()).flatten().unwrap_or_default();
        for (position, step) in stretch.iter().map(|&step| &route.steps[step]).enumerate() {
            let before = position.checked_sub(1).and_then(|previous| fillings.get(previous));
            let is_left =
                |unit: &UnitId| before.is_none_or(|ways| ways.iter().any(|it| !it.contains(unit)));
            let options = step.options.iter().filter(|_| !step.before.is_empty());
            handovers.extend(options.map(|mode| Handover {
                product,
                mode,
                unit: mode.unit.filter(is_left),
            }));
        }
    }
    handovers
}
