//! Where real boards depart from their protocols, and "Test my board".

use super::bench::Bench;
use super::boards::{BOTH, Make};
use super::makespan;
use super::safety::{TANK, states};
use crate::control::Settings;
use crate::control::board::{Protocol, TestReport};
use crate::testing::example;

fn connected(text: &str, make: Make, channels: u16) -> Bench {
    let mut bench = Bench::new(text, make);
    bench.board.channels = channels;
    bench.wait(15_000.0);
    bench
}

fn tested(mut bench: Bench) -> (Bench, TestReport) {
    bench.rig.test_board();
    bench.wait(10_000.0);
    let report = bench.rig.status().test.unwrap();
    (bench, report)
}

#[test]
fn an_lc_technology_board_gets_the_frames_of_its_manual() {
    let mut bench = Bench::running(TANK, Make::LcTechnology);
    assert_eq!(bench.sent[0], "FF 01 00 00 00 08 28 12");
    assert!(bench.sent.contains(&"FF 0F 00 00 00 08 01 00 70 5D".to_owned()));
    bench.finish();
    assert_eq!(states(&bench), [vec![], vec![2], vec![], vec![3], vec![]]);
}

#[test]
fn a_board_that_reverses_its_bytes_opens_the_same_coils() {
    let [plain, reversed] = [Make::Modbus, Make::Waveshare].map(|make| {
        let mut bench = Bench::running(&example("beer"), make);
        bench.rig.set_speed(100.0, bench.now);
        bench.finish();
        states(&bench)
    });
    assert!(plain.len() > 20 && plain == reversed);
}

#[test]
fn a_board_may_end_within_a_block_of_eight() {
    let mut bench = connected(TANK, Make::Modbus, 4);
    bench.arm();
    bench.rig.start(bench.now);
    bench.finish();
    assert_eq!(states(&bench), [vec![], vec![2], vec![], vec![3], vec![]]);
}

#[test]
fn a_board_that_does_not_fit_says_why_and_cannot_be_armed() {
    let inverted =
        format!("{TANK}input = [{{ channel = 7, operation = \"fill\", inverted = true }}]");
    for (text, make, channels, cause) in [
        (example("beer"), Make::Modbus, 18, "it has no coil 18"),
        (
            example("beer"),
            Make::LcTechnology,
            8,
            "it does not answer for channel 8, which it may lack",
        ),
        (example("beer"), Make::Firmata25, 20, "no output on pin 20 (20 are wired, and it has 18)"),
        (inverted, Make::Firmata24, 20, "needs StandardFirmata 2.5"),
    ] {
        let bench = connected(&text, make, channels);
        assert!(
            bench.words().contains(cause) && !bench.rig.status().board.can_arm,
            "{}",
            bench.words()
        );
    }
}

#[test]
fn the_wrong_address_gets_a_hint() {
    let mut bench = Bench::unplugged(TANK, Make::LcTechnology, Settings::default());
    bench.rig.board.open(Protocol::USUAL_MODBUS, bench.wiring.clone());
    bench.wait(8_000.0);
    assert!(bench.words().contains("255 on LC Technology's boards"), "{}", bench.words());
}

#[test]
fn pin_13_and_the_pins_of_inputs_carry_no_valve_by_default() {
    let text = format!("input = [{{ channel = 3, operation = \"o1\" }}]\n{}", example("beer"));
    let mut wiring = Bench::new(&text, Make::Firmata25).wiring;
    let pins: Vec<u16> = wiring.outputs.iter().map(|wire| wire.channel).collect();
    assert_eq!(pins, (2..=23).filter(|pin| ![3, 13].contains(pin)).collect::<Vec<_>>());
    wiring.outputs[0].channel = 13;
    assert_eq!(
        wiring.warnings(Protocol::Firmata),
        ["Pin 13 blinks at each connection, and so will v1."]
    );
}

#[test]
fn an_inverted_input_is_made_one_at_the_handshake_and_is_not_done_at_once() {
    let text = format!("{TANK}input = [{{ channel = 7, operation = \"fill\", inverted = true }}]");
    let mut bench = connected(&text, Make::Firmata25, 20);
    assert_eq!(bench.board.modes.get(&7), Some(&11));
    bench.arm();
    bench.rig.start(bench.now);
    bench.wait(6_000.0);
    assert_eq!(bench.high(), [2]);
    bench.board.sensors.insert(7, false);
    bench.finish();
    assert!((9.0..9.2).contains(&makespan(&bench.reporter.run).to_f64()));
}

#[test]
fn a_board_that_restarts_halts_the_run() {
    for (make, cause) in
        BOTH.into_iter().zip(["channel 2 differs from what was written", "it has restarted"])
    {
        let mut bench = Bench::running(TANK, make);
        bench.wait(500.0);
        bench.restart_board();
        bench.wait(1_400.0);
        assert_eq!(
            bench.words(),
            format!("The board has halted the run: {cause}. All valves are closed.")
        );
    }
}

#[test]
fn the_test_opens_each_output_alone_and_reports_the_inputs() {
    for make in BOTH {
        let mut bench =
            Bench::armed(&format!("{TANK}input = [{{ channel = 7, operation = \"fill\" }}]"), make);
        bench.board.sensors.insert(7, true);
        let (bench, report) = tested(bench);
        assert_eq!(states(&bench), [vec![], vec![2], vec![], vec![3], vec![]]);
        assert_eq!(report.verdict, Some(true));
        assert!(report.lines[2].starts_with("outlet (channel 3) opened in"), "{report:?}");
        assert!(report.lines[3].contains("(channel 7) says \"done\" now"), "{report:?}");
    }
}

#[test]
fn the_test_names_a_dead_relay() {
    let mut bench = Bench::armed(TANK, Make::Modbus);
    bench.board.dead = Some(3);
    let (_, report) = tested(bench);
    assert_eq!(report.verdict, Some(false));
    assert_eq!(
        report.lines[2],
        "Failed at outlet (channel 3): channel 3 differs from what was written"
    );
}
