//! Work for a view, in a Web Worker of its own.

use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use super::client::{Client, Listener, Program, WorkerCode};
use super::worker::messages::{decode, encode};

/// Its worker ends with the component that made it.
#[derive(Clone, Copy)]
pub struct Background(StoredValue<Channel, LocalStorage>);

struct Channel {
    program: Program,
    worker: Option<Client>,
    unsent: Vec<JsValue>,
    listener: Listener,
    on_failure: Callback<&'static str>,
}

impl Background {
    pub fn new<Report: DeserializeOwned>(
        listener: impl Fn(Result<Report, String>) + Copy + Send + Sync + 'static,
    ) -> Self {
        Self::of(Program::Solver, listener)
    }

    /// An error says that the worker has failed. Its jobs are then lost.
    pub fn of<Report: DeserializeOwned>(
        program: Program,
        listener: impl Fn(Result<Report, String>) + Copy + Send + Sync + 'static,
    ) -> Self {
        let hear = move |report| untrack(|| listener(report));
        let on_failure = Callback::new(move |cause: &str| hear(Err(cause.to_owned())));
        let listener = Listener::new(|_| (), || ());
        let channel = Channel { program, worker: None, unsent: Vec::new(), listener, on_failure };
        let background = Self(StoredValue::new_local(channel));
        background.0.write_value().listener = Listener::new(
            move |event| hear(decode(event.data())),
            move || background.fail("the worker crashed"),
        );
        background
    }

    /// Starts a job in place of any that is running.
    pub fn start(self, job: &impl Serialize) {
        self.stop();
        self.send(job);
    }

    /// Starts a job after those before it, in the same worker.
    pub fn send(self, job: &impl Serialize) {
        self.0.update_value(|channel| channel.unsent.push(encode(job)));
        let Some(program) = self.0.try_with_value(|channel| channel.program) else { return };
        spawn_local(async move {
            let sent = WorkerCode::load(program).await.and_then(|code| {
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
            self.worker = Some(Client::spawn(code, &self.listener)?);
        }
        let Some(worker) = &self.worker else { return Ok(()) };
        self.unsent.drain(..).try_for_each(|job| worker.post(&job))
    }

    fn close(&mut self) {
        self.unsent.clear();
        self.worker = None;
    }
}
