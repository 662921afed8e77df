//! The one scheduler of methods: engines take turns on a thread, each with its share of the work,
//! around one incumbent. Further threads or workers each run a portfolio of their own, and pass on
//! what they find.

mod incumbent;
mod members;
mod solutions;
#[cfg(not(target_arch = "wasm32"))]
pub mod threads;

use std::collections::VecDeque;

pub use incumbent::{Budget, Incumbent};
pub use members::for_intervals;
pub use solutions::News;

/// Effort, counted and never measured so that runs repeat. One unit is about a nanosecond.
pub type Work = u64;

/// A search that can be paused, so that several can take turns on one thread.
pub trait Engine {
    /// Works for a few milliseconds at most. How far it gets must depend on work counted and
    /// never on the clock, so that a node budget gives the same answer everywhere.
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Continue,
    /// The engine has nothing more to give, with or without a proof.
    Finished,
}

type Start<'a> = Box<dyn FnOnce() -> Box<dyn Engine + 'a> + 'a>;

/// Engines that run one after another. Each is built when its turn comes, so that it costs
/// neither time nor memory before.
#[derive(Default)]
pub struct Sequence<'a> {
    running: Option<Box<dyn Engine + 'a>>,
    waiting: VecDeque<Start<'a>>,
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
            None => {
                self.running = self.waiting.pop_front().map(|start| start());
                incumbent.spend(1);
            }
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

/// A member that has found a better schedule, or closed an eighth of the gap, gets this many times
/// its share for a while.
const REWARD: f64 = 4.0;
const SPURT: f64 = 100.0;
/// What a turn counts as if the engine does not say.
const USUAL_TURN: Work = 1_000_000;

/// A member's claim on the work.
#[derive(Clone, Copy)]
pub struct Share {
    weight: f64,
    /// Its first turn comes when one of weight 1 has had this much work.
    delay: f64,
    /// The weight is multiplied by all work so far over the first number, within the other two.
    growth: Option<(f64, f64, f64)>,
    /// It has most turns until it has done this much work.
    spurt: Work,
    /// It has most turns until there is a schedule.
    opens: bool,
    /// It would never finish, so the portfolio does not wait for it.
    is_endless: bool,
}

impl Share {
    pub fn of(weight: f64) -> Self {
        Self { weight, delay: 0.0, growth: None, spurt: 0, opens: false, is_endless: false }
    }
}

struct Member<'a> {
    engine: Box<dyn Engine + 'a>,
    share: Share,
    /// Its work, over its weight. Whoever has least goes next.
    charged: f64,
    /// The work of the portfolio until which it is rewarded.
    rewarded_until: Work,
}

#[derive(Default)]
pub struct Portfolio<'a> {
    members: Vec<Member<'a>>,
    work: Work,
    /// From the bound to the best value, when a member was last rewarded.
    gap: Option<i128>,
}

impl<'a> Portfolio<'a> {
    fn add(mut self, share: Share, engine: impl Engine + 'a) -> Self {
        let engine = Box::new(engine);
        self.members.push(Member { engine, share, charged: share.delay, rewarded_until: 0 });
        self
    }

    pub fn with(self, weight: u32, engine: impl Engine + 'a) -> Self {
        self.add(Share::of(weight.into()), engine)
    }

    /// Adds the engine that is likeliest to find a first run.
    pub fn led_by(self, weight: u32, engine: impl Engine + 'a) -> Self {
        self.add(Share { opens: true, ..Share::of(weight.into()) }, engine)
    }

    /// Adds an engine that runs only for as long as another does.
    pub fn beside(self, weight: u32, engine: impl Engine + 'a) -> Self {
        self.add(Share { is_endless: true, ..Share::of(weight.into()) }, engine)
    }
}

impl Engine for Portfolio<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        let charged = |&at: &usize| self.members[at].charged;
        if let Some(at) = (0..self.members.len()).min_by(|a, b| charged(a).total_cmp(&charged(b))) {
            let (member, before, spent) =
                (&mut self.members[at], incumbent.value_to_beat(), incumbent.work());
            let flow = member.engine.advance(incumbent);
            if incumbent.work() == spent {
                incumbent.spend(USUAL_TURN);
            }
            let (work, best) = (incumbent.work() - spent, incumbent.value_to_beat());
            self.work += work;
            let gap = best.map(|best| (best - incumbent.bound()).trillionths());
            let has_narrowed =
                gap.is_some_and(|gap| self.gap.is_none_or(|old| gap < old - old / 8));
            if has_narrowed || best != before {
                member.rewarded_until = self.work + self.work / 2;
                self.gap = gap;
            }
            let Share { weight, growth, opens, .. } = member.share;
            member.share.spurt = member.share.spurt.saturating_sub(work);
            let reward = match best {
                _ if member.share.spurt > 0 => SPURT,
                None if opens => REWARD * REWARD,
                _ if self.work < member.rewarded_until => REWARD,
                _ => 1.0,
            };
            let grown = growth.map_or(1.0, |(parity, least, most)| {
                (self.work as f64 / parity).clamp(least, most)
            });
            member.charged += work as f64 / (weight * grown * reward);
            if flow == Flow::Finished {
                self.members.remove(at);
            }
        }
        let is_done = self.members.iter().all(|member| member.share.is_endless);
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
