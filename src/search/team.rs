//! Engines that take turns on one thread.

use super::{Engine, Flow, Race};

type Start<'a> = Box<dyn FnOnce() -> Box<dyn Engine + 'a> + 'a>;

/// Engines that run one after another. Each is built when its turn comes, so that it costs
/// neither time nor memory before.
#[derive(Default)]
pub struct Relay<'a> {
    running: Option<Box<dyn Engine + 'a>>,
    waiting: std::collections::VecDeque<Start<'a>>,
}

impl<'a> Relay<'a> {
    pub fn then<E: Engine + 'a>(mut self, start: impl FnOnce() -> E + 'a) -> Self {
        self.waiting.push_back(Box::new(|| Box::new(start())));
        self
    }
}

impl Engine for Relay<'_> {
    fn advance(&mut self, race: &mut Race) -> Flow {
        match &mut self.running {
            None => self.running = self.waiting.pop_front().map(|start| start()),
            Some(engine) => {
                if engine.advance(race) == Flow::Finished {
                    self.running = None;
                }
            }
        }
        let is_done = self.running.is_none() && self.waiting.is_empty();
        if is_done { Flow::Finished } else { Flow::Continue }
    }
}

struct Member<'a> {
    engine: Box<dyn Engine + 'a>,
    share: u64,
    turns: u64,
}

/// Engines that run side by side, each with its share of the slices.
#[derive(Default)]
pub struct Team<'a> {
    members: Vec<Member<'a>>,
}

impl<'a> Team<'a> {
    pub fn with(mut self, share: u64, engine: impl Engine + 'a) -> Self {
        self.members.push(Member { engine: Box::new(engine), share, turns: 0 });
        self
    }
}

impl Engine for Team<'_> {
    fn advance(&mut self, race: &mut Race) -> Flow {
        let behind = |&at: &usize| (self.members[at].turns << 16) / self.members[at].share;
        if let Some(at) = (0..self.members.len()).min_by_key(behind) {
            self.members[at].turns += 1;
            if self.members[at].engine.advance(race) == Flow::Finished {
                self.members.remove(at);
            }
        }
        if self.members.is_empty() { Flow::Finished } else { Flow::Continue }
    }
}

impl<E: Engine> Engine for Option<E> {
    fn advance(&mut self, race: &mut Race) -> Flow {
        self.as_mut().map_or(Flow::Finished, |engine| engine.advance(race))
    }
}

impl Engine for Box<dyn Engine + '_> {
    fn advance(&mut self, race: &mut Race) -> Flow {
        self.as_mut().advance(race)
    }
}
