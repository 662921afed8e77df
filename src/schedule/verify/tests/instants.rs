//! What can happen within one instant, in small and in very large numbers.

use super::{Rule, check, value};

fn crossing(storage: &str) -> String {
    format!(
        r#"
        unit = [{{ name = "u", storage = {storage} }}, {{ name = "v", storage = "none" }}]
        product = [
            {{ name = "a", steps = [{{ unit = "u", time = 1 }}, {{ unit = "v", time = 1 }}] }},
            {{ name = "b", steps = [{{ unit = "v", time = 1 }}, {{ unit = "u", time = 1 }}] }},
        ]"#
    )
}

#[test]
fn two_batches_trade_places_only_through_storage() {
    let swap = "a.1.1 0 1; b.1.1 0 1; a.1.2 1 2; b.1.2 1 2";
    assert_eq!(check(&crossing("\"none\""), swap).unwrap_err().rule, Rule::NoSwap);
    assert_eq!(value(&crossing("1"), swap), "2");
    assert_eq!(value(&crossing("\"unlimited\""), swap), "2");
}

#[test]
fn a_step_of_no_length_needs_its_unit() {
    let plant = r#"
        unit = [{ name = "u" }]
        product = [
            { name = "a", steps = [{ unit = "u", time = 2 }] },
            { name = "b", steps = [{ unit = "u", time = 0 }] },
        ]
    "#;
    assert_eq!(value(plant, "a.1.1 0 2; b.1.1 0 0"), "2");
    assert_eq!(check(plant, "a.1.1 0 2; b.1.1 1 1").unwrap_err().rule, Rule::OneBatch);
}

#[test]
fn a_task_cannot_take_what_only_it_delivers() {
    let plant = r#"
        unit = [{ name = "u" }]
        material = [{ name = "yeast", demand = 1 }]
        task = [{ name = "grow", time = 0, takes = { yeast = 1 }, gives = { yeast = 2 }, max_runs = 1 }]
    "#;
    assert_eq!(check(plant, "grow 0 0").unwrap_err().rule, Rule::Stock);
}

#[test]
fn a_later_changeover_settles_the_order_of_an_earlier_instant_on_all_units_at_once() {
    let plant = |second: &str| {
        format!(
            r#"
            unit = [{{ name = "u" }}, {{ name = "v" }}]
            product = [
                {{ name = "a", steps = [{{ unit = "u", uses = "v", time = 0 }}] }},
                {{ name = "b", steps = [{{ unit = "u", uses = "v", time = 0 }}] }},
                {{ name = "c", steps = [{{ unit = "u", time = 1 }}, {{ unit = "v", time = 1 }}] }},
            ]
            changeover = [
                {{ unit = "u", from = "b", to = "c", time = 9 }},
                {{ unit = "v", from = "{second}", to = "c", time = 9 }},
            ]"#
        )
    };
    let schedule = "a.1.1 0 0; b.1.1 0 0; c.1.1 1 2; c.1.2 2 3";
    assert_eq!(value(&plant("b"), schedule), "3");
    assert_eq!(check(&plant("a"), schedule).unwrap_err().rule, Rule::Changeover);
}

/// One batch in each unit of a row, all moving on at once. In a ring the last moves to the first.
fn convoy(length: usize, is_ring: bool) -> (String, String) {
    let (mut plant, mut entries) = (String::new(), Vec::new());
    for at in 0..=length {
        plant += &format!("[[unit]]\nname = \"u{at}\"\nstorage = \"none\"\n");
    }
    for at in 0..length {
        let next = if is_ring { (at + 1) % length } else { at + 1 };
        let steps = format!("{{ unit = \"u{at}\", time = 1 }}, {{ unit = \"u{next}\", time = 1 }}");
        plant += &format!("[[product]]\nname = \"p{at}\"\nsteps = [{steps}]\n");
        entries.push(format!("p{at}.1.1 0 1; p{at}.1.2 1 2"));
    }
    fastrand::Rng::with_seed(1).shuffle(&mut entries);
    (plant, entries.join(";"))
}

#[test]
fn a_thousand_blocked_batches_move_on_at_once_unless_they_form_a_ring() {
    let (plant, schedule) = convoy(1000, false);
    assert_eq!(value(&plant, &schedule), "2");
    let (plant, schedule) = convoy(1000, true);
    assert_eq!(check(&plant, &schedule).unwrap_err().rule, Rule::NoSwap);
}

#[test]
fn a_hundred_thousand_steps_in_one_instant_are_ordered_from_a_list_in_reverse() {
    let plant = r#"
        unit = [{ name = "u", storage = "none" }, { name = "v" }]
        [[product]]
        name = "a"
        batches = 50000
        steps = [{ unit = "u", time = 0 }, { unit = "v", time = 0 }]
    "#;
    let batches = (1..=50_000).map(|batch| format!("a.{batch}.2 0 0; a.{batch}.1 0 0;"));
    assert_eq!(value(plant, &batches.collect::<String>()), "0");
}

#[test]
fn a_fault_among_many_steps_of_no_length_is_named_or_the_verifier_says_it_cannot_tell() {
    let plant = |changeover: &str| {
        format!(
            r#"
            unit = [{{ name = "u" }}, {{ name = "v" }}]
            changeover = [{changeover}]
            product = [
                {{ name = "a", batches = 40, steps = [{{ unit = "u", time = 0 }}] }},
                {{ name = "b", steps = [{{ unit = "u", uses = "v", time = 0 }}] }},
                {{ name = "c", steps = [{{ unit = "v", time = 2 }}] }},
            ]"#
        )
    };
    let crowd: String = (1..=40).map(|batch| format!("a.{batch}.1 1 1;")).collect();
    let schedule = crowd + "b.1.1 1 1; c.1.1 0 2";
    assert_eq!(check(&plant(""), &schedule).unwrap_err().rule, Rule::OneBatch);
    let hard = check(&plant(r#"{ unit = "u", from = "b", to = "a", time = 1 }"#), &schedule);
    assert!(matches!(hard.unwrap_err().rule, Rule::OneBatch | Rule::Undecided));
}
