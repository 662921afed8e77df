//! The tabs that rest on the reachable markings: their graph, the deadlocks and the bounds.

use std::sync::Arc;

use leptos::prelude::*;

use super::graph;
use super::session::{Focus, Session, firing_names, many, pending_sheet, place_names, place_sum};
use crate::analysis::{Deadlock, Pump, Reach, implied_bounds, waits};
use crate::net::{Net, PlaceId};
use crate::ui::teach::widgets::{findings, heading, list, live, paragraph, sheet, table};
use crate::ui::worker::teach::{Invariants, Report};

const WAITS_SHOWN: usize = 8;

/// Builds a tab from the markings, once there are any, and from whether their count has ended.
fn with_reach(
    session: Session,
    build: fn(Session, Arc<Reach>, bool) -> Vec<AnyView>,
) -> Vec<AnyView> {
    vec![live(move || match session.reach.answer.get().as_deref() {
        Some(Report::Reach { reach, is_last }) => build(session, Arc::new(reach.clone()), *is_last),
        other => pending_sheet(other),
    })]
}

/// Why figures that are not complete stop where they do.
fn caveat(reach: &Reach, is_last: bool) -> String {
    let seen = many(reach.markings, "marking");
    match (reach.complete, &reach.pump, is_last) {
        (true, ..) => "Time is ignored, so a timed run may never get to some markings.".to_owned(),
        (_, Some(_), _) => format!("The net is unbounded. This is from its first {seen} only."),
        (.., true) => {
            format!("The count stopped at its limit. This is from the first {seen} only.")
        }
        (.., false) => format!("Still counting. This is from the first {seen} only."),
    }
}

pub fn markings(session: Session) -> Vec<AnyView> {
    with_reach(session, |session, reach, is_last| {
        let net = &session.compiled().net;
        if let Some(pump) = &reach.pump {
            return unbounded(session, net, pump);
        }
        let at_least = if reach.complete { "" } else { "At least " };
        let goals = (!net.goals.is_empty()).then(|| format!(", {} at the goal", reach.goals));
        let summary = vec![
            heading(format!("{at_least}{}", many(reach.markings, "reachable marking"))),
            paragraph(
                "",
                format!(
                    "{at_least}{}{}.",
                    many(reach.deadlocks, "deadlock"),
                    goals.unwrap_or_default()
                ),
            ),
        ];
        let caveat = paragraph("muted", caveat(&reach, is_last));
        if reach.complete && reach.graph.markings.len() as u64 == reach.markings {
            return graph::explorable(session, reach, summary, caveat);
        }
        let apology = paragraph("muted", "That is too many to draw as a graph.");
        vec![sheet("Markings", summary.into_iter().chain([caveat, apology]).collect())]
    })
}

fn unbounded(session: Session, net: &Net, pump: &Pump) -> Vec<AnyView> {
    let focus =
        Focus { places: pump.places.clone(), transitions: pump.cycle.clone(), marking: None };
    session.light(move |_| Some(focus.clone()));
    let mut parts = vec![
        heading("Unbounded: infinitely many markings"),
        paragraph(
            "",
            format!("Tokens pile up in {}, time ignored.", place_names(net, &pump.places)),
        ),
    ];
    if !pump.way.is_empty() {
        parts.extend([paragraph("", "First fire:"), list("way", firing_names(net, &pump.way))]);
    }
    parts.extend([
        paragraph("", "This can repeat for ever:"),
        list("way", firing_names(net, &pump.cycle)),
    ]);
    vec![sheet("Markings", parts)]
}

fn marked(deadlock: &Deadlock) -> Vec<(PlaceId, u64)> {
    let all = deadlock.marking.iter_enumerated().map(|(place, &tokens)| (place, tokens));
    all.filter(|&(_, tokens)| tokens > 0).collect()
}

pub fn deadlocks(session: Session) -> Vec<AnyView> {
    with_reach(session, |session, reach, is_last| {
        let (compiled, kept) = (session.compiled(), reach.first_deadlocks.len());
        let title = match (reach.deadlocks, reach.complete) {
            (0, true) => "No deadlock".to_owned(),
            (0, false) => "No deadlock so far".to_owned(),
            (count, true) => many(count, "deadlock"),
            (count, false) => format!("At least {}", many(count, "deadlock")),
        };
        let nearest = if (kept as u64) < reach.deadlocks {
            format!(", of which the nearest {kept}")
        } else {
            String::new()
        };
        let mut parts =
            vec![heading(title + &nearest), paragraph("muted", caveat(&reach, is_last))];
        if kept == 0 {
            return vec![sheet("Deadlocks", parts)];
        }
        let (all, net_of) = (reach.clone(), compiled.clone());
        let row = move |index: usize| {
            let deadlock = &all.first_deadlocks[index];
            vec![place_sum(&net_of.net, &marked(deadlock)), deadlock.way.len().to_string()]
        };
        parts.push(table(
            &["Marking", "Firings away"],
            kept,
            Arc::new(row),
            Some((session.pick, 0)),
        ));
        let details = live(move || {
            let deadlock = &reach.first_deadlocks[session.pick.get().unwrap_or(0).min(kept - 1)];
            let waits = waits(&compiled.net, &|place| deadlock.marking[place], WAITS_SHOWN);
            let places = waits.iter().map(|wait| wait.place).collect();
            let transitions = deadlock.way.clone();
            session.focus.set(Focus { places, transitions, marking: Some(marked(deadlock)) });
            vec![
                heading("A shortest way in"),
                list("way", firing_names(&compiled.net, &deadlock.way)),
                list("waits", waits.iter().map(|wait| wait.in_words(&compiled.net)).collect()),
            ]
        });
        vec![sheet("Deadlocks", parts), findings(details)]
    })
}

pub fn bounds(session: Session) -> Vec<AnyView> {
    with_reach(session, |session, reach, is_last| {
        let (compiled, invariants) = (session.compiled(), session.invariants.answer.get());
        let implied = match invariants.as_deref() {
            Some(Report::Invariants(Invariants { places: Some(all), .. })) => {
                implied_bounds(&compiled.net, all)
            }
            _ => implied_bounds(&compiled.net, &[]),
        };
        let title = match (&reach.pump, reach.bounds.iter().max()) {
            (Some(_), _) => "Unbounded".to_owned(),
            (_, Some(1)) if reach.complete => "Safe: no place ever holds two tokens".to_owned(),
            (_, most) if reach.complete => {
                format!(
                    "Bounded: no place holds more than {}",
                    many(most.copied().unwrap_or(0), "token")
                )
            }
            _ if implied.iter().all(Option::is_some) => {
                "Bounded, as its invariants prove".to_owned()
            }
            _ => "Not known to be bounded".to_owned(),
        };
        let (count, caveat) =
            (compiled.net.places.len(), paragraph("muted", caveat(&reach, is_last)));
        session.light(move |pick| {
            Some(Focus { places: vec![pick.filter(|&it| it < count)?.into()], ..Focus::default() })
        });
        let row = move |index: usize| {
            let place = PlaceId::new(index);
            let seen = reach.bounds[place];
            let most = match &reach.pump {
                Some(pump) if pump.places.contains(&place) => "no limit".to_owned(),
                _ if reach.complete || implied[place] == Some(seen.into()) => seen.to_string(),
                _ => format!("at least {seen}"),
            };
            let allowed = implied[place].map(|most| most.to_string()).unwrap_or_default();
            vec![compiled.net.places[place].name.clone(), most, allowed]
        };
        let heads = ["Place", "Most tokens", "Invariants and capacity allow"];
        let table = table(&heads, count, Arc::new(row), Some((session.pick, 0)));
        vec![sheet("Bounds", vec![heading(title), caveat, table])]
    })
}
