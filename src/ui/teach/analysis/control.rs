//! The tab that adds control places for a chosen run, and exports the result.

use std::sync::Arc;

use leptos::prelude::*;

use super::session::{Focus, Session, many, pending};
use crate::analysis::{Controlled, PartialWord, controlled};
use crate::formats::export::{Exported, altered_net, pnml};
use crate::formats::link;
use crate::net::{PlaceId, Run};
use crate::ui::browser::download;
use crate::ui::state::{AppState, Compiled};
use crate::ui::teach::asking::Asker;
use crate::ui::teach::widgets::{button, findings, group, heading, live, paragraph, sheet, table};
use crate::ui::teach::{Classroom, with_net};
use crate::ui::worker::teach::{Question, Report};

/// The net of a longer run would take the page too long to make and lay out.
const LONGEST_RUN: usize = 3_000;

pub fn places(session: Session) -> Vec<AnyView> {
    let app = expect_context::<AppState>();
    let round = expect_context::<Classroom>().hand.round.get_untracked();
    let played = round.filter(|it| matches!(it.value(), Some(Ok(_)))).map(|it| it.game.run.clone());
    let takes_played = RwSignal::new(false);
    vec![live(move || {
        let source = session.compiled();
        let best = || app.solution.get().filter(|best| Arc::ptr_eq(&best.compiled, &source));
        let (run, whose, other) = match played.clone().filter(|_| takes_played.get()) {
            Some(run) => (Some(run), "your run", "Use the best schedule"),
            None => {
                (best().map(|best| best.run.clone()), "the best schedule", "Use my run by hand")
            }
        };
        let switch =
            played.is_some().then(|| button(other, move || takes_played.update(|it| *it = !*it)));
        let lack = match run.as_ref().map(|run| synthesis(&source, run)) {
            Some(Ok(made)) => return untrack(|| shown(session, made, whose, switch)),
            Some(Err(reason)) => reason,
            None => "Control places hold a net to one run. There is no schedule yet.".to_owned(),
        };
        session.drawn.set(None);
        vec![sheet(
            "Control places",
            [paragraph("muted", lack)].into_iter().chain(switch).collect(),
        )]
    })]
}

fn synthesis(source: &Compiled, run: &Run) -> Result<Controlled, String> {
    if run.firings.len() > LONGEST_RUN {
        return Err(format!("Control places are made for runs of up to {LONGEST_RUN} firings."));
    }
    let replay = source.net.replay(run).map_err(|error| error.to_string())?;
    let word = PartialWord::new(&source.net, run, &replay);
    let mut net = source.net.at_rates(&run.rates).into_owned();
    net.rates.clear();
    let mut made = controlled(&net, &word);
    made.lay_out(&source.scenario);
    Ok(made)
}

fn shown(session: Session, made: Controlled, whose: &str, switch: Option<AnyView>) -> Vec<AnyView> {
    let (source, Controlled { net, origins, guards }) = (session.compiled(), made);
    let name = format!("{} with control places", source.scenario.name).trim().to_owned();
    let about = "The places in the top row leave this net one routing.".to_owned();
    let exported = altered_net(&source.scenario, &net, name, about);
    let copies = (origins.len() - source.net.transitions.len()) as u64;
    let compiled = with_net(&source, net);
    session.drawn.set(Some(compiled.clone()));
    let places: Vec<PlaceId> = guards.iter().map(|guard| guard.0).collect();
    session.light(move |pick| {
        let one = pick.and_then(|pick| places.get(pick)).map(|&place| vec![place]);
        Some(Focus { places: one.unwrap_or_else(|| places.clone()), ..Focus::default() })
    });
    let count = guards.len();
    let row = move |index: usize| {
        let (place, purpose) = &guards[index];
        vec![compiled.net.places[*place].name.clone(), purpose.clone()]
    };
    let split = match copies {
        0 => String::new(),
        _ => format!(
            " Splitting those that fire more than once adds {}.",
            many(copies, "transition")
        ),
    };
    let mut summary = vec![
        heading(many(count as u64, "control place")),
        paragraph("", format!("The net can now run only the partial word of {whose}.{split}")),
        check(&exported),
    ];
    summary.extend(
        exported.warnings.iter().map(|warning| paragraph("muted", format!("Note: {warning}."))),
    );
    summary.push(group("steps", exports(exported.text).into_iter().chain(switch).collect()));
    let table = table(&["Place", "Makes sure that"], count, Arc::new(row), Some((session.pick, 0)));
    vec![sheet("Control places", vec![table]), findings(summary.into_any())]
}

/// Counts the markings of the very file that is exported.
fn check(exported: &Exported) -> AnyView {
    let asker = Asker::new();
    asker.ask(&exported.text, Question::Reach);
    live(move || {
        vec![match asker.answer.get().as_deref() {
            Some(Report::Reach { reach, .. }) if reach.complete => {
                let (markings, dead) =
                    (many(reach.markings, "marking"), many(reach.deadlocks, "deadlock"));
                paragraph("", format!("It has {markings} and {dead}."))
            }
            Some(Report::Reach { is_last: true, .. }) => {
                paragraph("", "It has too many markings to count.")
            }
            other => pending(other),
        }]
    })
}

fn exports(text: String) -> Vec<AnyView> {
    let (app, text) = (expect_context::<AppState>(), StoredValue::new(text));
    let save = move |name: &str, content: Result<String, String>| {
        let refused = |_| "the browser refused the download".to_owned();
        if let Err(cause) = content.and_then(|it| download(name, it.as_bytes()).map_err(refused)) {
            app.notify(format!("{name} cannot be made: {cause}."));
        }
    };
    let as_pnml = move || {
        let compiled = Compiled::read(&text.read_value()).map_err(|error| error.to_string())?;
        let exported = pnml(&compiled.scenario, &compiled.net);
        exported.warnings.iter().for_each(|warning| app.notify(format!("Warning: {warning}.")));
        Ok(exported.text)
    };
    vec![
        button("Open as a net", move || app.link.follow(link::encode(&text.read_value()))),
        button("Save TOML", move || save("controlled.toml", Ok(text.get_value()))),
        button("Save PNML", move || save("controlled.pnml", as_pnml())),
    ]
}
