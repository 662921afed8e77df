//! The panel for a board: connecting, arming, testing, and the bytes on the wire.

use leptos::prelude::*;

use super::fields::{Limits, button, choice, number};
use super::station::Station;
use super::{serial, wiring};
use crate::control::board::{Parity, Protocol, Traffic, hex};
use crate::time::Decimal;
use crate::ui::browser::download;

const BAUDS: [u32; 7] = [2_400, 4_800, 9_600, 19_200, 38_400, 57_600, 115_200];
const PARITIES: [(Parity, &str); 4] = [
    (Parity::None, "None (8N1)"),
    (Parity::Even, "Even (8E1)"),
    (Parity::Odd, "Odd (8O1)"),
    (Parity::TwoStopBits, "None (8N2)"),
];
const TRAFFIC_SHOWN: usize = 30;

pub fn valves(station: Station) -> AnyView {
    if !serial::is_supported() {
        let words = "This browser has no WebSerial, so it cannot drive a board. Chrome and Edge on a \
                     computer have it, on pages served by HTTPS or from localhost. The simulation \
                     works without it.";
        return view! { <p>{words}</p> }.into_any();
    }
    let Station { status, protocol, .. } = station;
    let is_connected = Memo::new(move |_| status.read().board.is_connected);
    let is_armed = station.app.locked;
    let is_firmata = Memo::new(move |_| protocol.get() == Protocol::Firmata);
    let kinds = ["Modbus RTU relays", "Arduino with Firmata"].map(str::to_owned).to_vec();
    let choose_kind =
        move |at: usize| protocol.set([Protocol::USUAL_MODBUS, Protocol::Firmata][at]);
    let kind = choice("Board", kinds, usize::from(is_firmata.get_untracked()), choose_kind);
    let wiring = Memo::new(move |_| station.wiring());
    let has_outputs = Signal::derive(move || !wiring.read().outputs.is_empty());
    let link = move || match is_connected.get() {
        false => button("Connect…", has_outputs, move || station.connect()),
        true => button("Disconnect", Signal::stored(true), move || {
            station.act(|rig, now| rig.disconnect(now))
        }),
    };
    let toggle = move |_| if is_armed.get() { station.stop() } else { station.arm() };
    let can_test = Signal::derive(move || status.read().can_try_valves);
    let warning = |words: String| view! { <p class="warning">{words}</p> };
    let frame = |it: &Traffic| {
        format!("{:.3} {} {}\n", it.time / 1e3, if it.is_sent { '→' } else { '←' }, hex(&it.bytes))
    };
    view! {
        <p class="warning" hidden=is_connected>
            "For teaching rigs only. These boards have no watchdog: if this tab dies, the valves stay as they are."
            {move || is_firmata.get().then_some(" An Arduino boots with its pins low, which switches active-low relays on.")}
        </p>
        {move || wiring.read().warnings(protocol.get()).into_iter().map(warning).collect_view()}
        <fieldset disabled=is_connected>
            {kind}
            {move || (!is_firmata.get() && !is_connected.get()).then(|| modbus_settings(protocol))}
        </fieldset>
        <section>
            {link}
            <button class="arm" disabled=move || !is_armed.get() && !status.read().board.can_arm on:click=toggle>
                {move || if is_armed.get() { "Disarm" } else { "Arm" }}
            </button>
            <span title="Once armed: opens each output in turn, for a second">
                {button("Test my board", can_test, move || station.act(|rig, _| rig.test_board()))}
            </span>
        </section>
        {test_report(station)}
        <details>
            <summary>"Bytes on the wire"</summary>
            <p class="muted">"Routine polls are left out."</p>
            <pre>{move || station.traffic.read().iter().rev().take(TRAFFIC_SHOWN).map(frame).collect::<String>()}</pre>
        </details>
        {wiring::table(station, wiring)}
    }
    .into_any()
}

fn modbus_settings(protocol: RwSignal<Protocol>) -> AnyView {
    let Protocol::Modbus { unit, baud, parity } = protocol.get_untracked() else {
        return ().into_any();
    };
    let change = move |new: (Option<u8>, Option<u32>, Option<Parity>)| {
        if let Protocol::Modbus { unit, baud, parity } = &mut *protocol.write() {
            (*unit, *baud, *parity) =
                (new.0.unwrap_or(*unit), new.1.unwrap_or(*baud), new.2.unwrap_or(*parity));
        }
    };
    let enter = Callback::new(move |unit: Option<Decimal>| {
        change((unit.map(|it| it.to_f64() as u8), None, None))
    });
    let baud_at = BAUDS.iter().position(|&it| it == baud).unwrap_or(0);
    let parity_at = PARITIES.iter().position(|it| it.0 == parity).unwrap_or(0);
    // Address 0 is for broadcasts, which no board answers.
    let address = number(
        "Address".to_owned(),
        Signal::stored(unit.to_string()),
        Limits::whole(1, 255),
        enter,
    );
    view! {
        {choice("Baud", BAUDS.map(|it| it.to_string()).to_vec(), baud_at, move |at| change((None, Some(BAUDS[at]), None)))}
        {choice("Parity", PARITIES.map(|it| it.1.to_owned()).to_vec(), parity_at, move |at| change((None, None, Some(PARITIES[at].0))))}
        <label title="LC Technology's boards come with 255"><span>"Address"</span>{address}</label>
    }
    .into_any()
}

fn test_report(station: Station) -> impl IntoView {
    let report = Memo::new(move |_| station.status.read().test.clone());
    let save = move || {
        let lines = report.get().map(|report| report.lines).unwrap_or_default();
        if download("board-test.txt", (lines.join("\n") + "\n").as_bytes()).is_err() {
            station.app.notify("The browser refused the download");
        }
    };
    move || {
        let report = report.get()?;
        let (is_over, has_failed) = (report.verdict.is_some(), report.verdict == Some(false));
        let latest = report.lines.last().cloned().unwrap_or_default();
        Some(view! {
            <div class="board-test" role="group" aria-label="Board test">
                <p class:alarm=has_failed>{(!is_over).then_some("Testing… ")}{latest}"."</p>
                <details hidden=!is_over>
                    <summary>"What it saw"</summary>
                    <pre>{report.lines.join("\n")}</pre>
                    {button("Save the report", Signal::stored(true), save)}
                </details>
            </div>
        })
    }
}
