//! Keys that only some objectives count, and objectives that have nothing to count.

use super::{Overrides, Review, set, written};
use crate::scenario::{Objective, Plant, Warning};
use crate::time::Decimal;

impl Review<'_> {
    pub(super) fn objective(&mut self, plant: &Plant, overrides: Overrides) {
        let (objective, top) = (plant.objective, [self.root]);
        let cause = format!("the objective is \"{}\"", objective.name());
        let choose = |wanted: Objective| match wanted.is_within_horizon() {
            false if plant.periods.is_some() => {
                format!("remove the horizon, and set objective = \"{}\"", wanted.name())
            }
            _ => format!("set objective = \"{0}\", or pass --objective {0}", wanted.name()),
        };

        let products = self.tables("product");
        let mut weights = written(&products, "weight");
        weights.retain(|weight| weight.number() != Ok(Decimal::ONE));
        if objective == Objective::Tardiness {
            weights.retain(|weight| weight.parent().get("due").is_none());
            self.warn(weights, "there is no due date to miss", "give the product a \"due\"");
        } else {
            self.warn(written(&products, "due"), &cause, &choose(Objective::Tardiness));
            self.warn(weights, &cause, &choose(Objective::Tardiness));
        }

        let priced = [&top[..], &self.work()].concat();
        let costs = ["cost", "cost_per_time", "cost_per_rate"].map(|key| set(&priced, key));
        let has_costs = costs.iter().any(|fields| !fields.is_empty());
        if !objective.counts_costs() {
            let hint = choose(plant.periods.map_or(Objective::Cost, |_| Objective::Value));
            costs.into_iter().for_each(|fields| self.warn(fields, &cause, &hint));
        }
        let (prices, penalty) = (set(&self.tables("material"), "price"), set(&top, "rate_penalty"));
        let has_worth = !prices.is_empty() || !penalty.is_empty();
        if objective != Objective::Value {
            self.warn(prices, &cause, &choose(Objective::Value));
            self.warn(penalty, &cause, &choose(Objective::Value));
        }

        let Some((lack, hint)) = lack(plant, has_costs, has_worth) else { return };
        let message = format!("{cause}, but {lack}, so every schedule is as good as any other");
        let warning = match self.root.get("objective").filter(|_| overrides.objective.is_none()) {
            Some(at) => at.error(message),
            None => Warning::new(message),
        };
        self.warnings.push(warning.hint(hint));
    }
}

/// Why the objective is 0 for every schedule, and what would change that.
fn lack(plant: &Plant, has_costs: bool, has_worth: bool) -> Option<(&'static str, &'static str)> {
    let can_be_late = || plant.products.iter().any(|it| it.due.is_some() && !it.weight.is_zero());
    Some(match plant.objective {
        Objective::Tardiness if !can_be_late() => {
            ("no product has a due date that counts", "give a product a \"due\"")
        }
        Objective::FlowTime if plant.products.is_empty() => {
            ("only the batches of products have a flow time", "add a [[product]]")
        }
        Objective::ChangeoverTime if plant.units.iter().all(|it| it.changeovers.is_empty()) => {
            ("no changeover takes time", "add a [[changeover]]")
        }
        Objective::Cost if !has_costs => {
            ("nothing has a cost", "give some work a \"cost\", or add a \"cost_per_time\"")
        }
        Objective::Value if !has_costs && !has_worth => {
            ("nothing has a price or a cost", "give a material a \"price\"")
        }
        Objective::IdleTime if plant.units.is_empty() => {
            ("there is no batch unit to be idle", "add a [[unit]]")
        }
        _ => return None,
    })
}
