//! Where steps have options, all the work must still fit on the machines. With a price on each
//! machine's time that is one inequality, whatever is chosen: the dearest prices go to the machines
//! that everything wants. This is the Lagrangian bound of the assignment (van de Velde 1993).

use super::visits::visits;
use crate::intervals::{Intervals, Mode, Time};

const DEAREST: f64 = 4096.0;
const MOST_ROUNDS: usize = 150;
/// In large plants there are fewer rounds, which look at this many options in all.
const MOST_OPTIONS: usize = 1_000_000;

/// For every schedule, `idle` and the costs of its modes add up to at most `total` makespans.
pub struct Prices {
    by_machine: Vec<i64>,
    pub total: i64,
    pub idle: i64,
}

impl Prices {
    /// `None` if there are no options. No makespan is below `bound`.
    pub fn new(model: &Intervals, bound: Time) -> Option<Self> {
        let options: usize = visits(model).map(|(op, _)| model.step(op).modes.len()).sum();
        if options == visits(model).count() {
            return None;
        }
        let idle = idle_times(model, bound);
        idle.iter().any(Option::is_some).then_some(())?;
        let mut weights: Vec<f64> = idle.iter().map(|idle| f64::from(idle.is_some())).collect();
        let (mut best, mut greatest, mut step) = (weights.clone(), 0.0, 0.5);
        for _ in 0..MOST_ROUNDS.min(1 + MOST_OPTIONS / options) {
            let loads = cheapest_loads(model, &idle, &weights);
            let priced: f64 = loads.iter().zip(&weights).map(|(load, weight)| load * weight).sum();
            let mean = priced / weights.iter().sum::<f64>();
            if mean > greatest {
                greatest = mean;
                best.clone_from(&weights);
            }
            for (weight, load) in weights.iter_mut().zip(loads) {
                *weight *= 1.0 + step * (load / mean.max(1.0) - 1.0).min(1.0);
            }
            step *= 0.98;
        }
        let dearest = best.iter().copied().fold(0.0, f64::max);
        let by_machine: Vec<i64> =
            best.iter().map(|weight| (DEAREST * weight / dearest) as i64).collect();
        let idle = idle.iter().zip(&by_machine);
        let idle = idle.map(|(idle, price)| i64::from(idle.unwrap_or(0)) * price).sum();
        Some(Self { total: by_machine.iter().sum(), idle, by_machine })
    }

    pub fn cost(&self, mode: &Mode) -> i64 {
        mode.machine.map_or(0, |machine| self.by_machine[machine] * i64::from(mode.shortest))
    }

    pub fn bound(&self, model: &Intervals) -> Time {
        let cheapest = visits(model)
            .filter_map(|(op, _)| model.step(op).modes.iter().map(|it| self.cost(it)).min());
        ((self.idle + cheapest.sum::<i64>() + self.total - 1) / self.total) as Time
    }
}

/// How long each machine is surely idle, or `None` if no step can use it. It waits for a head and
/// a tail if it is used, and for the whole makespan if not.
fn idle_times(model: &Intervals, bound: Time) -> Vec<Option<Time>> {
    let mut margins: Vec<Option<(Time, Time)>> = vec![None; model.machines.len()];
    for (op, visit) in visits(model) {
        for machine in model.step(op).modes.iter().filter_map(|mode| mode.machine) {
            let (head, tail) = margins[machine].get_or_insert((visit.head, visit.tail));
            (*head, *tail) = (visit.head.min(*head), visit.tail.min(*tail));
        }
    }
    margins.iter().map(|margin| margin.map(|(head, tail)| bound.min(head + tail))).collect()
}

/// The time taken of each machine if every step goes where it costs least.
fn cheapest_loads(model: &Intervals, idle: &[Option<Time>], weights: &[f64]) -> Vec<f64> {
    let mut loads: Vec<f64> = idle.iter().map(|idle| f64::from(idle.unwrap_or(0))).collect();
    let cost =
        |mode: &Mode| mode.machine.map_or(0.0, |it| weights[it.index()] * f64::from(mode.shortest));
    for (op, _) in visits(model) {
        let cheapest = model.step(op).modes.iter().min_by(|a, b| cost(a).total_cmp(&cost(b)));
        if let Some(&Mode { machine: Some(machine), shortest, .. }) = cheapest {
            loads[machine] += f64::from(shortest);
        }
    }
    loads
}
