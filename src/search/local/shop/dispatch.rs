//! A first schedule at once, for shops in which jobs wait freely.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::model::{Shop, Time};
use super::plan::{Plan, Slot};
use crate::intervals::{MachineId, ModeId, Op};

/// How many of the most urgent waiting operations are compared for their changeover.
const CHANGEOVER_CHOICES: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Arrives(Op),
    Chooses(MachineId),
}

#[derive(Clone, Default)]
struct Station {
    queue: BinaryHeap<(Time, Reverse<Op>, ModeId)>,
    /// When the machine finishes what it has begun.
    free: Time,
    queued_work: Time,
    is_due_to_choose: bool,
}

/// Simulates the shop. An operation queues where it would finish first, and a free machine takes
/// the one of highest `priority`.
pub fn dispatch(shop: &Shop, mut priority: impl FnMut(Op) -> Time) -> Plan {
    let mut plan = Plan::empty(shop);
    let mut stations = vec![Station::default(); shop.machines.len()];
    let arrivals = shop.jobs.iter().map(|job| Reverse((job.release, Event::Arrives(job.first))));
    let mut events: BinaryHeap<_> = arrivals.collect();
    while let Some(Reverse((now, event))) = events.pop() {
        let machine = match event {
            Event::Arrives(op) => {
                let finish = |station: &Station| station.free.max(now) + station.queued_work;
                let options = shop.ops[op].options();
                let soonest = options
                    .min_by_key(|(_, mode)| finish(&stations[mode.machine]) + 2 * mode.duration);
                let Some((id, mode)) = soonest else { continue };
                stations[mode.machine].queue.push((priority(op), Reverse(op), id));
                stations[mode.machine].queued_work += mode.duration;
                plan.slots[op].start = now;
                mode.machine
            }
            Event::Chooses(machine) => {
                let station = &mut stations[machine];
                station.is_due_to_choose = false;
                let last = plan.sequences[machine].last().copied();
                let Some((op, mode)) = station.choose(shop, machine, last) else { continue };
                let duration = shop.mode(op, mode).duration;
                let start =
                    plan.slots[op].start.max(station.free + shop.changeover(machine, last, op));
                station.free = start + duration;
                station.queued_work -= duration;
                plan.slots[op] = Slot { mode, start, leave: station.free, tank: None };
                plan.sequences[machine].push(op);
                plan.makespan = plan.makespan.max(station.free);
                events.extend(
                    shop.ops[op].next.map(|next| Reverse((station.free, Event::Arrives(next)))),
                );
                machine
            }
        };
        let station = &mut stations[machine];
        if !station.is_due_to_choose && !station.queue.is_empty() {
            station.is_due_to_choose = true;
            events.push(Reverse((station.free.max(now), Event::Chooses(machine))));
        }
    }
    plan
}

impl Station {
    fn choose(
        &mut self,
        shop: &Shop,
        machine: MachineId,
        last: Option<Op>,
    ) -> Option<(Op, ModeId)> {
        if shop.machines[machine].changeovers.is_empty() {
            return self.queue.pop().map(|(_, Reverse(op), mode)| (op, mode));
        }
        let mut urgent: Vec<_> =
            std::iter::from_fn(|| self.queue.pop()).take(CHANGEOVER_CHOICES).collect();
        let quickest = (0..urgent.len())
            .min_by_key(|&index| shop.changeover(machine, last, urgent[index].1.0))?;
        let (_, Reverse(op), mode) = urgent.swap_remove(quickest);
        self.queue.extend(urgent);
        Some((op, mode))
    }
}
