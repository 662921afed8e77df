//! Plants that can plainly be run get a schedule from the first few lists, whatever their size.

use std::fmt::Write;

use crate::search::{Budget, EngineName, solve};
use crate::testing::{compiled, optimum};

/// The makespan after the priority rules alone.
fn constructed(text: &str) -> f64 {
    let (scenario, net) = compiled(&format!("format = 1\n{text}"));
    let budget = Budget { nodes: Some(1), ..Budget::default() };
    let outcome = solve(&scenario, &net, EngineName::Auto, budget, &mut ()).unwrap();
    outcome.schedule.expect(text).makespan.to_f64()
}

/// Two products of 300 batches, which take 12 and 13 on three units.
fn line(unit: &str, [first, second]: [&str; 2]) -> String {
    let mut text: String = (0..3).map(|it| format!("[[unit]]\nname = 'u{it}'\n{unit}\n")).collect();
    for (name, [a, b, c], keys) in [("p", [3, 7, 2], second), ("q", [6, 2, 5], first)] {
        let steps = format!("{{ unit = 'u0', time = {a} }}, {{ unit = 'u1', time = {b}{keys} }}");
        writeln!(text, "[[product]]\nname = '{name}'\nbatches = 300").unwrap();
        writeln!(text, "steps = [{steps}, {{ unit = 'u2', time = {c} }}]").unwrap();
    }
    text
}

#[test]
fn batches_that_cannot_wait_keep_clear_of_down_windows() {
    let down = "down = [[40, 45], [1000, 1100]]";
    let one_at_a_time = 300.0 * 25.0;
    assert!(
        constructed(&line(&format!("storage = 'zero-wait'\n{down}"), ["", ""])) < one_at_a_time
    );
    assert!(constructed(&line(down, [", max_wait = 1"; 2])) < one_at_a_time);
}

#[test]
fn blocked_takers_wait_for_their_givers() {
    let text = line("storage = 'none'", [", gives = { m = 1 }", ", takes = { m = 1 }"]);
    assert!(constructed(&format!("{text}[[material]]\nname = 'm'\ncapacity = 1")) <= 7500.0);
}

#[test]
fn a_unit_is_cleaned_beforehand_where_a_batch_cannot_wait_for_that() {
    // Each batch visits u0 twice and cannot wait, so the unit is cleaned after each: 50 * 3 + 49 * 9.
    let text = "[[unit]]\nname = 'u0'\nstorage = 'zero-wait'\nclean_after = 3\nclean_time = 9\n\
        [[unit]]\nname = 'u1'\nstorage = 'zero-wait'\n[[product]]\nname = 'p'\nbatches = 50\n\
        steps = [{ unit = 'u0', time = 1 }, { unit = 'u1', time = 1 }, { unit = 'u0', time = 1 }]";
    assert_eq!(constructed(text), 591.0);
}

#[test]
fn thousands_of_down_windows_leave_room_for_a_batch_in_each_gap() {
    let windows: Vec<_> =
        (0..5000).map(|it| format!("[{}, {}]", 10 * it + 5, 10 * it + 10)).collect();
    let unit = format!("[[unit]]\nname = 'u'\ndown = [{}]\n", windows.join(", "));
    let product = "[[product]]\nname = 'p'\nbatches = 100\nsteps = [{ unit = 'u', time = 4 }]";
    assert_eq!(constructed(&(unit + product)), 994.0);
}

#[test]
fn thousands_of_independent_steps_fill_their_pool() {
    let steps = vec!["{ time = 2, after = [], uses = 'crew' }"; 3000].join(", ");
    let text = format!(
        "[[resource]]\nname = 'crew'\ncount = 3\n[[product]]\nname = 'p'\nsteps = [{steps}]"
    );
    assert_eq!(constructed(&text), 2000.0);
}

#[test]
fn a_batch_goes_through_its_tank_to_a_step_that_uses_the_unit_it_has_left() {
    // Each holds `a` for 9 + 2, and after its transfer out of the tank for 5 more.
    let text = "unit = [{ name = 'a', storage = 1, transfer = 2 }, { name = 'b' }]\n[[product]]\nname = 'p'\n\
        batches = 400\nsteps = [{ unit = 'a', time = 9 }, { unit = 'b', time = 5, uses = 'a' }]";
    assert_eq!(constructed(text), 400.0 * 18.0);
}

#[test]
fn a_cycle_of_one_millionth_through_a_stock_does_not_hold_up_the_proof() {
    // The quick option is a millionth too slow for the wait of `p`, so the slow one it is: 150 + 100.
    let text = "format = 1\nmaterial = [{ name = 'A' }, { name = 'B' }]\n\
        [[product]]\nname = 'p'\n\
        steps = [{ time = 1, gives = { A = 1 }, max_wait = 1 }, { time = 100, takes = { B = 1 } }]\n\
        [[product]]\nname = 'q'\n\
        steps = [{ gives = { B = 1 }, options = [{ time = 1.000001, takes = { A = 1 } }, { time = 150 }] }]";
    assert_eq!(optimum(text, EngineName::Auto), "250");
}
