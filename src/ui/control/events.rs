//! The panel that makes things happen to the plant.

use leptos::prelude::*;

use super::fields::{Limits, button, choice, number};
use super::station::Station;
use crate::control::board::natural_order;
use crate::scenario::{Device, Event, Plant, limits};
use crate::time::Ticks;

pub fn events(station: Station, plant: &Plant) -> AnyView {
    let is_ready =
        Signal::derive(move || station.state.read().is_some() && station.failure.read().is_none());
    let inject = move |event| station.act(|rig, _| rig.inject(event));

    let product = RwSignal::new(0);
    let products: Vec<String> = plant.products.iter().map(|it| it.name.clone()).collect();
    let has_no_products = products.is_empty();

    let mut devices: Vec<Device> = plant.devices().collect();
    devices[plant.units.len()..].sort_by_key(|&valve| natural_order(plant.device_name(valve)));
    let device_names: Vec<String> =
        devices.iter().map(|&it| plant.device_name(it).to_owned()).collect();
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
    let enter_time = Callback::new(move |typed| time.set(typed));
    let durations = Limits { least: Ticks::ZERO, most: limits::NUMBER, is_whole: false };
    let retime = move || match work.get().zip(time.get()) {
        Some((work, time)) => inject(Event::Retime(work, time)),
        None => station.app.notify("Type the new duration first."),
    };
    let can_keep = Signal::derive(move || {
        let Station { app, setup, .. } = station;
        let can_edit = !app.locked.get() && !app.stale.get() && !setup.is_outdated.get();
        can_edit && !setup.events.read().is_empty()
    });
    view! {
        <section hidden=has_no_products>
            <h2>"Rush order"</h2>
            {choice("Product", products, 0_usize, move |at| product.set(at))}
            {button("Order a batch", is_ready, move || inject(Event::Rush(product.get().into(), 1)))}
        </section>
        <section hidden=has_no_devices>
            <h2>"Faults"</h2>
            {choice("Device", device_names, 0_usize, move |at| device.set(devices.get(at).copied()))}
            {button("Fail", when(|it| !it.0), move || device.get().map(Event::Fail).into_iter().for_each(inject))}
            {button("Misread", can_misread, move || unit().map(Event::Misread).into_iter().for_each(inject))}
            {button("Repair", when(|it| it.0 || it.1), move || device.get().map(Event::Repair).into_iter().for_each(inject))}
        </section>
        <section hidden=has_no_work>
            <h2>"New duration"</h2>
            {choice("Operation", work_names, 0_usize, move |at| work.set(names.get(at).cloned()))}
            {number("New duration".to_owned(), Signal::default(), durations, enter_time)}
            {button("Change", is_ready, retime)}
        </section>
        <section>
            <h2>"Replay"</h2>
            <p class="muted">"Share gives a link that replays this run. Events that are kept in the scenario happen in every run."</p>
            {button("Keep these events", can_keep, move || station.keep_events())}
        </section>
    }
    .into_any()
}
