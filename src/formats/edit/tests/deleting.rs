use super::{Node, PLANT, edited, path, value};
use crate::search::EngineName;
use crate::testing::{compiled, example, optimum};

/// The new text, and what the user is told.
fn deleted(text: &str, dotted: &str) -> (String, String) {
    let mut message = None;
    let text = edited(text, |draft| message = draft.delete(&path(dotted)).message("it"));
    (text, message.unwrap_or_default().replace(" Undo brings all back.", ""))
}

fn recipe(steps: &str) -> String {
    format!("format = 1\n[[product]]\nname = \"p\"\nsteps = [{steps}]\n")
}

/// For each step, those directly before it.
fn order(text: &str) -> Vec<Vec<usize>> {
    let (scenario, _) = compiled(text);
    let product = scenario.plant().unwrap().products.first().unwrap();
    product.routes[0].steps.iter().map(|step| step.after.clone()).collect()
}

#[test]
fn a_unit_takes_along_all_work_that_needs_it() {
    let (text, message) = deleted(&example("beer"), "unit.2");
    assert_eq!(
        message,
        "Deleted it, and with it 2 operations (o3 and o10), 6 piped valves (v1, v2, v3 and 3 more)."
    );
    assert_eq!(optimum(&text, EngineName::Auto), "316");
    // The filler uses the mill as well, so neither product has a step left.
    let (_, message) = deleted(PLANT, "unit.0");
    assert_eq!(
        message,
        "Deleted it, and with it 1 changeover, 2 products (white and red), 3 steps."
    );
}

#[test]
fn a_step_goes_with_the_last_operation_that_it_is_mapped_to() {
    let (text, message) = deleted(&example("xy-router"), "unit.2");
    assert!(message.ends_with("2 operations (o1c and o3c), 2 steps (C for P and C for R)."));
    compiled(&text);
}

#[test]
fn whatever_gets_looser_is_named() {
    let plant = r#"format = 1
        tank = [{ name = "buffer" }]
        resource = [{ name = "operator" }]
        material = [{ name = "resin", initial = 1 }]
        unit = [{ name = "a", storage = "buffer", clean_after = 1 }, { name = "b" }]
        operation = [{ name = "rinse", cleans = "a", time = 1 }]
        [[product]]
        name = "p"
        steps = [
          { unit = "a", time = 1, uses = "operator" },
          { unit = "b", time = 1, uses = { operator = 1 }, takes = { resin = 1 } },
        ]"#;
    for (table, effect) in [
        ("tank.0", "a will have unlimited storage"),
        ("resource.0", "step 1 of p and step 2 of p can run without operator"),
        ("resource", "step 1 of p and step 2 of p can run without operator"),
        ("material.0", "step 2 of p can run without resin"),
        ("operation.0", "a can run without cleaning"),
    ] {
        let (text, message) = deleted(plant, table);
        assert_eq!(message, format!("Deleted it. Now {effect}."));
        compiled(&text);
    }
    assert_eq!(deleted(plant, "product.0.steps.1").1, "");
}

#[test]
fn the_third_of_a_chain_follows_the_first() {
    for steps in [
        r#"{ name = "a", time = 1 }, { name = "b", time = 2, after = "a" }, { time = 4, after = "b" }"#,
        r#"{ time = 1 }, { name = "b", time = 2 }, { time = 4, after = ["b"] }"#,
        r#"{ time = 4, after = "b" }, { name = "b", time = 2, after = "a" }, { name = "a", time = 1, after = [] }"#,
    ] {
        let (text, _) = deleted(&recipe(steps), "product.0.steps.1");
        assert_eq!(optimum(&text, EngineName::Auto), "5", "{text}");
    }
}

#[test]
fn a_step_inherits_the_predecessors_of_the_deleted_one_and_no_others() {
    let after = |steps: &str, step: usize| {
        order(&deleted(&recipe(steps), &format!("product.0.steps.{step}")).0)
    };
    // The last followed the head of a second branch, and now is that head.
    let branches = r#"{ time = 1 }, { time = 1, after = [] }, { time = 1 }"#;
    assert_eq!(after(branches, 1), [[0; 0], []]);
    // The first has no name yet, and the last is not below it.
    let far = r#"{ time = 1 }, { name = "b", time = 1 }, { time = 1, after = [] }, { time = 1, after = "b" }"#;
    assert_eq!(after(far, 1), [vec![], vec![], vec![0]]);
    // The other side of a diamond already leads back to its top.
    let diamond = r#"{ name = "a", time = 1 }, { name = "b", time = 1 },
        { name = "c", time = 1, after = "a" }, { time = 1, after = ["b", "c"] }"#;
    assert_eq!(after(diamond, 1), [vec![], vec![0], vec![1]]);
}

#[test]
fn events_and_inputs_go_with_their_work_and_with_nothing_else() {
    let plant = r#"format = 1
        unit = [{ name = "a" }, { name = "b" }]
        event = [{ at = 0, operation = "p on b", time = 2 }, { at = 0, operation = "heat", time = 2 }]
        input = [{ channel = 1, operation = "p on b" }]
        product = [
          { name = "p", steps = [{ name = "heat", time = 1 }, { unit = "b", time = 1 }] },
          { name = "q", steps = [{ name = "heat", time = 1 }, { unit = "a", time = 1 }] },
        ]"#;
    let (text, message) = deleted(plant, "product.0");
    assert_eq!(message, "Deleted it, and with it 1 event, 1 input.");
    assert_eq!(value(&text, "event.0.operation"), Some(Node::text("heat")));
    compiled(&text);
}

#[test]
fn a_net_without_places_is_still_a_net() {
    let net = "format = 1\n[[place]]\nname = \"p\"\n[[transition]]\nname = \"t\"\nfrom = \"p\"\n";
    let (text, message) = deleted(net, "place.0");
    assert_eq!(message, "Deleted it. Now t can fire without p.");
    assert!(compiled(&deleted(&text, "transition.0").0).0.plant().is_none());
}

#[test]
fn events_stay_with_a_step_that_they_name_by_position() {
    let plant = r#"format = 1
        event = [{ at = 0, operation = "p step 1", time = 7 }, { at = 0, operation = "p step 4", time = 8 }]
        recipe = [{ name = "wash", steps = [{ time = 1 }, { time = 1 }] }]
        product = [{ name = "p", steps = [{ time = 2 }, { recipe = "wash" }, { time = 3 }] }]"#;
    let events = |text: &str| {
        let event =
            |it: &Node| ["operation", "time"].map(|key| it.get(key).unwrap().spelling()).join(": ");
        Vec::from_iter(value(text, "event").unwrap().items().iter().map(event))
    };
    let moved =
        edited(plant, |draft| draft.rearrange(|it| it.swap(&path("product.0.steps"), 0, 1)));
    assert_eq!(events(&moved), ["p step 3: 7", "p step 4: 8"]);
    assert_eq!(events(&deleted(plant, "product.0.steps.0").0), ["p step 3: 8"]);
    assert_eq!(events(&deleted(plant, "product.0.steps.1").0), ["p step 1: 7", "p step 2: 8"]);
}
