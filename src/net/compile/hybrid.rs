//! What a horizon adds to a plant's net: continuous transitions, and its own objectives.

use super::Compiler;
use super::builder::{Effect, draw, fill, pay};
use crate::net::Event;
use crate::scenario::{Duration, Error, Mode, Objective, Plant, Speed};
use crate::time::{Decimal, Ticks, Value};

impl Compiler<'_> {
    /// The plant's continuous units in their order, and then the feeds.
    pub(super) fn continuous_transitions(&mut self) -> Result<(), Error> {
        for unit in &self.plant.continuous {
            let takes = unit.takes.iter().map(|&(id, share)| draw(self.stocks.place(id), share));
            let gives = unit.gives.iter().map(|&(id, share)| fill(self.stocks.place(id), share));
            let effect = takes.chain(gives).sum::<Effect>().at_speed(unit.speed);
            self.net.transition(unit.name.clone(), Event::Plain, effect)?;
        }
        for (id, material) in self.plant.materials.iter_enumerated() {
            if !material.feed.is_zero() {
                let effect = fill(self.stocks.place(id), Decimal::ONE);
                let name = format!("{} feed", material.name);
                self.net.transition(
                    name,
                    Event::Plain,
                    effect.at_speed(Speed::fixed(material.feed)),
                )?;
            }
        }
        Ok(())
    }
}

/// The idle time of a plant that does nothing. Work takes its own time off that.
pub fn base_value(plant: &Plant) -> Value {
    let Some(periods) = plant.periods.filter(|_| plant.objective == Objective::IdleTime) else {
        return Value::ZERO;
    };
    let within = |time: Ticks| time.min(periods.horizon);
    let windows = plant.units.iter().flat_map(|unit| &unit.down);
    let down: Ticks = windows.map(|&(from, to)| within(to) - within(from)).sum();
    (periods.horizon.times(plant.units.len() as i64) - down).into()
}

/// What each time unit of a step or a task does to the idle time.
pub fn idling(mode: &Mode) -> Decimal {
    let units: std::collections::BTreeSet<_> = mode.unit.iter().chain(&mode.uses).collect();
    Decimal::whole(-(units.len() as i64))
}

/// For a whole run, unless its duration varies.
pub fn idling_of_run(mode: &Mode) -> Option<Effect> {
    let Duration::Fixed(time) = mode.duration else { return None };
    Some(pay(idling(mode) * time))
}
