//! The worker's side: it does each job that the page posts, one after the other.

pub mod control;
pub mod explore;
pub mod messages;
pub mod parts;
pub mod prepare;
mod solve;
pub mod teach;

use serde::Serialize;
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
    console_error_panic_hook::set_once();
    let handler = Closure::<dyn Fn(JsValue)>::new(|job| match messages::decode(job) {
        Ok(Job::Solve(request)) => solve::work(request, 0),
        Ok(Job::Help(request, rank)) => solve::work(request, rank),
        Ok(Job::News(news)) => solve::hear(news),
        Ok(Job::Explore(job)) => explore::work(job, &post),
        Ok(Job::Teach(job)) => teach::work(job, &post),
        Ok(Job::Control(job)) => control::work(job, &post),
        Ok(Job::Prepare(job)) => prepare::work(job, &post),
        Err(cause) => wasm_bindgen::throw_str(&cause),
    });
    on_request(&handler.into_js_value());
}

fn post<Report: Serialize>(report: &Report) {
    post_message(&messages::encode(report));
}
