//! Linear conditions on a net: the state equation (Murata 1989), and structural boundedness.

use index_vec::{IndexVec, index_vec};
use microlp::{ComparisonOp, OptimizationDirection, Problem, SolveOptions, SolveOutcome};
use serde::{Deserialize, Serialize};

use super::{Incidence, Limit};
use crate::net::{Goal, Net, Place, PlaceId, TransitionId, Want};

/// Linear programs of more nodes than this take too long to be worth it.
const NODES: usize = 3_000;
const BRANCHES: u64 = 2_000;
/// A multiple of 1 to 16, which makes whole numbers of the weights that nets really have.
const DENOMINATORS: f64 = 720_720.0;

/// Whether firing counts exist that lead from the initial marking to a goal, order ignored.
/// That is necessary for reaching the goal, but not sufficient.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Solvable {
    Yes(IndexVec<TransitionId, u64>),
    No,
    Unknown,
}

pub fn state_equation(net: &Net, goal: &Goal) -> Solvable {
    solve(net, goal, Limit::default())
}

pub fn solve(net: &Net, goal: &Goal, limit: Limit) -> Solvable {
    if is_beyond(net, limit) {
        return Solvable::Unknown;
    }
    let incidence = Incidence::new(net);
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let counts: IndexVec<TransitionId, _> =
        net.transitions.iter().map(|_| problem.add_integer_var(1.0, (0, i32::MAX))).collect();
    let mut wants = index_vec![Want::AtLeast(0); net.places.len()];
    goal.iter().for_each(|&(place, want)| wants[place] = want);
    for (place, changes) in incidence.by_place.iter_enumerated() {
        let (comparison, tokens) = match wants[place] {
            Want::Exactly(tokens) => (ComparisonOp::Eq, tokens),
            Want::AtLeast(tokens) => (ComparisonOp::Ge, tokens),
        };
        let terms = changes.iter().map(|&(transition, change)| (counts[transition], change as f64));
        problem.add_constraint(
            terms,
            comparison,
            f64::from(tokens) - f64::from(net.places[place].initial),
        );
    }
    let mut options = SolveOptions::default();
    (options.node_limit, options.time_limit) = (Some(BRANCHES), limit.time_left());
    let counts: IndexVec<TransitionId, u64> = match problem.solve_with(options) {
        Ok(SolveOutcome::Solution(solution)) => {
            counts.iter().map(|&count| solution.var_value(count).round() as u64).collect()
        }
        Err(microlp::Error::Infeasible) => return Solvable::No,
        _ => return Solvable::Unknown,
    };
    // The solver works in floats, so its answer is checked in integers.
    let holds = incidence.by_place.iter_enumerated().all(|(place, changes)| {
        let gained =
            changes.iter().map(|&(id, change)| i128::from(change) * i128::from(counts[id]));
        let tokens = i128::from(net.places[place].initial) + gained.sum::<i128>();
        u64::try_from(tokens).is_ok_and(|tokens| wants[place].is_met_by(tokens))
    });
    if holds { Solvable::Yes(counts) } else { Solvable::Unknown }
}

/// Whether places can be weighted so that no firing adds weight. The net is then bounded,
/// whatever its initial marking. `false` only means that no such weights were found.
pub fn is_structurally_bounded(net: &Net, limit: Limit) -> bool {
    if is_beyond(net, limit) {
        return false;
    }
    let incidence = Incidence::new(net);
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    // A place with a capacity is bounded without any weight.
    let least = |place: &Place| if place.capacity.is_some() { 0.0 } else { 1.0 };
    let weights: IndexVec<PlaceId, _> = net
        .places
        .iter()
        .map(|place| problem.add_var(1.0, (least(place), f64::INFINITY)))
        .collect();
    for changes in &incidence.by_transition {
        let terms = changes.iter().map(|&(place, change)| (weights[place], change as f64));
        problem.add_constraint(terms, ComparisonOp::Le, 0.0);
    }
    let mut options = SolveOptions::default();
    options.time_limit = limit.time_left();
    let Ok(SolveOutcome::Solution(solution)) = problem.solve_with(options) else { return false };
    let whole = |place: PlaceId| (solution.var_value(weights[place]) * DENOMINATORS).round() as i64;
    incidence.by_transition.iter().all(|changes| {
        let added =
            changes.iter().map(|&(place, change)| i128::from(whole(place)) * i128::from(change));
        added.sum::<i128>() <= 0
    })
}

fn is_beyond(net: &Net, limit: Limit) -> bool {
    net.places.len() + net.transitions.len() > NODES
        || limit.time_left().is_some_and(|it| it.is_zero())
}
