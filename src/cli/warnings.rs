//! Says which flags do nothing to a scenario, and which of its keys a command does not look at.

use super::arguments::{Solve, Source};
use super::tell;
use crate::scenario::{BeyondStorage, Model, Scenario};
use crate::search::EngineName;

fn warn(message: &str, hint: &str) {
    tell(&format!("warning: {message}\n  hint: {hint}"));
}

pub fn of_overrides(source: &Source, scenario: &Scenario) {
    let Some(plant) = scenario.plant() else { return of_overrides_on_a_net(source, scenario) };
    if let Some(BeyondStorage { is_all, cause, hint }) =
        source.storage.and_then(|_| plant.beyond_storage())
    {
        let extent = if is_all { "no effect" } else { "no effect on a part of the plant" };
        warn(&format!("--storage has {extent}, as {cause}"), hint);
    }
    if source.batches.is_some() && plant.products.is_empty() {
        let hint = "tasks run as often as the \"demand\" of the materials needs";
        warn("--batches has no effect, as the plant has no products", hint);
    }
}

fn of_overrides_on_a_net(source: &Source, scenario: &Scenario) {
    let objective = source.objective.filter(|&objective| objective != scenario.objective());
    for (is_given, flag, hint) in [
        (source.storage.is_some(), "--storage", "give places a \"capacity\" or a \"max_wait\""),
        (source.batches.is_some(), "--batches", "change the \"tokens\" and the goal"),
        (objective.is_some(), "--objective", "only a plant has a choice of objectives"),
    ] {
        if is_given {
            warn(&format!("{flag} has no effect, as the file is a net and not a plant"), hint);
        }
    }
}

/// For a command that looks at places, transitions and arcs only.
pub fn of_structure(source: &Source, command: &str) {
    if source.objective.is_some() {
        let hint = "it counts in solve, run and check";
        warn(&format!("--objective has no effect on what {command} prints"), hint);
    }
}

pub fn of_solve(scenario: &Scenario, &Solve { engine, threads, .. }: &Solve) {
    let has_one_core = engine != EngineName::Auto || scenario.objective().is_within_horizon();
    if has_one_core && threads.is_some_and(|threads| threads > 1) {
        let hint = "only the engine auto uses more, on a scenario without a horizon";
        warn("--threads has no effect, as this search runs on one core", hint);
    }
    let has_given_rates = match &scenario.model {
        Model::Plant(plant) => plant.continuous.iter().any(|it| it.speed.given.is_some()),
        Model::Drawn(net) => {
            net.transitions.iter().any(|it| it.speed.is_some_and(|it| it.given.is_some()))
        }
    };
    if has_given_rates && engine == EngineName::Auto {
        tell("note: \"given_rate\" has no effect on this engine; --engine two-step starts from it");
    }
    let Some(plant) = scenario.plant().filter(|plant| plant.periods.is_none()) else { return };
    let experiment = &plant.experiment;
    for (is_set, key) in
        [(!experiment.events.is_empty(), "event"), (!experiment.noise.is_zero(), "noise")]
    {
        if is_set {
            let message = format!("\"{key}\" has no effect on solve, which plans for no surprises");
            warn(&message, "batchnet run applies it");
        }
    }
    of_channels(scenario);
}

pub fn of_channels(scenario: &Scenario) {
    let Some(plant) = scenario.plant().filter(|plant| plant.periods.is_none()) else { return };
    if !plant.experiment.outputs.is_empty() || !plant.experiment.inputs.is_empty() {
        let hint = "the page's view Control drives a valve board";
        warn("\"output\" and \"input\" have no effect on the command line", hint);
    }
}
