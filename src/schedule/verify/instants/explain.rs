//! Says in the user's terms why the moves of an instant fit no order.

use rustc_hash::FxHashMap;

use super::moves::{Thing, ThingId};
use super::state::{Cause, Obstacle, PlantState, Slot};
use crate::scenario::Unit;
use crate::schedule::verify::{Rule, Violation};

/// Finds without any search a thing that the instant as a whole leaves overdrawn.
pub fn check_balance(state: &PlantState, instant: &[usize]) -> Result<(), Violation> {
    let move_list = state.move_list;
    let mut slots: FxHashMap<ThingId, Slot> = FxHashMap::default();
    let moves = || instant.iter().map(|&id| &move_list.moves[id]);
    for &(thing, amount) in moves().flat_map(|step| move_list.frees(step.effect)) {
        slots.entry(thing).or_insert(state.slots[thing]).free += i128::from(amount);
    }
    let mut claims: Vec<_> = moves()
        .flat_map(|step| move_list.claims(step.effect).iter().map(|&claim| (step.run, claim)))
        .collect();
    // The blame should fall on a claim that lasts, and on a unit before what comes with it.
    claims.sort_by_key(|(_, claim)| (claim.thing, claim.until > state.now, claim.amount));
    for (run, claim) in claims {
        let slot = slots.entry(claim.thing).or_insert(state.slots[claim.thing]);
        if slot.free < claim.amount.into() {
            let cause = Cause::Taken(slot.holder, slot.until);
            return Err(explain(state, Some(Obstacle { run, claim, cause })));
        }
        slot.free -= i128::from(claim.amount);
        if claim.until > state.now {
            (slot.holder, slot.until) = (Some(run), claim.until);
        }
    }
    Ok(())
}

/// How likely an obstacle is to be the root of a standstill, and not just a result of it.
pub fn weight(state: &PlantState, obstacle: &Obstacle) -> u8 {
    match (obstacle.cause, state.move_list.things[obstacle.claim.thing]) {
        (Cause::TooSoon, _) => 0,
        (Cause::Taken(..), Thing::Ends | Thing::Turn) => 1,
        (Cause::Taken(_, until), Thing::Unit(_)) if until <= state.now => 2,
        (Cause::Taken(..), Thing::Unit(_)) => 4,
        (Cause::Taken(..), _) => 3,
        _ => 5,
    }
}

pub fn explain(state: &PlantState, obstacle: Option<Obstacle>) -> Violation {
    let (plant, now) = (state.listed.plant, state.now);
    let Some(obstacle) = obstacle else {
        return Rule::NoSwap.broken(format!("the moves at {now} fit no order"));
    };
    let (rule, problem) = match state.move_list.things[obstacle.claim.thing] {
        Thing::Unit(unit) => at_unit(state, &plant.units[unit], obstacle.cause),
        Thing::Tanks(tanks) => {
            (Rule::Tanks, format!("finds no free tank ({})", plant.tanks[tanks].name))
        }
        Thing::Pool(pool) => {
            let (name, count) = (&plant.resources[pool].name, plant.resources[pool].count);
            (Rule::Resources, format!("needs more of {name} than is free, out of {count}"))
        }
        Thing::Stock(material) => {
            (Rule::Stock, format!("takes more {} than is there", plant.materials[material].name))
        }
        Thing::Operation(operation) => {
            let name = &plant.operations[operation].name;
            (Rule::Conflict, format!("runs {name}, which is already running"))
        }
        Thing::Device(unit) => {
            let name = &plant.units[unit].name;
            (Rule::Conflict, format!("shares {name} with another operation"))
        }
        Thing::Valve { valve, open } => {
            let (own, other) = if open { ("open", "closed") } else { ("closed", "open") };
            let name = &plant.valves[valve];
            (Rule::Conflict, format!("needs {name} {own} while another operation needs it {other}"))
        }
        Thing::Ends => (Rule::Order, "starts before the work that it follows has ended".to_owned()),
        Thing::Turn => (Rule::Uninterrupted, "runs beside another step of its batch".to_owned()),
    };
    rule.broken(format!("at {now}, {} {problem}", state.listed.name(obstacle.run)))
}

fn at_unit(state: &PlantState, unit: &Unit, cause: Cause) -> (Rule, String) {
    let name = &unit.name;
    let who = |run: Option<usize>| run.map_or("another".to_owned(), |run| state.listed.name(run));
    match cause {
        Cause::Taken(holder, until) if until > state.now => {
            (Rule::OneBatch, format!("needs {name}, which {} holds until {until}", who(holder)))
        }
        Cause::Taken(holder, _) => (
            Rule::NoSwap,
            format!("needs {name}, and no order of the moves gets {} out first", who(holder)),
        ),
        Cause::TooSoon => (Rule::OneBatch, format!("holds {name}, which another run also needs")),
        Cause::Changeover(last, ready) => {
            let from = last.map(|last| format!(" from {}", state.listed.plant.load_name(last)));
            let from = from.unwrap_or_default();
            (Rule::Changeover, format!("enters {name}, whose changeover{from} lasts until {ready}"))
        }
        Cause::Worn => (Rule::Cleaning, format!("enters {name}, which is due for cleaning")),
        Cause::Unused => (Rule::Cleaning, format!("begins though {name} is clean")),
    }
}
