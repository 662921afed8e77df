//! Playing by hand: the net with what can fire, the chart so far, and how the run stands.

mod controls;
mod feedback;
mod hand;

use std::sync::Arc;

use leptos::prelude::*;

pub use hand::Hand;

use super::Classroom;
use super::asking::Asker;
use super::widgets::{heading, list, live, paragraph, sheet, table};
use crate::analysis::Standing;
use crate::formats::figure::Highlights;
use crate::net::view::Node;
use crate::net::{Run, TransitionId};
use crate::time::Value;
use crate::ui::stage::{Snapshot, derived};
use crate::ui::state::{AppState, Playback};
use crate::ui::worker::teach::{Question, Report};
use controls::{Controls, Moves};
use feedback::feedback;
use hand::Round;

/// What the parts of the view share.
#[derive(Clone, Copy)]
struct Table {
    hand: Hand,
    asker: Asker,
    enabled: Memo<Vec<TransitionId>>,
    /// The user has asked for the run to be finished, and the answer is yet to come.
    wants_finish: RwSignal<bool>,
    as_table: RwSignal<bool>,
}

#[component]
pub fn PlayView() -> impl IntoView {
    let (app, hand) = (expect_context::<AppState>(), expect_context::<Classroom>().hand);
    let enabled = Memo::new(move |_| {
        hand.round.get().map(|it| it.game.enabled(&it.compiled.net)).unwrap_or_default()
    });
    let (wants_finish, as_table) = Default::default();
    let table = Table { hand, asker: Asker::new(), enabled, wants_finish, as_table };
    let optimum = Memo::new(move |_| {
        app.is_optimal.get().then(|| app.solution.get().map(|best| best.schedule.value))?
    });
    table.look_ahead(app, optimum);
    let feedback = Memo::new(move |_| {
        let answer = table.asker.answer.get();
        hand.round
            .get()
            .map(|it| feedback(&it, optimum.get(), answer.as_deref()))
            .unwrap_or_default()
    });
    let playback = derived(move || playback(app, &*hand.round.get()?).map(Arc::new));
    let time =
        Signal::derive(move || hand.round.get().map_or(0.0, |it| it.game.position.now.to_f64()));
    let highlights = Signal::derive(move || {
        let goals = hand
            .round
            .get()
            .map(|it| Highlights::of_goals(&it.compiled.scenario, &it.compiled.net));
        Highlights { transitions: enabled.get(), ..goals.unwrap_or_default() }
    });
    let on_click = Callback::new(move |node: Node| {
        let found = node.transitions.iter().find(|id| enabled.read_untracked().contains(id));
        found.inspect(|&&id| _ = hand.play(&|game, net| game.fire(net, id)));
    });
    let words = live(move || {
        let feedback = feedback.get();
        vec![paragraph("headline", feedback.headline), list("waits", feedback.waits)]
    });
    view! {
        <section class="view by-hand" aria-label="Playing by hand">
            <div class="outlook" data-tone=move || feedback.read().tone aria-live="polite">{words}</div>
            <div class="view" hidden=as_table>
                <Snapshot playback time highlights on_click />
            </div>
            {move || as_table.get().then(|| hand.round.get().map(tables))}
            <Moves table />
            <Controls table />
        </section>
    }
}

impl Table {
    /// Asks for the best way on after each move, and takes it once the user wants that.
    fn look_ahead(self, app: AppState, optimum: Memo<Option<Value>>) {
        let last_way = StoredValue::new(None::<Run>);
        Effect::new(move |_| {
            self.asker.forget();
            let (round, floor) = (self.hand.round.get()?, optimum.get().unwrap_or_default());
            let is_open = round.standing == Standing::Open && !round.source.net.goals.is_empty();
            let best = app.solution.get_untracked().map(|best| best.run.clone());
            let known = best.into_iter().chain(last_way.get_value()).collect();
            let (so_far, now) = (round.game.run.clone(), round.game.position.now);
            let question = Question::Complete { so_far, now, floor, known };
            is_open.then(|| self.asker.ask(&round.source.text, question))
        });
        Effect::new(move || {
            self.hand.round.track();
            self.wants_finish.set(false);
        });
        Effect::new(move |_| {
            let answer = self.asker.answer.get()?;
            let way = match &*answer {
                Report::Completion(found) => found.best.as_ref().map(|(run, _)| run),
                _ => None,
            };
            last_way.set_value(way.cloned());
            self.wants_finish.get().then_some(())?;
            self.wants_finish.set(false);
            match way {
                Some(way) => self.hand.finish_as(way),
                None => app.notify("No way to finish from here is known."),
            }
            Some(())
        });
    }
}

/// Its axis is that of the best schedule until it outgrows it, so that bars stay where they are.
fn playback(app: AppState, round: &Round) -> Option<Playback> {
    let (run, now) = (round.game.run.clone(), round.game.position.now);
    let mut playback = Playback::so_far(round.compiled.clone(), run, now).ok()?;
    let best = app.solution.get().filter(|best| Arc::ptr_eq(&best.compiled, &round.source));
    let end = best.map(|best| best.schedule.makespan).unwrap_or_default();
    playback.chart.makespan = playback.chart.makespan.max(end);
    Some(playback)
}

/// What the canvases show.
fn tables(round: Arc<Round>) -> AnyView {
    let (lots, firings) = (round.game.position.lots.len(), round.game.run.firings.len());
    let same = round.clone();
    let lot = move |index: usize| {
        let lot = same.game.position.lots[index];
        let place = &same.compiled.net.places[lot.place];
        let due = place.max_wait.map(|wait| (lot.usable + wait).to_string());
        vec![
            place.name.clone(),
            lot.tokens.to_string(),
            lot.usable.to_string(),
            due.unwrap_or_default(),
        ]
    };
    let firing = move |index: usize| {
        let firing = round.game.run.firings[index];
        vec![
            firing.time.to_string(),
            round.compiled.net.transitions[firing.transition].name.clone(),
        ]
    };
    let parts = vec![
        heading("Tokens"),
        table(&["Place", "Tokens", "Usable from", "Must leave by"], lots, Arc::new(lot), None),
        heading("Firings"),
        table(&["Time", "Transition"], firings, Arc::new(firing), None),
    ];
    sheet("The run as tables", parts)
}
