//! A beat from a worker. A hidden tab's own timers can slow down to one a minute.

use js_sys::Array;
use wasm_bindgen::prelude::*;
use web_sys::{Url, Worker};

use crate::ui::browser::blob_url;

const SCRIPT: &str = "setInterval(() => postMessage(0), 10)";

/// It beats until it is dropped.
pub struct Ticker {
    worker: Worker,
    url: String,
}

impl Ticker {
    pub fn new(on_tick: &Closure<dyn Fn()>) -> Result<Self, JsValue> {
        let url = blob_url(&Array::of1(&SCRIPT.into()), "text/javascript")?;
        let worker = Worker::new(&url)?;
        worker.set_onmessage(Some(on_tick.as_ref().unchecked_ref()));
        Ok(Self { worker, url })
    }
}

impl Drop for Ticker {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.terminate();
        _ = Url::revoke_object_url(&self.url);
    }
}
