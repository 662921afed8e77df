//! Has a worker read files, one set at a time.

use leptos::prelude::*;

use crate::formats::import::{Options, Refusal};
use crate::scenario::Error;
use crate::ui::background::Background;
use crate::ui::client::Program;
use crate::ui::worker::import::{Job, Report, Upload};

type Receiver = Box<dyn FnOnce(Report)>;

#[derive(Clone, Copy)]
pub struct Importer {
    worker: Background,
    receiver: StoredValue<Option<Receiver>, LocalStorage>,
}

impl Importer {
    pub fn new() -> Self {
        let receiver = StoredValue::new_local(None::<Receiver>);
        let worker = Background::of(Program::Importer, move |report: Result<Report, String>| {
            let report = report.unwrap_or_else(|cause| Err(Error::new(cause).into()));
            let waiting = receiver.write_value().take();
            if let Some(receive) = waiting {
                receive(report);
            }
        });
        Self { worker, receiver }
    }

    /// In place of any reading that is under way.
    pub fn read(self, files: &[Upload], options: &Options, receive: impl FnOnce(Report) + 'static) {
        let name = files.first().map(|file| file.name.clone()).unwrap_or_default();
        let named = move |refusal: Refusal| match refusal.file.is_empty() {
            true => Refusal { file: name.into(), ..refusal },
            false => refusal,
        };
        self.receiver.set_value(Some(Box::new(|report| receive(report.map_err(named)))));
        self.worker.start(&Job { uploads: files.to_vec(), options: options.clone() });
    }

    pub fn cancel(self) {
        self.receiver.set_value(None);
        self.worker.stop();
    }
}
