//! Keeps the stays on a machine apart, with a literal for the order of each pair.

use super::encoding::{Encoding, Order, Stay};
use crate::search::shop::ids::MachineId;
use crate::search::shop::learn::{Edge, Lit, View, Workload};
use crate::search::shop::model::{Shop, Time};
use crate::search::shop::prices::Prices;

impl Encoding {
    /// The literals that stay `a` comes before stay `b`, and after it. One holds if both happen.
    pub fn add_order(&mut self, machine: MachineId, a: usize, b: usize) -> [Lit; 2] {
        let [first, second] = [a, b].map(|index| self.stays[machine][index]);
        let present = [first.task.present, second.task.present];
        let forwards = self.solver.add_boolean();
        self.orders.push(Order { machine, first: a, second: b, lit: forwards });
        if present == [Lit::TRUE; 2] {
            return [forwards, !forwards];
        }
        let backwards = self.solver.add_boolean();
        self.orders.push(Order { machine, first: b, second: a, lit: backwards });
        self.solver.add_clause([!present[0], !present[1], forwards, backwards]);
        self.solver.add_clause([!forwards, !backwards]);
        for order in [forwards, backwards] {
            present.iter().for_each(|&present| self.solver.add_clause([!order, present]));
        }
        [forwards, backwards]
    }

    /// The literal that both stays happen.
    pub fn both(&mut self, first: &Stay, second: &Stay) -> Lit {
        match [first.task.present, second.task.present] {
            [Lit::TRUE, only] | [only, Lit::TRUE] => only,
            [first, second] => {
                let both = self.solver.add_boolean();
                self.solver.add_clause([!first, !second, both]);
                self.solver.add_clause([!both, first]);
                self.solver.add_clause([!both, second]);
                both
            }
        }
    }

    /// While `guard` holds, `second` enters at least `gap` after `first` has left.
    pub fn separate(&mut self, shop: &Shop, first: &Stay, second: &Stay, gap: Time, guard: Lit) {
        // A job's own steps are in order anyway, and it may stay in its machine between them.
        if gap > 0 || shop.ops[first.op].job != shop.ops[second.op].job {
            let weight = first.task.end_offset + gap;
            self.solver.add_precedence(Edge {
                from: first.task.end,
                to: second.task.start,
                weight,
                guard,
            });
        }
    }

    /// While `guard` holds, `stay` begins no earlier than `time`.
    pub fn delay(&mut self, stay: &Stay, time: Time, guard: Lit) {
        if time > 0 {
            self.solver.add_edge(Edge {
                from: View::ZERO,
                to: stay.task.start,
                weight: time,
                guard,
            });
        }
    }

    /// Reasons about the machine as a whole, where it has enough stays to gain from that.
    pub fn add_machine(&mut self, machine: MachineId) {
        let tasks = self.stays[machine].iter().map(|stay| stay.task);
        let tasks: Vec<_> = tasks.filter(|task| task.duration > 0).collect();
        if tasks.len() > 2 {
            self.solver.add_machine(&tasks);
        }
    }

    /// Reasons about all machines together: the options chosen must not be too much work.
    pub fn limit_workload(&mut self, shop: &Shop, prices: &Prices) {
        let mut choices = vec![Vec::new(); shop.ops.len()];
        for stay in self.stays.iter().flatten() {
            if let Some(mode) = stay.mode {
                choices[stay.op].push((prices.cost(shop.mode(stay.op, mode)), stay.task.present));
            }
        }
        self.solver.set_workload(Workload::new(choices, prices.idle, prices.total, self.makespan));
    }

    /// Orders stay `b` and each listed before it, on a machine without changeovers.
    pub fn order_after_earlier(&mut self, shop: &Shop, machine: MachineId, b: usize) {
        for a in 0..b {
            let [first, second] = [a, b].map(|index| self.stays[machine][index]);
            if shop.ops[first.op].job != shop.ops[second.op].job {
                let [forwards, backwards] = self.add_order(machine, a, b);
                self.separate(shop, &first, &second, 0, forwards);
                self.separate(shop, &second, &first, 0, backwards);
            }
        }
    }
}
