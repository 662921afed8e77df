use serde_json::json;

use super::*;

fn check(file: &str, result: &Value) -> Finished {
    pipe(&result.to_string(), &["check", file, "-"])
}

/// A result of the first release, which spares these tests a search.
fn saved(kind: &str) -> Value {
    let path = format!("{}/tests/fixtures/release-1/{kind}.json", env!("CARGO_MANIFEST_DIR"));
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

#[test]
fn a_valid_file_is_summed_up_and_an_error_has_its_place() {
    assert_eq!(
        run(&["check", SIMPLE]).text(),
        "Two dyes: a valid plant with 2 units, 2 products\n"
    );
    let slip = "format = 1\n[[unit]]\nname = 'reactor'\n[[product]]\nname = 'red'\nsteps = [{ unit = 'reacter', time = 1 }]";
    pipe(slip, &["check", "-"])
        .assert_fails(2, "\n  --> <stdin>:6:19\n  hint: did you mean \"reactor\"?");
    pipe("product,a,b\nred,1,x\n", &["check", "-"]).assert_fails(2, "--> <stdin>:2:7");
}

#[test]
fn what_solve_prints_passes_with_the_same_options() {
    let result = run(&["solve", SIMPLE, "--json", "--batches", "3"]).stdout;
    let finished = pipe(&result, &["check", SIMPLE, "-", "--batches", "3"]);
    assert!(finished.text().starts_with("The schedule is valid"));
    pipe(&result, &["check", SIMPLE, "-"]).assert_fails(1, "is of no batch to be made");
    let zero_wait = ["check", SIMPLE, "-", "--batches", "3", "--storage", "zero-wait"];
    pipe(&result, &zero_wait).assert_fails(1, "not valid");
}

#[test]
fn options_routes_and_rates_are_found_from_the_basic_keys_in_any_order() {
    let basic = ["product", "batch", "step", "name", "unit", "start", "end", "leave"];
    let mut result = saved("full");
    let verdict = check(FULL, &result).text().to_owned();
    result.as_object_mut().unwrap().remove("rates").unwrap();
    let operations = result["operations"].as_array_mut().unwrap();
    assert!(
        ["route", "option"].iter().all(|key| operations.iter().any(|it| it.get(key).is_some()))
    );
    operations.reverse();
    for operation in operations {
        operation.as_object_mut().unwrap().retain(|key, _| basic.contains(&key.as_str()));
    }
    assert_eq!(check(FULL, &result).text(), verdict);
}

#[test]
fn a_wrong_claim_or_a_broken_rule_has_status_one() {
    for (pointer, value, cause) in [
        ("/makespan", json!(8), "claims a makespan of 8, but has one of 9"),
        ("/objective/value", json!(8), "claims an objective value of 8"),
        ("/objective/name", json!("cost"), "its objective is \"cost\""),
        ("/bound", json!(10), "claims a bound of 10"),
        ("/status", json!("infeasible"), "no schedule"),
        ("/operations/0/unit", json!("dryer"), "cannot run on \"dryer\""),
        ("/operations/0/product", json!("green"), "no product \"green\""),
        ("/operations/0/step", json!(0), "not in the recipe"),
        ("/operations/0/end", json!(0.5), "blue"),
        ("/operations", json!([]), "not valid"),
    ] {
        let mut result = saved("simple");
        *result.pointer_mut(pointer).unwrap() = value;
        check(SIMPLE, &result).assert_fails(1, cause);
    }
}

#[test]
fn the_noise_of_a_script_that_adds_floats_is_forgiven() {
    let mut result = saved("simple");
    result["makespan"] = json!(9.000000000000002);
    assert_eq!(check(SIMPLE, &result).text(), "The schedule is valid: makespan 9 h\n");
}

#[test]
fn a_drawn_net_is_checked_by_its_firings() {
    assert_eq!(check(DRAWN, &saved("drawn")).text(), "The schedule is valid: makespan 7\n");
    for (pointer, cause) in
        [("/firings/0/time", "not valid"), ("/operations/0/end", "not those of its firings")]
    {
        let mut result = saved("drawn");
        *result.pointer_mut(pointer).unwrap() = json!(0);
        check(DRAWN, &result).assert_fails(1, cause);
    }
}

#[test]
fn what_is_not_a_result_has_status_two() {
    pipe("{\n  \"operations\": [", &["check", SIMPLE, "-"]).assert_fails(2, "<stdin>:2:");
    check(SIMPLE, &json!({ "makespan": 9 })).assert_fails(2, "operations");
}
