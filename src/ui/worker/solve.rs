//! A search: a request comes in, and reports stream out. A long one asks for helpers, which are
//! further workers, and the page passes news between them.

use std::cell::RefCell;

use wasm_bindgen::prelude::*;
use web_time::{Duration, Instant};

use super::messages::{Ending, Report, Request};
use super::post;
use crate::net::{Run, compile};
use crate::scenario::{Error, Scenario};
use crate::schedule::{Outcome, Schedule};
use crate::search::{Budget, Flow, News, Observer, Problem, Progress, Search, explained, solve};

/// How often workers that search together tell and hear the news.
const NEWS_EVERY: Duration = Duration::from_millis(15);

thread_local! {
    static INBOX: RefCell<Vec<News>> = const { RefCell::new(Vec::new()) };
}

#[wasm_bindgen]
extern "C" {
    /// From `static/worker-loader.js`. A worker gets no message while it works.
    #[wasm_bindgen(js_name = letMessagesIn)]
    async fn let_messages_in();
}

pub fn hear(news: News) {
    INBOX.with_borrow_mut(|inbox| inbox.push(news));
}

/// `rank` is 0 for the search that the page shows, and counts its helpers.
pub fn work(request: Request, rank: u32) {
    INBOX.take();
    wasm_bindgen_futures::spawn_local(async move {
        let report = report(request, rank).await;
        if rank == 0 {
            post(&report.map_or_else(|error| Report::Refused(error.to_string()), Report::Ended));
        }
    });
}

async fn report(request: Request, rank: u32) -> Result<Ending, Error> {
    let scenario = Scenario::parse(&request.text)?;
    let (net, budget) = (compile(&scenario)?, Budget::default());
    let mut reporter = Reporter { unsent: None, quiet_until: Instant::now() };
    let outcome = if net.periods.is_some() {
        solve(&scenario, &net, request.engine, budget, &mut reporter)?
    } else {
        let problem = Problem::new(&scenario, &net, request.engine);
        let observer: &mut dyn Observer = if rank == 0 { &mut reporter } else { &mut () };
        let outcome = search(Search::new(&problem, budget, rank, observer)?, rank).await?;
        if rank == 0 { explained(&scenario, outcome, budget, &mut reporter) } else { outcome }
    };
    if rank == 0 {
        reporter.send(Progress::of(&outcome));
    }
    Ok(Ending { status: outcome.status, cause: outcome.cause })
}

async fn search(mut search: Search<'_>, rank: u32) -> Result<Outcome, Error> {
    let mut flow = Flow::Continue;
    while rank == 0 && flow == Flow::Continue && !search.wants_helpers() {
        flow = search.advance();
    }
    if rank == 0 && flow == Flow::Continue {
        post(&Report::WantsHelp);
    }
    while flow == Flow::Continue {
        let_messages_in().await;
        INBOX.take().into_iter().for_each(|news| search.hear(news));
        let until = Instant::now() + NEWS_EVERY;
        while flow == Flow::Continue && Instant::now() < until {
            flow = search.advance();
        }
        search.news().inspect(|news| post(&Report::News(news.clone())));
    }
    search.outcome()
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
