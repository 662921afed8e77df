//! Work for a view, in a Web Worker of its own.

use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;
use web_sys::{Event, MessageEvent, Worker};

use super::spawning::{WorkerCode, end_worker};
use super::worker::messages::{Job, decode, encode};

/// Its worker ends with the component that made it.
#[derive(Clone, Copy)]
pub struct Background(StoredValue<Channel, LocalStorage>);

struct Channel {
    worker: Option<Worker>,
    unsent: Vec<JsValue>,
    on_message: Closure<dyn Fn(MessageEvent)>,
    on_error: Closure<dyn Fn(Event)>,
    on_failure: Callback<&'static str>,
}

impl Background {
    /// An error says that the worker has failed. Its jobs are then lost.
    pub fn new<Report: DeserializeOwned>(
        listener: impl Fn(Result<Report, String>) + Copy + Send + Sync + 'static,
    ) -> Self {
        let hear = move |report| untrack(|| listener(report));
        let on_failure = Callback::new(move |cause: &str| hear(Err(cause.to_owned())));
        let background = Self(StoredValue::new_local(Channel {
            worker: None,
            unsent: Vec::new(),
            on_message: Closure::new(move |event: MessageEvent| hear(decode(event.data()))),
            on_error: Closure::new(|_| ()),
            on_failure,
        }));
        background.0.write_value().on_error =
            Closure::new(move |_| background.fail("the worker crashed"));
        background
    }

    /// Starts a job in place of any that is running.
    pub fn start(self, job: &Job) {
        self.stop();
        self.send(job);
    }

    /// Starts a job after those before it, in the same worker.
    pub fn send(self, job: &Job) {
        self.0.update_value(|channel| channel.unsent.push(encode(job)));
        spawn_local(async move {
            let sent = WorkerCode::load().await.and_then(|code| {
                self.0.try_update_value(|channel| channel.flush(&code)).unwrap_or(Ok(()))
            });
            if sent.is_err() {
                self.fail("the worker did not load (are you offline?)");
            }
        });
    }

    pub fn stop(self) {
        self.0.try_update_value(Channel::close);
    }

    fn fail(self, cause: &'static str) {
        self.stop();
        if let Some(on_failure) = self.0.try_with_value(|channel| channel.on_failure) {
            on_failure.run(cause);
        }
    }
}

impl Channel {
    fn flush(&mut self, code: &WorkerCode) -> Result<(), JsValue> {
        if self.worker.is_none() && !self.unsent.is_empty() {
            let worker = code.spawn()?;
            worker.set_onmessage(Some(self.on_message.as_ref().unchecked_ref()));
            worker.set_onerror(Some(self.on_error.as_ref().unchecked_ref()));
            self.worker = Some(worker);
        }
        let Some(worker) = &self.worker else { return Ok(()) };
        self.unsent.drain(..).try_for_each(|job| worker.post_message(&job))
    }

    fn close(&mut self) {
        self.unsent.clear();
        self.worker.take().inspect(end_worker);
    }
}

impl Drop for Channel {
    fn drop(&mut self) {
        self.close();
    }
}
