//! `batchnet run`.

use super::{DRAWN, FULL, pipe, run};

const BEER: &str = "../../static/scenarios/beer.toml";
const OVEN: &str = r#"format = 1
unit = [{ name = "oven" }]
product = [{ name = "bread", batches = 2, steps = [{ name = "bake", unit = "oven", time = 3 }] }]
"#;

#[test]
fn a_run_is_a_result_with_the_time_of_its_decisions() {
    let result = run(&["run", BEER, "--batches", "3", "--json"]).json();
    assert_eq!(result["makespan"], 294);
    let [mean, max] = ["mean", "max"].map(|key| result["step_ms"][key].as_f64().unwrap());
    assert!(result["plan_seconds"].as_f64().unwrap() > 0.0 && result["planned_value"] == 294);
    assert!(0.0 < mean && mean <= max, "{mean}, {max}");
}

#[test]
fn an_undisturbed_run_passes_the_check() {
    for file in [BEER, FULL, DRAWN] {
        for horizon in [&[][..], &["--horizon", "3"]] {
            let result = run(&[&["run", file, "--json"], horizon].concat());
            assert!(pipe(result.text(), &["check", file, "-"]).text().contains("is valid"));
        }
    }
}

#[test]
fn events_show_in_the_text() {
    // The first batch takes 3, and the second and the rushed one 5 each.
    let events =
        r#"event = [{ at = 1, operation = "bake", time = 5 }, { at = 2, rush = "bread" }]"#;
    let finished = pipe(&format!("{OVEN}{events}"), &["run", "-"]);
    for words in ["Finished: 13\n", "Without correction: 13\n", "1 more batch of bread"] {
        assert!(finished.text().contains(words), "{finished:?}");
    }
}

#[test]
fn an_order_that_cannot_be_finished_has_status_1_and_says_why() {
    let finished = pipe(&format!("{OVEN}event = [{{ at = 1, fail = \"oven\" }}]"), &["run", "-"]);
    assert_eq!(finished.status, 1);
    assert!(
        finished.stdout.starts_with("The order cannot be finished without oven"),
        "{finished:?}"
    );
}

#[test]
fn bad_experiments_are_refused_with_their_cause() {
    run(&["run", BEER, "--horizon", "0"]).assert_fails(2, "--horizon");
    for (keys, cause) in [
        ("noise = 1", "must be below 1"),
        (r#"event = [{ at = 1 }]"#, "does not say what happens"),
        (r#"event = [{ fail = "oven" }]"#, r#"has no "at""#),
        (r#"event = [{ at = 1, fail = "owen" }]"#, r#"did you mean "oven""#),
        (r#"event = [{ at = 1, fail = "oven", repair = "oven" }]"#, "has both"),
        (r#"event = [{ at = 1, fail = "oven", time = 2 }]"#, r#"unknown key "time""#),
        (r#"event = [{ at = 1, operation = "bakes", time = 2 }]"#, r#"did you mean "bake""#),
        (r#"event = [{ at = 1, rush = "bread", batches = 100000 }]"#, "past the limit"),
        (r#"output = [{ channel = 1, valve = "v1" }]"#, "no operation opens or closes"),
        (r#"output = [{ channel = 1 }]"#, "needs either"),
        (
            r#"output = [{ channel = 1, unit = "oven" }, { channel = 1, unit = "oven" }]"#,
            "same channel",
        ),
        (r#"input = [{ channel = 2000, operation = "bake" }]"#, "above the limit"),
    ] {
        pipe(&format!("{OVEN}{keys}"), &["run", "-"]).assert_fails(2, cause);
    }
}
