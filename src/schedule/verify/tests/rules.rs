//! For each rule, a valid schedule and an edit that breaks it.

use super::{Rule, check, edits_break, value};

const LINE: &str = r#"
    unit = [{ name = "u", storage = 1 }, { name = "v", down = [[20, 22]] }]
    [[product]]
    name = "a"
    batches = 3
    release = 1
    steps = [{ unit = "u", time = 1, max_wait = 15 }, { unit = "v", time = 4 }]
"#;
const ON_LINE: &str = "a.1.1 1 2; a.1.2 2 6; a.2.1 2 3; a.2.2 6 10; a.3.1 3 4 6; a.3.2 10 14";

#[test]
fn a_list_with_work_missing_doubled_or_unknown_is_rejected() {
    let last = "a.3.2 10 14";
    let edits = ["", "a.3.2 10 14; a.3.2 14 18", "a.4.2 10 14", "a.3.3 10 14"];
    edits_break(LINE, ON_LINE, &edits.map(|edit| (last, edit, Rule::Complete)));
    assert_eq!(check(LINE, "").unwrap_err().rule, Rule::Complete);
}

#[test]
fn wrong_times_on_a_line_name_their_rules() {
    let edits = [
        ("a.1.1 1 2", "a.1.1 0 1", Rule::Release),
        ("a.1.1 1 2", "a.1.1 -1 0", Rule::Release),
        ("a.1.2 2 6", "a.1.2 2 5.999999", Rule::Duration),
        ("a.1.2 2 6", "a.1.2 9e12 -9e12", Rule::Duration),
        ("a.3.1 3 4 6", "a.3.1 3 4 3", Rule::Duration),
        ("a.1.2 2 6", "a.1.2 1 5", Rule::Order),
        ("a.3.2 10 14", "a.3.2 10 14 15", Rule::Storage),
        ("a.3.2 10 14", "a.3.2 9 13", Rule::OneBatch),
        ("a.3.1 3 4 6", "a.3.1 3 4 5", Rule::Tanks),
        ("a.3.2 10 14", "a.3.2 17 21", Rule::Down),
        ("a.3.2 10 14", "a.3.2 22 26", Rule::Wait),
    ];
    edits_break(LINE, ON_LINE, &edits);
}

#[test]
fn a_violation_says_who_where_and_when() {
    let broken = check(LINE, &ON_LINE.replace("10 14", "9 13")).unwrap_err();
    let expected = "at 9, a (batch 3, step 2) needs v, which a (batch 2, step 2) holds until 10 \
                    (rule: one batch at a time)";
    assert_eq!(broken.to_string(), expected);
}

#[test]
fn a_batch_waits_only_where_and_as_long_as_it_may() {
    let plant = r#"
        unit = [{ name = "u", storage = "none" }, { name = "v", storage = "zero-wait" }]
        [[product]]
        name = "a"
        steps = [{ unit = "u", time = 1, min_wait = 1 }, { unit = "v", time = 1 }, { time = 1 }]
    "#;
    let edits = [
        ("a.1.1 1 2 3", "a.1.1 1 2", Rule::Storage),
        ("a.1.1 1 2 3", "a.1.1 2 3", Rule::Wait),
        ("a.1.2 3 4; a.1.3 4 5", "a.1.2 3 4 5; a.1.3 5 6", Rule::Wait),
    ];
    edits_break(plant, "a.1.1 1 2 3; a.1.2 3 4; a.1.3 4 5", &edits);
}

#[test]
fn a_transfer_takes_its_time_and_holds_both_ends() {
    let plant = r#"
        unit = [{ name = "u", transfer = 2 }, { name = "v" }]
        product = [
            { name = "a", steps = [{ unit = "u", time = 1 }, { unit = "v", time = 1 }] },
            { name = "b", steps = [{ unit = "v", time = 1 }] },
        ]
    "#;
    let edits = [
        ("a.1.1 0 1 3", "a.1.1 1 2 3", Rule::Transfer),
        ("a.1.2 3 4", "a.1.2 4 5", Rule::Transfer),
        ("b.1.1 0 1", "b.1.1 1 2", Rule::OneBatch),
    ];
    edits_break(plant, "b.1.1 0 1; a.1.1 0 1 3; a.1.2 3 4", &edits);
    assert_eq!(value(plant, "a.1.1 0 1 3; b.1.1 2 3; a.1.2 5 6"), "6");
}

#[test]
fn changeovers_and_cleanings_come_between_visits() {
    let plant = r#"
        objective = "changeover-time"
        unit = [{ name = "u", clean_after = 2, clean_time = 1 }]
        product = [{ name = "a", batches = 3, steps = [{ unit = "u", time = 1 }] }]
        changeover = [
            { unit = "u", to = "a", time = 2 },
            { unit = "u", from = "a", to = "a", time = 1 },
        ]
    "#;
    let schedule = "a.1.1 2 3; a.2.1 4 5; clean:u 5 6; a.3.1 6 7";
    let edits = [
        ("a.1.1 2 3", "a.1.1 1 2", Rule::Changeover),
        ("a.2.1 4 5", "a.2.1 3 4", Rule::Changeover),
        ("clean:u 5 6", "", Rule::Cleaning),
        ("a.1.1", "clean:u 0 1; a.1.1", Rule::Cleaning),
    ];
    edits_break(plant, schedule, &edits);
    assert_eq!(value(plant, schedule), "4");
}

#[test]
fn operations_that_compete_never_overlap() {
    let plant = r#"
        unit = [{ name = "u" }]
        resource = [{ name = "crew", count = 2 }]
        operation = [
            { name = "fill", time = 1, fills = "u", open = "x" },
            { name = "drain", time = 1, empties = "u", uses = "crew" },
            { name = "flush", time = 1, closed = "x", uses = { crew = 2 } },
        ]
        product = [
            { name = "a", steps = [{ operation = "fill" }, { operation = "drain" }] },
            { name = "b", batches = 2, steps = [{ operation = "flush" }] },
            { name = "c", steps = [{ unit = "u", time = 1 }] },
        ]
    "#;
    let edits = [
        ("b.1.1 1 2", "b.1.1 0.5 1.5", Rule::Conflict),
        ("b.2.1 2 3", "b.2.1 3 4", Rule::Resources),
        ("c.1.1 4 5", "c.1.1 1 2", Rule::OneBatch),
    ];
    edits_break(plant, "a.1.1 0 1; b.1.1 1 2; b.2.1 2 3; a.1.2 3 4; c.1.1 4 5", &edits);
}

#[test]
fn a_batch_empties_only_what_it_has_filled() {
    let plant = r#"
        unit = [{ name = "u" }, { name = "v" }]
        operation = [
            { name = "fill u", time = 1, fills = "u" },
            { name = "fill v", time = 1, fills = "v" },
            { name = "drain u", time = 1, empties = "u" },
            { name = "drain v", time = 1, empties = "v" },
        ]
        [[product]]
        name = "a"
        steps = [{ operation = ["fill u", "fill v"] }, { operation = ["drain v", "drain u"] }]
    "#;
    assert_eq!(check(plant, "a.1.1 0 1; a.1.2 1 2").unwrap_err().rule, Rule::Filling);
}

#[test]
fn tasks_keep_to_stocks_demands_and_waits() {
    let plant = r#"
        unit = [{ name = "u" }]
        material = [{ name = "dough", capacity = 1 }, { name = "bread", demand = 2 }]
        task = [
            { name = "knead", unit = "u", time = 1, gives = { dough = 1 }, max_runs = 3 },
            { name = "bake", time = 1, takes = { dough = 1 }, gives = { bread = 1 } },
            { name = "heat", time = 1, max_runs = 9 },
        ]
        wait = [{ from = "heat", to = "bake", min = 1, max = 2 }]
    "#;
    let edits = [
        ("knead 0 1", "", Rule::Stock),
        ("knead 2 3", "knead 1 2", Rule::Capacity),
        ("heat 1 2; bake 4 5", "", Rule::Demand),
        ("bake 4 5", "bake 5 6", Rule::Wait),
        ("heat 0 1", "heat 3 4", Rule::Wait),
        ("knead 0 1", "knead 0 1; knead 6 7; knead 7 8", Rule::Runs),
    ];
    edits_break(plant, "knead 0 1; heat 0 1; knead 2 3; bake 3 4; heat 1 2; bake 4 5", &edits);
}

#[test]
fn parallel_steps_of_an_uninterrupted_batch_run_back_to_back() {
    let plant = r#"
        unit = [{ name = "u" }]
        [[product]]
        name = "a"
        uninterrupted = true
        steps = [{ unit = "u", time = [1, 2] }, { time = 1, after = [] }]
    "#;
    let edits = [
        ("a.1.1 1 3", "a.1.1 0 2", Rule::Uninterrupted),
        ("a.1.1 1 3", "a.1.1 2 3", Rule::Uninterrupted),
        ("a.1.1 1 3", "a.1.1 1 4", Rule::Duration),
    ];
    edits_break(plant, "a.1.2 0 1; a.1.1 1 3", &edits);
}

#[test]
fn a_paced_step_may_be_off_by_rounding_and_no_more() {
    let plant = r#"
        objective = "cost"
        cost_per_time = 3
        unit = [{ name = "u" }]
        rate = [{ name = "r", min = 1, max = 3 }]
        [[product]]
        name = "a"
        steps = [{ unit = "u", amount = 1, rate = "r", cost = 5, cost_per_rate = 2 }]
    "#;
    let edits = [
        ("0.333334", "0.333336", Rule::Duration),
        ("0.333334", "0.333331", Rule::Duration),
        ("0.333334; rate 3", "0.25; rate 4", Rule::Rate),
        ("rate 3", "", Rule::Rate),
    ];
    edits_break(plant, "a.1.1 0 0.333334; rate 3", &edits);
    assert_eq!(value(plant, "a.1.1 0 0.5; rate 2"), "10.5");
}
