//! Starts and ends Web Workers.

use std::cell::RefCell;

use js_sys::{Array, WebAssembly};
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::JsFuture;
use web_sys::Worker;

use super::browser::{blob_url, fetch};

thread_local! {
    static LOADED: RefCell<Option<WorkerCode>> = const { RefCell::new(None) };
}

/// It is loaded once and then stays in the tab, which so outlasts the network and its own release.
#[derive(Clone)]
pub struct WorkerCode {
    script_url: String,
    module: JsValue,
}

impl WorkerCode {
    pub async fn load() -> Result<Self, JsValue> {
        if let Some(code) = LOADED.with_borrow(Clone::clone) {
            return Ok(code);
        }
        let compiling = WebAssembly::compile(&bytes("worker_bg.wasm").await?);
        let scripts = Array::of2(&bytes("worker.js").await?, &bytes("worker-loader.js").await?);
        let script_url = blob_url(&scripts, "text/javascript")?;
        let code = Self { script_url, module: JsFuture::from(compiling).await? };
        LOADED.set(Some(code.clone()));
        Ok(code)
    }

    /// A worker that waits for jobs.
    pub fn spawn(&self) -> Result<Worker, JsValue> {
        let worker = Worker::new(&self.script_url)?;
        worker.post_message(&self.module)?;
        Ok(worker)
    }
}

/// A busy worker hears no messages, so the way to stop it is to end it.
pub fn end_worker(worker: &Worker) {
    worker.set_onmessage(None);
    worker.set_onerror(None);
    worker.terminate();
}

async fn bytes(path: &str) -> Result<JsValue, JsValue> {
    JsFuture::from(fetch(path).await?.array_buffer()?).await
}
