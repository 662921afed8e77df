//! The textbook's dispatch rules: start what can start first, and let the rule break ties.
//!
//! A rule can run into a deadlock or a wait limit. It then takes back its latest choices.

use serde::{Deserialize, Serialize};

use crate::search::markings::Factory;
use crate::search::markings::bound::Strength;
use crate::search::markings::model::{HOPELESS, MoveId, NEVER, Time};
use crate::search::markings::space::{Space, State, Table};
use crate::search::{Budget, Engine, Flow, Incumbent};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Rule {
    AsListed,
    ShortestTime,
    LongestTime,
    MostWorkLeft,
    LeastWorkLeft,
    EarliestDue,
}

impl Rule {
    pub const ALL: [Self; 6] = [
        Self::AsListed,
        Self::ShortestTime,
        Self::LongestTime,
        Self::MostWorkLeft,
        Self::LeastWorkLeft,
        Self::EarliestDue,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::AsListed => "First listed",
            Self::ShortestTime => "Shortest processing time",
            Self::LongestTime => "Longest processing time",
            Self::MostWorkLeft => "Most work left",
            Self::LeastWorkLeft => "Least work left",
            Self::EarliestDue => "Earliest due date",
        }
    }
}

/// A state on the way, with the moves not yet tried from it. The rule's favourite is last.
struct Frame {
    state: State,
    last_move: Option<MoveId>,
    untried: Vec<MoveId>,
}

/// It finishes with its first schedule.
pub struct RuleFollower<'a> {
    space: Space<'a>,
    rule: Rule,
    seen: Table,
    path: Vec<Frame>,
    memory_left: usize,
}

impl<'a> RuleFollower<'a> {
    pub fn new(factory: &Factory<'a>, rule: Rule, budget: &Budget) -> Self {
        let (space, seen) = (factory.space(Strength::Full), Table::default());
        Self { space, rule, seen, path: Vec::new(), memory_left: budget.memory / 2 }
    }

    /// Lower for the move that goes first. What takes no time needs no rule.
    fn rank(&self, id: MoveId) -> (bool, Time, MoveId) {
        let puts = self.space.model.moves[id].puts.iter();
        let time = puts.map(|put| put.delay).max().unwrap_or(0);
        let ahead = self.space.estimate.tails.moves[id];
        let priority = match self.rule {
            Rule::AsListed => 0,
            Rule::ShortestTime => time,
            Rule::LongestTime => -time,
            Rule::MostWorkLeft => -ahead.tail,
            Rule::LeastWorkLeft => ahead.tail,
            Rule::EarliestDue => ahead.late.map_or(NEVER, |late| late.due + ahead.tail),
        };
        (time > 0, priority, id)
    }

    fn visit(&mut self, state: State, last_move: Option<MoveId>, incumbent: &mut Incumbent) {
        if self.seen.insert(&mut self.space, &state, None).is_none() {
            return;
        }
        incumbent.count(1);
        let path = || self.path.iter().filter_map(|it| it.last_move).chain(last_move).collect();
        // A relaxed run that cannot be timed must not keep the next from being tried.
        self.space.relaxed_best = HOPELESS;
        self.space.offer_if_better(&state, path, &mut { HOPELESS }, incumbent);
        let (mut choices, mut child, mut ranked) = (Vec::new(), State::default(), Vec::new());
        self.space.choices(&state, &mut choices);
        for id in choices {
            if self.space.fire(&state, id, &mut child) {
                ranked.push((child.now, self.rank(id)));
            }
        }
        ranked.sort_unstable();
        let untried = ranked.into_iter().rev().map(|(_, (.., id))| id).collect();
        self.memory_left = self.memory_left.saturating_sub(memory_of(&state));
        self.path.push(Frame { state, last_move, untried });
    }
}

fn memory_of(state: &State) -> usize {
    size_of::<Frame>() + 32 * state.size()
}

impl Engine for RuleFollower<'_> {
    fn advance(&mut self, incumbent: &mut Incumbent) -> Flow {
        let end = self.space.end_of_slice();
        if self.path.is_empty() {
            self.visit(State::initial(&self.space.model), None, incumbent);
        }
        while incumbent.best_value().is_none() && self.seen.memory() < self.memory_left {
            let Some(frame) = self.path.last_mut() else { break };
            let mut child = State::default();
            match frame.untried.pop() {
                Some(id) if self.space.fire(&frame.state, id, &mut child) => {
                    self.visit(child, Some(id), incumbent);
                }
                Some(_) => {}
                None => {
                    self.memory_left += memory_of(&frame.state);
                    self.path.pop();
                }
            }
            if self.space.work >= end && !self.path.is_empty() {
                return Flow::Continue;
            }
        }
        Flow::Finished
    }
}
