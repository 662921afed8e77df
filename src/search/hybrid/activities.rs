//! The rows of a program at a point, kept up to date as the steps within a window change.
//!
//! A row may be broken here. It then costs its weight times the amount by which it is.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::program::{Kind, Limit, Program};

/// How far a row may be off through rounding.
const NOISE: f64 = 1e-8;
/// The gauge of the objective.
const OBJECTIVE: usize = 0;

type Entries = Vec<(u32, f64)>;

/// The columns of one transition within the window.
pub struct Lane {
    first_column: usize,
    pub first_instant: usize,
    pub is_whole: bool,
    pub limits: (f64, f64),
    /// The firings at each instant, or the rate before it.
    pub steps: Vec<f64>,
    /// What each column does to the gauges, and what it does together with all later ones.
    entries: Vec<Entries>,
    tails: Vec<Entries>,
}

#[derive(Clone, Copy)]
struct Gauge {
    value: f64,
    least: f64,
    most: f64,
    weight: f64,
    /// The weight that it starts with, and that it never falls below. 0 if it may stay broken.
    floor: f64,
    pending: f64,
}

/// So much is added to one step of a lane.
#[derive(Clone, Copy)]
pub struct Change {
    pub lane: usize,
    pub at: usize,
    pub by: f64,
}

pub struct RowActivities {
    pub lanes: Vec<Lane>,
    /// The entries handled so far. It stands in for a clock.
    pub work: u64,
    /// About what one step is worth.
    pub scale: f64,
    /// The objective, and how many rows are broken.
    pub cost: f64,
    pub broken: usize,
    gauges: Vec<Gauge>,
    touched: Vec<u32>,
}

impl Gauge {
    fn excess(&self, value: f64) -> f64 {
        let (under, over) = (self.least - value, value - self.most);
        let excess = if under > over { under } else { over };
        if excess > NOISE { excess } else { 0.0 }
    }
}

impl RowActivities {
    /// Rows after the window are left out. The changes of rates in `point` are not looked at.
    pub fn new(program: &Program, point: &[f64], window: RangeInclusive<usize>) -> Self {
        let is_change = |column: usize| program.columns[column].kind == Kind::Change;
        let mut entries: Vec<Entries> = vec![Vec::new(); program.columns.len()];
        program.objective.terms.iter().for_each(|&(column, by)| entries[column].push((0, by)));
        let (least, most) = (f64::NEG_INFINITY, f64::INFINITY);
        let blank = Gauge { value: 0.0, least, most, weight: 0.0, floor: 0.0, pending: 0.0 };
        let mut gauges = vec![blank];
        let rows = program.rows.iter().filter(|row| row.limit != Some(Limit::Step));
        for row in rows.filter(|row| window.contains(&row.instant)) {
            let (value, least, most) = (row.sum.constant, row.least, row.most);
            let mut gauge = Gauge { value, least, most, floor: 1.0, ..blank };
            for &(column, by) in &row.sum.terms {
                if is_change(column) {
                    // To break this row is to change a rate, which has its price.
                    (gauge.weight, gauge.floor) =
                        (entries[column].iter().map(|it| it.1).sum(), 0.0);
                } else {
                    gauge.value += by * point[column];
                    entries[column].push((gauges.len() as u32, by));
                }
            }
            gauges.push(gauge);
        }
        let lanes = lanes(program, point, &entries, window);
        let mut activities =
            Self { lanes, work: 0, scale: 0.0, cost: 0.0, broken: 0, gauges, touched: Vec::new() };
        activities.set_weights();
        activities
    }

    /// At first, to be off by one step costs what one step is worth.
    fn set_weights(&mut self) {
        let mut sizes = vec![0.0_f64; self.gauges.len()];
        for lane in &self.lanes {
            let step = if lane.is_whole { 1.0 } else { lane.limits.1 - lane.limits.0 };
            for &(gauge, by) in lane.tails.iter().flatten() {
                sizes[gauge as usize] = sizes[gauge as usize].max(by.abs() * step);
            }
        }
        self.scale = if sizes[OBJECTIVE] > 0.0 { sizes[OBJECTIVE] } else { 1.0 };
        for (gauge, size) in self.gauges.iter_mut().zip(sizes).filter(|it| it.0.floor > 0.0) {
            gauge.floor = self.scale / size.max(NOISE);
            gauge.weight = gauge.floor;
            self.broken += usize::from(gauge.excess(gauge.value) > 0.0);
        }
    }

    /// Rows that are broken get dearer, and the others cheaper.
    pub fn reweigh(&mut self) {
        self.work += self.gauges.len() as u64;
        for gauge in self.gauges.iter_mut().filter(|gauge| gauge.floor > 0.0) {
            let factor = if gauge.excess(gauge.value) > 0.0 { 1.1 } else { 0.98 };
            gauge.weight = (gauge.weight * factor).clamp(gauge.floor, 1e6 * gauge.floor);
        }
    }

    /// Makes the changes if they cost at most `limit`. They come in order, lane by lane.
    pub fn attempt(&mut self, changes: &[Change], limit: f64) -> bool {
        for of_lane in changes.chunk_by(|a, b| a.lane == b.lane) {
            self.spread(of_lane);
        }
        let mut cost = self.gauges[OBJECTIVE].pending;
        for &index in &self.touched {
            let gauge = &self.gauges[index as usize];
            cost += gauge.weight
                * (gauge.excess(gauge.value + gauge.pending) - gauge.excess(gauge.value));
        }
        let is_taken = cost <= limit;
        if is_taken {
            changes.iter().for_each(|it| self.lanes[it.lane].steps[it.at] += it.by);
            self.cost += self.gauges[OBJECTIVE].pending;
        }
        self.work += 20 + self.touched.len() as u64;
        for index in self.touched.drain(..) {
            let gauge = &mut self.gauges[index as usize];
            let pending = std::mem::take(&mut gauge.pending);
            if is_taken {
                let before = gauge.excess(gauge.value);
                gauge.value += pending;
                let after = gauge.excess(gauge.value);
                if gauge.floor == 0.0 {
                    self.cost += gauge.weight * (after - before);
                } else {
                    self.broken =
                        self.broken + usize::from(after > 0.0) - usize::from(before > 0.0);
                }
            }
        }
        is_taken
    }

    /// Notes what the changes of one lane would do to each gauge.
    fn spread(&mut self, changes: &[Change]) {
        let (lane, mut total) = (&self.lanes[changes[0].lane], 0.0);
        for (position, change) in changes.iter().enumerate() {
            total += change.by;
            let entries = match changes.get(position + 1) {
                _ if total == 0.0 => continue,
                Some(next) => &lane.entries[change.at..next.at],
                None => &lane.tails[change.at..=change.at],
            };
            for entries in entries {
                self.work += entries.len() as u64;
                for &(index, by) in entries {
                    let gauge = &mut self.gauges[index as usize];
                    if gauge.pending.to_bits() == 0 {
                        self.touched.push(index);
                    }
                    // A sum of 0 becomes -0, which shows that the gauge is listed.
                    let pending = gauge.pending + by * total;
                    gauge.pending = if pending == 0.0 { -0.0 } else { pending };
                }
            }
        }
    }

    /// Writes steps, lane after lane, into the running totals of a point.
    pub fn write(&self, program: &Program, steps: &[f64], point: &mut [f64]) {
        let mut all = steps_of(program, point);
        let columns =
            self.lanes.iter().flat_map(|it| it.first_column..it.first_column + it.steps.len());
        columns.zip(steps).for_each(|(column, &step)| all[column] = step);
        for (index, column) in program.columns.iter().enumerate() {
            point[index] = all[index] + column.previous.map_or(0.0, |previous| point[previous]);
        }
    }
}

fn steps_of(program: &Program, point: &[f64]) -> Vec<f64> {
    let columns = program.columns.iter().zip(point);
    columns.map(|(it, total)| total - it.previous.map_or(0.0, |previous| point[previous])).collect()
}

fn lanes(
    program: &Program,
    point: &[f64],
    entries: &[Entries],
    window: RangeInclusive<usize>,
) -> Vec<Lane> {
    let (steps, mut lanes, mut end) = (steps_of(program, point), Vec::new(), 0);
    for chain in program.columns.chunk_by(|_, next| next.previous.is_some()) {
        let start = end;
        end += chain.len();
        let from = start + chain.partition_point(|it| it.instant < *window.start());
        let to = start + chain.partition_point(|it| it.instant <= *window.end());
        if from == to || chain[0].kind == Kind::Change {
            continue;
        }
        let (mut tail, mut tails) = (BTreeMap::<u32, f64>::new(), Vec::new());
        for column in (from..end).rev() {
            entries[column].iter().for_each(|&(gauge, by)| *tail.entry(gauge).or_default() += by);
            if column < to {
                tail.retain(|_, by| by.abs() > 1e-12);
                tails.push(tail.iter().map(|(&gauge, &by)| (gauge, by)).collect());
            }
        }
        tails.reverse();
        lanes.push(Lane {
            first_column: from,
            first_instant: program.columns[from].instant,
            is_whole: chain[0].kind == Kind::Firings,
            limits: chain[0].step,
            steps: steps[from..to].to_vec(),
            entries: entries[from..to].to_vec(),
            tails,
        });
    }
    lanes
}
