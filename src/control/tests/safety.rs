//! Each promise about valves, for both protocols.

use std::collections::BTreeSet;

use super::bench::{Bench, Cable};
use super::boards::MODBUS;
use super::makespan;
use crate::control::board::{Protocol, Wiring, hex};
use crate::scenario::{Device, NamedOperation, Scenario, ValveId};
use crate::testing::example;
use crate::time::Ticks;

const BOTH: [Protocol; 2] = [MODBUS, Protocol::Firmata];

/// Channel 2 is open for 2 s, and then channel 3 for 3 s.
const TANK: &str = r#"format = 1
output = [{ channel = 2, valve = "inlet" }, { channel = 3, valve = "outlet" }]
operation = [
  { name = "fill", time = 2, open = "inlet", closed = "outlet" },
  { name = "drain", time = 3, open = "outlet", closed = "inlet" },
]
product = [{ name = "water", steps = [{ operation = "fill" }, { operation = "drain" }] }]
"#;

fn states(bench: &Bench) -> Vec<Vec<u16>> {
    let mut states: Vec<Vec<u16>> =
        bench.board.written.iter().map(|high| high.iter().copied().collect()).collect();
    states.dedup();
    states
}

/// Turns a reply into the pieces that arrive, each with its delay.
type Harm = fn(Vec<u8>) -> Vec<(f64, Vec<u8>)>;

/// Treats the replies with these numbers badly.
fn cable(numbers: std::ops::Range<usize>, harm: Harm) -> Cable {
    let mut count = 0;
    Box::new(move |reply| {
        count += 1;
        if numbers.contains(&(count - 1)) { harm(reply) } else { vec![(0.0, reply)] }
    })
}

fn corrupt(mut reply: Vec<u8>) -> Vec<(f64, Vec<u8>)> {
    reply[4] ^= 1;
    vec![(0.0, reply)]
}

#[test]
fn modbus_frames_are_those_of_a_real_board() {
    let units: String = (0..20).map(|unit| format!("{{ name = \"u{unit}\" }},")).collect();
    let step = r#"{ unit = "u0", uses = ["u2", "u19"], time = 9 }"#;
    let text =
        format!("format = 1\nunit = [{units}]\nproduct = [{{ name = \"p\", steps = [{step}] }}]");
    let mut bench = Bench::running(&text, MODBUS);
    bench.wait(100.0);
    assert_eq!(bench.sent[2..], ["01 0F 00 00 00 14 03 05 00 08 41 B2", "01 01 00 00 00 14 3C 05"]);
    let traffic = bench.rig.driver.as_ref().unwrap().traffic();
    assert_eq!(hex(&traffic.back().unwrap().bytes), "01 01 03 05 00 08 2D 89");
}

#[test]
fn connecting_closes_all_and_nothing_opens_until_armed() {
    for (protocol, requests) in [(MODBUS, 2), (Protocol::Firmata, 4)] {
        let mut bench = Bench::new(TANK, protocol);
        bench.board.high.extend([2, 3]);
        bench.rig.start(0.0);
        bench.rig.open_by_hand(Some(Device::Valve(ValveId::new(0))));
        bench.wait(if protocol == MODBUS { 5.0 } else { 3_100.0 });
        assert_eq!(bench.high(), [0; 0]);
        bench.finish();
        assert_eq!(
            (states(&bench), bench.sent.len()),
            (vec![vec![]], requests),
            "{:?}",
            bench.sent
        );
    }
}

#[test]
fn an_inverted_output_is_high_while_closed_and_other_coils_are_left_alone() {
    let text = TANK.replace(r#"3, valve = "outlet""#, r#"9, valve = "outlet", inverted = true"#);
    let mut bench = Bench::new(&text, MODBUS);
    bench.board.high.insert(5);
    bench.wait(100.0);
    assert_eq!(bench.high(), [5, 9]);
    bench.arm();
    bench.rig.start(bench.now);
    bench.wait(3_000.0);
    assert_eq!(bench.high(), [5]);
}

#[test]
fn another_wiring_is_not_written_before_arming() {
    let other = Scenario::parse(&TANK.replace(r#""outlet" }]"#, r#""outlet", inverted = true }]"#));
    let mut bench = Bench::armed(TANK, MODBUS);
    bench.rig.stop(bench.now);
    bench.wait(100.0);
    assert_eq!(bench.high(), [0; 0]);
    bench.rig.arm(Wiring::new(other.unwrap().plant().unwrap(), MODBUS));
    bench.wait(100.0);
    assert_eq!(bench.high(), [3]);
}

#[test]
fn valves_close_before_others_open_and_no_state_serves_rivals() {
    let scenario = Scenario::parse(&example("beer")).unwrap();
    let plant = scenario.plant().unwrap();
    for protocol in BOTH {
        let mut bench = Bench::running(&example("beer"), protocol);
        // So fast that the clock has to wait for the board.
        bench.rig.set_speed(5_000.0, bench.now);
        bench.finish();
        let outputs = Wiring::new(plant, protocol).outputs;
        let channels = |valves: &[ValveId]| -> BTreeSet<u16> {
            let wires =
                outputs.iter().filter(|it| valves.iter().any(|&v| it.to == Device::Valve(v)));
            wires.map(|wire| wire.channel).collect()
        };
        let written = &bench.board.written;
        assert!(written.windows(2).all(|it| it[0].is_subset(&it[1]) || it[1].is_subset(&it[0])));
        let serves = |high: &BTreeSet<u16>, operation: &NamedOperation| {
            channels(&operation.open).is_subset(high)
                && channels(&operation.closed).is_disjoint(high)
        };
        let places = bench.reporter.run.controller.model.net.places.iter();
        let monitors = places.filter(|place| matches!(place.role, crate::net::Role::Monitor(_)));
        assert_eq!(monitors.clone().count(), 11);
        for monitor in monitors {
            let set: Vec<&str> = monitor.name.trim_matches(['{', '}']).split(", ").collect();
            let members = || plant.operations.iter().filter(|it| set.contains(&&*it.name));
            assert_eq!(members().count(), set.len());
            let served = |high| members().filter(|it| serves(high, it)).count();
            assert!(written.iter().all(|high| served(high) <= 1));
        }
        let schedule = bench.reporter.run.record().unwrap().outcome.schedule.unwrap();
        let mut seen = written.iter();
        for operation in &schedule.operations {
            let named = &plant.operations[operation.mode(plant).operation.unwrap()];
            let found = seen.clone().position(|high| serves(high, named));
            seen = seen.as_slice()[found.expect("each operation is served in turn")..].iter();
        }
        assert_eq!(bench.high(), [0; 0]);
    }
}

#[test]
fn a_split_late_corrupt_or_missing_reply_is_got_over() {
    let harms: [Harm; 4] = [
        |reply| {
            reply.into_iter().zip(1..).map(|(byte, at)| (f64::from(at) * 7.0, vec![byte])).collect()
        },
        |reply| vec![(620.0, reply)],
        corrupt,
        |_| Vec::new(),
    ];
    for protocol in BOTH {
        for (harm, first) in harms.into_iter().flat_map(|harm| (0..4).map(move |it| (harm, it))) {
            let mut bench = Bench::running(TANK, protocol);
            bench.cable = cable(first..first + 2, harm);
            bench.finish();
            assert_eq!(bench.alarm(), None);
            assert_eq!(states(&bench), [vec![], vec![2], vec![], vec![3], vec![]]);
        }
    }
}

#[test]
fn a_lasting_fault_halts_the_run_after_four_tries_and_closes_all() {
    type Harm = fn(&mut Bench);
    let faults: [(Protocol, Harm, &str); 6] = [
        (MODBUS, |it| it.cable = Box::new(|_| Vec::new()), "does not answer"),
        (MODBUS, |it| it.cable = Box::new(corrupt), "bad CRC"),
        (MODBUS, |it| it.board.channels = 3, "exception 2"),
        (MODBUS, |it| it.board.dead = Some(2), "differ"),
        (Protocol::Firmata, |it| it.cable = Box::new(|_| Vec::new()), "does not answer"),
        (Protocol::Firmata, |it| it.board.dead = Some(2), "differ"),
    ];
    for (protocol, harm, cause) in faults {
        let mut bench = Bench::running(TANK, protocol);
        let before = bench.sent.len();
        harm(&mut bench);
        bench.finish();
        assert!(bench.alarm().is_some_and(|alarm| alarm.contains(cause)), "{:?}", bench.alarm());
        let sent = &bench.sent[before..];
        assert_eq!(sent.iter().filter(|&request| *request == sent[0]).count(), 4, "{sent:?}");
        assert!(!bench.rig.is_armed() && bench.rig.time(bench.now) < Ticks::ONE);
        assert_eq!(bench.high(), [0; 0]);
        let is_confirmed = bench.rig.driver.unwrap().confirmed().is_some();
        assert_eq!(is_confirmed, cause == "differ");
    }
}

#[test]
fn a_stop_closes_all_whenever_it_comes() {
    for protocol in BOTH {
        for delay in (0..30).map(|step| 1_950.0 + 5.0 * f64::from(step)) {
            let mut bench = Bench::running(TANK, protocol);
            bench.cable = Box::new(|reply| vec![(15.0, reply)]);
            bench.wait(delay);
            let before = bench.board.written.len();
            bench.rig.stop(bench.now);
            bench.wait(5_000.0);
            assert_eq!(bench.board.written[before..], [BTreeSet::new()]);
            assert!(!bench.rig.is_armed() && !bench.rig.is_running());
        }
    }
}

#[test]
fn a_pause_closes_all_and_the_work_gets_the_rest_of_its_time() {
    let mut bench = Bench::running(TANK, MODBUS);
    bench.wait(500.0);
    bench.rig.pause(bench.now);
    bench.wait(9_000.0);
    assert_eq!(bench.high(), [0; 0]);
    bench.rig.start(bench.now);
    bench.wait(1_450.0);
    assert_eq!(bench.high(), [2]);
    bench.wait(100.0);
    assert_eq!(bench.high(), [3]);
}

#[test]
fn the_farewell_closes_all_in_one_write() {
    for protocol in BOTH {
        let mut bench = Bench::running(TANK, protocol);
        bench.wait(500.0);
        assert_eq!(bench.high(), [2]);
        bench.board.answer(&bench.rig.driver.as_ref().unwrap().farewell());
        assert_eq!(bench.high(), [0; 0]);
    }
}

#[test]
fn after_an_unplug_the_state_is_written_again_only_once_armed_and_started() {
    for protocol in BOTH {
        let mut bench = Bench::running(TANK, protocol);
        bench.wait(500.0);
        bench.rig.unplug(bench.now);
        bench.wait(9_000.0);
        assert_eq!((bench.high(), bench.rig.time(bench.now).to_f64()), (vec![2], 0.5));
        bench.plug_in();
        bench.wait(9_000.0);
        assert_eq!(bench.high(), [0; 0]);
        bench.arm();
        bench.rig.start(bench.now);
        bench.wait(100.0);
        assert_eq!(bench.high(), [2]);
    }
}

#[test]
fn timing_does_not_depend_on_how_often_the_clock_is_read() {
    for tick in [1.0, 7.0, 60.0] {
        let mut bench = Bench::running(&TANK.replace("steps", "batches = 20, steps"), MODBUS);
        let start = bench.now;
        bench.tick = tick;
        bench.finish();
        let took = bench.write_times.last().unwrap() - start;
        assert!((100_000.0..=100_000.0 + tick).contains(&took), "{took} ms at ticks of {tick}");
    }
}

#[test]
fn an_input_ends_its_work_and_the_real_duration_is_fed_back() {
    for protocol in BOTH {
        let text = format!("{TANK}input = [{{ channel = 7, operation = \"fill\" }}]");
        let mut bench = Bench::running(&text, protocol);
        bench.wait(6_000.0);
        assert_eq!(bench.high(), [2]);
        bench.board.high_inputs.insert(7);
        bench.finish();
        let took = makespan(&bench.reporter.run).to_f64();
        assert!((9.0..9.1).contains(&took), "{took}");
    }
}

#[test]
fn only_one_valve_at_a_time_opens_by_hand() {
    let mut bench = Bench::armed(TANK, MODBUS);
    for valve in 0..2 {
        bench.rig.open_by_hand(Some(Device::Valve(ValveId::new(valve))));
        bench.wait(100.0);
    }
    assert_eq!(states(&bench), [vec![], vec![2], vec![], vec![3]]);
}

#[test]
fn an_arduino_with_too_few_pins_is_refused_and_one_that_restarts_halts_the_run() {
    let mut bench = Bench::new(&example("beer"), Protocol::Firmata);
    bench.board.channels = 20;
    bench.wait(4_000.0);
    assert_eq!(bench.alarm(), Some("it has no output on pin 20 (20 are wired, and it has 18)"));
    let mut bench = Bench::running(TANK, Protocol::Firmata);
    bench.wait(500.0);
    bench.deliver(vec![0xF9, 2, 5]);
    bench.wait(200.0);
    assert_eq!((bench.alarm(), bench.high()), (Some("it has restarted"), vec![]));
}
