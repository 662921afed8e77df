//! Web Workers for the search. One is always kept warm, so that a restart costs nothing.

use wasm_bindgen::prelude::*;
use web_sys::{Event, MessageEvent, Worker};

use crate::ui::spawning::{WorkerCode, end_worker};
use crate::ui::worker::messages::{Job, Report, Request, decode, encode};

pub struct Workers {
    code: WorkerCode,
    busy: Option<Worker>,
    idle: Vec<Worker>,
    on_message: Closure<dyn Fn(MessageEvent)>,
    on_error: Closure<dyn Fn(Event)>,
}

impl Workers {
    /// `listener` gets `None` for a crash.
    pub async fn load(listener: impl Fn(Option<Report>) + Copy + 'static) -> Result<Self, JsValue> {
        let mut workers = Self {
            code: WorkerCode::load().await?,
            busy: None,
            idle: Vec::new(),
            on_message: Closure::new(move |event: MessageEvent| {
                listener(decode(event.data()).ok())
            }),
            on_error: Closure::new(move |_| listener(None)),
        };
        workers.idle.push(workers.spawn()?);
        Ok(workers)
    }

    /// Starts a search in place of the one that is running.
    pub fn start(&mut self, request: &Request) -> Result<(), JsValue> {
        self.kill();
        let worker = self.idle.pop().map_or_else(|| self.spawn(), Ok)?;
        worker.set_onmessage(Some(self.on_message.as_ref().unchecked_ref()));
        worker.set_onerror(Some(self.on_error.as_ref().unchecked_ref()));
        worker.post_message(&encode(&Job::Solve(request.clone())))?;
        self.busy = Some(worker);
        if self.idle.is_empty() {
            self.idle.push(self.spawn()?);
        }
        Ok(())
    }

    pub fn kill(&mut self) {
        self.busy.take().inspect(end_worker);
    }

    /// Keeps a worker that has finished for the next search.
    pub fn recycle(&mut self) {
        self.idle.extend(self.busy.take());
    }

    fn spawn(&self) -> Result<Worker, JsValue> {
        let worker = self.code.spawn()?;
        // One that fails to load while idle would never answer, so it counts as a crash at once.
        worker.set_onerror(Some(self.on_error.as_ref().unchecked_ref()));
        Ok(worker)
    }

    /// Ends all workers, since any of them may be the one that crashed.
    pub fn kill_all(&mut self) {
        self.kill();
        self.idle.drain(..).for_each(|worker| end_worker(&worker));
    }
}
