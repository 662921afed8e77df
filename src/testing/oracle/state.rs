//! Where everything is in a tiny plant, and what a step of the clock does to that.

use super::tiny::{
    Aim, Load, MOST_MATERIALS, MOST_STEPS, MOST_TASKS, MOST_UNITS, Step, Storage, Tiny, Work,
    expansions, followers, only_follower,
};

/// A plant with its refinements expanded.
pub struct World<'a> {
    pub plant: &'a Tiny,
    routes: Vec<Vec<Vec<Step>>>,
    /// From here on the time of day no longer matters, so the clock may stop.
    last_date: u8,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct State {
    pub now: u8,
    pub batches: Vec<Batch>,
    /// Running tasks and cleanings, sorted.
    pub side_jobs: Vec<SideJob>,
    pub units: [History; MOST_UNITS],
    pub stocks: [u8; MOST_MATERIALS],
    pub runs: [u8; MOST_TASKS],
    /// The unpaired ends of each wait, with their ages, sorted.
    pub ends: Vec<(u8, u8)>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Batch {
    pub product: u8,
    pub route: u8,
    pub steps: [Progress; MOST_STEPS],
    /// A bit for each unit.
    pub filled: u8,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Progress {
    pub phase: Phase,
    pub work: u8,
    pub unit: Option<u8>,
    /// The time run, or the time that a transfer has to go.
    pub clock: u8,
    /// The time since the end, as far as it matters.
    pub age: u8,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Phase {
    #[default]
    Ahead,
    Arriving,
    Running,
    Blocked,
    Leaving,
    Stored,
    /// Ended, and holding nothing.
    Over,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SideJob {
    pub who: Who,
    pub work: u8,
    pub clock: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Who {
    /// A batch of the state, and one of its steps.
    Step(u8, u8),
    Task(u8),
    Cleaning(u8),
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct History {
    pub last: Option<Load>,
    pub idle: u8,
    pub wear: u8,
}

pub fn bits(units: impl IntoIterator<Item = usize>) -> u8 {
    units.into_iter().fold(0, |bits, unit| bits | 1 << unit)
}

impl<'a> World<'a> {
    pub fn new(plant: &'a Tiny) -> Self {
        let windows = plant.units.iter().flat_map(|unit| &unit.down).map(|&(_, up)| up);
        let dates =
            plant.products.iter().map(|product| product.release.max(product.due.unwrap_or(0)));
        Self {
            plant,
            routes: plant.products.iter().map(|product| expansions(&product.steps)).collect(),
            last_date: windows.chain(dates).max().unwrap_or(0),
        }
    }

    /// One state for each choice of routes.
    pub fn beginnings(&self) -> Vec<State> {
        let mut empty = State::default();
        for (stock, material) in empty.stocks.iter_mut().zip(&self.plant.materials) {
            *stock = material.initial;
        }
        let mut states = vec![empty];
        for (product, routes) in (0..).zip(&self.routes) {
            for _ in 0..self.plant.products[usize::from(product)].batches {
                let with = |state: &State, route| {
                    let mut state = state.clone();
                    state.batches.push(Batch { product, route, ..Batch::default() });
                    state
                };
                let choices = 0..routes.len() as u8;
                states = (states.iter())
                    .flat_map(|state| choices.clone().map(move |route| with(state, route)))
                    .collect();
            }
        }
        states
    }

    pub fn steps(&self, batch: &Batch) -> &[Step] {
        &self.routes[usize::from(batch.product)][usize::from(batch.route)]
    }

    pub fn work(&self, id: u8) -> &'a Work {
        &self.plant.works[usize::from(id)]
    }

    /// Each work that is running, with the unit that it cleans.
    pub fn running(&self, state: &State) -> impl Iterator<Item = (u8, Option<usize>)> {
        let steps = state.batches.iter().flat_map(|batch| &batch.steps);
        let steps = steps.filter(|step| step.phase == Phase::Running).map(|step| (step.work, None));
        steps.chain(state.side_jobs.iter().map(|side_job| match side_job.who {
            Who::Cleaning(unit) => (side_job.work, Some(unit.into())),
            _ => (side_job.work, None),
        }))
    }

    /// The units that batches or tasks are in, and those that cleanings hold.
    pub fn held(&self, state: &State) -> (u8, u8) {
        let (mut visited, mut cleaned) = (0, 0);
        for batch in &state.batches {
            let inside = batch.steps.iter().filter(|step| step.phase != Phase::Stored);
            visited |= batch.filled | bits(inside.filter_map(|step| step.unit.map(usize::from)));
        }
        for (work, cleans) in self.running(state) {
            let work = self.work(work);
            let units = bits(work.uses.iter().copied().chain(work.unit).chain(cleans));
            *(if cleans.is_some() { &mut cleaned } else { &mut visited }) |= units;
        }
        (visited, cleaned)
    }

    pub fn is_finished(&self, batch: &Batch) -> bool {
        batch.steps[..self.steps(batch).len()].iter().all(|step| step.phase == Phase::Over)
    }

    pub fn is_goal(&self, state: &State) -> bool {
        let mut stocks = self.plant.materials.iter().zip(state.stocks);
        state.side_jobs.is_empty()
            && state.batches.iter().all(|batch| self.is_finished(batch) && batch.filled == 0)
            && state.ends.iter().all(|&(wait, _)| self.plant.waits[usize::from(wait)].max.is_none())
            && stocks.all(|(material, stock)| stock >= material.demand)
            && self.stocks_fit(state)
    }

    fn stocks_fit(&self, state: &State) -> bool {
        let mut stocks = self.plant.materials.iter().zip(state.stocks);
        stocks.all(|(material, stock)| material.capacity.is_none_or(|most| stock <= most))
    }

    /// The state one time step later and what that step costs, if nothing is due now.
    pub fn tick(&self, state: &State) -> Option<(State, u32)> {
        let mut next = state.clone();
        next.now = (state.now + 1).min(self.last_date);
        next.batches.iter_mut().try_for_each(|batch| self.tick_batch(batch))?;
        for side_job in &mut next.side_jobs {
            self.run_on(side_job.work, &mut side_job.clock)?;
        }
        for (wait, age) in &mut next.ends {
            let wait = &self.plant.waits[usize::from(*wait)];
            grow(age, wait.min, wait.max)?;
        }
        let (visited, cleaned) = self.held(state);
        for (id, (unit, history)) in self.plant.units.iter().zip(&mut next.units).enumerate() {
            let is_down = unit.down.iter().any(|&(down, up)| (down..up).contains(&state.now));
            if is_down && (visited | cleaned) & 1 << id != 0 {
                return None;
            }
            let ahead = unit.changeovers.iter().filter(|&&(from, ..)| from == history.last);
            let longest = ahead.map(|&(.., time)| time).max().unwrap_or(0);
            history.idle = if visited & 1 << id != 0 { 0 } else { longest.min(history.idle + 1) };
        }
        self.stocks_fit(state).then(|| (next, self.price_of_time(state)))
    }

    fn tick_batch(&self, batch: &mut Batch) -> Option<()> {
        let (steps, before) = (self.steps(batch), *batch);
        let phases = || before.steps.iter().map(|step| step.phase);
        if self.plant.products[usize::from(batch.product)].uninterrupted
            && phases().any(|phase| phase != Phase::Ahead)
            && !phases().any(|phase| matches!(phase, Phase::Arriving | Phase::Running))
            && !self.is_finished(batch)
        {
            return None;
        }
        for (at, (step, progress)) in steps.iter().zip(&mut batch.steps).enumerate() {
            match progress.phase {
                Phase::Arriving | Phase::Leaving => {
                    progress.clock = progress.clock.checked_sub(1)?
                }
                Phase::Running => self.run_on(progress.work, &mut progress.clock)?,
                _ => {}
            }
            let awaited = followers(steps, at).any(|next| before.steps[next].phase == Phase::Ahead);
            if progress.phase > Phase::Running && awaited {
                let zero_wait = only_follower(steps, at).and(progress.unit).is_some_and(|unit| {
                    self.plant.units[usize::from(unit)].storage == Storage::ZeroWait
                });
                grow(
                    &mut progress.age,
                    step.min_wait,
                    if zero_wait { Some(0) } else { step.max_wait },
                )?;
            } else {
                progress.age = 0;
            }
        }
        Some(())
    }

    fn run_on(&self, work: u8, clock: &mut u8) -> Option<()> {
        *clock += 1;
        (*clock <= self.work(work).time + self.work(work).slack).then_some(())
    }

    fn price_of_time(&self, state: &State) -> u32 {
        let unfinished = (state.batches.iter().filter(|batch| !self.is_finished(batch)))
            .map(|batch| &self.plant.products[usize::from(batch.product)]);
        match self.plant.aim {
            Aim::Makespan => 1,
            Aim::ChangeoverTime => 0,
            Aim::FlowTime => {
                unfinished.filter(|product| state.now >= product.release).count() as u32
            }
            Aim::Tardiness => unfinished
                .filter(|product| product.due.is_some_and(|due| state.now >= due))
                .map(|product| u32::from(product.weight))
                .sum(),
            Aim::Cost => (self.running(state).map(|(work, _)| self.work(work).cost_per_time))
                .chain([self.plant.cost_per_time])
                .map(u32::from)
                .sum(),
        }
    }
}

/// Lets a wait go on for a step, if it may. Without a limit, all ages from `min` on are alike.
fn grow(age: &mut u8, min: u8, max: Option<u8>) -> Option<()> {
    *age = if max.is_some() { *age + 1 } else { min.min(*age + 1) };
    max.is_none_or(|max| *age <= max).then_some(())
}
