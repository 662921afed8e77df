//! Connecting a board, and all the ways of stopping it.

use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::serial::Port;
use super::station::Station;
use crate::control::board::{Driver, Wiring};

const UNPLUGGED: &str = "The board was unplugged. If it has power, its valves stay as they were. \
                         Connect it, arm it and start to go on.";
const LEFT_OPEN: &str = "The board did not confirm that its valves are closed. Check them.";

impl Station {
    /// That of the scenario, for the chosen kind of board.
    pub fn wiring(self) -> Wiring {
        let picture = self.app.picture.get();
        let plant = picture.as_ref().and_then(|picture| picture.scenario.plant());
        plant.map(|plant| Wiring::new(plant, self.protocol.get())).unwrap_or_default()
    }

    /// Only a click may call this.
    pub fn connect(self) {
        let (protocol, wiring) = (self.protocol.get(), self.wiring());
        spawn_local(async move {
            let port = match Port::choose(protocol.baud()).await {
                Ok(Some(port)) => port,
                Ok(None) => return,
                Err(cause) => return self.app.notify(format!("The port does not open: {cause}")),
            };
            if self.inner.read_value().port.is_some() {
                return;
            }
            self.inner.write_value().port = Some(port.clone());
            self.port_trouble.set(None);
            self.act(|rig, _| rig.driver = Some(Driver::new(protocol, wiring)));
            let hear = |bytes: &[u8]| {
                self.act(|rig, now| rig.driver.iter_mut().for_each(|it| it.hear(bytes, now)));
            };
            port.listen(hear).await;
            self.lose_port();
        });
    }

    fn lose_port(self) {
        let was_meant = std::mem::take(&mut self.inner.write_value().is_hanging_up);
        let is_closed =
            self.face.with_untracked(|face| face.open.as_ref().is_some_and(|it| it.is_empty()));
        self.inner.write_value().port = None;
        self.act(|rig, now| rig.unplug(now));
        let trouble =
            if was_meant { Some(LEFT_OPEN).filter(|_| !is_closed) } else { Some(UNPLUGGED) };
        self.port_trouble.set(trouble.map(str::to_owned));
        trouble.inspect(|&trouble| self.note_alarm(trouble.to_owned()));
    }

    pub fn disconnect(self) {
        self.emergency_stop();
        self.inner.write_value().is_hanging_up = true;
    }

    pub fn emergency_stop(self) {
        self.act(|rig, now| rig.stop(now));
    }

    pub(super) fn guard_the_page(self) {
        let is_armed = move || self.face.with_untracked(|face| face.is_armed);
        // A dialog can cover the button.
        window_event_listener(ev::keydown, move |event| {
            if event.key() == "Escape" && is_armed() {
                self.emergency_stop();
            }
        });
        window_event_listener_untyped("beforeunload", move |event| {
            if is_armed() {
                self.emergency_stop();
                event.prevent_default();
            }
        });
        window_event_listener_untyped("pagehide", move |_| {
            let inner = self.inner.read_value();
            if let Some((port, driver)) = inner.port.as_ref().zip(inner.rig.driver.as_ref()) {
                port.write(&driver.farewell());
            }
        });
    }
}

/// A bar across the page, in every view, while a board is connected.
#[component]
pub fn EmergencyStop() -> impl IntoView {
    let station = expect_context::<Station>();
    let Station { face, port_trouble, .. } = station;
    let words = Memo::new(move |_| {
        let face = face.read();
        let valves = match face.open.as_ref().map(|open| open.len()) {
            Some(0) => "All valves are closed.",
            _ => "Valves may be open.",
        };
        match &face.alarm {
            _ if !face.is_connected => port_trouble.get().unwrap_or_default(),
            Some(alarm) => format!("The board has halted the run: {alarm}. {valves}"),
            None if face.is_armed => "Armed: the board follows the plant.".to_owned(),
            None if face.can_arm => format!("Connected, not armed. {valves}"),
            None => "Waiting for the board…".to_owned(),
        }
    });
    let is_connected = Memo::new(move |_| face.read().is_connected);
    let is_alarmed = Memo::new(move |_| !is_connected.get() || face.read().alarm.is_some());
    view! {
        <section
            class="board-bar"
            aria-label="Valve board"
            class:armed=move || face.read().is_armed
            class:alarmed=is_alarmed
            hidden=move || words.read().is_empty()
        >
            <p aria-live="assertive">{words}</p>
            <button hidden=is_connected on:click=move |_| port_trouble.set(None)>"Dismiss"</button>
            <button
                class="emergency"
                title="Closes every valve (Escape)"
                hidden=move || !is_connected.get()
                on:click=move |_| station.emergency_stop()
            >
                "Emergency stop"
            </button>
        </section>
    }
}
