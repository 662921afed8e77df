use super::*;
use crate::time::Ticks;

const DYES: &str = r#"format = 1

[[unit]]
name = "mixer"
storage = "none"

[[unit]]
name = "reactor"

[[product]]
name = "red"
steps = [
  { unit = "mixer", time = 1.5 },
  { unit = "reactor", time = 4 },
]
"#;

fn error_after(old: &str, new: &str) -> Error {
    assert!(DYES.contains(old));
    Scenario::parse(&DYES.replacen(old, new, 1)).unwrap_err()
}

fn routes(body: &str) -> Result<Vec<Route>, Error> {
    let scenario = Scenario::parse(&format!("format = 1\n{body}"))?;
    Ok(scenario.plant().unwrap().products[0].routes.clone())
}

#[test]
fn an_error_names_the_place_the_cause_and_a_fix() {
    let error = error_after("unit = \"reactor\"", "unit = \"reacter\"");
    assert_eq!(
        error.report("dyes.toml"),
        "error: step 2 of \"red\" uses the unit \"reacter\", which the scenario does not have\n  \
         --> dyes.toml:14:12\n  hint: did you mean \"reactor\"?"
    );
    let name = |key: &str| Key::Name(key.into());
    assert_eq!(
        error.path,
        [name("product"), Key::Index(0), name("steps"), Key::Index(1), name("unit")]
    );
}

#[test]
fn each_kind_of_slip_has_its_own_sentence() {
    let slips = [
        (
            "storage",
            "storge",
            "line 5: the unit \"mixer\" has the unknown key \"storge\" (did you mean \"storage\"?)",
        ),
        ("\"none\"", "\"zerowait\"", "(did you mean \"zero-wait\"?)"),
        ("\"none\"", "1.5", "\"storage\" of the unit \"mixer\" must be a whole number"),
        ("1.5", "-1", "line 13: \"time\" of step 1 of \"red\" must not be negative"),
        ("1.5", "nan", "is not a number"),
        ("1.5", "1e10", "is above the limit of 1000000000"),
        ("1.5", "0.1234567", "has more than six decimal places"),
        ("1.5", "\"1,5\"", "must be a number"),
        ("1.5", "[3, 2]", "runs backwards"),
        (", time = 4", "", "line 14: step 2 of \"red\" has no \"time\""),
        ("\"reactor\"", "\"mixer\"", "line 8: the name \"mixer\" is used twice"),
        ("format = 1", "format = 2\nnovelty = 1", "has format 2"),
        ("format = 1", "", "the scenario has no \"format\""),
        ("[[product]]", "[product]", "as in [[product]]"),
        (
            "name = \"red\"",
            "name = \"red\"\nbatches = 60000",
            "past the limit of 100000 operations",
        ),
        ("name = \"red\"", "name = red", "line 11: this is not valid TOML"),
        ("time = 4", "time = 4, options = [{ unit = 'mixer', time = 1 }]", "has no effect"),
    ];
    for (old, new, expected) in slips {
        let error = error_after(old, new).to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn overrides_reach_every_unit_and_product() {
    let overrides =
        Overrides { storage: Some("2".parse().unwrap()), batches: Some(3), objective: None };
    let scenario = Scenario::parse_with(DYES, overrides).unwrap();
    let plant = scenario.plant().unwrap();
    assert_eq!(plant.tanks.iter().map(|tanks| tanks.count).collect::<Vec<_>>(), [2, 2]);
    assert_eq!(plant.products[0].batches, 3);
}

#[test]
fn windows_that_touch_become_one() {
    let text = DYES.replace("storage = \"none\"", "down = [[5, 6], [1, 3], [2, 2.5], [3, 4]]");
    let window = |from, to| (Ticks::whole(from), Ticks::whole(to));
    let scenario = Scenario::parse(&text).unwrap();
    assert_eq!(scenario.plant().unwrap().units[0].down, [window(1, 4), window(5, 6)]);
}

#[test]
fn a_refinement_takes_the_place_of_its_step_in_the_order() {
    let routes = routes(
        "recipe = [{ name = 'both', steps = [{ time = 1 }, { time = 2, after = [] }] }]
        product = [{ name = 'p', steps = [{ time = 1 }, { recipe = 'both', max_wait = 5 }, { time = 1 }] }]",
    );
    let steps = &routes.unwrap()[0].steps;
    let after: Vec<_> = steps.iter().map(|step| step.after.clone()).collect();
    assert_eq!(after, [vec![], vec![0], vec![0], vec![1, 2]]);
    assert_eq!(
        (&steps[2].within, steps[2].max_wait),
        (&vec!["both".into()], Some(Ticks::whole(5)))
    );
}

#[test]
fn a_choice_with_a_refined_operation_makes_a_route_for_each_side() {
    let routes = routes(
        "operation = [{ name = 'fast', time = 1 }, { name = 'slow', steps = [{ time = 1 }, { time = 2 }] }]
        mapping = { dry = ['fast', 'slow'] }
        product = [{ name = 'p', steps = [{ name = 'dry' }] }]",
    );
    assert_eq!(routes.unwrap().iter().map(|route| route.steps.len()).collect::<Vec<_>>(), [1, 2]);
}

#[test]
fn recipes_that_never_end_or_explode_are_refused() {
    let product = "product = [{ name = 'p', steps = [{ recipe = 'r0' }] }]";
    let cyclic =
        routes(&format!("{product}\nrecipe = [{{ name = 'r0', steps = [{{ recipe = 'r0' }}] }}]"));
    assert!(cyclic.unwrap_err().message.contains("more than 32 levels deep"));

    let doubling = |n| {
        format!(
            "{{ name = 'r{n}', steps = [{{ recipe = 'r{0}' }}, {{ recipe = 'r{0}' }}] }},",
            n + 1
        )
    };
    let recipes: String = (0..30).map(doubling).collect();
    let huge = routes(&format!(
        "{product}\nrecipe = [{recipes} {{ name = 'r30', steps = [{{ time = 1 }}] }}]"
    ));
    assert!(huge.unwrap_err().message.contains("past the limit"));

    let circle = "product = [{ name = 'p', steps = [{ name = 'a', time = 1, after = 'b' }, { name = 'b', time = 1 }] }]";
    assert!(routes(circle).unwrap_err().message.contains("comes after itself"));
}

#[test]
fn a_batch_must_empty_what_it_fills() {
    let plant = |steps: &str| {
        routes(&format!(
            "unit = [{{ name = 'vat' }}]
            operation = [{{ name = 'in', time = 1, fills = 'vat' }}, {{ name = 'out', time = 1, empties = 'vat' }}]
            product = [{{ name = 'p', steps = [{steps}] }}]"
        ))
    };
    assert!(plant("{ operation = 'in' }, { operation = 'out' }").is_ok());
    assert_eq!(
        plant("{ operation = 'in' }").unwrap_err().message,
        "step 1 of \"p\" leaves \"vat\" full"
    );
    assert!(plant("{ operation = 'out' }").unwrap_err().message.contains("has not filled"));
}

#[test]
fn every_example_in_the_manual_is_valid() {
    let manual = concat!(
        include_str!("../../../docs/scenario.md"),
        include_str!("../../../docs/hybrid.md"),
        include_str!("../../../docs/control.md"),
    );
    let examples: Vec<_> =
        manual.split("```toml\n").skip(1).flat_map(|rest| rest.split("```").next()).collect();
    assert!(examples.len() >= 5);
    for example in examples {
        crate::testing::compiled(example);
    }
}

#[test]
fn a_position_may_be_a_decimal_or_negative() {
    let scenario = Scenario::parse("format = 1\nplace = [{ name = 'p', position = [6.25, -4] }]");
    let Model::Drawn(net) = scenario.unwrap().model else { panic!("it is a drawn net") };
    assert_eq!(net.places[0].position, Some(Point { x: 6.25, y: -4.0 }));
}
