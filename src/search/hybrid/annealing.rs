//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) on firings and rates. It finds good
//! points long before a linear program of the whole would be solved.

use fastrand::Rng;

use super::activities::{Change, Lane, RowActivities};
use super::program::{Kind, Program};
use crate::search::random::metropolis;

/// A window cools in this many stages, and may then take as many again to mend its last rows.
const STAGES: u64 = 400;
/// The first temperature, over what one step is worth, and what each stage leaves of it.
const HEAT: f64 = 0.3;
const COOLING: f64 = 0.99;
/// The weights of the rows follow their state after this much work.
const REWEIGH_EVERY: u64 = 20_000;
const MOST_SETBACKS: u32 = 5;

pub struct Annealer<'a> {
    pub program: &'a Program,
    /// The last instant, and how many periods the longest work takes.
    pub end: usize,
    pub reach: usize,
    pub random: Rng,
}

impl Annealer<'_> {
    /// Anneals one window of time after the other, with `work` for each, and keeps the first half
    /// of each. `goes_on` hears of the work done.
    pub fn anneal_all(
        &mut self,
        work: u64,
        goes_on: &mut dyn FnMut(u64) -> bool,
    ) -> Option<Vec<f64>> {
        let columns = &self.program.columns;
        let mut point = vec![0.0; columns.len()];
        for (index, column) in columns.iter().enumerate() {
            point[index] = column.step.0 + column.previous.map_or(0.0, |it| point[it]);
        }
        let length = (4 * self.reach).max(24);
        // Setbacks count since it last got further than ever, and each doubles the work.
        let (mut from, mut furthest, mut setbacks, mut failures) = (0, 0, 0, 0);
        loop {
            let until =
                if from + length + length / 4 < self.end { from + length } else { self.end };
            let mut activities = RowActivities::new(self.program, &point, from..=until);
            let effort = work << setbacks.min(MOST_SETBACKS);
            let Some(steps) = self.anneal(&mut activities, effort, goes_on) else {
                setbacks += 1;
                failures += 1;
                let is_hopeless = setbacks > MOST_SETBACKS || failures > 8 * self.end / length;
                (!is_hopeless && length < self.end && goes_on(0)).then_some(())?;
                // The window before may be to blame.
                from = from.saturating_sub(if setbacks % 2 == 0 { length / 2 } else { 0 });
                continue;
            };
            activities.write(self.program, &steps, &mut point);
            if until == self.end {
                return Some(self.with_changes(point));
            }
            from += length / 2;
            if from > furthest {
                (furthest, setbacks) = (from, 0);
            }
        }
    }

    /// The best steps that break no row.
    fn anneal(
        &mut self,
        activities: &mut RowActivities,
        work: u64,
        goes_on: &mut dyn FnMut(u64) -> bool,
    ) -> Option<Vec<f64>> {
        let steps = |activities: &RowActivities| {
            activities.lanes.iter().flat_map(|it| &it.steps).copied().collect()
        };
        let mut best: Option<(f64, Vec<f64>)> =
            (activities.broken == 0).then(|| (0.0, steps(activities)));
        let (mut heat, mut changes) = (HEAT * activities.scale, Vec::new());
        let mut next_reweigh = 0;
        for stage in 0..2 * STAGES {
            if activities.lanes.is_empty() || (stage >= STAGES && best.is_some()) {
                break;
            }
            let end = activities.work + work / STAGES;
            while activities.work <= end {
                if activities.work >= next_reweigh {
                    activities.reweigh();
                    next_reweigh = activities.work + REWEIGH_EVERY.min(work / 200);
                }
                changes.clear();
                self.vary(&activities.lanes, &mut changes);
                if activities.attempt(&changes, metropolis(&mut self.random, heat))
                    && activities.broken == 0
                    && best.as_ref().is_none_or(|best| activities.cost < best.0 - 1e-9)
                {
                    best = Some((activities.cost, steps(activities)));
                }
            }
            heat *= if stage < STAGES { COOLING } else { 1.0 };
            goes_on(work / STAGES).then_some(())?;
        }
        best.map(|best| best.1)
    }

    fn vary(&mut self, lanes: &[Lane], changes: &mut Vec<Change>) {
        let lane = self.below(lanes.len());
        if lanes[lane].is_whole {
            self.vary_firings(lanes, lane, changes);
        } else {
            self.vary_rates(&lanes[lane], lane, changes);
        }
    }

    fn vary_firings(&mut self, lanes: &[Lane], lane: usize, changes: &mut Vec<Change>) {
        let steps = &lanes[lane].steps;
        let start = self.below(steps.len());
        let fired = (start..steps.len()).find(|&at| steps[at] > 0.0);
        let (Some(at), choice @ 1..) = (fired, self.below(12)) else {
            return changes.push(Change { lane, at: start, by: 1.0 });
        };
        let mut add = |lane, at, by| changes.push(Change { lane, at, by });
        let other = self.below(lanes.len());
        let instant = lanes[lane].first_instant + at;
        match choice {
            1 => add(lane, at, -1.0),
            // It is moved.
            2..=4 => {
                let to = self.near(&lanes[lane], instant);
                add(lane, at, -1.0);
                add(lane, to, 1.0);
            }
            // It pushes or drags its neighbours along.
            5..=7 => {
                let (length, is_later) = (self.below(3 * self.reach), self.random.bool());
                let stretch = match self.random.bool() {
                    true => at..steps.len().min(at + length + 1),
                    false => at.saturating_sub(length)..at + 1,
                };
                for at in stretch.filter(|&at| steps[at] > 0.0) {
                    add(lane, at, -steps[at]);
                    let to = if is_later { Some(at + 1) } else { at.checked_sub(1) };
                    to.filter(|&to| to < steps.len()).inspect(|&to| add(lane, to, steps[at]));
                }
            }
            // Another takes its place, or trades places with it.
            _ if lanes[other].is_whole && other != lane => {
                let theirs = &lanes[other];
                let (here, there) = (position(theirs, instant), self.near(theirs, instant));
                add(lane, at, -1.0);
                if theirs.steps[there] > 0.0 {
                    add(lane, position(&lanes[lane], theirs.first_instant + there), 1.0);
                    add(other, there, -1.0);
                }
                add(other, here, 1.0);
            }
            _ => {}
        }
        changes.sort_unstable_by_key(|change| (change.lane, change.at));
    }

    fn vary_rates(&mut self, own: &Lane, lane: usize, changes: &mut Vec<Change>) {
        let (steps, (least, most)) = (&own.steps, own.limits);
        let (middle, longest) = (self.below(steps.len()), 1 + self.below(2 * self.reach));
        let from = middle.saturating_sub(self.below(longest));
        let to = steps.len().min(middle + 1 + self.below(longest));
        let stretch = &steps[from..to];
        let shift = (self.random.f64() - 0.5) * (most - least) / f64::from(1 << self.below(5));
        let level = match self.below(4) {
            0 => Some(stretch.iter().sum::<f64>() / stretch.len() as f64),
            1 => Some(
                steps[if self.random.bool() {
                    from.saturating_sub(1)
                } else {
                    to.min(steps.len() - 1)
                }],
            ),
            _ => None,
        };
        for (at, &rate) in (from..).zip(stretch) {
            let by = level.unwrap_or(rate + shift).clamp(least, most) - rate;
            changes.extend((by != 0.0).then_some(Change { lane, at, by }));
        }
    }

    fn below(&mut self, count: usize) -> usize {
        self.random.u32(..count as u32) as usize
    }

    /// The position in a lane of an instant close to this one.
    fn near(&mut self, lane: &Lane, instant: usize) -> usize {
        let longest = 1 + self.below(self.reach);
        let distance = 1 + self.below(longest);
        position(
            lane,
            if self.random.bool() { instant + distance } else { instant.saturating_sub(distance) },
        )
    }

    /// Sets each rise and fall to what the rates make it.
    fn with_changes(&self, mut point: Vec<f64>) -> Vec<f64> {
        let is_change = |term: &&(usize, f64)| self.program.columns[term.0].kind == Kind::Change;
        for row in &self.program.rows {
            let off = row.sum.at(&point);
            for &(column, by) in row.sum.terms.iter().filter(is_change) {
                point[column] = (-off / by).max(0.0);
            }
        }
        point
    }
}

fn position(lane: &Lane, instant: usize) -> usize {
    instant.saturating_sub(lane.first_instant).min(lane.steps.len() - 1)
}
