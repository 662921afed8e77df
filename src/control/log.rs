//! What happened in a run, in words.

use serde::{Deserialize, Serialize};

use crate::scenario::{Event, Plant, Scenario};
use crate::time::Ticks;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Note {
    pub time: Ticks,
    pub kind: NoteKind,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum NoteKind {
    Firing,
    /// Work took another time than the model said.
    Measured,
    Event,
    /// The controller can go on again, or has finished.
    Plan,
    /// A board has been connected, armed or stopped.
    Board,
    Alarm,
}

impl NoteKind {
    /// As logs spell it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Firing => "firing",
            Self::Measured => "measured",
            Self::Event => "event",
            Self::Plan => "plan",
            Self::Board => "board",
            Self::Alarm => "alarm",
        }
    }
}

pub fn event_words(scenario: &Scenario, plant: &Plant, event: &Event) -> String {
    match *event {
        Event::Retime(ref work, time) => format!("{work} now takes {}", scenario.spell_time(time)),
        Event::Rush(product, batches) => {
            let (name, plural) =
                (&plant.products[product].name, if batches == 1 { "" } else { "es" });
            format!("Rush order: {batches} more batch{plural} of {name}")
        }
        Event::Fail(device) => format!("{} fails", plant.device_name(device)),
        Event::Misread(unit) => format!("The sensor of {} reads wrong", plant.units[unit].name),
        Event::Repair(device) => format!("{} is repaired", plant.device_name(device)),
    }
}
