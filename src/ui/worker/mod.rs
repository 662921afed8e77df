//! The worker's side: it does each job that the page posts, one after the other.

pub mod control;
pub mod explore;
#[cfg(feature = "web")]
pub mod import;
pub mod messages;
pub mod parts;
pub mod prepare;
mod solve;
pub mod teach;

use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

use messages::Job;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = postMessage)]
    fn post_message(message: &JsValue);

    /// From `static/worker-loader.js`.
    #[wasm_bindgen(js_name = onRequest)]
    fn on_request(handler: &JsValue);
}

/// Starts listening for jobs.
pub fn serve_jobs() {
    serve(|job| match job {
        Job::Solve(request) => solve::work(request, 0),
        Job::Help(request, rank) => solve::work(request, rank),
        Job::News(news) => solve::hear(news),
        Job::Explore(job) => explore::work(job, &post),
        Job::Teach(job) => teach::work(job, &post),
        Job::Control(job) => control::work(job, &post),
        Job::Prepare(job) => prepare::work(job, &post),
    });
}

fn serve<Job: DeserializeOwned + 'static>(work: fn(Job)) {
    console_error_panic_hook::set_once();
    let handler = Closure::<dyn Fn(JsValue)>::new(move |job| match messages::decode(job) {
        Ok(job) => work(job),
        Err(cause) => wasm_bindgen::throw_str(&cause),
    });
    on_request(&handler.into_js_value());
}

fn post<Report: Serialize>(report: &Report) {
    post_message(&messages::encode(report));
}
