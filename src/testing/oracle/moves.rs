//! Everything that can happen next in a tiny plant without time passing.

use super::state::{Phase, Progress, SideJob, State, Who, World, bits};
use super::tiny::{Aim, Load, Storage, only_follower};

/// What a schedule shows of a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    Start { who: Who, work: u8 },
    End { who: Who, work: u8, after: u8 },
    Leave { who: Who },
}

pub struct Move {
    pub state: State,
    pub cost: u32,
    pub events: Vec<Event>,
}

impl World<'_> {
    pub fn moves(&self, state: &State) -> Vec<Move> {
        let (visited, cleaned) = self.held(state);
        let draft = || Draft {
            world: self,
            held: visited | cleaned,
            made: Move { state: state.clone(), cost: 0, events: Vec::new() },
        };
        let mut moves = Vec::new();
        for (b, batch) in state.batches.iter().enumerate() {
            let steps = self.steps(batch);
            for (s, (step, progress)) in steps.iter().zip(batch.steps).enumerate() {
                match progress.phase {
                    Phase::Ahead if self.may_begin(state, b, s) => {
                        moves.extend(
                            step.options.iter().filter_map(|&w| draft().begin(b, s, w as u8)),
                        );
                    }
                    Phase::Arriving if progress.clock == 0 => moves.extend(draft().start(b, s)),
                    Phase::Running if progress.clock >= self.work(progress.work).time => {
                        moves.push(draft().end(b, s));
                    }
                    Phase::Blocked if self.may_store(state, b, s) => {
                        moves.push(draft().leave(b, s))
                    }
                    Phase::Leaving if progress.clock == 0 => moves.push(draft().store(b, s)),
                    _ => {}
                }
            }
        }
        for (id, task) in self.plant.tasks.iter().enumerate() {
            if task.max_runs.is_none_or(|most| state.runs[id] < most) {
                moves.extend(task.options.iter().filter_map(|&work| draft().task(id, work as u8)));
            }
        }
        for (id, unit) in self.plant.units.iter().enumerate() {
            if let Some((_, work)) = unit.cleaning.filter(|_| state.units[id].wear > 0) {
                moves.extend(draft().clean(id, work as u8));
            }
        }
        for (at, side_job) in state.side_jobs.iter().enumerate() {
            if side_job.clock >= self.work(side_job.work).time {
                moves.push(draft().end_chore(at));
            }
        }
        moves
    }

    fn may_begin(&self, state: &State, b: usize, s: usize) -> bool {
        let batch = &state.batches[b];
        let (product, steps) =
            (&self.plant.products[usize::from(batch.product)], self.steps(batch));
        let busy = |step: &Progress| matches!(step.phase, Phase::Arriving | Phase::Running);
        let rested = |&last: &usize| {
            matches!(batch.steps[last].phase, Phase::Blocked | Phase::Stored | Phase::Over)
                && batch.steps[last].age >= steps[last].min_wait
        };
        state.now >= product.release
            && steps[s].after.iter().all(rested)
            && !(product.uninterrupted && batch.steps.iter().any(busy))
    }

    fn may_store(&self, state: &State, b: usize, s: usize) -> bool {
        let batch = &state.batches[b];
        let storage = |step: &Progress| Some(self.plant.units[usize::from(step.unit?)].storage);
        let stored = (state.batches.iter().flat_map(|batch| &batch.steps))
            .filter(|step| matches!(step.phase, Phase::Leaving | Phase::Stored));
        let own = &batch.steps[s];
        let has_room = match storage(own) {
            Some(Storage::Unlimited) => true,
            Some(Storage::Own(count)) => {
                stored.filter(|other| other.unit == own.unit).count() < usize::from(count)
            }
            shared @ Some(Storage::Shared(tank)) => {
                stored.filter(|other| storage(other) == shared).count()
                    < usize::from(self.plant.tanks[tank])
            }
            _ => false,
        };
        let next = only_follower(self.steps(batch), s);
        has_room && next.is_some_and(|next| batch.steps[next].phase == Phase::Ahead)
    }

    fn transfer(&self, step: Progress) -> u8 {
        let usual = |unit| self.plant.units[usize::from(unit)].transfer;
        step.unit.map_or(0, |unit| self.work(step.work).transfer.unwrap_or(usual(unit)))
    }

    fn conflict(&self, a: (u8, Option<usize>), b: (u8, Option<usize>)) -> bool {
        let devices = |(work, cleans): (u8, Option<usize>)| {
            let work = self.work(work);
            let listed = work.uses.iter().chain(&work.fills).chain(&work.empties);
            bits(listed.copied().chain(work.unit).chain(cleans))
        };
        let (first, second) = (self.work(a.0), self.work(b.0));
        first.named
            && second.named
            && (a.0 == b.0
                || devices(a) & devices(b) != 0
                || first.open.iter().any(|valve| second.closed.contains(valve))
                || second.open.iter().any(|valve| first.closed.contains(valve)))
    }
}

/// A move being made. Its methods give `None` where a rule forbids it.
struct Draft<'a> {
    world: &'a World<'a>,
    held: u8,
    made: Move,
}

impl Draft<'_> {
    fn step(&mut self, b: usize, s: usize) -> &mut Progress {
        &mut self.made.state.batches[b].steps[s]
    }

    /// The step before, if the batch is still in its unit or its storage.
    fn source(&self, b: usize, s: usize) -> Option<(usize, Progress)> {
        let batch = &self.made.state.batches[b];
        let last = *self.world.steps(batch)[s].after.first()?;
        Some((last, batch.steps[last])).filter(|(_, last)| last.phase != Phase::Over)
    }

    fn begin(mut self, b: usize, s: usize, work: u8) -> Option<Move> {
        let batch = self.made.state.batches[b];
        let unit = self.world.work(work).unit.filter(|&unit| batch.filled & 1 << unit == 0);
        let (source, own) = (self.source(b, s).map(|(_, last)| last), unit.map(|unit| unit as u8));
        let stays = source.is_some_and(|last| last.phase == Phase::Blocked && last.unit == own);
        if let Some(unit) = unit.filter(|_| !stays) {
            self.visit(unit, Load::Product(batch.product))?;
        }
        let clock = source.filter(|_| !stays).map_or(0, |last| self.world.transfer(last));
        *self.step(b, s) = Progress { phase: Phase::Arriving, work, unit: own, clock, age: 0 };
        if clock == 0 { self.start(b, s) } else { Some(self.made) }
    }

    fn start(mut self, b: usize, s: usize) -> Option<Move> {
        let (batch, id) = (self.made.state.batches[b], self.step(b, s).work);
        let work = self.world.work(id);
        if bits(work.empties.iter().copied()) & !batch.filled != 0 {
            return None;
        }
        for &unit in
            work.uses.iter().filter(|&unit| batch.filled & 1 << unit == 0).chain(&work.fills)
        {
            self.visit(unit, Load::Product(batch.product))?;
        }
        self.supply(Who::Step(b as u8, s as u8), id, None)?;
        self.made.state.batches[b].filled |= bits(work.fills.iter().copied());
        self.step(b, s).phase = Phase::Running;
        if let Some((last, progress)) = self.source(b, s) {
            if progress.phase == Phase::Blocked {
                self.made.events.push(Event::Leave { who: Who::Step(b as u8, last as u8) });
            }
            *self.step(b, last) = Progress { phase: Phase::Over, ..Progress::default() };
        }
        Some(self.made)
    }

    fn end(mut self, b: usize, s: usize) -> Move {
        let (who, progress) = (Who::Step(b as u8, s as u8), *self.step(b, s));
        self.deliver(who, progress.work, progress.clock);
        let batch = &mut self.made.state.batches[b];
        batch.filled &= !bits(self.world.work(progress.work).empties.iter().copied());
        if progress.unit.is_some() && only_follower(self.world.steps(batch), s).is_some() {
            batch.steps[s] = Progress { phase: Phase::Blocked, clock: 0, ..progress };
        } else {
            batch.steps[s] = Progress { phase: Phase::Over, ..Progress::default() };
            self.made.events.push(Event::Leave { who });
        }
        self.made
    }

    fn leave(mut self, b: usize, s: usize) -> Move {
        let progress = *self.step(b, s);
        let clock = self.world.transfer(progress);
        *self.step(b, s) = Progress { phase: Phase::Leaving, clock, ..progress };
        if clock == 0 { self.store(b, s) } else { self.made }
    }

    fn store(mut self, b: usize, s: usize) -> Move {
        self.step(b, s).phase = Phase::Stored;
        self.made.events.push(Event::Leave { who: Who::Step(b as u8, s as u8) });
        self.made
    }

    fn task(mut self, task: usize, id: u8) -> Option<Move> {
        let (plant, work) = (self.world.plant, self.world.work(id));
        for &unit in work.unit.iter().chain(&work.uses) {
            self.visit(unit, Load::Task(task as u8))?;
        }
        let state = &mut self.made.state;
        for (at, wait) in (0..).zip(&plant.waits).filter(|(_, wait)| wait.to.contains(&task)) {
            let oldest = state.ends.iter().rposition(|&(of, age)| of == at && age >= wait.min)?;
            state.ends.remove(oldest);
        }
        state.runs[task] += u8::from(plant.tasks[task].max_runs.is_some());
        self.side_job(Who::Task(task as u8), id, None)
    }

    fn clean(mut self, unit: usize, id: u8) -> Option<Move> {
        for &unit in self.world.work(id).uses.iter().chain([&unit]) {
            self.occupy(unit)?;
        }
        self.made.state.units[unit].wear = 0;
        self.side_job(Who::Cleaning(unit as u8), id, Some(unit))
    }

    fn side_job(mut self, who: Who, work: u8, cleans: Option<usize>) -> Option<Move> {
        self.supply(who, work, cleans)?;
        self.made.state.side_jobs.push(SideJob { who, work, clock: 0 });
        self.made.state.side_jobs.sort();
        Some(self.made)
    }

    fn end_chore(mut self, at: usize) -> Move {
        let SideJob { who, work, clock } = self.made.state.side_jobs.remove(at);
        self.deliver(who, work, clock);
        if let Who::Task(task) = who {
            let waits = (0..).zip(&self.world.plant.waits);
            let begun = waits.filter(|(_, wait)| wait.from.contains(&task.into()));
            self.made.state.ends.extend(begun.map(|(at, _)| (at, 0)));
            self.made.state.ends.sort();
        }
        self.made
    }

    fn occupy(&mut self, unit: usize) -> Option<()> {
        let (now, windows) = (self.made.state.now, &self.world.plant.units[unit].down);
        let usable =
            self.held & 1 << unit == 0 && !windows.iter().any(|&(down, up)| down < now && now < up);
        self.held |= 1 << unit;
        usable.then_some(())
    }

    fn visit(&mut self, id: usize, load: Load) -> Option<()> {
        self.occupy(id)?;
        let (unit, history) = (&self.world.plant.units[id], &mut self.made.state.units[id]);
        let listed =
            unit.changeovers.iter().find(|&&(from, to, _)| (from, to) == (history.last, load));
        let changeover = listed.map_or(0, |&(.., time)| time);
        if history.idle < changeover || unit.cleaning.is_some_and(|(most, _)| history.wear == most)
        {
            return None;
        }
        history.idle = 0;
        history.last = (!unit.changeovers.is_empty()).then_some(load);
        history.wear += u8::from(unit.cleaning.is_some());
        if self.world.plant.aim == Aim::ChangeoverTime {
            self.made.cost += u32::from(changeover);
        }
        Some(())
    }

    /// All that a start needs apart from units.
    fn supply(&mut self, who: Who, id: u8, cleans: Option<usize>) -> Option<()> {
        let (world, work, state) = (self.world, self.world.work(id), &mut self.made.state);
        for &(pool, count) in &work.pools {
            let taken = world.running(state).flat_map(|(other, _)| &world.work(other).pools);
            let taken: u8 = taken.filter(|taken| taken.0 == pool).map(|taken| taken.1).sum();
            world.plant.pools[pool].checked_sub(taken + count)?;
        }
        if world.running(state).any(|other| world.conflict((id, cleans), other)) {
            return None;
        }
        for &(material, amount) in &work.takes {
            state.stocks[material] = state.stocks[material].checked_sub(amount)?;
        }
        if world.plant.aim == Aim::Cost {
            self.made.cost += u32::from(work.cost);
        }
        self.made.events.push(Event::Start { who, work: id });
        Some(())
    }

    fn deliver(&mut self, who: Who, work: u8, after: u8) {
        for &(material, amount) in &self.world.work(work).gives {
            self.made.state.stocks[material] += amount;
        }
        self.made.events.push(Event::End { who, work, after });
    }
}
