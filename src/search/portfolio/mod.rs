//! Engines that take turns on one thread.

mod incumbent;

pub use incumbent::{Budget, Engine, Flow, Incumbent};

type Start<'a> = Box<dyn FnOnce() -> Box<dyn Engine + 'a> + 'a>;

/// Engines that run one after another. Each is built when its turn comes, so that it costs
/// neither time nor memory before.
#[derive(Default)]
pub struct Sequence<'a> {
    running: Option<Box<dyn Engine + 'a>>,
    waiting: std::collections::VecDeque<Start<'a>>,
}

impl<'a> Sequence<'a> {
    pub fn then<E: Engine + 'a>(mut self, start: impl FnOnce() -> E + 'a) -> Self {
        self.waiting.push_back(Box::new(|| Box::new(start())));
        self
    }
}

impl Engine for Sequence<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        match &mut self.running {
            None => self.running = self.waiting.pop_front().map(|start| start()),
            Some(engine) => {
                if engine.advance(incumbent) == Flow::Finished {
                    self.running = None;
                }
            }
        }
        let is_done = self.running.is_none() && self.waiting.is_empty();
        if is_done { Flow::Finished } else { Flow::Continue }
    }
}

/// A member that has found a better run, or closed an eighth of the gap, gets this many times its
/// share for a while.
const REWARD: u64 = 4;

struct Member<'a> {
    engine: Box<dyn Engine + 'a>,
    share: u64,
    /// Its slices, over its share. Whoever has least goes next.
    charged: u64,
    /// The turn of the portfolio until which it is rewarded.
    rewarded_until: u64,
    duty: Duty,
}

#[derive(Clone, Copy, PartialEq)]
enum Duty {
    Plain,
    /// It has most turns until there is a run.
    Opens,
    /// It would never finish, so the portfolio does not wait for it.
    Endless,
}

/// Engines that run side by side, each with its share of the slices.
#[derive(Default)]
pub struct Portfolio<'a> {
    members: Vec<Member<'a>>,
    turns: u64,
    /// From the bound to the best value, when a member was last rewarded.
    gap: Option<i128>,
}

impl<'a> Portfolio<'a> {
    pub fn with(self, share: u64, engine: impl Engine + 'a) -> Self {
        self.add(share, Box::new(engine), Duty::Plain)
    }

    fn add(mut self, share: u64, engine: Box<dyn Engine + 'a>, duty: Duty) -> Self {
        self.members.push(Member { engine, share, charged: 0, rewarded_until: 0, duty });
        self
    }

    /// Adds the engine that is likeliest to find a first run.
    pub fn led_by(self, share: u64, engine: impl Engine + 'a) -> Self {
        self.add(share, Box::new(engine), Duty::Opens)
    }

    /// Adds an engine that runs only for as long as another does.
    pub fn beside(self, share: u64, engine: impl Engine + 'a) -> Self {
        self.add(share, Box::new(engine), Duty::Endless)
    }
}

impl Engine for Portfolio<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        if let Some(at) = (0..self.members.len()).min_by_key(|&at| self.members[at].charged) {
            let (member, before) = (&mut self.members[at], incumbent.best_value());
            let flow = member.engine.advance(incumbent);
            self.turns += 1;
            let gap = incumbent.best_value().map(|best| (best - incumbent.bound()).trillionths());
            let has_narrowed =
                gap.is_some_and(|gap| self.gap.is_none_or(|old| gap < old - old / 8));
            if has_narrowed || incumbent.best_value() != before {
                self.gap = gap;
                member.rewarded_until = self.turns + self.turns / 2;
            }
            let reward = match incumbent.best_value() {
                None if member.duty == Duty::Opens => REWARD * REWARD,
                _ if self.turns < member.rewarded_until => REWARD,
                _ => 1,
            };
            member.charged += (1 << 16) / (member.share * reward);
            if flow == Flow::Finished {
                self.members.remove(at);
            }
        }
        let is_done = self.members.iter().all(|member| member.duty == Duty::Endless);
        if is_done { Flow::Finished } else { Flow::Continue }
    }
}

impl<E: Engine> Engine for Option<E> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        self.as_mut().map_or(Flow::Finished, |engine| engine.advance(incumbent))
    }
}

impl Engine for Box<dyn Engine + '_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        self.as_mut().advance(incumbent)
    }
}
