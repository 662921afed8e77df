//! A seeded random walk over clicks, wiring edits, faults and unplugs. After every call of the
//! rig, what the page would show is held against the board, by the invariants that `rig` lists.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::bench::Bench;
use super::boards::Make;
use crate::control::board::{Millis, Position, Protocol};
use crate::control::{Rig, Settings, Target};
use crate::scenario::{Device, Event, ValveId, Wire};
use crate::time::Ticks;

const MAKES: [Make; 5] =
    [Make::Modbus, Make::Waveshare, Make::LcTechnology, Make::Firmata24, Make::Firmata25];
const WALKS: u64 = 200;
const STEPS: usize = 150;
/// How long a change behind the page's back may go unseen.
const UNSEEN: Millis = 3_000.0;
/// How long a sound board may take to be closed, after the worst faults.
const RECOVERY: Millis = 8_000.0;

const PLANT: &str = r#"format = 1
operation = [
  { name = "fill", time = 2, open = ["a", "b"], closed = "c" },
  { name = "stir", time = 0.3, open = ["b", "d"], closed = "a" },
  { name = "drain", time = 5, open = ["c", "e"], closed = ["a", "b"] },
]
input = [{ channel = 7, operation = "drain" }]
[[product]]
name = "water"
batches = 2
steps = [{ operation = "fill" }, { operation = "stir" }, { operation = "drain" }]
"#;

struct Walk {
    bench: Bench,
    rng: Rng,
    story: Vec<String>,
    /// Until then the board may have changed unseen.
    unseen_until: Millis,
    /// When a fault last acted, or may yet act.
    faulty_until: Millis,
    /// When all were last told to close, unless the wiring has changed since or it was armed.
    closed_at: Option<Millis>,
    /// The channels that the page has opened, with the level that closes each.
    opened: BTreeSet<(u16, bool)>,
    /// How often each thing of note was seen.
    seen: [usize; 4],
}

impl Walk {
    fn is_open(&self, wire: &Wire<Device>) -> bool {
        self.bench.board.high.contains(&wire.channel) != wire.inverted
    }

    fn open(&self) -> BTreeSet<Device> {
        self.bench.wiring.outputs.iter().filter(|it| self.is_open(it)).map(|it| it.to).collect()
    }

    fn check(&self, holds: bool, invariant: &str) {
        let Bench { rig, board, wiring, now, sent, .. } = &self.bench;
        assert!(
            holds,
            "{invariant}\nat {now} on {:?} with {:?} high\n{:?}\n{:?}\n{:#?}\n{:#?}",
            board.make,
            board.high,
            wiring.outputs,
            rig.status(),
            &self.story[self.story.len().saturating_sub(12)..],
            &sent[sent.len().saturating_sub(12)..],
        );
    }

    fn turn(&mut self, change: impl FnOnce(&mut Rig)) -> bool {
        let (open_before, before) = (self.open(), self.bench.rig.status());
        let time_before = self.bench.rig.time(self.bench.now);
        let has_news = self.bench.turn(change);
        let (open, status, now) = (self.open(), self.bench.rig.status(), self.bench.now);
        let (board, is_seen) = (&status.board, now >= self.unseen_until);

        let is_true = |(device, position): (&Device, &Position)| {
            *position == Position::Unknown || (*position == Position::Open) == open.contains(device)
        };
        self.check(!is_seen || board.positions.iter().all(is_true), "1: a position is wrong");
        self.opened.retain(|&(at, closed)| {
            let is_rewired = |it: &Wire<Device>| it.channel == at && it.inverted != closed;
            self.bench.board.high.contains(&at) != closed
                && !self.bench.wiring.outputs.iter().any(is_rewired)
        });
        let says_closed = board.words.contains("All valves are closed");
        let is_closed = open.is_empty() && self.opened.is_empty();
        self.check(!is_seen || !says_closed || is_closed, "1: it says that all are closed");
        self.check(
            !board.words.is_empty() || self.opened.is_empty(),
            "3: it says nothing of an open valve",
        );

        let running = self.bench.rig.state.iter().flat_map(|state| &state.running);
        let wanted: Vec<_> =
            running.filter(|_| status.is_running).flat_map(|it| &it.devices).collect();
        let is_testing = status.test.as_ref().is_some_and(|test| test.verdict.is_none());
        let opening = self
            .bench
            .wiring
            .outputs
            .iter()
            .filter(|it| open.contains(&it.to) && !open_before.contains(&it.to));
        for wire in opening.filter(|_| is_seen) {
            let is_wanted =
                wanted.contains(&&wire.to) || status.by_hand == Some(wire.to) || is_testing;
            self.check(board.is_armed && is_wanted, "2: a valve opens unbidden");
            self.opened.insert((wire.channel, wire.inverted));
            self.seen[0] += 1;
        }

        if before.board.is_armed || board.is_armed {
            self.closed_at = Some(now).filter(|_| !board.is_armed);
        }
        let is_sound = |since: Millis| now > since.max(self.faulty_until) + RECOVERY;
        if board.is_connected && self.closed_at.is_some_and(is_sound) {
            self.check(is_closed && says_closed, "3: a way out leaves a valve open");
            self.seen[1] += 1;
        }

        let has_moved = self.bench.rig.time(now) > time_before + Ticks::rounded(0.1);
        let is_real = status.target == Some(Target::Board);
        self.check(!is_real || board.is_armed || !status.is_running, "4: a real run goes on alone");
        self.check(!is_real || before.board.is_armed || !has_moved, "4: a real run moves alone");
        self.check(
            status.target != Some(Target::Simulation) || !board.is_armed,
            "4: a simulation is armed",
        );
        self.check(
            before.board.is_armed || !board.is_armed || status.speed == 1.0,
            "5: not in real time",
        );
        self.seen[2] += usize::from(board.trouble.is_some() && before.board.trouble.is_none());
        self.seen[3] += usize::from(is_real && !before.is_running && status.is_running);
        has_news
    }

    fn wait(&mut self, time: Millis) {
        let end = self.bench.now + time;
        while self.bench.now < end {
            self.bench.now += 25.0;
            while self.turn(|_| {}) {}
        }
    }

    fn click(&mut self) -> &'static str {
        let (now, valve) = (self.bench.now, Device::Valve(ValveId::new(self.rng.usize(..5))));
        type Click = fn(&mut Rig, Millis, Device);
        let (name, click): (_, Click) = match self.rng.u8(..20) {
            0..5 => ("arm", |rig, now, _| rig.arm(1.0, now)),
            5..10 => ("start", |rig, now, _| rig.start(now)),
            10 => ("pause", |rig, now, _| rig.pause(now)),
            11 | 12 => ("stop", |rig, now, _| rig.stop(now)),
            13 => ("disconnect", |rig, now, _| rig.disconnect(now)),
            14 => ("open by hand", |rig, _, valve| rig.open_by_hand(Some(valve))),
            15 => ("test", |rig, _, _| rig.test_board()),
            16 => ("faster", |rig, now, _| rig.set_speed(10.0, now)),
            17 => ("rush", |rig, _, _| rig.inject(Event::Rush(0.into(), 1))),
            _ => {
                self.closed_at =
                    if self.bench.rig.board.is_armed() { Some(now) } else { self.closed_at };
                self.bench.new_run();
                return "new run";
            }
        };
        if name == "stop" {
            self.closed_at = Some(now);
        }
        self.turn(|rig| click(rig, now, valve));
        name
    }

    /// As the page, which takes no edit while it is armed.
    fn rewire(&mut self) -> &'static str {
        let first = if self.bench.board.make.protocol() == Protocol::Firmata { 2 } else { 0 };
        let (at, channel) = (self.rng.usize(..5), self.rng.u16(first..self.bench.board.channels));
        let (inverts, outputs) = (self.rng.bool(), &self.bench.wiring.outputs);
        if self.bench.rig.board.is_armed()
            || channel == 7
            || outputs.iter().any(|it| it.channel == channel)
        {
            return "no edit";
        }
        self.closed_at = None;
        self.bench.rewire(|wiring| match inverts {
            true => wiring.outputs[at].inverted ^= true,
            false => wiring.outputs[at].channel = channel,
        });
        if inverts { "invert" } else { "move a channel" }
    }

    /// For the next replies. A reply of Firmata's is corrupted only once, as it has no checksum.
    fn harm_cable(&mut self, count: usize) {
        let (mut rng, mut left, mut may_corrupt) = (self.rng.fork(), count, true);
        let has_checksum = self.bench.board.make.protocol() != Protocol::Firmata;
        self.bench.cable = Box::new(move |mut reply| {
            let harm = if left > 0 { rng.u8(..4) } else { 4 };
            left = left.saturating_sub(1);
            match harm {
                0 => reply
                    .into_iter()
                    .zip(0..)
                    .map(|(byte, at)| (f64::from(at), vec![byte]))
                    .collect(),
                1 => vec![(f64::from(rng.u16(450..900)), reply)],
                2 if std::mem::replace(&mut may_corrupt, has_checksum) && reply.len() < 10 => {
                    let at = reply.len() - 2;
                    reply[at] ^= 1;
                    vec![(0.0, reply)]
                }
                2 | 3 => Vec::new(),
                _ => vec![(0.0, reply)],
            }
        });
    }

    fn fault(&mut self) -> &'static str {
        let (now, has_board) = (self.bench.now, self.bench.rig.board.driver.is_some());
        self.faulty_until = self.faulty_until.max(now);
        match self.rng.u8(..8) {
            0..3 => {
                self.harm_cable(3);
                self.faulty_until = now + 6_000.0;
                "bad replies"
            }
            3 => {
                self.bench.is_deaf = true;
                let time = f64::from(self.rng.u16(..6_000));
                self.story.push(format!("{now}: silent for {time}"));
                self.wait(time / 2.0);
                let click = self.click();
                self.wait(time / 2.0);
                let knows = self
                    .bench
                    .rig
                    .status()
                    .board
                    .positions
                    .into_values()
                    .any(|it| it != Position::Unknown);
                self.check(time < UNSEEN || !knows, "1: silence goes unnoticed");
                (self.bench.is_deaf, self.faulty_until) =
                    (false, self.faulty_until.max(self.bench.now));
                click
            }
            4 if has_board => {
                self.bench.restart_board();
                (self.unseen_until, self.closed_at) = (now + UNSEEN, None);
                "the board restarts"
            }
            5 => {
                self.turn(|rig| rig.board.lose());
                "unplug"
            }
            6 => {
                self.bench.now += 60_000.0;
                self.faulty_until = self.bench.now + 6_000.0;
                self.turn(|_| {});
                self.check(!self.bench.rig.board.is_armed(), "5: it stays armed through a sleep");
                "sleep"
            }
            _ if self.bench.rig.board.is_armed() => {
                self.bench.shut_down();
                self.check(self.open().is_empty(), "3: leaving the page leaves a valve open");
                "leave the page"
            }
            _ => "no fault",
        }
    }

    fn step(&mut self) {
        let what = match self.rng.u8(..20) {
            0..10 if self.bench.rig.board.driver.is_none() => {
                self.bench.plug_in();
                (self.closed_at, self.faulty_until) =
                    (Some(self.bench.now), self.bench.now + 6_000.0);
                "connect"
            }
            0..13 => self.click(),
            13..16 => self.rewire(),
            16 => {
                self.bench.board.sensors.insert(7, self.rng.bool());
                "sensor"
            }
            _ => self.fault(),
        };
        self.story.push(format!("{}: {what}", self.bench.now));
        let pause = [0.0, 25.0, 100.0, 400.0, 1_500.0, 4_000.0, 10_000.0][self.rng.usize(..7)];
        self.wait(pause);
    }
}

#[test]
fn page_and_board_never_disagree_unannounced() {
    let factor = std::env::var("BATCHNET_SEEDS").ok().and_then(|it| it.parse().ok()).unwrap_or(1);
    let mut seen = [0; 4];
    for seed in 0..WALKS * factor {
        let mut bench =
            Bench::unplugged(PLANT, MAKES[seed as usize % MAKES.len()], Settings::default());
        // Such a board ends within a block of eight.
        bench.board.channels -= if bench.board.make == Make::Modbus { 12 } else { 0 };
        let (rng, story, opened) =
            (Rng::with_seed(seed), vec![format!("seed {seed}")], BTreeSet::new());
        let (unseen_until, faulty_until) = (0.0, 0.0);
        let mut walk =
            Walk { bench, rng, story, unseen_until, faulty_until, closed_at: None, opened, seen };
        (0..STEPS).for_each(|_| walk.step());
        seen = walk.seen;
    }
    assert!(
        seen.iter().all(|&count| count > WALKS as usize),
        "openings, closings, faults, starts: {seen:?}"
    );
}
