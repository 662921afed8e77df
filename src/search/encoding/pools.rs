//! Pools and stocks. In a neighbourhood the fixed operations also hand on what they hold as they
//! do in the solution, which makes it a partial-order schedule (Policella, Cesta, Oddi and Smith
//! 2007).

use std::collections::VecDeque;

use super::{Encoding, Neighbourhood};
use crate::intervals::{FOREVER, Op, PoolId, StockId, Time};
use crate::search::constraint::{Change, Cumulative, Interval, Lit, Point, Reservoir};

/// A change of the solution: when it is, how large, and its point unless its operation is free.
type Flow = (Time, i64, Option<Point>);

impl Encoding<'_> {
    pub(super) fn add_pools(&mut self, near: Option<&Neighbourhood>) {
        let mut tasks = vec![Vec::new(); self.model.pools.len()];
        let mut flows = vec![Vec::<Flow>::new(); tasks.len()];
        for op in self.op_ids() {
            for (pool, interval, demand) in self.demands(op) {
                tasks[pool].push((interval, demand));
                match near.and_then(|near| near.fixed_slot(op)) {
                    Some(slot) if slot.start < slot.end => flows[pool].extend([
                        (slot.start, -i64::from(demand), Some(interval.start)),
                        (slot.end, demand.into(), Some(interval.end)),
                    ]),
                    _ => self.solver.branch_on(interval.start),
                }
            }
        }
        for ((tasks, flows), &size) in tasks.into_iter().zip(flows).zip(&self.model.pools) {
            if tasks.iter().map(|&(_, demand)| i64::from(demand)).sum::<i64>() > size.into() {
                self.hand_on(size.into(), flows);
                self.solver.add_propagator(Cumulative::new(tasks, size));
            }
        }
    }

    /// What all modes of `op` need alike counts before one is chosen.
    fn demands(&self, op: Op) -> Vec<(PoolId, Interval, i32)> {
        let operation = &self.ops[op];
        let mut demands = Vec::new();
        for (index, choice) in operation.modes.iter().enumerate() {
            let mode = self.mode(op, choice);
            let (start, duration) = (operation.start, mode.shortest);
            for need @ &(pool, demand) in &mode.pools {
                let is_common =
                    operation.modes.iter().all(|it| self.mode(op, it).pools.contains(need));
                let (end, present) = match is_common {
                    true if index > 0 => continue,
                    true => (operation.end.unwrap_or(choice.end), operation.present),
                    false => (choice.end, choice.chosen),
                };
                demands.push((pool, Interval { start, end, duration, present }, demand));
            }
        }
        demands
    }

    pub(super) fn add_stocks(&mut self, near: Option<&Neighbourhood>) {
        let mut changes = vec![Vec::new(); self.model.stocks.len()];
        let mut flows = vec![Vec::<Flow>::new(); changes.len()];
        for op in self.op_ids() {
            let slot = near.and_then(|near| near.solution.slots.get(op.index()));
            let is_fixed = near.is_some_and(|near| near.fixed_slot(op).is_some());
            for choice in &self.ops[op].modes {
                for change in &self.mode(op, choice).changes {
                    let (stock, amount): (StockId, _) = (change.stock, change.amount);
                    let at =
                        if change.at_end { choice.end } else { self.ops[op].start } + change.delay;
                    changes[stock].push(Change { at, amount, present: choice.chosen });
                    if let Some(slot) = slot.filter(|it| it.is_present && it.mode == choice.id) {
                        let time = if change.at_end { slot.end } else { slot.start } + change.delay;
                        flows[stock].push((time, amount, is_fixed.then_some(at)));
                    }
                    if !is_fixed {
                        self.solver.branch_on(at);
                    }
                }
            }
        }
        for ((mut changes, flows), stock) in changes.into_iter().zip(flows).zip(&self.model.stocks)
        {
            if let Some(capacity) = stock.capacity {
                let room = changes.iter().map(|&it| Change { amount: -it.amount, ..it }).collect();
                let flows = flows.iter().map(|&(time, amount, at)| (time, -amount, at)).collect();
                self.add_reservoir(capacity - stock.initial, room, flows);
            }
            changes.push(Change {
                at: Point::fixed(2 * FOREVER),
                amount: -stock.demand,
                present: Lit::TRUE,
            });
            self.add_reservoir(stock.initial, changes, flows);
        }
    }

    fn add_reservoir(&mut self, initial: i64, changes: Vec<Change>, flows: Vec<Flow>) {
        let taken: i128 = changes.iter().map(|change| i128::from(-change.amount.min(0))).sum();
        if taken > initial.into() {
            self.hand_on(initial, flows);
            self.solver.add_propagator(Reservoir::new(initial, changes));
        }
    }

    /// Each taker follows those who gave what it gets, first in, first out.
    fn hand_on(&mut self, initial: i64, mut flows: Vec<Flow>) {
        flows.sort_by_key(|&(time, amount, _)| (time, amount < 0));
        let mut lots = VecDeque::from([(initial, None)]);
        for (_, mut amount, point) in flows {
            if amount > 0 {
                lots.push_back((amount, point));
            }
            while amount < 0
                && let Some((left, giver)) = lots.front_mut()
            {
                giver
                    .zip(point)
                    .inspect(|&(giver, taker)| self.solver.add_lag(giver, taker, Lit::TRUE));
                let taken = (*left).min(-amount);
                (*left, amount) = (*left - taken, amount + taken);
                if *left == 0 {
                    lots.pop_front();
                }
            }
        }
    }
}
