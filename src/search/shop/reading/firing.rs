//! Turns a plan back into a timed firing sequence of the net.

use std::collections::BTreeMap;

use super::Reading;
use super::recipe::{Exit, Visit};
use crate::net::{Firing, PlaceId, Run, TransitionId};
use crate::search::shop::ids::Op;
use crate::search::shop::model::Shop;
use crate::search::shop::plan::{Move, Plan};
use crate::time::Ticks;

/// Some firings are written down only when a later move shows that they were needed. Sorting by
/// time puts each last in its instant, which is right as nothing before depends on it.
struct Writer<'a> {
    reading: &'a Reading<'a>,
    shop: &'a Shop,
    plan: &'a Plan,
    firings: Vec<Firing>,
    /// By job: its place, unless it is in a unit.
    stored: Vec<Option<PlaceId>>,
    /// By unit: where its setup token is, and since when.
    setups: BTreeMap<PlaceId, (PlaceId, Ticks)>,
}

impl Reading<'_> {
    /// The run may be invalid if the plan is, which the replay then reports.
    pub fn run(&self, shop: &Shop, plan: &Plan) -> Run {
        let mut writer = Writer {
            reading: self,
            shop,
            plan,
            firings: Vec::with_capacity(2 * shop.ops.len()),
            stored: shop.jobs.iter().map(|job| Some(self.recipes[job.product].ready)).collect(),
            setups: self
                .setups
                .initial
                .iter()
                .map(|(&unit, &at)| (unit, (at, Ticks::ZERO)))
                .collect(),
        };
        for (time, step) in plan.moves(shop) {
            match step {
                Move::Start(op) => writer.start(op, self.ticks(time)),
                Move::Leave(op) => writer.leave(op, self.ticks(time)),
            };
        }
        writer.firings.sort_by_key(|firing| firing.time);
        Run { firings: writer.firings, ..Run::default() }
    }
}

impl<'a> Writer<'a> {
    fn visit(&self, op: Op) -> &'a Visit {
        let job = &self.shop.jobs[self.shop.ops[op].job];
        &self.reading.recipes[job.product].steps[op.index() - job.first.index()]
            [self.plan.slots[op].mode]
    }

    fn fire(&mut self, transition: Option<TransitionId>, time: Ticks) {
        self.firings.extend(transition.map(|transition| Firing { transition, time }));
    }

    fn end(&self, op: Op) -> Ticks {
        let slot = self.plan.slots[op];
        self.reading.ticks(slot.start + self.shop.mode(op, slot.mode).duration)
    }

    fn take(&mut self, op: Op, exit: Exit, now: Ticks) -> PlaceId {
        self.fire(exit.finish, self.end(op));
        self.fire(exit.leave, now);
        exit.place
    }

    fn vacate(&mut self, visit: &Visit, now: Ticks) {
        self.setups.extend(visit.after.map(|after| (visit.unit, (after, now))));
    }

    fn leave(&mut self, op: Op, now: Ticks) -> Option<()> {
        let visit = self.visit(op);
        self.stored[self.shop.ops[op].job] = Some(self.take(op, visit.stored?, now));
        self.vacate(visit, now);
        Some(())
    }

    fn start(&mut self, op: Op, now: Ticks) -> Option<()> {
        let (job, visit) = (self.shop.ops[op].job, self.visit(op));
        if self.stored[job].is_none() {
            let previous = self.shop.ops[op].previous?;
            match self.visit(previous).straight {
                Some(exit) => self.stored[job] = Some(self.take(previous, exit, now)),
                None => self.leave(previous, self.end(previous))?,
            }
        }
        let from = self.stored[job].take()?;
        let flow = self.reading.flows[from].iter().find(|flow| flow.to == visit.running)?;
        if let Some(ready) = flow.takes.setup {
            let &(at, since) = self.setups.get(&visit.unit)?;
            let change = self.reading.setups.changes.get(&(at, ready))?;
            self.fire(Some(change.begin), since);
            self.fire(change.end, since + change.time);
        }
        self.fire(Some(flow.transition), now);
        if flow.gives.unit.is_some() {
            self.vacate(self.visit(self.shop.ops[op].previous?), now);
        }
        Some(())
    }
}
