//! Checks each batch on its own: the order of its steps, and the time between them.

use super::listed::{Batch, OperationList};
use super::violation::{Violation, require, require_in_time};
use crate::scenario::{Step, Storage, UnitId};
use crate::schedule::{Job, Operation};
use crate::time::Ticks;

/// What a run's place in its recipe adds to the listed times.
#[derive(Clone, Copy)]
pub struct Leg {
    /// The unit that it occupies, unless its batch has filled that unit.
    pub unit: Option<UnitId>,
    /// Its start, or that of the transfer into it.
    pub begin: Ticks,
}

/// A leg for each run.
pub fn legs(listed: &OperationList) -> Result<Vec<Leg>, Violation> {
    let leg = |run: &Operation| Leg { unit: run.mode(listed.plant).unit, begin: run.start };
    let mut check = Check { listed, legs: listed.runs.iter().map(leg).collect() };
    for batch in listed.batches() {
        check.batch(batch)?;
    }
    for (run, operation) in listed.runs.iter().enumerate() {
        if !matches!(operation.job, Job::Step { .. }) {
            check.leaves_at_once(run)?;
        }
    }
    Ok(check.legs)
}

struct Check<'a> {
    listed: &'a OperationList<'a>,
    legs: Vec<Leg>,
}

impl Check<'_> {
    fn batch(&mut self, batch: Batch) -> Result<(), Violation> {
        for stretch in batch.route.stretches() {
            self.fillings(stretch.iter().map(|&step| batch.runs[step]))?;
        }
        for (position, (step, &run)) in batch.route.steps.iter().zip(batch.runs).enumerate() {
            let (start, release) = (self.listed.runs[run].start, batch.product.release);
            require!(
                start >= release,
                Release,
                "{} starts at {start}, before its release at {release}",
                self.listed.name(run)
            );
            match (batch.route.straight_on(position), self.legs[run].unit) {
                (Some(next), Some(unit)) => self.passage(run, unit, batch.runs[next])?,
                _ => self.leaves_at_once(run)?,
            }
            for &next in &step.before {
                self.wait(step, run, batch.runs[next])?;
            }
        }
        if batch.product.uninterrupted { self.uninterrupted(batch) } else { Ok(()) }
    }

    fn fillings(&mut self, stretch: impl Iterator<Item = usize>) -> Result<(), Violation> {
        let listed = self.listed;
        let unit_name = |unit: UnitId| &listed.plant.units[unit].name;
        let mut filled: Vec<(UnitId, usize)> = Vec::new();
        for run in stretch {
            let mode = listed.mode(run);
            for &unit in &mode.fills {
                let empty = filled.iter().all(|&(other, _)| other != unit);
                require!(empty, Filling, "{} fills {} again", listed.name(run), unit_name(unit));
                filled.push((unit, run));
            }
            self.legs[run].unit.take_if(|own| filled.iter().any(|(unit, _)| unit == own));
            for &unit in &mode.empties {
                require!(
                    filled.iter().any(|&(other, by)| other == unit && by != run),
                    Filling,
                    "{} empties {}, which its batch has not filled",
                    listed.name(run),
                    unit_name(unit)
                );
                filled.retain(|&(other, _)| other != unit);
            }
        }
        filled.first().map_or(Ok(()), |&(unit, run)| {
            let (run, unit) = (listed.name(run), unit_name(unit));
            Err(super::Rule::Filling.broken(format!("{run} fills {unit}, which is never emptied")))
        })
    }

    fn leaves_at_once(&self, run: usize) -> Result<(), Violation> {
        let Operation { end, leave, .. } = self.listed.runs[run];
        require!(
            leave == end,
            Storage,
            "{} leaves at {leave}, but has no unit to wait in after its end at {end}",
            self.listed.name(run)
        );
        Ok(())
    }

    /// The way from `unit` to the next step.
    fn passage(&mut self, run: usize, unit: UnitId, next: usize) -> Result<(), Violation> {
        let listed = self.listed;
        let (Operation { end, leave, .. }, start) = (listed.runs[run], listed.runs[next].start);
        let (name, storage) = (&listed.plant.units[unit].name, listed.plant.units[unit].storage);
        require!(
            start >= leave,
            Order,
            "{} starts at {start}, but the batch is in {name} until {leave}",
            listed.name(next)
        );
        let stored = start > leave;
        require!(
            !stored || matches!(storage, Storage::Unlimited | Storage::Tanks(_)),
            Storage,
            "{} leaves {name} at {leave} and has nowhere to be until {start}",
            listed.name(run)
        );
        let stays = !stored && self.legs[next].unit == Some(unit);
        let transfer = if stays { Ticks::ZERO } else { listed.mode(run).transfer };
        require!(
            leave - end >= transfer,
            Transfer,
            "{} ends at {end} and is out of {name} at {leave}, but the transfer takes {transfer}",
            listed.name(run)
        );
        require!(
            !stored || start - leave >= transfer,
            Transfer,
            "{} starts at {start}, but is in storage at {leave} and the transfer takes {transfer}",
            listed.name(next)
        );
        self.legs[next].begin = start - transfer;
        let wait = self.legs[next].begin - end;
        require_in_time!(
            listed,
            storage != Storage::ZeroWait || wait.is_zero(),
            Wait,
            "{} waits for {wait} after {name}, which is zero-wait",
            listed.name(run)
        );
        Ok(())
    }

    fn wait(&self, step: &Step, run: usize, next: usize) -> Result<(), Violation> {
        let (end, begin) = (self.listed.runs[run].end, self.legs[next].begin);
        let (wait, name) = (begin - end, |run| self.listed.name(run));
        require!(
            begin >= end,
            Order,
            "{} starts at {begin}, before {} ends at {end}",
            name(next),
            name(run)
        );
        let (min, max) = (step.min_wait, step.max_wait.unwrap_or(wait));
        require!(wait >= min, Wait, "{} waits for {wait}, and min_wait is {min}", name(run));
        require_in_time!(
            self.listed,
            wait <= max,
            Wait,
            "{} waits for {wait}, and max_wait is {max}",
            name(run)
        );
        Ok(())
    }

    fn uninterrupted(&self, batch: Batch) -> Result<(), Violation> {
        let span = |&run: &usize| (self.legs[run].begin, self.listed.runs[run].end, run);
        let mut spans: Vec<_> = batch.runs.iter().map(span).collect();
        spans.sort_unstable();
        for (&(_, end, run), &(begin, _, next)) in spans.iter().zip(spans.iter().skip(1)) {
            let name = |run| self.listed.name(run);
            let gap =
                || format!("{} begins at {begin}, but {} ends at {end}", name(next), name(run));
            require!(begin >= end, Uninterrupted, "{}", gap());
            require_in_time!(self.listed, begin == end, Uninterrupted, "{}", gap());
        }
        Ok(())
    }
}
