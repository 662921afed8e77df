//! Web Workers for the search. One is always kept warm, so that a restart costs nothing.

use std::cell::RefCell;
use std::rc::Rc;

use js_sys::Reflect;
use wasm_bindgen::prelude::*;
use web_sys::{Event, MessageEvent, Worker};

use crate::ui::spawning::{WorkerCode, end_worker};
use crate::ui::worker::messages::{Job, Report, Request, decode, encode};

/// Each has a memory of its own, so more would cost more than they gain.
const MOST_WORKERS: u32 = 4;

pub struct Workers {
    code: WorkerCode,
    /// The search, and then its helpers.
    busy: Rc<RefCell<Vec<Worker>>>,
    request: Option<Request>,
    idle: Vec<Worker>,
    on_message: Closure<dyn Fn(MessageEvent)>,
    on_error: Closure<dyn Fn(Event)>,
}

impl Workers {
    /// `listener` gets `None` for a crash.
    pub async fn load(listener: impl Fn(Option<Report>) + Copy + 'static) -> Result<Self, JsValue> {
        let busy = Rc::<RefCell<Vec<Worker>>>::default();
        let hearers = busy.clone();
        let on_message = move |event: MessageEvent| {
            let (data, sender) = (event.data(), event.target().map(JsValue::from));
            if !Reflect::has(&data, &"News".into()).unwrap_or(false) {
                return listener(decode(data).ok());
            }
            // As a job it reads the same, so it is passed on unread.
            let hearers = hearers.borrow();
            let others = hearers.iter().filter(|&worker| sender.as_ref() != Some(worker.as_ref()));
            others.for_each(|worker| drop(worker.post_message(&data)));
        };
        let mut workers = Self {
            code: WorkerCode::load().await?,
            busy,
            request: None,
            idle: Vec::new(),
            on_message: Closure::new(on_message),
            on_error: Closure::new(move |_| listener(None)),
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
        worker.set_onmessage(Some(self.on_message.as_ref().unchecked_ref()));
        worker.post_message(&encode(job))?;
        self.busy.borrow_mut().push(worker);
        if self.idle.is_empty() {
            self.idle.push(self.spawn()?);
        }
        Ok(())
    }

    pub fn kill(&mut self) {
        self.busy.take().iter().for_each(end_worker);
    }

    /// Keeps the worker of a search that has finished for the next one.
    pub fn recycle(&mut self) {
        let mut busy = self.busy.take().into_iter();
        self.idle.extend(busy.next());
        busy.for_each(|helper| end_worker(&helper));
    }

    fn spawn(&self) -> Result<Worker, JsValue> {
        let worker = self.code.spawn()?;
        // One that fails to load while idle would never answer, so it counts as a crash at once.
        worker.set_onerror(Some(self.on_error.as_ref().unchecked_ref()));
        Ok(worker)
    }

    /// Ends all workers, since any of them may be the one that crashed.
    pub fn kill_all(&mut self) {
        self.kill();
        self.idle.drain(..).for_each(|worker| end_worker(&worker));
    }
}
