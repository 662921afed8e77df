//! Two slow ways to the optimum of a tiny shop, which share nothing with the engines.

use std::collections::BTreeSet;

use crate::intervals::{LoadId, MachineId, Op};
use crate::search::local::shop::model::{Mode, Shop, Storage, Time};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Whereabouts {
    Outside,
    In(MachineId),
    Done,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Batch {
    at: Whereabouts,
    is_in_tank: bool,
    next: Option<Op>,
    /// Ticks until it can move, and until it must have started its next step.
    busy: Time,
    spoils: Option<Time>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct State {
    batches: Vec<Batch>,
    /// By machine: the last product, and for how long it has been empty.
    machines: Vec<(Option<LoadId>, Time)>,
}

/// No changeover of the seeded shops is longer, so longer idle times are all alike.
pub const LONGEST_CHANGEOVER: Time = 4;

impl State {
    fn is_empty(&self, machine: MachineId) -> bool {
        self.batches.iter().all(|batch| batch.at != Whereabouts::In(machine))
    }

    fn moved(&self, shop: &Shop, job: usize, to: Batch) -> Self {
        let mut state = self.clone();
        let from = std::mem::replace(&mut state.batches[job], to);
        if let Whereabouts::In(machine) = from.at
            && !shop.machines[machine].changeovers.is_empty()
        {
            state.machines[machine] = (Some(shop.jobs[job].product), 0);
        }
        state
    }

    /// The states after one move that takes no time.
    fn successors(&self, shop: &Shop) -> Vec<Self> {
        let mut states = Vec::new();
        for (job, &batch) in self.batches.iter().enumerate().filter(|(_, batch)| batch.busy == 0) {
            let mut go = |to: Batch| states.push(self.moved(shop, job, to));
            let Some(op) = batch.next else {
                go(Batch { at: Whereabouts::Done, ..batch });
                continue;
            };
            for &Mode { machine, duration, max_wait } in &shop.ops[op].modes {
                let (last, idle) = self.machines[machine];
                let is_set =
                    idle >= shop.machines[machine].changeovers.between(last, shop.ops[op].product);
                let at = Whereabouts::In(machine);
                if batch.at == at || (self.is_empty(machine) && is_set) {
                    let spoils = max_wait.map(|wait| duration + wait);
                    go(Batch {
                        at,
                        is_in_tank: false,
                        next: shop.ops[op].next,
                        busy: duration,
                        spoils,
                    });
                }
            }
            let (Whereabouts::In(machine), false) = (batch.at, batch.is_in_tank) else { continue };
            match &shop.machines[machine].storage {
                Storage::Unlimited => go(Batch { at: Whereabouts::Outside, ..batch }),
                Storage::Tanks(tanks) => {
                    let tank = tanks.iter().find(|&&tank| self.is_empty(tank));
                    tank.into_iter().for_each(|&tank| {
                        go(Batch { at: Whereabouts::In(tank), is_in_tank: true, ..batch })
                    });
                }
            }
        }
        states
    }

    fn a_tick_later(mut self, shop: &Shop) -> Option<Self> {
        for batch in &mut self.batches {
            batch.busy = (batch.busy - 1).max(0);
            batch.spoils = batch.spoils.map(|ticks| ticks - 1);
        }
        for machine in (0..shop.machines.len())
            .map(MachineId::new)
            .filter(|&machine| !shop.machines[machine].changeovers.is_empty())
        {
            let (last, idle) = self.machines[machine];
            self.machines[machine] = if self.is_empty(machine) {
                (last, LONGEST_CHANGEOVER.min(idle + 1))
            } else {
                (None, 0)
            };
        }
        self.batches.iter().all(|batch| batch.spoils != Some(-1)).then_some(self)
    }
}

/// Plays every move at every tick. `None` if the jobs can never all finish.
pub fn by_ticks(shop: &Shop) -> Option<Time> {
    let batches = shop.jobs.iter().map(|job| Batch {
        at: Whereabouts::Outside,
        is_in_tank: false,
        next: Some(job.first),
        busy: job.release,
        spoils: None,
    });
    let mut open =
        vec![State { batches: batches.collect(), machines: vec![(None, 0); shop.machines.len()] }];
    let mut seen = BTreeSet::new();
    let mut now = 0;
    while !open.is_empty() {
        let mut later = Vec::new();
        while let Some(state) = open.pop() {
            if state.batches.iter().all(|batch| batch.at == Whereabouts::Done) {
                return Some(now);
            }
            if seen.insert(state.clone()) {
                open.extend(state.successors(shop));
                later.extend(state.a_tick_later(shop));
            }
        }
        (open, now) = (later, now + 1);
    }
    None
}

/// Appends operations in every order. It reaches larger shops, but only those with unlimited
/// storage and waits and no changeovers.
pub fn by_orders(shop: &Shop) -> Time {
    let jobs: Vec<_> = shop.jobs.iter().map(|job| (Some(job.first), job.release)).collect();
    let mut states = BTreeSet::from([(jobs, vec![0; shop.machines.len()], 0)]);
    for _ in &shop.ops {
        let mut longer = BTreeSet::new();
        for (jobs, machines, latest_start) in &states {
            for (job, (op, ready)) in
                jobs.iter().enumerate().filter_map(|(job, &(op, ready))| Some((job, (op?, ready))))
            {
                for mode in &shop.ops[op].modes {
                    // Any schedule can be built in the order of its starts.
                    let start = ready.max(machines[mode.machine]);
                    if start >= *latest_start {
                        let (mut jobs, mut machines) = (jobs.clone(), machines.clone());
                        jobs[job] = (shop.ops[op].next, start + mode.duration);
                        machines[mode.machine] = start + mode.duration;
                        longer.insert((jobs, machines, start));
                    }
                }
            }
        }
        states = longer;
    }
    states.iter().filter_map(|(_, machines, _)| machines.iter().copied().max()).min().unwrap()
}
