use super::{Draft, Node, Noun, PLANT, edited, path, value};
use crate::formats::edit::check_name;
use crate::testing::compiled;

const WIRED: &str = r#"format = 1
unit = [{ name = "vat", clean_after = 1, clean_time = 1 }]
operation = [{ name = "pump", time = 1, open = "v1" }]
recipe = [{ name = "wash", steps = [{ unit = "vat", time = 1 }] }]
task = [{ name = "top up" }]
event = [
  { at = 0, operation = "heat", time = 2 },
  { at = 0, operation = "red on vat", time = 2 },
  { at = 0, operation = "clean vat", time = 2 },
  { at = 0, fail = "v1" },
]
input = [{ channel = 1, operation = "heat" }, { channel = 2, operation = "pump" }]

[mapping]
fill = "pump"
"top up" = "pump"

[[product]]
name = "red"
steps = [{ name = "heat", time = 1 }, { recipe = "wash" }, { name = "fill", after = "wash" }]
"#;

fn renamed(text: &str, dotted: &str, noun: Noun, new: &str) -> String {
    edited(text, |draft| draft.rename(&path(dotted), noun, new))
}

#[test]
fn renaming_is_replacing_the_name_in_the_text() {
    assert_eq!(renamed(PLANT, "unit.0", Noun::Unit, "grinder"), PLANT.replace("mill", "grinder"));
    for (table, noun, old, new) in [
        ("product.0.steps.0", Noun::Step, "heat", "boil"),
        ("product.0.steps.2", Noun::Step, "fill", "dose"),
        ("product.0", Noun::Product, "red", "pink"),
        ("unit.0", Noun::Unit, "vat", "tub"),
        ("operation.0", Noun::Operation, "pump", "pour"),
        ("recipe.0", Noun::Recipe, "wash", "soak"),
        ("task.0", Noun::Task, "top up", "fill up"),
    ] {
        let text = renamed(WIRED, table, noun, new);
        assert_eq!(text, WIRED.replace(old, new));
        compiled(&text);
    }
}

#[test]
fn events_follow_a_step_while_the_scenario_has_an_error() {
    let faulty = WIRED.replace("clean_time = 1", "clean_time = \"soon\"");
    let text = renamed(&faulty, "product.0.steps.0", Noun::Step, "boil");
    assert_eq!(text, faulty.replace("heat", "boil"));
}

#[test]
fn an_event_of_two_namesakes_stays_with_both() {
    let two =
        format!("{WIRED}[[product]]\nname = \"blue\"\nsteps = [{{ name = \"heat\", time = 1 }}]");
    let text = renamed(&two, "product.1.steps.0", Noun::Step, "boil");
    let named = ["event.0", "event.1", "input.0", "input.1"]
        .map(|table| value(&text, &format!("{table}.operation")).unwrap());
    assert_eq!(named, ["heat", "boil", "heat", "boil"].map(Node::text));
    compiled(&text);
}

#[test]
fn renaming_a_step_leaves_its_namesakes_alone() {
    let steps = r#"steps = [{ name = "a" }, { time = 1, after = "a" }]"#;
    let before = format!("[[product]]\n{steps}\n[[product]]\n{steps}\n[mapping]\na = \"pump\"\n");
    let text = renamed(&before, "product.0.steps.0", Noun::Step, "b");
    assert_eq!(value(&text, "product.0.steps.1.after"), Some(Node::text("b")));
    assert_eq!(value(&text, "product.1"), value(&before, "product.1"));
    assert_eq!(value(&text, "mapping").unwrap().names(), ["a", "b"]);
}

#[test]
fn a_name_that_would_capture_or_lose_references_is_refused() {
    let tree = Draft::parse(WIRED).unwrap().tree();
    let check = |table, noun, new| check_name(&tree, &path(table), noun, new).err();
    assert_eq!(check("unit.0", Noun::Unit, "v1").unwrap(), "\"v1\" is taken");
    assert_eq!(check("unit.0", Noun::Unit, "").unwrap(), "It needs a name");
    assert_eq!(check("product.0.steps.0", Noun::Step, "wash").unwrap(), "\"wash\" is taken");
    assert_eq!(check("product.0.steps.2", Noun::Step, "").unwrap(), "The mapping needs its name");
    assert_eq!(check("product.0.steps.0", Noun::Step, ""), None);
    let text = renamed(WIRED, "product.0.steps.0", Noun::Step, "");
    assert_eq!(value(&text, "event.0.operation"), Some(Node::text("red step 1")));
}
