//! Web Workers for the search. One is always kept warm, so that a restart costs nothing.

use js_sys::WebAssembly;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Event, MessageEvent, Worker};

use super::browser::fetch;
use crate::ui::worker::messages::{Report, Request, decode, encode};

pub struct Workers {
    module: JsValue,
    busy: Option<Worker>,
    idle: Vec<Worker>,
    on_message: Closure<dyn Fn(MessageEvent)>,
    on_error: Closure<dyn Fn(Event)>,
}

impl Workers {
    /// Compiles the search once, for all workers to come. `listener` gets `None` for a crash.
    pub async fn load(listener: impl Fn(Option<Report>) + Copy + 'static) -> Result<Self, JsValue> {
        let bytes = JsFuture::from(fetch("worker_bg.wasm").await?.array_buffer()?).await?;
        let mut workers = Self {
            module: JsFuture::from(WebAssembly::compile(&bytes)).await?,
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
        worker.post_message(&encode(request))?;
        self.busy = Some(worker);
        if self.idle.is_empty() {
            self.idle.push(self.spawn()?);
        }
        Ok(())
    }

    /// A searching worker hears no messages, so the way to stop it is to end it.
    pub fn kill(&mut self) {
        if let Some(worker) = self.busy.take() {
            worker.set_onmessage(None);
            worker.set_onerror(None);
            worker.terminate();
        }
    }

    /// Keeps a worker that has finished for the next search.
    pub fn recycle(&mut self) {
        self.idle.extend(self.busy.take());
    }

    fn spawn(&self) -> Result<Worker, JsValue> {
        let worker = Worker::new("worker-loader.js")?;
        // One that fails to load while idle would never answer, so it counts as a crash at once.
        worker.set_onerror(Some(self.on_error.as_ref().unchecked_ref()));
        worker.post_message(&self.module)?;
        Ok(worker)
    }

    /// Ends all workers, since any of them may be the one that crashed.
    pub fn kill_all(&mut self) {
        self.kill();
        for worker in self.idle.drain(..) {
            worker.set_onerror(None);
            worker.terminate();
        }
    }
}
