//! All that the page says of a board.

use std::collections::BTreeMap;

use super::{Connection, Driver, Position, natural_order};
use crate::scenario::Device;

const NAMES_SHOWN: usize = 6;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BoardStatus {
    pub is_connected: bool,
    pub is_armed: bool,
    pub can_arm: bool,
    /// The board has confirmed every valve closed, and nothing is being written.
    pub is_closed: bool,
    /// What is wrong, if anything, in a sentence or two.
    pub trouble: Option<String>,
    /// How the board and its valves stand. Empty if there is nothing to say.
    pub words: String,
    /// Of the wired devices, while there is a board to answer for.
    pub positions: BTreeMap<Device, Position>,
}

fn listed(names: &[String]) -> String {
    match names.len().saturating_sub(NAMES_SHOWN) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names[..NAMES_SHOWN].join(", ")),
    }
}

impl Connection {
    /// With `is_relied_on`, the valves are unknown rather than simulated while there is no board.
    pub fn status(&self, is_relied_on: bool) -> BoardStatus {
        let trouble = self.trouble();
        let position = |&device: &Device| {
            (
                device,
                self.driver
                    .as_ref()
                    .and_then(|it| it.position(device))
                    .unwrap_or(Position::Unknown),
            )
        };
        let answers = is_relied_on || self.driver.is_some() || self.loss.is_some();
        let words = match (&self.driver, &trouble) {
            (None, _) => trouble.clone().unwrap_or_default(),
            (Some(_), Some(trouble)) => format!("{trouble} {}", self.valves()),
            (Some(driver), _) if driver.is_armed() => {
                "Armed: the board follows the plant.".to_owned()
            }
            (Some(driver), _) if driver.is_closing() => {
                format!("Waiting for the board… {}", self.valves())
            }
            (Some(_), _) => format!("Connected, not armed. {}", self.valves()),
        };
        BoardStatus {
            is_connected: self.driver.is_some(),
            is_armed: self.is_armed(),
            can_arm: self.can_arm(),
            is_closed: self.driver.as_ref().is_some_and(|it| !it.is_writing())
                && self.suspects().is_empty(),
            positions: self.wiring.names.keys().filter(|_| answers).map(position).collect(),
            trouble,
            words,
        }
    }

    fn trouble(&self) -> Option<String> {
        let Some(driver) = &self.driver else {
            let loss = self.loss.as_ref()?;
            let what = match loss.was_unplugged {
                true => "The board was unplugged. If it has power, its valves stay as they were.",
                false => "The board did not confirm that its valves are closed.",
            };
            return Some(match &loss.suspects[..] {
                [] => what.to_owned(),
                suspects => format!("{what} Check {}.", listed(suspects)),
            });
        };
        if let Some(mismatch) = driver.mismatch() {
            return Some(format!("The board does not fit the wiring: {mismatch}."));
        }
        let alarm = driver.alarm.as_ref()?;
        let what = match (alarm.was_armed, driver.is_closing()) {
            (true, _) => "has halted the run",
            (false, true) => "has a fault",
            (false, false) => "had a fault",
        };
        Some(format!("The board {what}: {}.", alarm.cause))
    }

    fn valves(&self) -> String {
        let (open, suspects) = (self.named(|it| it == Position::Open), self.suspects());
        let is_closing = self.driver.as_ref().is_some_and(Driver::is_closing);
        match (&open[..], &suspects[..]) {
            ([], []) if self.wiring.outputs.is_empty() => "Nothing is wired.".to_owned(),
            ([], []) if self.wiring.unwired.is_empty() => "All valves are closed.".to_owned(),
            ([], []) => "All wired valves are closed.".to_owned(),
            ([], _) if is_closing => "Valves may be open.".to_owned(),
            ([], _) => format!("Unknown: {}.", listed(&suspects)),
            _ if open.len() == suspects.len() => format!("Open: {}.", listed(&open)),
            _ => format!("Open: {}. Others may be.", listed(&open)),
        }
    }

    /// The valves that are not confirmed closed, and such channels as have left the wiring.
    pub(super) fn suspects(&self) -> Vec<String> {
        let mut unclosed = self.driver.as_ref().map(Driver::unclosed).unwrap_or_default();
        unclosed.retain(|&channel, _| self.wiring.outputs.iter().all(|it| it.channel != channel));
        let mut names = self.named(|position| position != Position::Closed);
        names.extend(unclosed.keys().map(|channel| format!("channel {channel}")));
        names
    }

    fn named(&self, is_meant: fn(Position) -> bool) -> Vec<String> {
        let position = |device: &Device| self.driver.as_ref()?.position(*device);
        let meant = self.wiring.names.iter().filter(|it| position(it.0).is_some_and(is_meant));
        let mut names: Vec<String> = meant.map(|it| it.1.clone()).collect();
        names.sort_by(|a, b| natural_order(a).cmp(&natural_order(b)));
        names
    }
}
