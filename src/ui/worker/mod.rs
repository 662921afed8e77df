//! The worker's side of a search: a request comes in, and reports stream out.

pub mod messages;

use wasm_bindgen::prelude::*;
use web_time::{Duration, Instant};

use crate::net::{Run, compile};
use crate::scenario::{Error, Scenario};
use crate::schedule::Schedule;
use crate::search::{Budget, Observer, Progress, solve};
use messages::{Ending, Report, Request};

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = postMessage)]
    fn post_message(message: &JsValue);

    /// From `static/worker-loader.js`.
    #[wasm_bindgen(js_name = onRequest)]
    fn on_request(handler: &JsValue);
}

/// Answers each request that the page posts, one after the other.
pub fn serve_searches() {
    console_error_panic_hook::set_once();
    let handler = Closure::<dyn Fn(JsValue)>::new(|request| {
        let ending = messages::decode(request).map_err(Error::new).and_then(search);
        post(&ending.map_or_else(|error| Report::Refused(error.to_string()), Report::Ended));
    });
    on_request(&handler.into_js_value());
}

fn post(report: &Report) {
    post_message(&messages::encode(report));
}

fn search(request: Request) -> Result<Ending, Error> {
    let scenario = Scenario::parse(&request.text)?;
    let net = compile(&scenario)?;
    let mut reporter = Reporter { unsent: None, quiet_until: Instant::now() };
    let outcome = solve(&scenario, &net, request.engine, Budget::default(), &mut reporter)?;
    let best = outcome.schedule.map(|schedule| schedule.value);
    let progress =
        Progress { best, bound: outcome.bound, nodes: outcome.nodes, seconds: outcome.seconds };
    reporter.send(progress);
    Ok(Ending { status: outcome.status, cause: outcome.cause })
}

/// Passes on progress and better runs, but no faster than the page can draw them.
struct Reporter {
    unsent: Option<Run>,
    quiet_until: Instant,
}

impl Reporter {
    const PAUSE: Duration = Duration::from_millis(80);
    /// The page checks and lays out each run that it gets, which takes longer for a long one.
    const PAUSE_PER_FIRING: Duration = Duration::from_micros(50);

    fn send(&mut self, progress: Progress) {
        let run = self.unsent.take();
        if let Some(run) = &run {
            let pause = Self::PAUSE.max(Self::PAUSE_PER_FIRING * run.firings.len() as u32);
            self.quiet_until = Instant::now() + pause;
        }
        post(&Report::Progressed { progress, run });
    }
}

impl Observer for Reporter {
    fn improved(&mut self, schedule: &Schedule) {
        self.unsent = Some(schedule.run.clone());
    }

    fn progressed(&mut self, progress: Progress) {
        if Instant::now() >= self.quiet_until {
            self.send(progress);
        }
    }
}
