//! Turns an activity list into a run: each entry as early as those before it allow.
//!
//! Auxiliary moves, such as a move into a tank, are done when an entry needs them. An entry that cannot be
//! done yet waits, and is tried again after each of the next.

use std::rc::Rc;

use index_vec::IndexVec;

use super::kinds::{KindId, Kinds};
use crate::net::PlaceId;
use crate::search::markings::dispatch::{Deadlines, Overdue, TokenGame};
use crate::search::markings::model::{Cost, Model, MoveId};

/// With more entries waiting the plant is most likely in a deadlock.
const MOST_WAITING: usize = 24;
/// How many auxiliary moves one entry may need, and how many in a chain.
const MOST_AUXILIARIES: usize = 24;
const LONGEST_CHAIN: u32 = 4;

/// An entry that was done, with the end of its events in the token game.
#[derive(Clone, Copy)]
pub struct Done {
    pub kind: KindId,
    pub event: usize,
    pub end: usize,
}

pub struct Decoder<'a> {
    model: Rc<Model<'a>>,
    pub kinds: Rc<Kinds>,
    deadlines: Deadlines,
    pub game: TokenGame,
    pub done: Vec<Done>,
    /// The entries read so far, each with the length of `done` before it if none was waiting.
    read: Vec<(KindId, Option<usize>)>,
    waiting: Vec<KindId>,
    /// For each place, the turn in which an auxiliary move for it was last sought, and the one found.
    sought: IndexVec<PlaceId, (u64, Option<MoveId>)>,
    turn: u64,
}

impl<'a> Decoder<'a> {
    pub fn new(model: Rc<Model<'a>>) -> Self {
        Self {
            kinds: Rc::new(Kinds::new(&model)),
            deadlines: Deadlines::new(&model),
            game: TokenGame::new(&model),
            done: Vec::new(),
            read: Vec::new(),
            waiting: Vec::new(),
            sought: model.places.iter().map(|_| (0, None)).collect(),
            turn: 0,
            model,
        }
    }

    /// The cost of the list's run, if it has one. What it shares with the last is not redone.
    pub fn play(&mut self, list: impl Iterator<Item = KindId> + Clone) -> Option<Cost> {
        let shared = list.clone().zip(&self.read).take_while(|(new, old)| *new == old.0).count();
        let mut marks = self.read.iter().enumerate().take(shared + 1).rev();
        let (start, done) = marks.find_map(|(at, it)| Some((at, it.1?))).unwrap_or((0, 0));
        self.read.truncate(start);
        self.done.truncate(done);
        self.waiting.clear();
        self.game.back_to(self.done.last().map_or(1, |last| last.end));
        for kind in list.skip(start) {
            self.read.push((kind, self.waiting.is_empty().then_some(self.done.len())));
            if self.enter(kind).ok()? {
                self.retry_waiting().ok()?;
            } else if !self.kinds.all[kind].is_upkeep {
                self.waiting.push(kind);
                (self.waiting.len() <= MOST_WAITING).then_some(())?;
            }
        }
        self.finish()
    }

    fn retry_waiting(&mut self) -> Result<(), Overdue> {
        let mut at = 0;
        while let Some(&kind) = self.waiting.get(at) {
            at += 1;
            if self.enter(kind)? {
                self.waiting.remove(at - 1);
                at = 0;
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Option<Cost> {
        loop {
            let (makespan, cost) = self.game.result(&self.model)?;
            let Some(missed) = self.deadlines.missed(&self.game, makespan) else {
                return Some(cost);
            };
            self.meet_deadline(missed.place).ok().filter(|&is_met| is_met)?;
        }
    }

    fn enter(&mut self, kind: KindId) -> Result<bool, Overdue> {
        let start = self.game.events.len();
        let event = loop {
            let before = self.game.events.len();
            match self.decode_entry(kind) {
                Err(Overdue(Some(place))) => {
                    self.game.back_to(before);
                    if !self.meet_deadline(place)? {
                        break None;
                    }
                }
                result => break result?,
            }
        };
        match event {
            Some(event) => self.done.push(Done { kind, event, end: self.game.events.len() }),
            None => self.game.back_to(start),
        }
        Ok(event.is_some())
    }

    fn meet_deadline(&mut self, place: PlaceId) -> Result<bool, Overdue> {
        let firings = &self.model.moves[self.model.places[place].takers[0]].firings;
        let kind = self.kinds.of_transition[firings[0].0].ok_or(Overdue(None))?;
        Ok(self.decode_entry(kind)?.is_some())
    }

    /// Makes a move of the kind after the auxiliary moves that it needs, and returns its event.
    fn decode_entry(&mut self, kind: KindId) -> Result<Option<usize>, Overdue> {
        let (model, kinds) = (self.model.clone(), self.kinds.clone());
        let moves = &kinds.all[kind].moves;
        for _ in 0..MOST_AUXILIARIES {
            self.game.work += 1 + moves.len() as u64 / 2;
            let enabled = moves.iter().filter(|&&id| self.game.is_enabled(&model.moves[id]));
            let since = |id: &MoveId| self.game.ready_since(&model, &model.moves[*id]);
            if let Some(&id) = enabled.reduce(|a, b| if since(b) < since(a) { b } else { a }) {
                let event = self.game.events.len();
                return self.make(&model, &kinds, id).map(|()| Some(event));
            }
            self.turn += 1;
            let auxiliary = moves.iter().find_map(|&id| self.first_step(&model, &kinds, id, 0));
            let Some(auxiliary) = auxiliary else { break };
            self.make(&model, &kinds, auxiliary)?;
        }
        Ok(None)
    }

    fn make(&mut self, model: &Model, kinds: &Kinds, id: MoveId) -> Result<(), Overdue> {
        let each = &model.moves[id];
        self.game.make(model, id, self.deadlines.limit(model, &self.game, each))?;
        for put in &each.puts {
            for &auxiliary in &kinds.eager[put.place] {
                if self.game.is_enabled(&model.moves[auxiliary]) {
                    self.make(model, kinds, auxiliary)?;
                }
            }
        }
        Ok(())
    }

    /// The move if it is enabled, or else an auxiliary move towards it if there are auxiliary moves for all it lacks.
    fn first_step(
        &mut self,
        model: &Model,
        kinds: &Kinds,
        id: MoveId,
        depth: u32,
    ) -> Option<MoveId> {
        self.game.work += 1;
        let mut first = None;
        for take in &model.moves[id].takes {
            if self.game.counts[take.place] >= take.count {
                continue;
            }
            if self.sought[take.place].0 != self.turn {
                (depth < LONGEST_CHAIN).then_some(())?;
                self.sought[take.place] = (self.turn, None);
                self.sought[take.place].1 = (kinds.helpers[take.place].iter())
                    .find_map(|&helper| self.first_step(model, kinds, helper, depth + 1));
            }
            first = first.or(Some(self.sought[take.place].1?));
        }
        first.or(self.game.is_enabled(&model.moves[id]).then_some(id))
    }
}
