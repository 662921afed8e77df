//! The panel for a board: connecting, wiring, testing by hand, and the bytes on the wire.

use leptos::prelude::*;

use super::fields::{button, choice, number};
use super::serial;
use super::station::Station;
use crate::control::board::{Protocol, Traffic, hex};
use crate::formats::edit::{Draft, Node, Path};
use crate::scenario::{Device, Wire, limits};

pub const USUAL_MODBUS: Protocol = Protocol::Modbus { unit: 1, baud: 9_600 };
const BAUDS: [u32; 7] = [2_400, 4_800, 9_600, 19_200, 38_400, 57_600, 115_200];
const TRAFFIC_SHOWN: usize = 30;

pub fn valves(station: Station) -> AnyView {
    if !serial::is_supported() {
        let words = "This browser has no WebSerial, so it cannot drive a board. Chrome and Edge on a \
                     computer have it, on pages served by HTTPS or from localhost. The simulation \
                     works without it.";
        return view! { <p>{words}</p> }.into_any();
    }
    let Station { face, protocol, .. } = station;
    let is_connected = Memo::new(move |_| face.read().is_connected);
    let is_firmata = Memo::new(move |_| protocol.get() == Protocol::Firmata);
    let kinds = ["Modbus RTU relays", "Arduino with Firmata"].map(str::to_owned).to_vec();
    let choose_kind = move |at: usize| protocol.set([USUAL_MODBUS, Protocol::Firmata][at]);
    let kind = choice("Board", kinds, is_firmata.get_untracked().into(), choose_kind);
    let outputs = Memo::new(move |_| station.wiring().outputs);
    let has_outputs = Signal::derive(move || !outputs.read().is_empty());
    // The rows outlast a change of channel, and so does the focus.
    let names = Memo::new(move |_| {
        let picture = station.app.picture.get();
        let plant = picture.as_ref().and_then(|picture| picture.scenario.plant());
        let name = |wire: &Wire<Device>| Some(plant?.device_name(wire.to).to_owned());
        outputs.read().iter().filter_map(name).collect::<Vec<_>>()
    });
    let link = move || match is_connected.get() {
        false => button("Connect…", has_outputs, move || station.connect()),
        true => button("Disconnect", Signal::stored(true), move || station.disconnect()),
    };
    let toggle = move |_| {
        let wiring = station.wiring();
        station.act(|rig, now| if rig.is_armed() { rig.stop(now) } else { rig.arm(wiring) });
    };
    let rows = move || {
        let row = |(at, name): (usize, String)| output(station, outputs, at, &name);
        names.get().into_iter().enumerate().map(row).collect_view()
    };
    let frame = |it: &Traffic| {
        format!("{:.3} {} {}\n", it.time / 1e3, if it.is_sent { '→' } else { '←' }, hex(&it.bytes))
    };
    view! {
        <p class="warning">
            "For teaching rigs only. These boards have no watchdog: if this tab dies, the valves stay as they are."
            {move || is_firmata.get().then_some(" An Arduino boots with its pins low, which switches active-low relays on.")}
        </p>
        <fieldset disabled=is_connected>
            {kind}
            {move || (!is_firmata.get()).then(|| modbus_settings(protocol))}
        </fieldset>
        <section>
            {link}
            <button class="arm" disabled=move || !face.read().is_armed && !face.read().can_arm on:click=toggle>
                {move || if face.read().is_armed { "Disarm" } else { "Arm" }}
            </button>
        </section>
        <details>
            <summary>"Bytes on the wire"</summary>
            <pre>{move || station.traffic.read().iter().rev().take(TRAFFIC_SHOWN).map(frame).collect::<String>()}</pre>
        </details>
        <table aria-label="Outputs">
            <thead><tr><th>"Output"</th><th>"Channel"</th><th>"Invert"</th><th>"Test"</th></tr></thead>
            <tbody>{rows}</tbody>
        </table>
    }
    .into_any()
}

fn modbus_settings(protocol: RwSignal<Protocol>) -> AnyView {
    let Protocol::Modbus { unit, baud } = protocol.get_untracked() else { return ().into_any() };
    let change = move |new_unit: Option<u8>, new_baud: Option<u32>| {
        if let Protocol::Modbus { unit, baud } = &mut *protocol.write() {
            (*unit, *baud) = (new_unit.unwrap_or(*unit), new_baud.unwrap_or(*baud));
        }
    };
    // Address 0 is for broadcasts, which no board answers.
    let enter = Callback::new(move |text: String| {
        text.parse()
            .ok()
            .filter(|&unit| unit > 0)
            .inspect(|&unit| change(Some(unit), None))
            .is_some()
    });
    let chosen = BAUDS.iter().position(|&it| it == baud).unwrap_or(0);
    view! {
        {choice("Baud", BAUDS.map(|it| it.to_string()).to_vec(), chosen, move |at| change(None, Some(BAUDS[at])))}
        <label><span>"Address"</span>{number("Address".to_owned(), Signal::stored(unit.to_string()), enter)}</label>
    }
    .into_any()
}

fn output(station: Station, outputs: Memo<Vec<Wire<Device>>>, at: usize, name: &str) -> AnyView {
    let (face, wire) = (station.face, move || outputs.read().get(at).cloned());
    let channel =
        Signal::derive(move || wire().map(|it| it.channel.to_string()).unwrap_or_default());
    let device = move || wire().map(|wire| wire.to);
    let enter = Callback::new(move |text: String| {
        let channel = text.parse().ok().filter(|&channel| channel <= limits::LAST_CHANNEL);
        // An output that had this channel gets the old one in exchange.
        let exchange = |outputs: &mut [Wire<Device>], channel: u16| {
            let old = outputs[at].channel;
            outputs.iter_mut().filter(|it| it.channel == channel).for_each(|it| it.channel = old);
            outputs[at].channel = channel;
        };
        channel.and_then(|channel| rewire(station, &|outputs| exchange(outputs, channel))).is_some()
    });
    let invert = move |_| _ = rewire(station, &|outputs| outputs[at].inverted ^= true);
    let is_held = move || face.read().by_hand == device();
    let test = move |_| {
        let opened = device().filter(|_| !is_held());
        station.act(|rig, _| rig.open_by_hand(opened));
    };
    view! {
        <tr>
            <th scope="row">{name.to_owned()}</th>
            <td><fieldset disabled=station.app.locked>{number(format!("Channel of {name}"), channel, enter)}</fieldset></td>
            <td><input type="checkbox" aria-label=format!("Invert {name}") prop:checked=move || wire().is_some_and(|it| it.inverted) disabled=station.app.locked on:change=invert /></td>
            <td>
                <button
                    aria-label=format!("Open {name}")
                    aria-pressed=move || is_held().to_string()
                    disabled=move || !face.read().is_armed || face.read().is_running
                    on:click=test
                >
                    "Open"
                </button>
            </td>
        </tr>
    }
    .into_any()
}

/// Writes the outputs into the scenario, all of them if it had left them to their defaults.
fn rewire(station: Station, change: &dyn Fn(&mut [Wire<Device>])) -> Option<()> {
    let (picture, before) = (station.app.picture.get()?, station.wiring().outputs);
    let (plant, mut draft) = (picture.scenario.plant()?, Draft::parse(&picture.text)?);
    let (list, mut outputs) = (Path::default().key("output"), before.clone());
    change(&mut outputs);
    for (at, wire) in outputs.iter().enumerate() {
        let is_listed = at < plant.experiment.outputs.len();
        if !is_listed {
            let key = if matches!(wire.to, Device::Unit(_)) { "unit" } else { "valve" };
            draft.push(
                &list,
                &Node::Table(vec![(key.to_owned(), Node::text(plant.device_name(wire.to)))]),
            );
        }
        if !is_listed || wire.channel != before[at].channel {
            draft.set(&list.index(at).key("channel"), &Node::number(wire.channel));
        }
        if wire.inverted != before[at].inverted {
            draft.set(&list.index(at).key("inverted"), &Node::Flag(wire.inverted));
        }
    }
    station.app.edit(draft.to_string());
    Some(())
}
