//! The page's end of a Web Worker: it starts one, posts jobs to it, and ends it.

use std::cell::RefCell;

use js_sys::{Array, WebAssembly};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Event, MessageEvent, Worker};

use super::browser::{blob_url, fetch_bytes};
use super::rest;

thread_local! {
    static LOADED: RefCell<[Option<WorkerCode>; 2]> = const { RefCell::new([None, None]) };
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Program {
    Solver,
    Importer,
}

/// It is loaded once and then stays in the tab, which so outlasts the network and its own release.
#[derive(Clone)]
pub struct WorkerCode {
    program: Program,
    script_url: String,
    module: JsValue,
}

/// It must outlive the clients that it listens to.
pub struct Listener {
    on_message: Closure<dyn Fn(MessageEvent)>,
    on_crash: Closure<dyn Fn(Event)>,
}

/// A busy worker hears no messages, so the way to stop it is to drop this.
pub struct Client {
    program: Program,
    worker: Worker,
}

impl WorkerCode {
    pub async fn load(program: Program) -> Result<Self, JsValue> {
        if let Some(code) = LOADED.with_borrow(|loaded| loaded[program as usize].clone()) {
            return Ok(code);
        }
        let name = if program == Program::Solver { "worker" } else { "importer" };
        let compiling = WebAssembly::compile(&fetch_bytes(&format!("{name}_bg.wasm")).await?);
        let scripts = Array::new();
        for script in [&format!("{name}.js"), "rest.js", "worker-loader.js"] {
            scripts.push(&fetch_bytes(script).await?);
        }
        let script_url = blob_url(&scripts, "text/javascript")?;
        let code = Self { program, script_url, module: JsFuture::from(compiling).await? };
        LOADED.with_borrow_mut(|loaded| loaded[program as usize] = Some(code.clone()));
        Ok(code)
    }
}

impl Listener {
    pub fn new(on_message: impl Fn(MessageEvent) + 'static, on_crash: impl Fn() + 'static) -> Self {
        Self { on_message: Closure::new(on_message), on_crash: Closure::new(move |_| on_crash()) }
    }
}

impl Client {
    /// A worker that waits for jobs. One that fails to load counts as a crash.
    pub fn spawn(code: &WorkerCode, listener: &Listener) -> Result<Self, JsValue> {
        let worker = Worker::new(&code.script_url)?;
        worker.set_onmessage(Some(listener.on_message.as_ref().unchecked_ref()));
        worker.set_onerror(Some(listener.on_crash.as_ref().unchecked_ref()));
        worker.post_message(&code.module)?;
        Ok(Self { program: code.program, worker })
    }

    pub fn post(&self, job: &JsValue) -> Result<(), JsValue> {
        // It may have arrived since the last job. A module is shared, so to post it costs nothing.
        if let Some(rest) = rest::of_worker().filter(|_| self.program == Program::Solver) {
            self.worker.post_message(&Array::of1(&rest))?;
        }
        self.worker.post_message(job)
    }

    pub fn has_sent(&self, message: &MessageEvent) -> bool {
        message.target().as_ref() == Some(self.worker.as_ref())
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
    }
}
