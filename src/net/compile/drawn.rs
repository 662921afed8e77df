//! A drawn net is its own net, node for node.

use crate::net::{Arc, Dose, Net, Place, Transition};
use crate::scenario::{DrawnGoal, DrawnNet, DrawnPlace, DrawnTransition};
use crate::time::Decimal;

pub fn compile(drawn: &DrawnNet) -> Net {
    let goal = |goal: &DrawnGoal| goal.iter().map(|&(place, want)| (place.into(), want)).collect();
    Net {
        places: drawn.places.iter().map(place).collect(),
        transitions: drawn.transitions.iter().map(transition).collect(),
        goals: drawn.goals.iter().map(goal).collect(),
        makespan_weight: if drawn.periods.is_some() { Decimal::ZERO } else { Decimal::ONE },
        periods: drawn.periods,
        ..Net::default()
    }
}

fn place(drawn: &DrawnPlace) -> Place {
    Place {
        name: drawn.label.as_ref().unwrap_or(&drawn.name).clone(),
        initial: drawn.tokens,
        release: drawn.release,
        delay: drawn.delay,
        max_wait: drawn.max_wait,
        capacity: drawn.capacity,
        level: drawn.level,
        position: drawn.position,
        ..Place::default()
    }
}

fn transition(drawn: &DrawnTransition) -> Transition {
    let arcs = |list: &[(usize, u32)]| {
        list.iter().map(|&(place, weight)| Arc { place: place.into(), weight }).collect()
    };
    let doses = |list: &[(usize, Decimal)]| {
        list.iter().map(|&(place, amount)| Dose { place: place.into(), amount }).collect()
    };
    Transition {
        name: drawn.label.as_ref().unwrap_or(&drawn.name).clone(),
        inputs: arcs(&drawn.from),
        outputs: arcs(&drawn.to),
        inhibitors: arcs(&drawn.unless),
        draws: doses(&drawn.draws),
        fills: doses(&drawn.fills),
        speed: drawn.speed,
        position: drawn.position,
        ..Transition::default()
    }
}
