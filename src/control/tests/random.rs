//! Seeded tiny plants, with and without seeded events.

use fastrand::Rng;

use super::{ran, ran_with};
use crate::control::{ClosedLoop, Settings};
use crate::scenario::{Device, Duration, Event, Model, Plant, Scenario};
use crate::schedule::{Job, Operation, Status};
use crate::testing::oracle::{Feature, Sample, any_mix, samples};
use crate::time::{Decimal, Ticks};

fn with_rates(rng: &mut Rng) -> Vec<Feature> {
    [any_mix(rng), Vec::from_iter((rng.u8(..12) == 0).then_some(Feature::Rates))].concat()
}

#[test]
fn an_undisturbed_run_is_as_good_as_the_brute_force() {
    for Sample { text, optimum, .. } in samples(100, any_mix) {
        let Ok(scenario) = Scenario::parse(&text) else { continue };
        let record = ran(&text).record().unwrap_or_else(|error| panic!("{error}\n{text}"));
        let value = record.outcome.schedule.map(|schedule| schedule.value);
        assert_eq!(value, optimum, "{}\n{text}", scenario.objective().name());
    }
}

#[test]
fn a_fixed_horizon_finishes_every_order_that_has_a_schedule() {
    for Sample { seed, text, optimum } in samples(60, any_mix).filter(|it| it.optimum.is_some()) {
        let run =
            ran_with(&text, Settings { horizon: Some(1 + seed as u32 % 4), ..Settings::default() });
        let record = run.record().unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert!(record.outcome.schedule.map(|schedule| schedule.value) >= optimum, "{text}");
    }
}

/// Every failure is repaired. Batches are rushed only where no material can run out.
fn disturb(plant: &mut Plant, rng: &mut Rng) {
    let work: Vec<String> = plant.timed_work().into_iter().collect();
    let devices: Vec<Device> = plant.devices().collect();
    let mut events = Vec::new();
    for _ in 0..rng.u8(..4) {
        let at = Decimal::from_millionths(500_000 * rng.i64(..).rem_euclid(16));
        match rng.u8(..3) {
            0 if !work.is_empty() => {
                let name = work[rng.usize(..work.len())].clone();
                events.push((at, Event::Retime(name, Ticks::whole(rng.i64(0..7)))));
            }
            1 if plant.materials.is_empty() && !plant.products.is_empty() => {
                events.push((
                    at,
                    Event::Rush(rng.usize(..plant.products.len()).into(), rng.u32(1..3)),
                ));
            }
            _ => {
                let device = devices[rng.usize(..devices.len())];
                events.push((at, Event::Fail(device)));
                events.push((at + Ticks::whole(rng.i64(1..9)), Event::Repair(device)));
            }
        }
    }
    events.sort_by_key(|event| event.0);
    plant.experiment.events = events;
    plant.experiment.noise = Decimal::from_millionths(if rng.bool() { 300_000 } else { 0 });
    plant.experiment.seed = rng.u32(..1_000);
}

/// Holds one operation against the events, which the verifier does not know.
fn check_against_events(
    plant: &Plant,
    all: &[Operation],
    operation: &Operation,
) -> Result<(), String> {
    let (mode, experiment) = (operation.mode(plant), &plant.experiment);
    let name = plant.work_name(mode, operation.name(plant));
    let known = || experiment.events.iter().filter(|it| it.0 <= operation.start).rev();
    if let Duration::Fixed(planned) = mode.duration {
        let retimed = known().find_map(|(_, event)| match event {
            Event::Retime(work, time) if *work == name => Some(*time),
            _ => None,
        });
        let (usual, taken) = (retimed.unwrap_or(planned), operation.end - operation.start);
        let (excess, spread) = ((taken - usual).to_f64(), (usual * experiment.noise).to_f64());
        if excess < -spread - 1e-5 || (excess > spread + 1e-5 && mode.gives.is_empty()) {
            return Err(format!("{name} took {taken}"));
        }
    }
    let is_failed = |device: Device| {
        let mut concerning =
            known().filter(|it| it.1 == Event::Fail(device) || it.1 == Event::Repair(device));
        concerning.next().is_some_and(|it| it.1 == Event::Fail(device))
    };
    let valves = mode.operation.iter().flat_map(|&id| &plant.operations[id].open);
    let units = mode.units().chain(operation.unit(plant)).chain(mode.empties.clone());
    let may_have_set_out = all.iter().any(|other| !other.mode(plant).transfer.is_zero());
    if !may_have_set_out
        && units.map(Device::Unit).chain(valves.copied().map(Device::Valve)).any(is_failed)
    {
        return Err(format!("{name} started at {} on a failed device", operation.start));
    }
    let Job::Step { product, batch, .. } = operation.job else { return Ok(()) };
    let rushed = known().filter_map(|(_, event)| match *event {
        Event::Rush(of, batches) if of == product => Some(batches),
        _ => None,
    });
    let is_ordered = batch < plant.products[product].batches + rushed.sum::<u32>();
    is_ordered.then_some(()).ok_or(format!("{name} started before it was ordered"))
}

/// Whether it had to break a limit.
fn run_disturbed(scenario: &Scenario, settings: Settings) -> Result<bool, String> {
    let mut run = ClosedLoop::new(scenario, settings).map_err(|error| error.to_string())?;
    let ran = run.run().and_then(|()| run.record());
    let log = || run.log.iter().map(|it| format!("\n{} {}", it.time, it.text)).collect::<String>();
    let record = ran.map_err(|error| format!("{error}{}", log()))?;
    let (Some(plant), Some(schedule)) = (scenario.plant(), &record.outcome.schedule) else {
        let is_proven = record.outcome.status == Status::Infeasible;
        return Err(format!("left unfinished (proven: {is_proven}){}", log()));
    };
    for operation in &schedule.operations {
        check_against_events(plant, &schedule.operations, operation).map_err(|it| it + &log())?;
    }
    Ok(!record.breaches.is_empty())
}

#[test]
fn under_random_events_every_order_is_finished_and_verified() {
    let (mut faults, mut breaking, mut keeping) = (Vec::new(), 0, 0);
    for Sample { seed, text, .. } in samples(300, with_rates).filter(|it| it.optimum.is_some()) {
        let mut scenario = Scenario::parse(&text).unwrap();
        let Model::Plant(plant) = &mut scenario.model else { panic!("{text}") };
        disturb(plant, &mut Rng::with_seed(seed));
        let experiment = plant.experiment.clone();
        let settings = Settings { horizon: (seed % 8 == 0).then_some(2), corrects: seed % 8 != 1 };
        match run_disturbed(&scenario, settings) {
            Ok(true) => breaking += 1,
            Ok(false) => keeping += 1,
            Err(fault) => faults.push(format!("seed {seed}: {fault}\n{experiment:?}\n{text}")),
        }
    }
    faults.sort_by_key(String::len);
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults[..faults.len().min(4)].join("\n")
    );
    assert!(0 < breaking && breaking < keeping, "{breaking} broke a limit, {keeping} none");
}
