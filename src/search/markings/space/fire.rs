//! The successor of a state under a move.

use super::dbm::{NOW, ORIGIN, UNMOVED, column_of, plus};
use super::state::{State, Tokens};
use crate::net::{Goal, PlaceId, Want};
use crate::search::markings::model::{Cost, Model, Move, NEVER, Time};

/// Runs that go on for longer are given up, so that no sum overflows.
const LAST_MOMENT: Time = NEVER / 2;

/// Why a move that the marking enables has no successor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// Some token would wait too long.
    Overdue,
    /// A count or a time grows too large to hold.
    Overflow,
}

/// Works out one firing at a time, in buffers that it keeps.
#[derive(Default)]
pub struct Successor {
    /// The earliest time of the firing.
    pub time: Time,
    /// Its column: how far each pull moves it.
    pub column: Vec<Time>,
    /// How many tokens it takes from which position of `State::tokens`.
    taken: Vec<(usize, u32)>,
    survivors: Vec<(Tokens, Origin)>,
    rows: Vec<Row>,
    /// How far the firing itself moves each old column.
    drag: Vec<Time>,
}

#[derive(Clone, Copy)]
enum Origin {
    Old { column: usize },
    New { delay: Time },
}

#[derive(Clone, Copy)]
enum Row {
    Old(usize),
    /// A new token, which must be gone this long after the firing.
    New(Time),
}

impl Successor {
    /// Finds `time` and `column` for a move that the marking enables. False if it is too late.
    pub fn enabled(&mut self, model: &Model, state: &State, next: &Move) -> bool {
        self.begin(state);
        self.time = self.time.max(next.earliest);
        for take in next.takes.iter().filter(|take| model.places[take.place].is_timed) {
            let positions = state.tokens_in(take.place);
            if positions.is_empty() {
                continue;
            }
            let timed: u32 = state.tokens[positions.clone()].iter().map(|it| it.count).sum();
            let mut wanted = take.count.saturating_sub(state.count(take.place) - timed);
            for position in positions {
                let count = wanted.min(state.tokens[position].count);
                if count > 0 {
                    self.wait_for(state, position, take.early);
                    self.taken.push((position, count));
                    wanted -= count;
                }
            }
        }
        self.time <= next.latest && self.is_in_time(state)
    }

    fn begin(&mut self, state: &State) {
        self.time = state.now;
        self.taken.clear();
        self.column.clear();
        self.column.extend_from_slice(state.dbm.column(NOW));
    }

    fn wait_for(&mut self, state: &State, position: usize, early: Time) {
        self.time = self.time.max(state.tokens[position].ready - early);
        for (own, &other) in self.column.iter_mut().zip(state.dbm.column(column_of(position))) {
            *own = plus(other, -early).max(*own);
        }
    }

    /// A firing that a pull moves past itself would have to chase its own tail.
    fn is_in_time(&self, state: &State) -> bool {
        self.column.iter().all(|&moved| moved <= 0)
            && plus(self.time, state.dbm.strongest(ORIGIN)) <= 0
    }

    pub fn fire(
        &mut self,
        model: &Model,
        state: &State,
        next: &Move,
        child: &mut State,
    ) -> Result<(), Refusal> {
        if !self.enabled(model, state, next) {
            return Err(Refusal::Overdue);
        }
        if self.time > LAST_MOMENT {
            return Err(Refusal::Overflow);
        }
        child.now = self.time;
        child.cost = state.cost.saturating_add(next.cost);
        child.marking.clone_from(&state.marking);
        change_marking(&mut child.marking, next).ok_or(Refusal::Overflow)?;
        if model.limits_waits {
            self.move_pulled_tokens(model, state, next, child);
        } else {
            self.move_tokens(model, state, next, child);
        }
        Ok(())
    }

    fn move_tokens(&self, model: &Model, state: &State, next: &Move, child: &mut State) {
        let tokens = &mut child.tokens;
        tokens.clone_from(&state.tokens);
        for &(position, count) in &self.taken {
            tokens[position].count -= count;
        }
        tokens.retain(|it| it.count > 0 && it.ready > self.time);
        for put in next.puts.iter().filter(|put| put.delay > 0) {
            let new = Tokens { place: put.place, count: put.count, ready: self.time + put.delay };
            let at = tokens.partition_point(|it| (it.place, it.ready) <= (new.place, new.ready));
            tokens.insert(at, new);
        }
        if let Some(late) = model.lateness(next) {
            child.cost = child.cost.saturating_add(late.cost_at(self.time));
        }
    }

    fn move_pulled_tokens(&mut self, model: &Model, state: &State, next: &Move, child: &mut State) {
        self.drag.clear();
        self.drag.extend((0..column_of(state.tokens.len())).map(|it| state.dbm.strongest(it)));
        self.drag[ORIGIN] = self.drag[ORIGIN].max(-next.latest);
        self.list_survivors(model, state, next);
        self.list_rows(model, state);
        let dbm = &mut child.dbm;
        dbm.rows = self.rows.len();
        dbm.entries.clear();
        dbm.entries.extend(self.entries(state, Origin::Old { column: ORIGIN }));
        dbm.entries.extend(self.entries(state, Origin::New { delay: 0 }));
        child.tokens.clear();
        for &(tokens, origin) in &self.survivors {
            self.keep_if_it_matters(model, state, tokens, origin, child);
        }
    }

    fn list_survivors(&mut self, model: &Model, state: &State, next: &Move) {
        self.survivors.clear();
        self.survivors.extend(state.tokens.iter().enumerate().map(|(position, &tokens)| {
            let column = column_of(position);
            let ready = tokens.ready.max(plus(self.time, self.drag[column]));
            (Tokens { ready, ..tokens }, Origin::Old { column })
        }));
        for &(position, count) in &self.taken {
            self.survivors[position].0.count -= count;
        }
        self.survivors.retain(|(tokens, _)| tokens.count > 0);
        let timed = next.puts.iter().filter(|put| model.places[put.place].is_timed);
        let puts = timed.map(|put| (put.place, put.count, put.delay));
        for (place, count, delay) in puts.chain(next.lateness.map(|lateness| (lateness, 1, 0))) {
            let ready = self.time + delay;
            let at =
                self.survivors.partition_point(|(it, _)| (it.place, it.ready) <= (place, ready));
            self.survivors.insert(at, (Tokens { place, count, ready }, Origin::New { delay }));
        }
    }

    fn list_rows(&mut self, model: &Model, state: &State) {
        let has_row = |tokens: &Tokens| model.places[tokens.place].wait.is_some();
        let columns =
            (0..state.tokens.len()).filter(|&it| has_row(&state.tokens[it])).map(column_of);
        let mut old_rows = columns.enumerate();
        self.rows.clear();
        for &(tokens, origin) in &self.survivors {
            let Some(wait) = model.places[tokens.place].wait else { continue };
            self.rows.extend(match origin {
                Origin::New { delay } => Some(Row::New(delay + wait)),
                Origin::Old { column } => {
                    old_rows.find(|&(_, it)| it == column).map(|(row, _)| Row::Old(row))
                }
            });
        }
    }

    /// A column after the firing. Any new path from a row to it leads through the firing.
    fn entries(&self, state: &State, origin: Origin) -> impl Iterator<Item = Time> {
        let (from_firing, before) = match origin {
            Origin::Old { column } => (self.drag[column], state.dbm.column(column)),
            Origin::New { delay } => (delay, [].as_slice()),
        };
        self.rows.iter().map(move |&row| match row {
            Row::Old(row) => {
                plus(self.column[row], from_firing).max(before.get(row).copied().unwrap_or(UNMOVED))
            }
            Row::New(span) => plus(from_firing, -span),
        })
    }

    fn keep_if_it_matters(
        &self,
        model: &Model,
        state: &State,
        mut tokens: Tokens,
        origin: Origin,
        child: &mut State,
    ) {
        let (facts, rows) = (&model.places[tokens.place], self.rows.len());
        let start = child.dbm.entries.len();
        child.dbm.entries.extend(self.entries(state, origin));
        let (earlier, column) = child.dbm.entries.split_at_mut(start);
        let matters = if let Some(late) = facts.lateness {
            tokens.ready = tokens.ready.max(late.due);
            let deadlines = earlier[..rows].iter().map(|&entry| -entry);
            let can_move = (column.iter().zip(deadlines))
                .any(|(&moved, deadline)| plus(moved, deadline) > tokens.ready);
            if !can_move {
                child.cost = child.cost.saturating_add(late.cost_at(tokens.ready));
            }
            can_move
        } else {
            // No later firing can come before this one, so earlier times are all alike.
            let now = &earlier[NOW * rows..][..rows];
            column.iter_mut().zip(now).for_each(|(own, &now)| *own = now.max(*own));
            tokens.ready = tokens.ready.max(self.time);
            facts.wait.is_some() || tokens.ready > self.time || column != now
        };
        if matters {
            child.tokens.push(tokens);
        } else {
            child.dbm.entries.truncate(start);
        }
    }

    /// The cost of the run if it ends here, in `goal`.
    pub fn finish(&mut self, model: &Model, state: &State, goal: &Goal) -> Option<Cost> {
        let is_met = |&(place, want): &(PlaceId, Want)| match want {
            Want::Exactly(tokens) => state.count(place) == tokens,
            Want::AtLeast(tokens) => state.count(place) >= tokens,
        };
        let is_in_progress = |&(place, _): &(PlaceId, u32)| model.places[place].is_transient;
        if state.marking.iter().any(is_in_progress) || !goal.iter().all(is_met) {
            return None;
        }
        self.begin(state);
        for (position, tokens) in state.tokens.iter().enumerate() {
            if model.waits_for(goal, tokens.place) {
                self.wait_for(state, position, 0);
            }
        }
        let lateness = state.tokens.iter().enumerate().filter_map(|(position, tokens)| {
            let pulled = plus(self.time, state.dbm.strongest(column_of(position)));
            Some(model.places[tokens.place].lateness?.cost_at(tokens.ready.max(pulled)))
        });
        let costs = lateness.chain([model.cost_of_makespan(self.time)]);
        self.is_in_time(state).then(|| costs.fold(state.cost, Cost::saturating_add))
    }
}

impl Model<'_> {
    /// Whether a run that ends in `goal` lasts until the tokens in `place` are usable.
    pub fn waits_for(&self, goal: &Goal, place: PlaceId) -> bool {
        self.places[place].is_awaited || goal.binary_search_by_key(&place, |it| it.0).is_ok()
    }
}

fn change_marking(marking: &mut Vec<(PlaceId, u32)>, next: &Move) -> Option<()> {
    for take in &next.takes {
        let at = marking.partition_point(|&(place, _)| place < take.place);
        marking[at].1 -= take.count;
    }
    for put in &next.puts {
        match marking.binary_search_by_key(&put.place, |&(place, _)| place) {
            Ok(at) => marking[at].1 = marking[at].1.checked_add(put.count)?,
            Err(at) => marking.insert(at, (put.place, put.count)),
        }
    }
    marking.retain(|&(_, count)| count > 0);
    Some(())
}
