//! Splits an instant into parts whose orders do not bear on each other.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::moves::{Purpose, ThingId};
use super::state::PlantState;

/// The moves that one batch, task or cleaning makes in an instant, in their fixed order.
pub type Chain = Range<usize>;

pub fn split(state: &PlantState, instant: &[usize]) -> Vec<Vec<Chain>> {
    let (move_list, moves) = (state.move_list, &state.move_list.moves);
    let chain = |&first: &usize| {
        first..first + 1 + moves[first + 1..].iter().take_while(|step| step.follows).count()
    };
    let chains: Vec<Chain> = instant.iter().filter(|&&id| !moves[id].follows).map(chain).collect();

    let mut leaders: Vec<usize> = (0..chains.len()).collect();
    let mut first_user: FxHashMap<ThingId, usize> = FxHashMap::default();
    let scarce = |&thing: &ThingId| state.slots[thing].wanted > state.slots[thing].free;
    // Valves never run short, so a position is scarce when its opposite is wanted.
    let mut opposed: FxHashMap<ThingId, ThingId> = FxHashMap::default();
    for claim in instant.iter().flat_map(|&id| move_list.claims(moves[id].effect)) {
        if let Purpose::Against(opposite) = claim.purpose {
            opposed.insert(opposite, opposite.min(claim.thing));
        }
    }
    for (position, chain) in chains.iter().enumerate() {
        for step in &moves[chain.clone()] {
            let claims = move_list.claims(step.effect).iter().map(|claim| match claim.purpose {
                Purpose::Against(opposite) => Some(opposite.min(claim.thing)),
                _ => Some(claim.thing).filter(scarce),
            });
            let frees = (move_list.frees(step.effect).iter())
                .map(|&(thing, _)| opposed.get(&thing).copied().or(Some(thing).filter(scarce)));
            for thing in claims.chain(frees).flatten() {
                let other = leader(&mut leaders, *first_user.entry(thing).or_insert(position));
                let own = leader(&mut leaders, position);
                leaders[own.max(other)] = own.min(other);
            }
        }
    }

    let mut parts = vec![Vec::new(); chains.len()];
    for (position, chain) in chains.into_iter().enumerate() {
        parts[leader(&mut leaders, position)].push(chain);
    }
    parts.retain(|part| !part.is_empty());
    parts
}

fn leader(leaders: &mut [usize], mut member: usize) -> usize {
    while leaders[member] != member {
        leaders[member] = leaders[leaders[member]];
        member = leaders[member];
    }
    member
}
