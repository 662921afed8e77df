//! Work that the page does by itself for a small scenario, and leaves to a worker for a large one.

mod checker;
mod importer;
mod reader;

use leptos::prelude::*;

pub use checker::Checker;
pub use importer::{Import, Importer};
pub use reader::Reader;

use super::background::Background;
use super::worker::messages;
use super::worker::parts::{Bulky, unpacked};
use super::worker::prepare::{Job, Question, Report};
use crate::scenario::Error;

/// Asks one question at a time, whose answer is a `T`.
pub struct Preparer<T: 'static> {
    worker: Background,
    asked: StoredValue<Option<Asked<T>>, LocalStorage>,
}

struct Asked<T> {
    so_far: Option<T>,
    on_answer: Box<dyn FnOnce(Result<T, Error>)>,
}

impl<T> Clone for Preparer<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Preparer<T> {}

impl<T: Bulky> Preparer<T> {
    pub fn new() -> Self {
        let asked = StoredValue::new_local(None::<Asked<T>>);
        let worker = Background::new(move |report| {
            let Some(mut now) = asked.try_update_value(Option::take).flatten() else { return };
            match (report, now.so_far.take()) {
                (Ok(Report::Head(head)), _) => now.so_far = Some(unpacked(&head)),
                (Ok(Report::Part(list, part)), Some(mut answer)) => {
                    answer.lists()[list].add_part(&part);
                    now.so_far = Some(answer);
                }
                (Ok(Report::Done), Some(answer)) => return (now.on_answer)(Ok(answer)),
                (Ok(Report::Refused(error)), _) => return (now.on_answer)(Err(error)),
                (Err(cause), _) => return (now.on_answer)(Err(Error::new(cause))),
                (Ok(_), None) => {}
            }
            asked.set_value(Some(now));
        });
        Self { worker, asked }
    }

    /// In place of any question that is open. `text` is the scenario.
    pub fn ask(
        self,
        text: &str,
        question: &Question,
        on_answer: impl FnOnce(Result<T, Error>) + 'static,
    ) {
        if self.is_busy() {
            self.stop();
        }
        self.asked.set_value(Some(Asked { so_far: None, on_answer: Box::new(on_answer) }));
        self.worker.send(&messages::Job::Prepare(Job::new(text, question)));
    }

    pub fn is_busy(self) -> bool {
        self.asked.read_value().is_some()
    }

    /// Ends the worker, which frees its memory.
    pub fn stop(self) {
        self.asked.set_value(None);
        self.worker.stop();
    }
}
