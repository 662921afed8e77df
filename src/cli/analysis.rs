//! What `analyse` prints.

use std::collections::BTreeMap;

use index_vec::{Idx, IndexSlice};
use serde::Serialize;

use crate::analysis::{Analysis, Deadlock, PlaceInvariant, Reach, Solvable};
use crate::formats::{NodeNames, counted, one_line};
use crate::net::{Net, PlaceId, TransitionId};

/// How many deadlocks, and invariants of each kind, the text shows. The JSON has all invariants.
const DEADLOCKS_SHOWN: usize = 5;
const INVARIANTS_SHOWN: usize = 100;

type Weights<'a> = BTreeMap<&'a str, u64>;

#[derive(Serialize)]
struct Report<'a> {
    markings: Option<u64>,
    deadlocks: Option<u64>,
    bounded: Option<bool>,
    p_invariants: Option<Vec<Weights<'a>>>,
    t_invariants: Option<Vec<Weights<'a>>>,
}

pub fn json(names: &NodeNames, analysis: &Analysis) -> String {
    let Analysis { place_invariants, transition_invariants, reach, .. } = analysis;
    let report = Report {
        markings: reach.complete.then_some(reach.markings),
        deadlocks: reach.complete.then_some(reach.deadlocks),
        bounded: analysis.bounded,
        p_invariants: place_invariants.as_ref().map(|all| weights(&names.places, all)),
        t_invariants: transition_invariants.as_ref().map(|all| weights(&names.transitions, all)),
    };
    serde_json::to_string_pretty(&report).expect("a report has only text keys") + "\n"
}

fn weights<'a, I: Idx>(
    names: &'a IndexSlice<I, [String]>,
    invariants: &[Vec<(I, u64)>],
) -> Vec<Weights<'a>> {
    let named = |&(node, weight): &(I, u64)| (names[node].as_str(), weight);
    invariants.iter().map(|invariant| invariant.iter().map(named).collect()).collect()
}

pub fn text(net: &Net, names: &NodeNames, analysis: &Analysis) -> String {
    let place_invariants = analysis.place_invariants.as_deref().map(|all| {
        let equation = |invariant: &PlaceInvariant| {
            let held = |&(place, weight): &(PlaceId, u64)| {
                u128::from(weight) * u128::from(net.places[place].initial)
            };
            format!(
                "{} = {}",
                sum(&names.places, invariant),
                invariant.iter().map(held).sum::<u128>()
            )
        };
        all.iter().map(equation).collect()
    });
    let transition_invariants = (analysis.transition_invariants.as_deref())
        .map(|all| all.iter().map(|invariant| sum(&names.transitions, invariant)).collect());
    let sections = [
        reachability(names, analysis),
        deadlocks(names, &analysis.reach),
        goals(analysis),
        invariants("Place invariants", place_invariants),
        invariants("Transition invariants", transition_invariants),
    ];
    sections.iter().flatten().map(|line| one_line(line) + "\n").collect()
}

fn reachability(names: &NodeNames, analysis: &Analysis) -> Vec<String> {
    let reach = &analysis.reach;
    if let Some(pump) = &reach.pump {
        let growing: Vec<&str> = pump.places.iter().map(|&it| names.places[it].as_str()).collect();
        return vec![
            "Reachable markings, time ignored: infinitely many".to_owned(),
            format!("Bounded: no, tokens pile up in {}", growing.join(", ")),
            format!("  after: {}", sequence(names, &pump.way)),
            format!("  by repeating: {}", sequence(names, &pump.cycle)),
        ];
    }
    let bounded = match (analysis.bounded, reach.bounds.iter().max()) {
        (_, Some(most)) if reach.complete => format!("yes, no place holds more than {most}"),
        (Some(true), _) => "yes".to_owned(),
        _ => "unknown".to_owned(),
    };
    let limit = if reach.complete { "" } else { " before the search reached its limit" };
    vec![
        format!("Reachable markings, time ignored: {}{limit}", reach.markings),
        format!("Bounded: {bounded}"),
    ]
}

fn deadlocks(names: &NodeNames, reach: &Reach) -> Vec<String> {
    let describe = |Deadlock { marking, way }: &Deadlock| {
        let marked = marking.iter_enumerated().map(|(place, &tokens)| (place, tokens));
        let marked: Vec<_> = marked.filter(|&(_, tokens)| tokens > 0).collect();
        [
            format!("  at: {}", sum(&names.places, &marked)),
            format!("    after: {}", sequence(names, way)),
        ]
    };
    let among = if reach.complete { "" } else { " among the markings seen" };
    let nearest = reach.first_deadlocks.iter().take(DEADLOCKS_SHOWN).flat_map(describe);
    let more = reach.deadlocks.checked_sub(DEADLOCKS_SHOWN as u64).filter(|&more| more > 0);
    let more = more.map(|more| format!("  and {more} more"));
    std::iter::once(format!("Deadlocks: {}{among}", reach.deadlocks))
        .chain(nearest)
        .chain(more)
        .collect()
}

fn goals(Analysis { reach, equations, .. }: &Analysis) -> Vec<String> {
    if equations.is_empty() {
        return Vec::new();
    }
    let reached = match (reach.goals, reach.complete) {
        (0, true) => "unreachable",
        (0, false) => "not among the markings seen",
        _ => "reachable, time ignored",
    };
    let equations = equations.iter().zip(1..).map(|(equation, number)| {
        let verdict = match equation {
            Solvable::Yes(counts) => format!(
                "has a solution with {}, which is necessary for reaching it but not sufficient",
                counted(counts.iter().sum::<u64>() as usize, "firing")
            ),
            Solvable::No => "has no solution, so it cannot be reached".to_owned(),
            Solvable::Unknown => "was not decided".to_owned(),
        };
        format!("  the state equation of goal {number} {verdict}")
    });
    std::iter::once(format!("Goal: {reached}")).chain(equations).collect()
}

fn invariants(title: &str, all: Option<Vec<String>>) -> Vec<String> {
    let Some(all) = all else { return vec![format!("{title}: too many to find within the limit")] };
    let shown = all.iter().take(INVARIANTS_SHOWN).map(|line| format!("  {line}"));
    let more = (all.len() > INVARIANTS_SHOWN).then(|| "  --json lists the rest".to_owned());
    std::iter::once(format!("{title}: {}", all.len())).chain(shown).chain(more).collect()
}

fn sum<I: Idx>(names: &IndexSlice<I, [String]>, terms: &[(I, u64)]) -> String {
    let term = |&(node, weight): &(I, u64)| match weight {
        1 => names[node].clone(),
        _ => format!("{weight} × {}", names[node]),
    };
    if terms.is_empty() {
        "no tokens".to_owned()
    } else {
        terms.iter().map(term).collect::<Vec<_>>().join(" + ")
    }
}

fn sequence(names: &NodeNames, firings: &[TransitionId]) -> String {
    let names: Vec<&str> = firings.iter().map(|&it| names.transitions[it].as_str()).collect();
    if names.is_empty() { "no firing".to_owned() } else { names.join(" → ") }
}
