//! The tabs in which the user gives a number for some places: a goal, or what sensors read.

use index_vec::IndexVec;
use leptos::prelude::*;

use super::session::{Focus, Session, many, pending, place_names, sum, transition_sum};
use crate::analysis::{Broken, Faults, Solvable};
use crate::net::{Net, PlaceId, Want};
use crate::scenario::limits;
use crate::ui::teach::Classroom;
use crate::ui::teach::asking::Asker;
use crate::ui::teach::widgets::{
    button, findings, group, heading, list, live, pager, paragraph, sheet,
};
use crate::ui::worker::teach::{Question, Report};

const FIELDS_PER_PAGE: usize = 120;
const BROKEN_SHOWN: usize = 20;

/// What is typed for each place.
type Fields = RwSignal<IndexVec<PlaceId, String>>;
/// A place, its count, and whether a `+` follows that.
type Entry = (PlaceId, u32, bool);

fn blank(net: &Net) -> IndexVec<PlaceId, String> {
    net.places.iter().map(|_| String::new()).collect()
}

/// The fields that are not empty, or what is wrong with one.
fn entries(net: &Net, fields: Fields, allows_more: bool) -> Result<Vec<Entry>, String> {
    let entry = |(place, text): (PlaceId, &String)| {
        let digits = text.trim().strip_suffix('+').filter(|_| allows_more);
        let count = digits.unwrap_or(text).trim().parse().ok().filter(|&it| it <= limits::TOKENS);
        let name = &net.places[place].name;
        let wrong =
            || format!("“{text}” for {name} is not a whole number from 0 to {}.", limits::TOKENS);
        Ok((place, count.ok_or_else(wrong)?, digits.is_some()))
    };
    fields.read().iter_enumerated().filter(|(_, text)| !text.trim().is_empty()).map(entry).collect()
}

fn form(session: Session, fields: Fields, about: &'static str, presets: Vec<AnyView>) -> AnyView {
    let compiled = session.compiled();
    let (shown, pages) = pager("Places", compiled.net.places.len(), FIELDS_PER_PAGE);
    let field = move |place: PlaceId| {
        view! {
            <label class:lit=move || session.focus.read().places.contains(&place)>
                <input
                    prop:value=move || fields.read()[place].clone()
                    on:input=move |event| fields.write()[place] = event_target_value(&event)
                />
                {compiled.net.places[place].name.clone()}
            </label>
        }
        .into_any()
    };
    let inputs = live(move || shown.get().map(PlaceId::new).map(&field).collect());
    let top = group("toolbar", [paragraph("muted", about)].into_iter().chain(presets).collect());
    sheet("Tokens by place", vec![top, group("readings", vec![inputs]), pages])
}

fn marking_of(entries: &[Entry]) -> Option<Vec<(PlaceId, u64)>> {
    Some(
        entries
            .iter()
            .filter(|it| it.1 > 0)
            .map(|&(place, count, _)| (place, count.into()))
            .collect(),
    )
}

pub fn equation(session: Session) -> Vec<AnyView> {
    let of_goal = move || {
        let net = &session.compiled().net;
        let mut fields = blank(net);
        for &(place, want) in net.goals.first().into_iter().flatten() {
            fields[place] = match want {
                Want::Exactly(tokens) => tokens.to_string(),
                Want::AtLeast(tokens) => format!("{tokens}+"),
            };
        }
        fields
    };
    let (fields, asker) = (RwSignal::new(of_goal()), Asker::new());
    let wants = Memo::new(move |_| entries(&session.compiled().net, fields, true));
    Effect::new(move || match wants.get() {
        Ok(wants) => asker.ask(&session.compiled().text, Question::Equation(wants)),
        Err(_) => asker.forget(),
    });
    let verdict = live(move || {
        let (wants, answer) = (wants.get(), asker.answer.get());
        let mut focus =
            Focus { marking: wants.as_deref().ok().and_then(marking_of), ..Focus::default() };
        let parts = match (wants, answer.as_deref()) {
            (Err(wrong), _) => vec![paragraph("missed", wrong)],
            (_, Some(Report::Equation(Solvable::Yes(counts)))) => {
                let counts = counts.iter_enumerated().map(|(id, &count)| (id, count));
                let fired: Vec<_> = counts.filter(|&(_, count)| count > 0).collect();
                focus.transitions = fired.iter().map(|it| it.0).collect();
                vec![
                    heading("Not ruled out"),
                    paragraph(
                        "",
                        "M = M₀ + D x has a solution. That is necessary for reaching the goal, but not sufficient: no order of these firings may be possible.",
                    ),
                    paragraph(
                        "",
                        format!("x = {}", transition_sum(&session.compiled().net, &fired)),
                    ),
                ]
            }
            (_, Some(Report::Equation(Solvable::No))) => vec![
                heading("Unreachable"),
                paragraph(
                    "",
                    "M = M₀ + D x has no solution in whole numbers from 0 up, so no run can end like this.",
                ),
            ],
            (_, Some(Report::Equation(Solvable::Unknown))) => {
                vec![
                    heading("Not decided"),
                    paragraph("", "The equation is too large or too hard to solve here."),
                ]
            }
            (_, other) => vec![pending(other)],
        };
        session.focus.set(focus);
        parts
    });
    let presets = vec![
        button("The goal", move || fields.set(of_goal())),
        button("Clear", move || fields.set(blank(&session.compiled().net))),
    ];
    vec![
        form(session, fields, "Tokens at the end: 2, or 2+, or empty for any.", presets),
        findings(verdict),
    ]
}

pub fn faults(session: Session) -> Vec<AnyView> {
    let room = expect_context::<Classroom>();
    let initial =
        move || session.compiled().net.places.iter().map(|it| it.initial.to_string()).collect();
    let (fields, asker): (Fields, _) = (RwSignal::new(initial()), Asker::new());
    let seen = Memo::new(move |_| entries(&session.compiled().net, fields, false));
    Effect::new(move || {
        let (Ok(seen), compiled) = (seen.get(), session.compiled()) else { return asker.forget() };
        let mut readings: IndexVec<PlaceId, _> = compiled.net.places.iter().map(|_| None).collect();
        seen.into_iter().for_each(|(place, count, _)| readings[place] = Some(count.into()));
        asker.ask(&compiled.text, Question::Faults(readings));
    });
    let verdict = live(move || {
        let (seen, answer, compiled) = (seen.get(), asker.answer.get(), session.compiled());
        let marking = seen.as_deref().ok().and_then(marking_of);
        let (places, parts) = match (seen, answer.as_deref()) {
            (Err(wrong), _) => (Vec::new(), vec![paragraph("missed", wrong)]),
            (_, Some(Report::Faults(found))) => {
                (found.suspects.clone(), diagnosis(&compiled.net, found))
            }
            (_, other) => (Vec::new(), vec![pending(other)]),
        };
        room.shown.write().suspects =
            places.iter().map(|&it| compiled.net.places[it].name.clone()).collect();
        session.focus.set(Focus { places, marking, ..Focus::default() });
        parts
    });
    let played =
        room.hand.round.get_untracked().filter(|round| round.game.moves() > 0).map(|round| {
            button("As played by hand", move || {
                let tokens = |place| round.game.position.tokens(place).to_string();
                fields.set(round.compiled.net.places.indices().map(tokens).collect());
            })
        });
    let presets = [button("The start", move || fields.set(initial()))].into_iter().chain(played);
    vec![
        form(session, fields, "Tokens observed. Empty means no sensor.", presets.collect()),
        findings(verdict),
    ]
}

fn diagnosis(net: &Net, found: &Faults) -> Vec<AnyView> {
    if found.broken.is_empty() {
        let caution = "That does not rule out a fault: one that keeps every sum stays hidden.";
        return vec![heading("No invariant is broken"), paragraph("muted", caution)];
    }
    let line = |Broken { terms, expected, observed }: &Broken| {
        let terms =
            sum(&mut terms.iter().map(|&(place, weight)| (&*net.places[place].name, weight)));
        format!("{terms} must be {expected}, but the readings make {observed}")
    };
    let several = if found.several { "No single fault explains this. " } else { "" };
    let noun = if found.suspects.len() == 1 { "Suspect" } else { "Suspects" };
    vec![
        heading(many(found.broken.len() as u64, "broken invariant")),
        paragraph("missed", format!("{several}{noun}: {}", place_names(net, &found.suspects))),
        list("", found.broken.iter().take(BROKEN_SHOWN).map(line).collect()),
    ]
}
