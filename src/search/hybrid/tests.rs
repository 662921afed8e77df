use crate::formats::import::{self, Options};
use crate::formats::{export, result};
use crate::scenario::Scenario;
use crate::schedule::{Outcome, Schedule, Status};
use crate::search::{Budget, EngineName, solve};
use crate::testing::{compiled, example, solved};
use crate::time::Decimal;

fn tank_with(changes: &[(&str, &str)]) -> String {
    changes.iter().fold(example("syrup-tank"), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    })
}

fn optimum(text: &str) -> String {
    let outcome = solved(text, EngineName::Auto);
    assert_eq!(outcome.status, Status::Optimal);
    compiled(text).0.objective().signed(outcome.schedule.unwrap().value).to_string()
}

fn cause(changes: &[(&str, &str)]) -> String {
    let outcome = solved(&tank_with(changes), EngineName::Auto);
    assert_eq!(outcome.status, Status::Infeasible);
    outcome.cause.unwrap()
}

fn within_nodes(text: &str, engine: EngineName, nodes: u64) -> Outcome {
    let (scenario, net) = compiled(text);
    solve(&scenario, &net, engine, Budget { nodes: Some(nodes), ..Budget::default() }, &mut ())
        .unwrap()
}

#[test]
fn the_syrup_tank_has_the_value_that_its_comment_derives() {
    assert_eq!(optimum(&example("syrup-tank")), "11.4");
}

#[test]
fn the_value_is_less_all_costs() {
    let plant = |top: &str, work: &str| {
        optimum(&format!(
            "format = 1\nhorizon = 4\n{top}\nunit = [{{ name = 'mill' }}]
            material = [{{ name = 'grain', initial = 3 }}, {{ name = 'flour', price = 4 }}]
            task = [{{ name = 'grind', takes.grain = 1, gives.flour = 1, {work} }}]"
        ))
    };
    // Three runs earn 4 each, unless a run costs more than that.
    assert_eq!(plant("", "unit = 'mill', time = 1, cost = 1"), "9");
    assert_eq!(plant("", "unit = 'mill', time = 1, cost = 7"), "0");
    assert_eq!(plant("", "unit = 'mill', time = 2, cost_per_time = 1.5"), "2");
    assert_eq!(plant("", "unit = 'mill', time = [1, 2], cost_per_time = 1.5"), "7.5");
    assert_eq!(plant("", "unit = 'mill', amount = 2, rate = 2, cost_per_rate = 1"), "6");
    // One after the other they end at 3, and side by side at 1.
    assert_eq!(plant("cost_per_time = 3", "unit = 'mill', time = 1"), "3");
    assert_eq!(plant("cost_per_time = 5", "unit = 'mill', time = 1"), "0");
    assert_eq!(plant("cost_per_time = 5", "time = 1"), "7");
}

#[test]
fn a_high_penalty_keeps_the_dryer_off() {
    // Each t/h from 2 h on earns 2, and would cost 3.
    assert_eq!(optimum(&tank_with(&[("rate_penalty = 0.1", "rate_penalty = 3")])), "0");
}

#[test]
fn idle_time_leaves_out_the_time_that_a_unit_is_down() {
    let idle = [("\"value\"", "\"idle-time\""), ("capacity = 30", "capacity = 60")];
    assert_eq!(optimum(&tank_with(&idle)), "0");
    // Up for 3 h, of which one boil takes 2.
    let down = ("name = \"pan\"", "name = \"pan\"\ndown = [3, 9]");
    assert_eq!(optimum(&tank_with(&[idle[0], idle[1], down])), "1");
}

#[test]
fn a_changeover_and_a_product_share_the_horizon_with_tasks() {
    let more = "\n[[product]]\nname = \"sample\"\nsteps = [{ unit = \"pan\", time = 1 }]\n\
                [[changeover]]\nunit = \"pan\"\nfrom = \"boil\"\nto = \"sample\"\ntime = 1\n";
    let text = tank_with(&[("capacity = 30", "capacity = 60")]) + more;
    // Boil, change over and sample fill the 4 h, and the dryer runs as before.
    assert_eq!(optimum(&text), "11.4");
    assert_eq!(
        optimum(&text.replace("to = \"sample\"\ntime = 1", "to = \"sample\"\ntime = 2")),
        "5.4"
    );
}

#[test]
fn an_overflow_is_named_with_its_time_within_a_period() {
    // After the first boil takes all 20 t, 30 t more have come at 1.5 h.
    assert_eq!(cause(&[("feed = 10", "feed = 20")]), "syrup must overflow by 1.5 h");
}

#[test]
fn a_storage_that_must_run_empty_is_named() {
    let drained =
        [("rate = [0, 6]", "rate = [4, 6]"), ("\"wet sugar\"\n", "\"wet sugar\"\ninitial = 5\n")];
    assert_eq!(cause(&drained), "wet sugar must run empty by 1.25 h");
}

#[test]
fn a_demand_out_of_reach_is_named() {
    let cause = cause(&[("price = 1", "price = 1\ndemand = 13")]);
    assert_eq!(cause, "sugar cannot reach its demand of 13 within 4 h");
}

#[test]
fn the_two_step_method_claims_no_more_than_it_knows() {
    let text = tank_with(&[("rate = [0, 6]", "rate = [0, 6]\ngiven_rate = 0")]);
    let outcome = solved(&text, EngineName::TwoStep);
    assert_eq!(outcome.schedule.unwrap().value.to_string(), "-11.4");
    // Halfway, at 3 t/h, the dryer would have nothing to dry at first.
    let outcome = solved(&example("syrup-tank"), EngineName::TwoStep);
    assert_eq!((outcome.status, outcome.cause.is_some()), (Status::Unknown, true));
}

#[test]
fn the_sugar_mill_gets_a_schedule_under_a_true_bound() {
    let outcome = within_nodes(&example("sugar-mill"), EngineName::Auto, 3000);
    assert!(outcome.bound <= outcome.schedule.unwrap().value);
    // The dryer alone limits the sugar to 16 × 44 × 0.98, and the molasses are worth less.
    assert!(outcome.bound > Decimal::whole(-2 * 690).into());
}

#[test]
fn a_hybrid_net_keeps_its_value_as_a_drawing_and_through_pnml() {
    let (scenario, net) = compiled(&example("syrup-tank"));
    let drawn = export::as_drawn_net(&scenario, &net);
    assert_eq!((optimum(&drawn.text), drawn.warnings.len()), ("11.4".to_owned(), 0));
    let pnml = export::pnml(&scenario, &net).text;
    let files = [import::File { name: "tank.pnml", bytes: pnml.as_bytes() }];
    assert_eq!(import::import(&files, Options::default()).unwrap().text, drawn.text);
}

#[test]
fn a_result_lists_each_corner_of_a_level_and_passes_its_own_check() {
    let text = example("syrup-tank");
    let (scenario, net) = compiled(&text);
    let json = result::json(&scenario, &net, &solved(&text, EngineName::Auto));
    let report: serde_json::Value = serde_json::from_str(&json).unwrap();
    let levels = report["levels"].as_array().unwrap().iter().filter(|it| it["storage"] == "syrup");
    let corners: Vec<_> = levels.map(|it| format!("{}:{}", it["time"], it["amount"])).collect();
    assert_eq!(corners, ["0:20", "0:0", "2:20", "2:0", "4:20"]);
    assert_eq!(report["objective"]["sense"], "max");
    assert_eq!(report["flows"][1].to_string(), r#"{"from":2,"rate":6,"to":4,"unit":"dryer"}"#);
    assert!(result::check(&scenario, &net, &json).is_ok());
    assert!(result::check(&scenario, &net, &json.replace("\"rate\": 6", "\"rate\": 5")).is_err());
}

#[test]
fn the_verifier_names_the_rule_that_a_run_breaks() {
    let text = example("syrup-tank");
    let best = solved(&text, EngineName::Auto).schedule.unwrap().run;
    let rejection = |text: &str, rates: [i64; 4], shift: &str| {
        let ((scenario, net), mut run) = (compiled(text), best.clone());
        run.rates.iter_mut().zip(rates).for_each(|(rate, new)| *rate = Decimal::whole(new));
        run.firings.iter_mut().for_each(|firing| firing.time += shift.parse().unwrap());
        Schedule::new(&scenario, &net, run).unwrap_err()
    };
    assert!(rejection(&text, [0, 0, 7, 6], "0").contains("dryer runs at 7 from 2, outside 0–6"));
    // The delivery at 2 h would make up for it, but comes too late.
    assert!(rejection(&text, [0, 1, 6, 6], "0").contains("wet sugar falls to -1 at 2"));
    assert!(rejection(&text, [0; 4], "0.5").contains("in the middle of a period"));
    assert!(rejection(&text, [0; 4], "1").contains("after the horizon"));
    // It is over its capacity only until the pan takes from it at 2 h.
    let fuller = tank_with(&[("feed = 10", "feed = 16"), ("horizon = 4", "horizon = 4.0")]);
    let (scenario, net) = compiled(&fuller);
    let mut run = best.clone();
    run.rates.raw[4..].fill(Decimal::whole(16));
    assert!(Schedule::new(&scenario, &net, run).unwrap_err().contains("syrup rises to 32 at 2"));
}

#[test]
fn what_does_not_fit_a_horizon_is_refused_at_its_place() {
    let refusal = |old, new| Scenario::parse(&tank_with(&[(old, new)])).unwrap_err().to_string();
    assert!(refusal("time = 2", "time = 2.5").contains("whole number of periods of 1"));
    assert!(refusal("horizon = 4\n", "").contains("needs a horizon"));
    assert!(refusal("\"value\"", "\"makespan\"").contains("does not apply"));
    assert!(refusal("horizon = 4", "horizon = 40000").contains("limit of 10000 periods"));
}

#[test]
fn a_net_that_cannot_be_searched_exactly_is_refused() {
    let refusal = |text: &str, engine| {
        let (scenario, net) = compiled(text);
        solve(&scenario, &net, engine, Budget::default(), &mut ()).unwrap_err().to_string()
    };
    assert!(
        refusal(&tank_with(&[("time = 2", "time = 0")]), EngineName::Auto).contains("in no time")
    );
    assert!(refusal(&example("syrup-tank"), EngineName::AStar).contains("within a horizon"));
    let endless = tank_with(&[
        ("unit = \"pan\"\n", ""),
        ("takes = { syrup = 20 }", ""),
        ("feed = 10", ""),
        ("\"wet sugar\" = 15", "sugar = 15"),
    ]);
    assert!(refusal(&endless, EngineName::Auto).contains("no limit"));
}
