//! The panel that makes things happen to the plant.

use leptos::prelude::*;

use super::fields::{button, choice, number};
use super::station::Station;
use crate::control::board::natural_order;
use crate::formats::edit::{Draft, Node, Path};
use crate::scenario::{Device, Event, Plant, limits};
use crate::time::Ticks;

pub fn events(station: Station, plant: &Plant) -> AnyView {
    let is_ready = Signal::derive(move || station.state.read().is_some());
    let befall = move |event| station.act(|rig, _| rig.befall(event));

    let product = RwSignal::new(0);
    let products: Vec<String> = plant.products.iter().map(|it| it.name.clone()).collect();
    let has_no_products = products.is_empty();

    let mut devices: Vec<Device> = plant.devices().collect();
    devices[plant.units.len()..].sort_by_key(|&valve| natural_order(plant.device_name(valve)));
    let device_names = devices.iter().map(|&it| plant.device_name(it).to_owned()).collect();
    let (device, has_no_devices) = (RwSignal::new(devices.first().copied()), devices.is_empty());
    let unit = move || match device.get()? {
        Device::Unit(unit) => Some(unit),
        Device::Valve(_) => None,
    };
    let faults = Memo::new(move |_| {
        let state = station.state.read();
        let (state, device) = (state.as_ref()?, device.get()?);
        Some((state.failed.contains(&device), unit().is_some_and(|it| state.misread.contains(&it))))
    });
    let when =
        |test: fn((bool, bool)) -> bool| Signal::derive(move || faults.get().is_some_and(test));
    let can_misread =
        Signal::derive(move || unit().is_some() && faults.get().is_some_and(|it| !it.1));

    let mut names: Vec<String> = plant.timed_work().into_iter().collect();
    names.sort_by(|a, b| natural_order(a).cmp(&natural_order(b)));
    let (work, time) = (RwSignal::new(names.first().cloned()), RwSignal::new(None::<Ticks>));
    let (work_names, has_no_work) = (names.clone(), names.is_empty());
    let enter_time = Callback::new(move |text: String| {
        time.set(text.parse().ok().filter(|time| (Ticks::ZERO..=limits::NUMBER).contains(time)));
        time.get().is_some()
    });
    let retime = move || {
        if let Some((work, time)) = work.get().zip(time.get()) {
            befall(Event::Retime(work, time));
        }
    };
    let can_keep =
        Signal::derive(move || !station.improvised.read().is_empty() && !station.app.locked.get());
    view! {
        <section hidden=has_no_products>
            <h2>"Rush order"</h2>
            {choice("Product", products, 0, move |at| product.set(at))}
            {button("Order a batch", is_ready, move || befall(Event::Rush(product.get().into(), 1)))}
        </section>
        <section hidden=has_no_devices>
            <h2>"Faults"</h2>
            {choice("Device", device_names, 0, move |at| device.set(devices.get(at).copied()))}
            {button("Fail", when(|it| !it.0), move || device.get().map(Event::Fail).into_iter().for_each(befall))}
            {button("Misread", can_misread, move || unit().map(Event::Misread).into_iter().for_each(befall))}
            {button("Repair", when(|it| it.0 || it.1), move || device.get().map(Event::Repair).into_iter().for_each(befall))}
        </section>
        <section hidden=has_no_work>
            <h2>"New duration"</h2>
            {choice("Operation", work_names, 0, move |at| work.set(names.get(at).cloned()))}
            {number("New duration".to_owned(), Signal::default(), enter_time)}
            {button("Change", is_ready, retime)}
        </section>
        <section>
            <h2>"Replay"</h2>
            <p class="muted">"Events that are in the scenario happen in every run, and travel with its link."</p>
            {button("Keep these events", can_keep, move || _ = keep(station))}
        </section>
    }
    .into_any()
}

fn keep(station: Station) -> Option<()> {
    let picture = station.app.picture.get()?;
    let (plant, mut draft) = (picture.scenario.plant()?, Draft::parse(&picture.text)?);
    for (at, event) in station.improvised.get() {
        let name = |device| Node::text(plant.device_name(device));
        let keys = match event {
            Event::Retime(work, time) => {
                vec![("operation", Node::text(work)), ("time", Node::number(time))]
            }
            Event::Rush(product, _) => vec![("rush", Node::text(&plant.products[product].name))],
            Event::Fail(device) => vec![("fail", name(device))],
            Event::Misread(unit) => vec![("misread", name(Device::Unit(unit)))],
            Event::Repair(device) => vec![("repair", name(device))],
        };
        let keys = [("at", Node::number(at))].into_iter().chain(keys);
        let table = Node::Table(keys.map(|(key, value)| (key.to_owned(), value)).collect());
        draft.push(&Path::default().key("event"), &table);
    }
    station.app.edit(draft.to_string());
    Some(())
}
