//! Loads what a first visit can do without: most of the code of the page and of its worker, and a
//! copy of the site for use offline. Code that is needed sooner is fetched by `static/rest.js`.

use std::cell::{Cell, OnceCell};

use js_sys::{Promise, Reflect};
use leptos::prelude::{document, window};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::{JsFuture, spawn_local};

/// A longer address holds a scenario that takes most of the code to show.
const SHORT_ADDRESS: usize = 2_000;

thread_local! {
    static HAS_BEGUN: Cell<bool> = const { Cell::new(false) };
    static OF_WORKER: OnceCell<JsValue> = const { OnceCell::new() };
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = compileRest)]
    fn compile_rest(address: &JsValue) -> Promise;

    #[wasm_bindgen(js_name = offerRest)]
    fn offer_rest(source: &JsValue);

    #[wasm_bindgen(catch, js_name = requireRest)]
    fn require_rest(first: &JsValue) -> Result<(), JsValue>;

    /// From `index.html`.
    #[wasm_bindgen(js_name = keepForOffline)]
    fn keep_for_offline();
}

/// Returns when the page may start. Only a plain first visit starts without the rest.
pub async fn prepare() {
    address("page").inspect(offer_rest);
    let fragment = window().location().hash().unwrap_or_default();
    let fragment = fragment.trim_end_matches("&embed=1");
    let is_plain = fragment.len() < SHORT_ADDRESS
        && !fragment.contains('&')
        && !fragment.starts_with("#lesson=");
    let copy = ["serviceWorker", "controller"]
        .into_iter()
        .try_fold(window().navigator().into(), |it, key| Reflect::get(&it, &key.into()));
    if !is_plain || copy.is_ok_and(|copy| copy.is_truthy()) {
        HAS_BEGUN.set(true);
        load().await;
    }
}

pub fn load_in_background() {
    if !HAS_BEGUN.replace(true) {
        spawn_local(load());
    }
}

/// Returns once the page's own part is there. What fails is tried again when it is needed.
async fn load() {
    if let Some(module) = compiled("page").await {
        offer_rest(&module);
        require_rest(&wasm_bindgen::exports()).ok();
    }
    spawn_local(async {
        if let Some(module) = compiled("worker").await {
            OF_WORKER.with(|rest| rest.set(module).ok());
        }
        keep_for_offline();
    });
}

/// What to offer a worker: the compiled module, or until that is there its address.
pub fn of_worker() -> Option<JsValue> {
    OF_WORKER.with(|rest| rest.get().cloned()).or_else(|| address("worker"))
}

/// A development build is not split, and has none.
fn address(program: &str) -> Option<JsValue> {
    let link = document().get_element_by_id(&format!("{program}-rest"))?;
    Reflect::get(&link, &"href".into()).ok()
}

async fn compiled(program: &str) -> Option<JsValue> {
    JsFuture::from(compile_rest(&address(program)?)).await.ok().filter(JsValue::is_truthy)
}
