//! Web Workers for the search. One is always kept warm, so that a restart costs nothing.

use std::cell::RefCell;
use std::rc::Rc;

use js_sys::Reflect;
use wasm_bindgen::prelude::*;
use web_sys::MessageEvent;

use crate::ui::client::{Client, Listener, Program, WorkerCode};
use crate::ui::worker::messages::{Job, Report, Request, decode, encode};

/// Each has a memory of its own, so more would cost more than they gain.
const MOST_WORKERS: u32 = 4;

pub struct Workers {
    code: WorkerCode,
    /// The search, and then its helpers.
    busy: Rc<RefCell<Vec<Client>>>,
    request: Option<Request>,
    idle: Vec<Client>,
    listener: Listener,
}

impl Workers {
    /// `listener` gets `None` for a crash.
    pub async fn load(listener: impl Fn(Option<Report>) + Copy + 'static) -> Result<Self, JsValue> {
        let busy = Rc::<RefCell<Vec<Client>>>::default();
        let hearers = Rc::downgrade(&busy);
        let on_message = move |event: MessageEvent| {
            let data = event.data();
            if !Reflect::has(&data, &"News".into()).unwrap_or(false) {
                return listener(decode(data).ok());
            }
            // As a job it reads the same, so it is passed on unread.
            let Some(hearers) = hearers.upgrade() else { return };
            for other in hearers.borrow().iter().filter(|worker| !worker.has_sent(&event)) {
                other.post(&data).ok();
            }
        };
        let mut workers = Self {
            code: WorkerCode::load(Program::Solver).await?,
            busy,
            request: None,
            idle: Vec::new(),
            listener: Listener::new(on_message, move || listener(None)),
        };
        workers.idle.push(workers.spawn()?);
        Ok(workers)
    }

    /// Starts a search in place of the one that is running.
    pub fn start(&mut self, request: &Request) -> Result<(), JsValue> {
        self.kill();
        self.request = Some(request.clone());
        self.employ(&Job::Solve(request.clone()))
    }

    /// Gives the search the other cores. It goes on alone if they cannot be had.
    pub fn help(&mut self) {
        let cores = leptos::prelude::window().navigator().hardware_concurrency() as u32;
        let Some(request) = self.request.take() else { return };
        (1..cores.min(MOST_WORKERS))
            .try_for_each(|rank| self.employ(&Job::Help(request.clone(), rank)))
            .ok();
    }

    fn employ(&mut self, job: &Job) -> Result<(), JsValue> {
        let worker = self.idle.pop().map_or_else(|| self.spawn(), Ok)?;
        worker.post(&encode(job))?;
        self.busy.borrow_mut().push(worker);
        if self.idle.is_empty() {
            self.idle.push(self.spawn()?);
        }
        Ok(())
    }

    pub fn kill(&mut self) {
        self.busy.take();
    }

    /// Keeps the worker of a search that has finished for the next one.
    pub fn recycle(&mut self) {
        self.idle.extend(self.busy.take().into_iter().next());
    }

    fn spawn(&self) -> Result<Client, JsValue> {
        Client::spawn(&self.code, &self.listener)
    }

    /// Ends all workers, since any of them may be the one that crashed.
    pub fn kill_all(&mut self) {
        self.kill();
        self.idle.clear();
    }
}
