//! A question about the scenario, put to a worker anew whenever either changes.

use std::sync::Arc;

use leptos::prelude::*;

use crate::ui::background::Background;
use crate::ui::state::{AppState, Compiled};
use crate::ui::worker::explore::{Job, Question, Report};
use crate::ui::worker::messages;

#[derive(Clone, Copy)]
pub struct Inquiry {
    /// `None` while the worker is busy.
    ending: RwSignal<Option<Result<(), String>>>,
}

impl Inquiry {
    /// `ask` is tracked, and should forget the last answer. `hear` gets each report with the
    /// compiled scenario that it is about.
    pub fn new(
        ask: impl Fn(&Compiled) -> Question + 'static,
        hear: impl Fn(Arc<Compiled>, Report) + Send + Sync + 'static,
    ) -> Self {
        Self::start(Box::new(ask), Callback::new(move |(compiled, report)| hear(compiled, report)))
    }

    fn start(
        ask: Box<dyn Fn(&Compiled) -> Question>,
        hear: Callback<(Arc<Compiled>, Report)>,
    ) -> Self {
        let app = expect_context::<AppState>();
        let (ending, asked) = (RwSignal::new(None), StoredValue::new(None::<Arc<Compiled>>));
        let background = Background::new(move |report| match (report, asked.get_value()) {
            (Ok(Report::Ended(ended)), _) => ending.set(Some(ended)),
            (Ok(report), Some(compiled)) => hear.run((compiled, report)),
            (Ok(_), None) => {}
            (Err(cause), _) => ending.set(Some(Err(cause))),
        });
        Effect::new(move || {
            asked.set_value(app.compiled.get());
            let Some(compiled) = asked.get_value() else {
                ending.set(Some(Err("there is no valid scenario".to_owned())));
                return background.stop();
            };
            ending.set(None);
            let job = Job { text: compiled.text.clone(), question: ask(&compiled) };
            background.start(&messages::Job::Explore(job));
        });
        Self { ending }
    }

    pub fn is_answered(self) -> bool {
        matches!(*self.ending.read(), Some(Ok(())))
    }

    pub fn has_failed(self) -> bool {
        matches!(*self.ending.read(), Some(Err(_)))
    }

    /// What to show until there is an answer.
    pub fn notice(self) -> AnyView {
        let words = move || match self.ending.get() {
            None => "Working…".to_owned(),
            Some(Ok(())) => String::new(),
            Some(Err(cause)) => format!("Nothing to show: {cause}."),
        };
        view! { <p class="empty" aria-live="polite">{words}</p> }.into_any()
    }
}
