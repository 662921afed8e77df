//! The table of outputs: the channel of each, what the board says of it, and opening it by hand.

use leptos::prelude::*;

use super::fields::{Limits, number};
use super::station::Station;
use crate::control::board::Wiring;
use crate::formats::edit::{Draft, Node, Path};
use crate::scenario::{Device, Wire, limits};
use crate::time::Decimal;

pub fn table(station: Station, wiring: Memo<Wiring>) -> AnyView {
    // The rows outlast a change of channel, and so does the focus.
    let names = Memo::new(move |_| {
        let wiring = wiring.read();
        wiring.outputs.iter().map(|wire| wiring.names[&wire.to].clone()).collect::<Vec<_>>()
    });
    let row = move |(at, name): (usize, String)| output(station, wiring, at, &name);
    view! {
        <table aria-label="Outputs">
            <thead><tr><th>"Output"</th><th>"Channel"</th><th>"Invert"</th><th>"Test"</th></tr></thead>
            <tbody>{move || names.get().into_iter().enumerate().map(row).collect_view()}</tbody>
        </table>
    }
    .into_any()
}

fn output(station: Station, wiring: Memo<Wiring>, at: usize, name: &str) -> AnyView {
    let (status, wire) = (station.status, move || wiring.read().outputs.get(at).cloned());
    let channel =
        Signal::derive(move || wire().map(|it| it.channel.to_string()).unwrap_or_default());
    let device = move || wire().map(|wire| wire.to);
    let enter = Callback::new(move |channel: Option<Decimal>| {
        let Some(channel) = channel.map(|it| it.to_f64() as u16) else { return };
        // An output that had this channel gets the old one in exchange.
        rewire(station, &|outputs| {
            let old = outputs[at].channel;
            outputs.iter_mut().filter(|it| it.channel == channel).for_each(|it| it.channel = old);
            outputs[at].channel = channel;
        });
    });
    let invert = move |_| _ = rewire(station, &|outputs| outputs[at].inverted ^= true);
    let is_held = move || status.read().by_hand == device();
    let test = move |_| {
        let opened = device().filter(|_| !is_held());
        station.act(|rig, _| rig.open_by_hand(opened));
    };
    let position =
        Memo::new(move |_| status.read().board.positions.get(&device()?).map(|it| it.name()));
    // An edit of a text that does not read would throw away what has been typed there.
    let is_fixed = move || station.app.locked.get() || station.app.stale.get();
    let field = number(
        format!("Channel of {name}"),
        channel,
        Limits::whole(0, limits::LAST_CHANNEL),
        enter,
    );
    view! {
        <tr>
            <th scope="row">{name.to_owned()}<small class=position>{position}</small></th>
            <td><fieldset disabled=is_fixed>{field}</fieldset></td>
            <td><input type="checkbox" aria-label=format!("Invert {name}") prop:checked=move || wire().is_some_and(|it| it.inverted) disabled=is_fixed on:change=invert /></td>
            <td>
                <button
                    aria-label=format!("Open {name}")
                    aria-pressed=move || is_held().to_string()
                    disabled=move || !status.read().can_try_valves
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
    let (compiled, before) = (station.app.compiled.get()?, station.wiring().outputs);
    let (plant, mut draft) = (compiled.scenario.plant()?, Draft::parse(&compiled.text)?);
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
    // This edit is meant for the board that is connected, so it is closed by the new wiring at once.
    let wiring = station.wiring();
    station.act(|rig, _| rig.board.rewire_and_close(wiring));
    Some(())
}
