//! One question at a time to a worker, with its latest answer as a signal.

use std::sync::Arc;

use leptos::prelude::*;

use crate::ui::background::Background;
use crate::ui::worker::messages;
use crate::ui::worker::teach::{Job, Question, Report};

#[derive(Clone, Copy)]
pub struct Asker {
    /// `None` until there is one to the latest question.
    pub answer: RwSignal<Option<Arc<Report>>>,
    is_busy: StoredValue<bool>,
    background: Background,
}

impl Asker {
    pub fn new() -> Self {
        let (answer, is_busy) = (RwSignal::new(None), StoredValue::new(false));
        let background = Background::new(move |report: Result<Report, String>| {
            let report = report.unwrap_or_else(Report::Refused);
            is_busy.set_value(matches!(report, Report::Reach { is_last: false, .. }));
            answer.set(Some(Arc::new(report)));
        });
        Self { answer, is_busy, background }
    }

    /// Asks about the scenario `text`, in place of any question that is still open.
    pub fn ask(self, text: &str, question: Question) {
        self.forget();
        self.is_busy.set_value(true);
        self.background.send(&messages::Job::Teach(Job { text: text.to_owned(), question }));
    }

    pub fn forget(self) {
        if std::mem::take(&mut *self.is_busy.write_value()) {
            self.background.stop();
        }
        self.answer.set(None);
    }
}
