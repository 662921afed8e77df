//! Decides whether the moves of each instant fit some order.
//!
//! A schedule is cut into moves, each of which claims things and then frees others. The listed
//! order is tried first and costs one pass. Only where it fails is an instant split into
//! independent parts and searched.
//!
//! Two orders of one instant can leave a unit with different last loads or wear. The first pass
//! keeps whichever it finds. If that fails later, or could overstate the changeover time, a second
//! pass carries all possibilities along.

mod ambiguities;
mod explain;
mod ids;
mod move_list;
mod moves;
mod parts;
mod search;
mod state;

use super::listed::OperationList;
use super::recipe::Leg;
use super::violation::{Rule, Violation, require_in_time};
use crate::scenario::Objective;
use crate::time::Ticks;
use ambiguities::Ambiguities;
use moves::{MoveList, Thing};
use search::{Effort, Search};
use state::PlantState;

/// The problem is NP-hard, so the steps of a search are limited: so many to decide validity,
/// so many to lower the value of a valid schedule, and so many more for each move.
const STEPS_TO_DECIDE: usize = 5_000_000;
const STEPS_TO_IMPROVE: usize = 100_000;
const STEPS_PER_MOVE: usize = 50;

/// The least total changeover time, if that is the objective, or else some possible total.
pub fn check(listed: &OperationList, legs: &[Leg]) -> Result<Ticks, Violation> {
    let move_list = move_list::write(listed, legs);
    check_down(listed, &move_list)?;
    let mut order: Vec<_> =
        move_list.moves.iter().enumerate().map(|(id, step)| (step.time, step.rank, id)).collect();
    order.sort_unstable();
    let play = |steps: usize, every_way: bool| {
        let effort = Effort { steps: steps + STEPS_PER_MOVE * order.len(), every_way };
        play(PlantState::new(listed, &move_list), &order, effort)
    };
    let weighs_changeovers = listed.plant.objective == Objective::ChangeoverTime;
    match play(STEPS_TO_DECIDE, false) {
        Ok(total) if weighs_changeovers && !total.is_zero() && move_list.has_fleeting_visit() => {
            Ok(play(STEPS_TO_IMPROVE, true).unwrap_or(total))
        }
        Err(first) if move_list.remembers.contains(&true) => {
            play(STEPS_TO_DECIDE, true).map_err(|second| match second.rule {
                Rule::Undecided if first.rule != Rule::Undecided => {
                    second.rule.broken(format!("{}; as listed, {}", second.detail, first.detail))
                }
                _ => second,
            })
        }
        outcome => outcome,
    }
}

fn play(
    mut state: PlantState,
    order: &[(Ticks, usize, usize)],
    mut effort: Effort,
) -> Result<Ticks, Violation> {
    let mut ambiguities = Ambiguities::default();
    let mut instant = Vec::new();
    for together in order.chunk_by(|a, b| a.0 == b.0) {
        instant.clear();
        instant.extend(together.iter().map(|&(.., id)| id));
        state.begin(&instant);
        if !effort.every_way && state.follow(&instant) {
            continue;
        }
        explain::check_balance(&state, &instant)?;
        for part in parts::split(&state, &instant) {
            ambiguities.resolve(&mut Search::new(&mut state, &part, &mut effort))?;
        }
    }
    Ok(state.changeovers + ambiguities.least_changeovers())
}

fn check_down(listed: &OperationList, move_list: &MoveList) -> Result<(), Violation> {
    for step in &move_list.moves {
        for claim in move_list.claims(step.effect) {
            let Thing::Unit(unit) = move_list.things[claim.thing] else { continue };
            let unit = &listed.plant.units[unit];
            let next = unit.down.partition_point(|&(_, up)| up <= step.time);
            if let Some(&(down, up)) = unit.down.get(next) {
                require_in_time!(
                    listed,
                    claim.until <= down,
                    Down,
                    "{} holds {} from {} to {}, but it is down from {down} to {up}",
                    listed.name(step.run),
                    unit.name,
                    step.time,
                    claim.until
                );
            }
        }
    }
    Ok(())
}
