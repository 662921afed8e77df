//! The lesson beside the views, and the list of all lessons.

use std::collections::BTreeSet;
use std::sync::Arc;

use leptos::prelude::*;
use leptos::task::spawn_local;

use super::Classroom;
use super::widgets::{button, group, live, paragraph};
use crate::analysis::Standing;
use crate::formats::lesson::{Evidence, LESSONS, Lesson, Verdict};
use crate::ui::link_state::value_of;
use crate::ui::site::load_lesson;
use crate::ui::state::AppState;

#[derive(Clone, Copy)]
struct Lessons {
    app: AppState,
    room: Classroom,
    /// Positions in `LESSONS`.
    current: RwSignal<Option<usize>>,
    done: RwSignal<BTreeSet<usize>>,
    lesson: RwSignal<Option<Result<Arc<Lesson>, String>>>,
}

#[component]
pub fn LessonPanel() -> impl IntoView {
    let (current, done, lesson) = Default::default();
    let lessons = Lessons { app: expect_context(), room: expect_context(), current, done, lesson };
    let lists = lessons.room.lists_lessons;
    lessons.app.link.bind(
        "lesson",
        move || Some(LESSONS[current.get()?].0.to_owned()),
        move |name| lessons.show(LESSONS.iter().position(|&(own, _)| Some(own) == name)),
    );
    let needs_editor = move || {
        !lists.get() && matches!(lesson.get(), Some(Ok(lesson)) if lesson.task.needs_editor())
    };
    let content = move || match (lists.get(), current.get(), lesson.get()) {
        (true, ..) => lessons.list(),
        (_, Some(number), Some(Ok(lesson))) => lessons.page(number, lesson),
        (_, Some(_), Some(Err(cause))) => vec![paragraph("", format!("Sorry, {cause}."))],
        _ => Vec::new(),
    };
    let close = move |_| if lists.get() { lists.set(false) } else { current.set(None) };
    view! {
        <aside
            class="lesson"
            aria-label="Lesson"
            tabindex="0"
            class:with-editor=needs_editor
            hidden=move || !lists.get() && current.get().is_none()
        >
            <button class="icon close" aria-label="Close the lesson" on:click=close />
            {live(content)}
        </aside>
    }
}

impl Lessons {
    fn show(self, number: Option<usize>) {
        self.current.set(number);
        self.lesson.set(None);
        let Some(number) = number else { return };
        self.room.lists_lessons.set(false);
        spawn_local(async move {
            let lesson = load_lesson(LESSONS[number].0).await;
            if self.current.get_untracked() == Some(number) {
                self.lesson.set(Some(lesson.map(Arc::new)));
            }
        });
    }

    /// As a new entry of the history, so that Back returns to what was open.
    fn open(self, number: usize) {
        let is_presenting = value_of(&self.app.link.lasting(), "present").is_some();
        let present = if is_presenting { "&present=1" } else { "" };
        self.app.link.follow(format!("lesson={}{present}", LESSONS[number].0));
    }

    fn list(self) -> Vec<AnyView> {
        let entry = |(number, (_, title)): (usize, (&str, &str))| {
            let tick = if self.done.read().contains(&number) { " ✓" } else { "" };
            button(format!("{}. {title}{tick}", number + 1), move || self.open(number))
        };
        vec![
            view! { <h2>"Lessons"</h2> }.into_any(),
            paragraph(
                "muted",
                "Each opens a scenario of its own. Yours stays, and Back returns to it.",
            ),
            group("contents", LESSONS.into_iter().enumerate().map(entry).collect()),
        ]
    }

    fn page(self, number: usize, lesson: Arc<Lesson>) -> Vec<AnyView> {
        let title = format!("{}. {}", number + 1, LESSONS[number].1);
        let text = group("text", lesson.text.split("\n\n").map(with_emphasis).collect());
        let (ask, moral) = (paragraph("ask", lesson.ask.clone()), lesson.moral.clone());
        // Once done it stays so, whatever the student tries next.
        let verdict = Memo::new(move |last: Option<&Verdict>| match last {
            Some(Verdict::Done) => Verdict::Done,
            _ => lesson.task.judge(&lesson.scenario, &self.app.text.read(), &self.evidence()),
        });
        Effect::new(move || {
            if verdict.get() == Verdict::Done {
                self.done.write().insert(number);
            }
        });
        let outcome = live(move || match verdict.get() {
            Verdict::Open => Vec::new(),
            Verdict::Missed(reason) => vec![paragraph("missed", reason)],
            Verdict::Done => vec![paragraph("done", format!("Done. {moral}"))],
        });
        let next = (number + 1 < LESSONS.len())
            .then(|| button("Next lesson", move || self.open(number + 1)));
        let buttons = [button("Start over", move || self.open(number))].into_iter().chain(next);
        vec![
            view! { <h2>{title}</h2> }.into_any(),
            text,
            view! { <div class="task">{ask}<div aria-live="polite">{outcome}</div></div> }
                .into_any(),
            group("toolbar", buttons.collect()),
        ]
    }

    fn evidence(self) -> Evidence {
        let round = self.room.hand.round.get();
        let solution = self.app.solution.get().filter(|_| self.app.is_optimal.get());
        Evidence {
            finished: round.as_ref().and_then(|it| Some((it.value()?.ok()?, it.is_helped()))),
            is_deadlocked: round.is_some_and(|round| round.standing == Standing::Deadlock),
            optimum: solution.map(|solution| solution.schedule.value),
            ..self.room.shown.get()
        }
    }
}

/// What stands between two pairs of stars is bold.
fn with_emphasis(text: &str) -> AnyView {
    let piece = |(piece, is_bold): (&str, bool)| match (piece.to_owned(), is_bold) {
        (piece, true) => view! { <b>{piece}</b> }.into_any(),
        (piece, false) => piece.into_any(),
    };
    let pieces = text.split("**").zip([false, true].into_iter().cycle()).map(piece).collect_view();
    view! { <p>{pieces}</p> }.into_any()
}
