//! Keeps the screen and the tab awake while valves depend on them, and tells the time through a
//! sleep that happens all the same.

use std::cell::RefCell;
use std::rc::Rc;

use js_sys::{Date, Function, Object, Promise, Reflect};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

use super::serial::property;
use crate::control::board::Millis;

/// The date may be this far ahead of the steady clock by corrections alone.
const DRIFT: Millis = 1_000.0;

#[wasm_bindgen]
extern "C" {
    type WakeLock;
    #[wasm_bindgen(method)]
    fn request(this: &WakeLock, kind: &str) -> Promise;

    type Sentinel;
    #[wasm_bindgen(method)]
    fn release(this: &Sentinel) -> Promise;

    type LockManager;
    #[wasm_bindgen(method, js_name = request)]
    fn hold(this: &LockManager, name: &str, options: &Object, until: &JsValue) -> Promise;
}

/// A screen wake lock, and a Web Lock, with which Chrome neither freezes nor discards the tab.
/// They last until it is dropped. A browser may refuse either.
pub struct Awake {
    /// Settles the promise that both locks wait for.
    end: Option<Function>,
    on_return: Option<WindowListenerHandle>,
}

impl Awake {
    pub fn hold() -> Self {
        let end = Rc::new(RefCell::new(None));
        let ended = Promise::new(&mut |resolve, _| *end.borrow_mut() = Some(resolve));
        if let Some(locks) = property(&window().navigator(), "locks") {
            let (options, ended) = (Object::new(), ended.clone());
            _ = Reflect::set(&options, &"mode".into(), &"shared".into());
            let until = Closure::once_into_js(move || ended);
            let held =
                locks.unchecked_into::<LockManager>().hold("batchnet-valves", &options, &until);
            spawn_local(async move { drop(JsFuture::from(held).await) });
        }
        // The browser takes the wake lock back whenever the tab is hidden.
        let keep_screen_on = move || spawn_local(screen_on_until(ended.clone()));
        keep_screen_on();
        let on_return =
            window_event_listener_untyped("visibilitychange", move |_| keep_screen_on());
        Self { end: end.take(), on_return: Some(on_return) }
    }
}

async fn screen_on_until(ended: Promise) {
    let Some(lock) = property(&window().navigator(), "wakeLock") else { return };
    if let Ok(sentinel) = JsFuture::from(lock.unchecked_into::<WakeLock>().request("screen")).await
    {
        drop(JsFuture::from(ended).await);
        drop(JsFuture::from(sentinel.unchecked_into::<Sentinel>().release()).await);
    }
}

impl Drop for Awake {
    fn drop(&mut self) {
        self.end.take().inspect(|end| drop(end.call0(&JsValue::NULL)));
        self.on_return.take().into_iter().for_each(WindowListenerHandle::remove);
    }
}

/// The browser's steady clock, which on some systems stands still during sleep, with such gaps
/// added from the date.
#[derive(Default)]
pub struct WallClock {
    /// How far the date was ahead of the steady clock at the last look.
    lead: Option<Millis>,
    slept: Millis,
}

pub fn steady_time() -> Millis {
    window().performance().map_or(0.0, |performance| performance.now())
}

impl WallClock {
    pub fn now(&mut self) -> Millis {
        let steady = steady_time();
        let lead = Date::now() - steady;
        let gap = lead - self.lead.replace(lead).unwrap_or(lead);
        self.slept += if gap > DRIFT { gap } else { 0.0 };
        steady + self.slept
    }
}
