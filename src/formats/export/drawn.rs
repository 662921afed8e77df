//! Turns any net into one that the user could have drawn.

use super::Exported;
use crate::formats::toml::{Heading, drawn_text};
use crate::formats::{NodeNames, listed};
use crate::net::{Arc, Dose, Goal, Net};
use crate::scenario::{DrawnNet, DrawnPlace, DrawnTransition, Model, Objective, Point, Scenario};

/// The scenario file that has the net of `scenario` as a drawn net.
pub fn as_drawn_net(scenario: &Scenario, net: &Net) -> Exported {
    let text = drawn_text(&Heading::of(scenario), &laid_out(scenario, net));
    Exported { text, warnings: losses(scenario, net) }
}

/// With unique names, and a position for every node.
pub(super) fn laid_out(scenario: &Scenario, net: &Net) -> DrawnNet {
    let mut drawn = match &scenario.model {
        Model::Drawn(drawn) => drawn.clone(),
        Model::Plant(_) => without_roles(net, NodeNames::new(scenario, net)),
    };
    let layout = net.layout();
    let on_pixel = |Point { x, y }| Point { x: x.round(), y: y.round() };
    for (place, position) in drawn.places.iter_mut().zip(layout.places) {
        place.position.get_or_insert(on_pixel(position));
    }
    for (transition, position) in drawn.transitions.iter_mut().zip(layout.transitions) {
        transition.position.get_or_insert(on_pixel(position));
    }
    drawn
}

pub(super) fn without_roles(net: &Net, names: NodeNames) -> DrawnNet {
    let places = net.places.iter().zip(names.places).map(|(place, name)| DrawnPlace {
        name,
        label: None,
        tokens: place.initial,
        release: place.release,
        delay: place.delay,
        max_wait: place.max_wait,
        capacity: place.capacity,
        level: place.level,
        position: place.position,
    });
    let places = places.collect();
    let arcs = |arcs: &[Arc]| arcs.iter().map(|arc| (arc.place.index(), arc.weight)).collect();
    let doses = |doses: &[Dose]| doses.iter().map(|it| (it.place.index(), it.amount)).collect();
    let transitions =
        net.transitions.iter().zip(names.transitions).map(|(transition, name)| DrawnTransition {
            name,
            label: None,
            from: arcs(&transition.inputs),
            to: arcs(&transition.outputs),
            unless: arcs(&transition.inhibitors),
            draws: doses(&transition.draws),
            fills: doses(&transition.fills),
            speed: transition.speed,
            position: transition.position,
        });
    let goal = |goal: &Goal| goal.iter().map(|&(place, want)| (place.index(), want)).collect();
    let goals = net.goals.iter().map(goal).collect();
    DrawnNet { places, transitions: transitions.collect(), goals, periods: net.periods }
}

/// What the plant asks for that places, transitions and goals cannot say.
pub(super) fn losses(scenario: &Scenario, net: &Net) -> Vec<String> {
    let mut losses = Vec::new();
    let own = net.periods.map_or(Objective::Makespan, |_| Objective::Value);
    if scenario.objective() != own {
        losses.push(format!(
            "the objective \"{}\" is left behind: a net on its own is solved for its {}",
            scenario.objective().name(),
            own.name()
        ));
    }
    let has_costs = !net.makespan_weight.is_zero()
        || net.transitions.iter().any(|it| it.cost != crate::time::Value::ZERO)
        || net.places.iter().any(|it| !it.cost_per_time.is_zero());
    if scenario.objective() == Objective::Value && has_costs {
        losses.push("the costs are left behind: a net on its own counts only prices".to_owned());
    }
    if !net.rates.is_empty() {
        let rates: Vec<&str> = net.rates.iter().map(|rate| rate.name.as_str()).collect();
        losses.push(format!(
            "a net on its own has no shared rates ({}): each run takes any time that the rate's limits allow",
            listed(&rates)
        ));
    }
    losses
}
