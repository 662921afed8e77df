//! Each promise about valves, for both protocols.

use std::collections::BTreeSet;

use super::bench::{Bench, Cable};
use super::boards::{BOTH, Make};
use super::makespan;
use crate::control::board::Wiring;
use crate::scenario::{Device, NamedOperation, Scenario, ValveId};
use crate::testing::example;
use crate::time::Ticks;

/// Channel 2 is open for 2 s, and then channel 3 for 3 s.
pub const TANK: &str = r#"format = 1
output = [{ channel = 2, valve = "inlet" }, { channel = 3, valve = "outlet" }]
operation = [
  { name = "fill", time = 2, open = "inlet", closed = "outlet" },
  { name = "drain", time = 3, open = "outlet", closed = "inlet" },
]
product = [{ name = "water", steps = [{ operation = "fill" }, { operation = "drain" }] }]
"#;

pub fn states(bench: &Bench) -> Vec<Vec<u16>> {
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
fn connecting_closes_all_and_nothing_opens_until_armed() {
    for make in BOTH {
        let mut bench = Bench::new(TANK, make);
        bench.board.high.extend([2, 3]);
        bench.rig.start(0.0);
        bench.rig.open_by_hand(Some(Device::Valve(ValveId::new(0))));
        bench.finish();
        assert_eq!(states(&bench), [[0; 0]], "{:?}", bench.sent);
        assert_eq!(bench.words(), "Connected, not armed. All valves are closed.");
    }
}

#[test]
fn an_inverted_output_is_high_while_closed_and_other_coils_are_left_alone() {
    let text = TANK.replace(r#"3, valve = "outlet""#, r#"9, valve = "outlet", inverted = true"#);
    let mut bench = Bench::new(&text, Make::Modbus);
    bench.board.high.insert(5);
    bench.wait(300.0);
    assert_eq!(bench.high(), [5, 9]);
    bench.arm();
    bench.rig.start(bench.now);
    bench.wait(3_000.0);
    assert_eq!(bench.high(), [5]);
}

#[test]
fn another_wiring_shows_at_once_and_is_written_by_the_next_stop() {
    for make in BOTH {
        let mut bench = Bench::new(TANK, make);
        bench.wait(4_000.0);
        bench.rewire(|wiring| wiring.outputs[1].inverted = true);
        bench.wait(2_000.0);
        assert_eq!(
            (bench.high(), &*bench.words()),
            (vec![], "Connected, not armed. Open: outlet.")
        );
        bench.rig.stop(bench.now);
        bench.wait(100.0);
        assert_eq!(
            (bench.high(), &*bench.words()),
            (vec![3], "Connected, not armed. All valves are closed.")
        );
    }
}

#[test]
fn valves_close_before_others_open_and_no_state_serves_rivals() {
    let scenario = Scenario::parse(&example("beer")).unwrap();
    let plant = scenario.plant().unwrap();
    for make in BOTH {
        let mut bench = Bench::running(&example("beer"), make);
        // So fast that the clock has to wait for the board.
        bench.rig.set_speed(5_000.0, bench.now);
        bench.finish();
        let outputs = Wiring::new(plant, make.protocol()).outputs;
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
    for make in BOTH {
        for (harm, first) in harms.into_iter().flat_map(|harm| (0..4).map(move |it| (harm, it))) {
            let mut bench = Bench::running(TANK, make);
            bench.cable = cable(first..first + 2, harm);
            bench.finish();
            assert_eq!(bench.rig.status().board.trouble, None);
            assert_eq!(states(&bench), [vec![], vec![2], vec![], vec![3], vec![]]);
        }
    }
}

#[test]
fn a_lasting_fault_halts_the_run_and_closes_all() {
    type Harm = fn(&mut Bench);
    let faults: [(Make, Harm, &str); 5] = [
        (
            Make::Modbus,
            |it| it.cable = Box::new(|_| Vec::new()),
            "does not answer. Valves may be open.",
        ),
        (Make::Modbus, |it| it.cable = Box::new(corrupt), "bad CRC. Valves may be open."),
        (Make::Modbus, |it| it.board.dead = Some(2), "was written. All valves are closed."),
        (
            Make::Firmata25,
            |it| it.cable = Box::new(|_| Vec::new()),
            "does not answer. Valves may be open.",
        ),
        (Make::Firmata25, |it| it.board.dead = Some(2), "was written. All valves are closed."),
    ];
    for (make, harm, ending) in faults {
        let mut bench = Bench::running(TANK, make);
        harm(&mut bench);
        bench.finish();
        let words = bench.words();
        assert!(
            words.starts_with("The board has halted the run") && words.ends_with(ending),
            "{words}"
        );
        assert!(!bench.rig.board.is_armed() && bench.rig.time(bench.now) < Ticks::ONE);
        assert_eq!(bench.high(), [0; 0]);
    }
}

#[test]
fn silence_during_a_long_step_is_noticed_and_the_board_is_closed_once_it_is_back() {
    for make in BOTH {
        let mut bench = Bench::running(&TANK.replace("time = 2", "time = 600"), make);
        bench.wait(10_000.0);
        bench.is_deaf = true;
        bench.wait(3_000.0);
        assert_eq!(
            bench.words(),
            "The board has halted the run: it does not answer. Valves may be open."
        );
        bench.wait(60_000.0);
        assert_eq!(bench.high(), [2]);
        bench.is_deaf = false;
        bench.wait(3_000.0);
        assert!(bench.high().is_empty() && bench.words().ends_with("All valves are closed."));
    }
}

#[test]
fn a_real_run_does_not_go_on_as_a_simulation_nor_a_simulation_on_a_board() {
    let mut bench = Bench::running(TANK, Make::Modbus);
    bench.wait(500.0);
    bench.rig.stop(bench.now);
    bench.rig.start(bench.now);
    bench.wait(9_000.0);
    assert_eq!(bench.rig.time(bench.now).to_f64(), 0.5);

    bench.new_run();
    bench.rig.set_speed(10.0, bench.now);
    bench.rig.start(bench.now);
    bench.rig.arm(1.0, bench.now);
    assert!(!bench.rig.board.is_armed());
    bench.new_run();
    bench.arm();
    assert_eq!(bench.rig.status().speed, 1.0);
}

#[test]
fn a_sleep_halts_the_run() {
    let mut bench = Bench::running(TANK, Make::Modbus);
    bench.wait(500.0);
    bench.now += 90_000.0;
    bench.wait(500.0);
    assert!(
        bench.words().contains("left alone for 90 s") && bench.high().is_empty(),
        "{}",
        bench.words()
    );
}

#[test]
fn a_stop_closes_all_whenever_it_comes() {
    for make in BOTH {
        for delay in (0..30).map(|step| 1_950.0 + 5.0 * f64::from(step)) {
            let mut bench = Bench::running(TANK, make);
            bench.cable = Box::new(|reply| vec![(15.0, reply)]);
            bench.wait(delay);
            let before = bench.board.written.len();
            bench.rig.stop(bench.now);
            bench.wait(5_000.0);
            assert_eq!(bench.board.written[before..], [BTreeSet::new()]);
            assert!(!bench.rig.board.is_armed() && !bench.rig.is_running());
        }
    }
}

#[test]
fn a_pause_closes_all_and_the_work_gets_the_rest_of_its_time() {
    let mut bench = Bench::running(TANK, Make::Modbus);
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
fn leaving_the_page_closes_channels_that_lie_far_apart() {
    for make in BOTH {
        let text = TANK.replace("channel = 3", "channel = 24");
        let mut bench = Bench::running(
            &text.replace(r#"open = "inlet", closed = "outlet""#, r#"open = ["inlet", "outlet"]"#),
            make,
        );
        bench.wait(500.0);
        assert_eq!(bench.high(), [2, 24]);
        bench.shut_down();
        assert_eq!(bench.high(), [0; 0]);
    }
}

#[test]
fn after_an_unplug_the_state_is_written_again_only_once_armed_and_started() {
    for make in BOTH {
        let mut bench = Bench::running(TANK, make);
        bench.wait(500.0);
        bench.turn(|rig| rig.board.lose());
        bench.wait(9_000.0);
        assert!(bench.rig.notes.last().unwrap().text.ends_with("stay as they were. Check inlet"));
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
        let mut bench = Bench::running(&TANK.replace("steps", "batches = 20, steps"), Make::Modbus);
        let start = bench.now;
        bench.tick = tick;
        bench.finish();
        let took = bench.write_times.last().unwrap() - start;
        assert!(
            (100_000.0..=100_000.0 + 2.0 * tick + 10.0).contains(&took),
            "{took} ms at ticks of {tick}"
        );
    }
}

#[test]
fn an_input_ends_its_work_and_the_real_duration_is_fed_back() {
    for make in BOTH {
        let text = format!("{TANK}input = [{{ channel = 7, operation = \"fill\" }}]");
        let mut bench = Bench::running(&text, make);
        bench.wait(6_000.0);
        assert_eq!(bench.high(), [2]);
        bench.board.sensors.insert(7, true);
        bench.finish();
        let took = makespan(&bench.reporter.run).to_f64();
        assert!((9.0..9.2).contains(&took), "{took}");
    }
}

#[test]
fn only_one_valve_at_a_time_opens_by_hand() {
    let mut bench = Bench::armed(TANK, Make::Modbus);
    for valve in 0..2 {
        bench.rig.open_by_hand(Some(Device::Valve(ValveId::new(valve))));
        bench.wait(100.0);
    }
    assert_eq!(states(&bench), [vec![], vec![2], vec![], vec![3]]);
}
