//! The objective as one weighted sum: of the makespan, of each job's lateness, and of choices.

use super::Encoding;
use super::logic::increments;
use super::prices::Prices;
use crate::intervals::{Op, Presence, Time};
use crate::search::constraint::Linear;

impl Encoding<'_> {
    pub(super) fn add_objective(&mut self) {
        let (model, mut sum) = (self.model, Linear::default());
        let is_last =
            |encoding: &Self, op: Op| model.steps[encoding.ops[op].step].before.is_empty();
        sum.add(model.makespan_weight, self.makespan.var);
        for op in self.op_ids() {
            if is_last(self, op) {
                self.after_end(op, 0, self.makespan);
            }
            let choices = &self.ops[op].modes;
            if choices.iter().any(|choice| self.mode(op, choice).cost > 0) {
                let costs: Vec<_> =
                    choices.iter().map(|it| (self.mode(op, it).cost, it.chosen)).collect();
                let costs = self.thresholds(costs, self.ops[op].present);
                self.costs.extend(increments(&costs));
            }
        }
        for job in model.jobs.iter().filter(|job| job.weight > 0 && job.due < model.horizon) {
            let lateness = self.solver.add_time(0, (self.horizon - job.due).max(0));
            for op in job.ops() {
                if is_last(self, op) {
                    self.after_end(op, 0, lateness + job.due);
                }
            }
            sum.add(job.weight, lateness.var);
        }
        self.costs.iter().for_each(|&(cost, lit)| sum.add_if(cost, lit));
        self.solver.minimise(sum);
    }

    /// Reasons about all machines together: the modes chosen must not be too much work for the
    /// makespan, which is at least `bound`.
    pub(super) fn limit_workload(&mut self, bound: Time) {
        let model = self.model;
        let Some(prices) = Prices::new(model, bound) else { return };
        let mut sum = Linear::at_most(-prices.idle);
        sum.add(prices.total, -self.makespan.var);
        for op in model.op_ids().filter(|&op| model.job(op).presence == Presence::Always) {
            let choices = self.ops[op].modes.iter();
            let costs: Vec<_> =
                choices.map(|it| (prices.cost(self.mode(op, it)), it.chosen)).collect();
            let costs = self.thresholds(costs, self.ops[op].present);
            increments(&costs).for_each(|(cost, lit)| sum.add_if(cost, lit));
        }
        self.solver.add_propagator(sum);
    }
}
