//! Lower bounds on the makespan that need no search. They hold under every storage policy.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::ids::{MachineId, Product};
use super::model::{Shop, Time};
use super::prices::Prices;

/// An operation seen from its machine: what must come before it, itself, and what must follow.
#[derive(Clone, Copy, Debug)]
pub struct Visit {
    pub head: Time,
    pub duration: Time,
    pub tail: Time,
    product: Product,
}

/// Comparing every group of machines with every other is quadratic, so only so many are tried.
const MOST_GROUPS: usize = 200;
/// Beyond this many pairs of products on all machines, changeovers are left out of the bound.
const MOST_PAIRS: usize = 2_000_000;

pub fn lower_bound(shop: &Shop) -> Time {
    let visits = visits(shop);
    let longest_job = visits.iter().map(|visit| visit.head + visit.duration + visit.tail);
    let mut bound = longest_job.max().unwrap_or(0);
    let mut groups: BTreeMap<Vec<MachineId>, Vec<Visit>> = BTreeMap::new();
    let mut products = vec![BTreeSet::new(); shop.machines.len()];
    let mut key = Vec::new();
    for (op, &visit) in shop.ops.iter().zip(&visits) {
        key.clear();
        key.extend(op.modes.iter().map(|mode| mode.machine));
        key.sort_unstable();
        key.dedup();
        for &machine in
            key.iter().filter(|&&machine| !shop.machines[machine].changeovers.is_empty())
        {
            products[machine].insert(op.product);
        }
        match groups.get_mut(&key) {
            Some(group) => group.push(visit),
            None => drop(groups.insert(key.clone(), vec![visit])),
        }
    }
    let pairs = products.iter().map(|set| (set.len() as u64).pow(2)).sum::<u64>();
    for (machines, group) in &mut groups {
        if let [machine] = machines[..] {
            bound = bound.max(preemptive(group));
            if !products[machine].is_empty() && pairs <= MOST_PAIRS as u64 {
                bound = bound.max(with_changeovers(shop, machine, group, &products[machine]));
            }
        }
    }
    let used: BTreeSet<MachineId> = groups.keys().flatten().copied().collect();
    bound = bound.max(shared(&visits, used.len()));
    let tried = MOST_GROUPS.min(1 + MOST_PAIRS / visits.len().max(1));
    for machines in groups.keys().filter(|machines| machines.len() > 1).take(tried) {
        let within = |other: &[MachineId]| {
            other.iter().all(|machine| machines.binary_search(machine).is_ok())
        };
        let confined = groups.iter().filter(|(other, _)| within(other));
        let confined: Vec<Visit> = confined.flat_map(|(_, group)| group).copied().collect();
        bound = bound.max(shared(&confined, machines.len()));
    }
    Prices::new(shop, bound).map_or(bound, |prices| bound.max(prices.bound(shop)))
}

/// Heads and tails along each job, at the shortest durations.
pub fn visits(shop: &Shop) -> Vec<Visit> {
    let mut visits = Vec::with_capacity(shop.ops.len());
    for job in &shop.jobs {
        let mut head = job.release;
        let mut tail: Time = job.ops().map(|op| shop.ops[op].shortest()).sum();
        for op in job.ops() {
            let duration = shop.ops[op].shortest();
            tail -= duration;
            visits.push(Visit { head, duration, tail, product: job.product });
            head += duration;
        }
    }
    visits
}

/// Jackson's schedule: if a machine could interrupt, longest tail first would be optimal.
fn preemptive(visits: &mut [Visit]) -> Time {
    visits.sort_unstable_by_key(|visit| visit.head);
    let mut ready = BinaryHeap::new();
    let (mut now, mut bound) = (0, 0);
    for (index, visit) in visits.iter().enumerate() {
        now = visit.head.max(now);
        ready.push((visit.tail, visit.duration));
        let arrival = visits.get(index + 1).map_or(Time::MAX, |next| next.head);
        while let Some((tail, left)) = ready.pop() {
            if now + left > arrival {
                ready.push((tail, left - (arrival - now)));
                now = arrival;
                break;
            }
            now += left;
            bound = bound.max(now + tail);
        }
    }
    bound
}

/// Every product but the first is changed over to at least once, from some other product.
fn with_changeovers(
    shop: &Shop,
    machine: MachineId,
    visits: &[Visit],
    possible: &BTreeSet<Product>,
) -> Time {
    let changeovers = &shop.machines[machine].changeovers;
    let certain: BTreeSet<Product> = visits.iter().map(|visit| visit.product).collect();
    let cheapest = |&to: &Product| {
        let others = possible.iter().filter(|&&from| from != to);
        others.map(|&from| changeovers.between(Some(from), to)).min().unwrap_or(0)
    };
    let entries: Vec<Time> = certain.iter().map(cheapest).collect();
    let changing = entries.iter().sum::<Time>() - entries.iter().max().unwrap_or(&0);
    let initial = possible.iter().map(|&to| changeovers.between(None, to)).min();
    let head = visits.iter().map(|visit| visit.head).min().max(initial);
    let tail = visits.iter().map(|visit| visit.tail).min();
    let work: Time = visits.iter().map(|visit| visit.duration).sum();
    head.unwrap_or(0) + work + changing + tail.unwrap_or(0)
}

/// Work shared by up to `machines` machines. Each one in use idles for a head and a tail.
fn shared(visits: &[Visit], machines: usize) -> Time {
    let smallest = |part: fn(&Visit) -> Time| {
        let mut times: Vec<Time> = visits.iter().map(part).collect();
        if machines < times.len() {
            times.select_nth_unstable(machines);
            times.truncate(machines);
        }
        times.sort_unstable();
        times
    };
    let (heads, tails) = (smallest(|visit| visit.head), smallest(|visit| visit.tail));
    let mut total: u64 = visits.iter().map(|visit| visit.duration as u64).sum();
    let by_machines_in_use = (1..).zip(heads.iter().zip(tails)).map(|(in_use, (head, tail))| {
        total += (head + tail) as u64;
        total.div_ceil(in_use)
    });
    by_machines_in_use.min().unwrap_or(0) as Time
}
