//! What the tooltip of a node says.

use crate::formats::counted;
use crate::net::view::{Marking, Node, rounded};
use crate::ui::state::Compiled;

pub fn describe(compiled: &Compiled, node: &Node, marking: &Marking) -> Vec<String> {
    let Compiled { scenario, net, .. } = compiled;
    let mut lines = match (&node.places[..], &node.transitions[..]) {
        (&[place], []) => {
            let place = &net.places[place];
            let delay = Some(place.delay).filter(|delay| !delay.is_zero());
            let facts = [
                delay.map(|delay| format!("takes {}", scenario.spell_time(delay))),
                place.max_wait.map(|wait| format!("may then wait {}", scenario.spell_time(wait))),
                place.capacity_in_words().map(|most| format!("holds at most {most}")),
            ];
            [place.name.clone()].into_iter().chain(facts.into_iter().flatten()).collect()
        }
        ([], &[transition]) => {
            let at = &net.transitions[transition];
            let sides = ["from", "to", "unless"].into_iter().zip(net.sides_in_words(at));
            let sides = sides.filter(|(_, arcs)| !arcs.is_empty());
            let sides = sides.map(|(side, arcs)| format!("{side}: {arcs}"));
            [at.name.clone()].into_iter().chain(sides).collect()
        }
        ([], alike) => vec![format!("{} in one", counted(alike.len(), "transition"))],
        (places, _) => {
            vec![node.label.clone(), format!("stands for {}", counted(places.len(), "place"))]
        }
    };
    let level = marking.levels.iter().find(|level| node.places.contains(&level.place));
    lines.extend(level.map(|level| format!("has {} now", rounded(level.amount))));
    let tokens = usize::try_from(marking.tokens_in(&node.places)).unwrap_or(usize::MAX);
    lines.extend((tokens > 0).then(|| format!("has {} now", counted(tokens, "token"))));
    lines.retain(|line| !line.is_empty());
    lines
}
