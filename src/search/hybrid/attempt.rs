//! Branch and bound (Land and Doig 1960) on one part of a program, in slices so that the budget can
//! end it.

use microlp::{ResumeOptions, SolveOptions, SolveOutcome, TerminationReason};
use web_time::Duration;

use super::program::Part;
use crate::search::Incumbent;

const SLICE: Duration = Duration::from_millis(25);

pub struct Attempt {
    part: Part,
    state: State,
    nodes: u64,
}

enum State {
    Fresh(SolveOptions),
    Open(Box<SolveOutcome>),
    Failed(microlp::Error),
}

impl Attempt {
    /// `hint` is a point of the part, and `gap` the share of the best value that is close enough.
    pub fn new(part: Part, hint: Option<&[f64]>, gap: f64) -> Self {
        let mut options = SolveOptions::default();
        (options.warm_start, options.mip_gap) = (hint.map(|point| part.hint(point)), gap);
        // A count that is off by more would move a level by more than rounding may.
        options.int_tol = 1e-9;
        Self { part, state: State::Fresh(options), nodes: 0 }
    }

    /// Goes on for at most so many nodes after the first.
    pub fn work(&mut self, nodes: u64, incumbent: &mut Incumbent) -> &mut Self {
        let last = self.nodes.saturating_add(nodes);
        while !incumbent.is_over() {
            let (time_limit, node_limit) = (Some(SLICE), Some(last - self.nodes));
            let failed = State::Failed(microlp::Error::InternalError(String::new()));
            let outcome = match std::mem::replace(&mut self.state, failed) {
                State::Fresh(mut options) => {
                    (options.time_limit, options.node_limit) = (time_limit, node_limit);
                    incumbent.count(1);
                    self.part.problem.solve_with(options)
                }
                State::Open(outcome) => {
                    let mut options: ResumeOptions = outcome.last_resume_options();
                    (options.time_limit, options.node_limit) = (time_limit, node_limit);
                    outcome.resume_with(options)
                }
                State::Failed(error) => Err(error),
            };
            self.state = outcome.map_or_else(State::Failed, |it| State::Open(Box::new(it)));
            let Some(outcome) = self.outcome() else { break };
            let (solved, reason) = (outcome.stats().nodes_solved, outcome.termination_reason());
            incumbent.count(solved.saturating_sub(self.nodes));
            self.nodes = solved.min(last);
            if reason != TerminationReason::TimeLimit {
                break;
            }
        }
        self
    }

    fn outcome(&self) -> Option<&SolveOutcome> {
        if let State::Open(outcome) = &self.state { Some(outcome) } else { None }
    }

    /// The best so far.
    pub fn point(&self) -> Option<Vec<f64>> {
        Some(self.part.point(self.outcome()?.solution()?))
    }

    pub fn bound(&self) -> Option<f64> {
        Some(self.outcome()?.stats().best_bound? + self.part.constant)
    }

    pub fn is_optimal(&self) -> bool {
        self.outcome().is_some_and(SolveOutcome::is_optimal)
    }

    pub fn is_infeasible(&self) -> bool {
        matches!(self.state, State::Failed(microlp::Error::Infeasible))
    }

    pub fn is_unbounded(&self) -> bool {
        matches!(self.state, State::Failed(microlp::Error::Unbounded))
    }

    pub fn has_ended(&self) -> bool {
        self.is_optimal() || matches!(self.state, State::Failed(_))
    }

    /// About what its tree takes, in bytes: each open node keeps a basis.
    pub fn memory(&self) -> usize {
        (self.nodes as usize).saturating_mul(self.part.size() * 6 + 600)
    }
}
