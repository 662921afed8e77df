//! Lower bounds that need no search. They look at one machine, one group of machines or one pool
//! at a time, and so hold under every storage policy.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::prices::Prices;
use super::visits::{Visit, visits};
use crate::intervals::{Cost, FOREVER, Intervals, LoadId, Machine, MachineId, Time};

/// Comparing every group of machines with every other is quadratic, so only so many are tried.
const MOST_GROUPS: usize = 200;
/// Beyond this many pairs of loads on a machine, its changeovers are left out of the bound.
const MOST_PAIRS: usize = 100_000;

pub fn lower_bound(model: &Intervals) -> Cost {
    // Each operation needs one machine of each group that it is listed under.
    let mut groups: BTreeMap<Vec<MachineId>, Vec<Visit>> = BTreeMap::new();
    let (mut ends, mut cost) = (vec![0; model.jobs.len()], 0);
    for (op, visit) in visits(model) {
        let modes = &model.step(op).modes;
        let own: Option<BTreeSet<MachineId>> = modes.iter().map(|mode| mode.machine).collect();
        let used =
            modes[0].uses.iter().filter(|it| modes.iter().all(|mode| mode.uses.contains(it)));
        for group in own.map(Vec::from_iter).into_iter().chain(used.map(|&it| vec![it])) {
            groups.entry(group).or_default().push(visit);
        }
        ends[visit.job] = ends[visit.job].max(visit.head + visit.duration + visit.tail);
        cost += modes.iter().map(|mode| mode.cost).min().unwrap_or(0);
    }
    let mut lateness: Cost =
        model.jobs.iter().zip(&ends).map(|(job, &end)| job.lateness_cost(end)).sum();
    let (alone, mut makespan) = (lateness, ends.iter().copied().fold(0, Time::max));
    let loads = loads(model);
    for (machines, group) in &mut groups {
        if let [id] = machines[..] {
            let machine = &model.machines[id];
            let changeovers = least_changeovers(model, machine, group, &loads[id]);
            cost += model.changeover_weight * Cost::from(changeovers);
            let cleanings = machine.wear.map_or(0, |wear| {
                let visitors = group.iter().map(|visit| visit.job).collect::<BTreeSet<_>>().len();
                (visitors.div_ceil(wear.uses) - 1) as Time * model.steps[wear.cleaning].shortest()
            });
            makespan = makespan.max(preemptive(group, &machine.down));
            makespan = makespan.max(shared(group, 1) + changeovers.max(cleanings));
        }
        lateness = lateness.max(alone + queueing(model, group, machines.len(), &ends));
    }
    if model.makespan_weight > 0 {
        makespan = makespan.max(by_groups(&groups)).max(by_pools(model));
        makespan =
            Prices::new(model, makespan).map_or(makespan, |it| makespan.max(it.bound(model)));
    }
    cost + lateness + model.makespan_weight * Cost::from(makespan)
}

fn by_groups(groups: &BTreeMap<Vec<MachineId>, Vec<Visit>>) -> Time {
    let visits: usize = groups.values().map(Vec::len).sum();
    let all = Vec::from_iter(groups.keys().flatten().copied().collect::<BTreeSet<_>>());
    let tried = MOST_GROUPS.min(1 + 2_000_000 / visits.max(1));
    let bounds = [&all].into_iter().chain(groups.keys()).filter(|it| it.len() > 1).take(tried).map(
        |machines| {
            let within =
                |other: &[MachineId]| other.iter().all(|it| machines.binary_search(it).is_ok());
            let confined = groups.iter().filter(|(other, _)| within(other));
            shared(
                &confined.flat_map(|(_, group)| group).copied().collect::<Vec<_>>(),
                machines.len(),
            )
        },
    );
    bounds.max().unwrap_or(0)
}

/// A pool of k is like k machines, of which an operation takes several at once.
fn by_pools(model: &Intervals) -> Time {
    let mut members = vec![Vec::new(); model.pools.len()];
    for (op, visit) in visits(model) {
        let modes = &model.step(op).modes;
        for need in
            modes[0].pools.iter().filter(|it| modes.iter().all(|mode| mode.pools.contains(it)))
        {
            members[need.0].push((visit, need.1));
        }
    }
    let bounds = members.iter().zip(&model.pools).map(|(members, &size)| {
        // Each member of the pool idles until a head, or from a tail on.
        let idle = |part: fn(&Visit) -> Time| {
            let mut parts: Vec<_> =
                members.iter().map(|(visit, count)| (part(visit), *count)).collect();
            parts.sort_unstable();
            let mut left = size;
            let taken = parts.into_iter().map(|(time, count)| {
                let count = count.min(left);
                left -= count;
                i64::from(time) * i64::from(count)
            });
            taken.sum::<i64>()
        };
        let work =
            members.iter().map(|(visit, count)| i64::from(visit.duration) * i64::from(*count));
        let (heads, tails) = (idle(|visit| visit.head), idle(|visit| visit.tail));
        num_integer::div_ceil(work.sum::<i64>() + heads.max(tails), size.into()) as Time
    });
    bounds.max().unwrap_or(0)
}

/// Jackson's schedule: if a machine could interrupt, longest tail first would be optimal.
fn preemptive(visits: &mut [Visit], down: &[(Time, Time)]) -> Time {
    visits.sort_unstable_by_key(|visit| visit.head);
    let arrivals = visits.iter().map(|visit| (visit.head, visit.tail, visit.duration));
    let windows = down.iter().map(|&(from, to)| (from, FOREVER, to - from));
    let mut arrivals = itertools::merge(arrivals, windows).peekable();
    let (mut ready, mut now, mut bound) = (BinaryHeap::new(), 0, 0);
    while let Some((head, tail, duration)) = arrivals.next() {
        now = head.max(now);
        ready.extend((duration > 0).then_some((tail, duration)));
        let arrival = arrivals.peek().map_or(Time::MAX, |next| next.0);
        while let Some((tail, left)) = ready.pop() {
            if now + left > arrival {
                ready.push((tail, left - (arrival - now)));
                now = arrival;
                break;
            }
            now += left;
            bound = bound.max(if tail < FOREVER { now + tail } else { 0 });
        }
    }
    bound
}

/// By machine, the loads that can enter it.
fn loads(model: &Intervals) -> Vec<BTreeSet<LoadId>> {
    let mut loads = vec![BTreeSet::new(); model.machines.len()];
    for step in &model.steps {
        for machine in step.modes.iter().flat_map(|mode| mode.machines()) {
            loads[machine]
                .extend(step.load.filter(|_| !model.machines[machine].changeovers.is_empty()));
        }
    }
    loads
}

/// Every load but the first is changed over to at least once, from some other load.
fn least_changeovers(
    model: &Intervals,
    machine: &Machine,
    visits: &[Visit],
    possible: &BTreeSet<LoadId>,
) -> Time {
    let certain: BTreeSet<LoadId> = visits.iter().map(|visit| model.jobs[visit.job].load).collect();
    let cheapest = |&to: &LoadId| {
        let others = possible.iter().filter(|&&from| from != to);
        others.map(|&from| machine.changeovers.between(Some(from), to)).min().unwrap_or(0)
    };
    let is_affordable = certain.len().saturating_mul(possible.len()) <= MOST_PAIRS;
    let entries: Vec<Time> = certain.iter().filter(|_| is_affordable).map(cheapest).collect();
    entries.iter().sum::<Time>() - entries.iter().max().unwrap_or(&0)
}

/// Work shared by up to `machines` machines. Each one in use idles for a head and a tail.
fn shared(visits: &[Visit], machines: usize) -> Time {
    let smallest = |part: fn(&Visit) -> Time| {
        let mut times: Vec<Time> = visits.iter().map(part).collect();
        times.sort_unstable();
        times.into_iter().take(machines)
    };
    let mut total: u64 = visits.iter().map(|visit| visit.duration as u64).sum();
    let margins = smallest(|visit| visit.head).zip(smallest(|visit| visit.tail));
    let by_machines_in_use = (1..).zip(margins).map(|(in_use, (head, tail))| {
        total += (head + tail) as u64;
        total.div_ceil(in_use)
    });
    by_machines_in_use.min().unwrap_or(0) as Time
}

/// What jobs cost beyond their earliest `ends` by queueing for `machines` machines. Shortest first
/// gives each position its earliest end, and those are paired with the due dates in order.
fn queueing(model: &Intervals, visits: &[Visit], machines: usize, ends: &[Time]) -> Cost {
    let mut visits: Vec<_> =
        visits.iter().filter(|visit| model.jobs[visit.job].weight > 0).collect();
    visits.sort_by_key(|visit| visit.job);
    visits.dedup_by_key(|visit| visit.job);
    let sorted = |part: &dyn Fn(&Visit) -> Time| {
        let mut times: Vec<Cost> = visits.iter().map(|&visit| part(visit).into()).collect();
        times.sort_unstable();
        times
    };
    let dues = sorted(&|visit| ends[visit.job.index()].max(model.jobs[visit.job].due) - visit.tail);
    let head = visits.iter().map(|visit| visit.head).min().unwrap_or(0);
    let weight = visits.iter().map(|visit| model.jobs[visit.job].weight).min().unwrap_or(0);
    let mut work = 0;
    let lateness = sorted(&|visit| visit.duration).into_iter().zip(dues).map(|(duration, due)| {
        work += duration;
        (Cost::from(head) + work / machines as Cost - due).max(0)
    });
    weight * lateness.sum::<Cost>()
}
