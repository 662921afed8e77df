//! Connecting a board, and all the ways of stopping it.

use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::closure::Closure;

use super::serial::Port;
use super::station::Station;
use crate::control::Target;
use crate::control::board::{Connection, Wiring};
use crate::net::view::rounded;

/// In the tab's own storage, for as long as valves may be open. It outlives a reload or a discard.
const MAY_BE_OPEN: &str = "batchnet.valves-may-be-open";

impl Station {
    /// That of the page's scenario, for the chosen kind of board.
    pub fn wiring(self) -> Wiring {
        let compiled = self.app.compiled.get();
        let plant = compiled.as_ref().and_then(|compiled| compiled.scenario.plant());
        plant.map(|plant| Wiring::new(plant, self.protocol.get())).unwrap_or_default()
    }

    /// Only a click may call this.
    pub fn connect(self) {
        let protocol = self.protocol.get();
        spawn_local(async move {
            let port = match Port::choose(protocol).await {
                Ok(Some(port)) => port,
                Ok(None) => return,
                Err(cause) => return self.app.notify(format!("The port does not open: {cause}")),
            };
            if self.inner.read_value().port.is_some() {
                return port.close().await;
            }
            self.inner.write_value().port = Some(port.clone());
            self.protocol.set(protocol);
            let wiring = untrack(|| self.wiring());
            self.act(|rig, _| rig.board.open(protocol, wiring));
            let hear = |bytes: &[u8]| {
                self.act(|rig, now| rig.board.driver.iter_mut().for_each(|it| it.hear(bytes, now)));
            };
            port.listen(hear).await;
            self.inner.write_value().port = None;
            self.act(|rig, _| rig.board.lose());
            port.close().await;
        });
    }

    /// A simulation that has begun gives way to a new run, for the real plant is at its start.
    pub fn arm(self) {
        if self.status.read().target == Some(Target::Simulation) {
            self.new_run();
        }
        if self.setup.is_outdated.get() {
            return self.app.notify(
                "The plant has been edited since this run began. Undo that, or press New run.",
            );
        }
        let (wiring, speed) = (self.wiring(), self.real_time().unwrap_or(1.0));
        self.act(|rig, now| {
            rig.board.rewire(wiring);
            rig.arm(speed, now);
        });
    }

    pub fn stop(self) {
        self.act(|rig, now| rig.stop(now));
    }

    /// Stops, for a page that may not run again.
    fn shut_down(self) {
        let mut writes = None;
        self.act(|rig, now| {
            rig.stop(now);
            writes = rig.board.driver.as_mut().map(|driver| driver.shutdown_writes());
        });
        if let Some((port, (writes, pause))) = self.inner.read_value().port.clone().zip(writes) {
            spawn_local(async move { port.write_without_waiting(writes, pause).await });
        }
    }

    pub(super) fn install_stop_handlers(self) {
        let board = move || self.status.get_untracked().board;
        // A dialog can cover the button.
        window_event_listener(ev::keydown, move |event| {
            if event.key() == "Escape"
                && board().is_connected
                && (board().is_armed || !board().is_closed)
            {
                self.stop();
            }
        });
        window_event_listener_untyped("beforeunload", move |event| {
            let is_real = self.status.get_untracked().target == Some(Target::Board);
            if board().is_armed || (is_real && untrack(|| self.is_under_way())) {
                event.prevent_default();
                self.shut_down();
            }
        });
        window_event_listener_untyped("pagehide", move |_| self.shut_down());
        let on_freeze = Closure::<dyn Fn()>::new(move || self.shut_down());
        _ = document()
            .add_event_listener_with_callback("freeze", &on_freeze.into_js_value().into());
        self.remember_open_valves();
    }

    fn remember_open_valves(self) -> Option<()> {
        let storage = || window().session_storage().ok().flatten();
        if storage()?.get_item(MAY_BE_OPEN).ok()?.is_some() {
            self.act(|rig, _| rig.board = Connection::after_reload());
        }
        let may_be_open = Memo::new(move |_| {
            let board = &self.status.read().board;
            board.is_armed || (!board.is_closed && !board.words.is_empty())
        });
        Effect::new(move |_| match may_be_open.get() {
            true => storage()?.set_item(MAY_BE_OPEN, "").ok(),
            false => storage()?.remove_item(MAY_BE_OPEN).ok(),
        });
        Some(())
    }
}

/// A bar across the page, in every view, while a board is connected or its valves may be open.
#[component]
pub fn EmergencyStop() -> impl IntoView {
    let station = expect_context::<Station>();
    let board = Memo::new(move |_| station.status.read().board.clone());
    let words = Memo::new(move |_| {
        let status = station.status.read();
        let factor =
            station.real_time().map(|real| status.speed / real).filter(|_| status.board.is_armed);
        match factor.filter(|&factor| factor != 1.0).map(rounded) {
            Some(factor) => format!("{} It runs at {factor} times real time.", status.board.words),
            None => status.board.words.clone(),
        }
    });
    let is_connected = Memo::new(move |_| board.read().is_connected);
    let is_alarmed = move || {
        let board = board.read();
        board.trouble.is_some() || (board.can_arm && !board.is_closed)
    };
    view! {
        <section
            class="board-bar"
            aria-label="Valve board"
            class:armed=move || board.read().is_armed
            class:alarmed=is_alarmed
            hidden=move || words.read().is_empty()
        >
            <p aria-live="assertive">{words}</p>
            <button hidden=is_connected on:click=move |_| station.act(|rig, _| rig.board.dismiss())>"Dismiss"</button>
            <button
                class="emergency"
                title="Closes every valve (Escape)"
                hidden=move || !is_connected.get()
                on:click=move |_| station.stop()
            >
                "Emergency stop"
            </button>
        </section>
    }
}
