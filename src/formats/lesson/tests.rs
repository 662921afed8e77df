use super::*;
use crate::search::EngineName;
use crate::testing::optimum;
use crate::time::Value;

fn lesson(name: &str) -> Lesson {
    let path = format!("{}/static/lessons/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    Lesson::parse(&std::fs::read_to_string(path).unwrap()).expect(name)
}

fn best(text: &str) -> Value {
    optimum(text, EngineName::Auto).parse().unwrap()
}

/// The verdict once `from` is replaced by `to` in the scenario, and that is solved.
fn after_edit(name: &str, from: &str, to: &str) -> Verdict {
    let Lesson { task, scenario, .. } = lesson(name);
    assert!(scenario.contains(from), "{from}");
    let text = scenario.replacen(from, to, 1);
    task.judge(&scenario, &text, &Evidence { optimum: Some(best(&text)), ..Evidence::default() })
}

#[test]
fn each_lesson_begins_open_and_asks_for_a_value_that_fits_its_scenario() {
    for (name, _) in LESSONS {
        let Lesson { task, scenario, .. } = lesson(name);
        let evidence = Evidence { optimum: Some(best(&scenario)), ..Evidence::default() };
        assert_eq!(task.judge(&scenario, &scenario, &evidence), Verdict::Open, "{name}");
        match task {
            Task::Finish { value } => assert_eq!(evidence.optimum, Some(value), "{name}"),
            Task::AddTank { value } | Task::Shorten { value, .. } => {
                assert!(evidence.optimum > Some(value), "{name}");
            }
            _ => {}
        }
    }
}

#[test]
fn a_run_counts_only_if_it_is_fast_unaided_and_of_the_lessons_scenario() {
    let Lesson { task, scenario, .. } = lesson("choices");
    let is_done = |text: &str, value: &str, is_helped| {
        let finished = Some((value.parse().unwrap(), is_helped));
        task.judge(&scenario, text, &Evidence { finished, ..Evidence::default() }) == Verdict::Done
    };
    assert!(is_done(&scenario, "19", false));
    assert!(!is_done(&scenario, "20", false) && !is_done(&scenario, "19", true));
    assert!(!is_done(&scenario.replace("time = 7", "time = 1"), "19", false));
}

#[test]
fn only_one_tank_in_the_right_place_passes() {
    let with = |unit: &str, storage: &str| {
        let setting = |storage| format!("name = \"{unit}\"\nstorage = {storage}");
        after_edit("storage", &setting("\"none\""), &setting(storage)) == Verdict::Done
    };
    assert!(with("reactor", "1"));
    assert!(!with("mixer", "1") && !with("reactor", "2") && !with("reactor", "\"unlimited\""));
    assert_ne!(after_edit("storage", "time = 6", "time = 1"), Verdict::Done);
}

#[test]
fn only_a_small_cut_in_a_critical_step_off_the_bottleneck_passes() {
    let with = |unit: &str, from: u32, to: u32| {
        let step = |time| format!("unit = \"{unit}\", time = {time}");
        after_edit("optimal", &step(from), &step(to)) == Verdict::Done
    };
    assert!(with("mixer", 2, 1) && with("dryer", 2, 1));
    assert!(!with("dryer", 6, 5) && !with("reactor", 5, 4) && !with("mixer", 2, 0));
}
