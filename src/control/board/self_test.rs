//! "Test my board": opens each output in turn, and tells what the board made of it.

use std::collections::VecDeque;

use super::{Connection, Driver, Millis};
use crate::scenario::Device;

/// Long enough to see and hear a relay, and for a poll to find any other output that has moved.
const HOLD: Millis = 1_000.0;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TestReport {
    pub lines: Vec<String>,
    /// Whether the board has passed, once the test is over.
    pub verdict: Option<bool>,
}

pub struct SelfTest {
    pub report: TestReport,
    /// The first is being tried.
    untried: VecDeque<Device>,
    phase: Phase,
}

#[derive(Clone, Copy)]
enum Phase {
    Waiting,
    Opening { since: Millis },
    Holding { until: Millis, opening: Millis },
    Closing { since: Millis, opening: Millis },
}

impl SelfTest {
    pub fn new(connection: &Connection) -> Self {
        let mut untried = VecDeque::new();
        for wire in &connection.wiring.outputs {
            if !untried.contains(&wire.to) {
                untried.push_back(wire.to);
            }
        }
        let lines = connection.driver.iter().map(Driver::description).collect();
        Self { report: TestReport { lines, verdict: None }, untried, phase: Phase::Waiting }
    }

    pub fn is_running(&self) -> bool {
        self.report.verdict.is_none()
    }

    /// What it wants open.
    pub fn open(&self) -> Option<Device> {
        let is_opening = matches!(self.phase, Phase::Opening { .. } | Phase::Holding { .. });
        self.untried.front().copied().filter(|_| is_opening && self.is_running())
    }

    /// The driver must have been told of `open` since the last call.
    pub fn advance(&mut self, connection: &Connection, now: Millis) {
        let driver = connection.driver.as_ref().filter(|driver| driver.is_armed());
        let (driver, &device) = match (driver, self.untried.front()) {
            _ if !self.is_running() => return,
            (None, _) => return self.fail(connection),
            (Some(driver), _) if driver.is_writing() => return,
            (Some(driver), None) => return self.pass(connection, driver),
            (Some(driver), Some(device)) => (driver, device),
        };
        self.phase = match self.phase {
            Phase::Waiting => Phase::Opening { since: now },
            Phase::Opening { since } => Phase::Holding { until: now + HOLD, opening: now - since },
            Phase::Holding { until, opening } if now >= until && driver.is_confirmed() => {
                Phase::Closing { since: now, opening }
            }
            Phase::Holding { .. } => self.phase,
            Phase::Closing { since, opening } => {
                let (name, closing) = (label(connection, device), now - since);
                let line =
                    format!("{name} opened in {opening:.0} ms, and closed in {closing:.0} ms");
                self.report.lines.push(line);
                self.untried.pop_front();
                Phase::Waiting
            }
        };
    }

    fn pass(&mut self, connection: &Connection, driver: &Driver) {
        for input in &connection.wiring.inputs {
            let says = match driver.is_on(input) {
                Some(true) => "says \"done\" now, so that work would end at once",
                Some(false) => "is off",
                None => "has not been read",
            };
            self.report
                .lines
                .push(format!("The input of {} (channel {}) {says}", input.to, input.channel));
        }
        let words = "Passed: the board confirmed each output, and no other moved with it";
        self.report.lines.push(words.to_owned());
        self.report.verdict = Some(true);
    }

    fn fail(&mut self, connection: &Connection) {
        let at = self.untried.front().map(|&it| format!(" at {}", label(connection, it)));
        let (at, trouble) = (at.unwrap_or_default(), connection.status(false).trouble);
        self.report.lines.push(match connection.driver.as_ref().and_then(|it| it.alarm.as_ref()) {
            Some(alarm) => format!("Failed{at}: {}", alarm.cause),
            None => format!("Stopped{at}. {}", trouble.unwrap_or_default()).trim_end().to_owned(),
        });
        self.report.verdict = Some(false);
    }
}

/// "v3 (channel 2)".
fn label(connection: &Connection, device: Device) -> String {
    let wires = connection.wiring.outputs.iter().filter(|wire| wire.to == device);
    let channels: Vec<String> = wires.map(|wire| wire.channel.to_string()).collect();
    let name = connection.wiring.names.get(&device).map_or("", String::as_str);
    format!("{name} (channel {})", channels.join(", "))
}
