use super::schema::{DOCUMENT, Kind, Noun, Record};
use super::{Draft, Node, Path};

const PLANT: &str = r#"# A paint line.
format = 1

# The old one.
[[unit]]
name = "mill" # slow

[[unit]]
name = "filler"

[[product]]
name = "white"
steps = [
  # First things first.
  { unit = "mill", time = 3 }, # grind
  { unit = "filler", time = 1.5, uses = { mill = 1 } } # fill
]

[[product]]
name = "red"

[[product.steps]]
unit = "mill"
time = 2

[[changeover]]
unit = "filler"
from = "red"
to = "white"
time = 1
"#;

/// From a spelling such as "product.0.steps".
fn path(dotted: &str) -> Path {
    dotted.split('.').fold(Path::default(), |path, part| match part.parse() {
        Ok(index) => path.index(index),
        Err(_) => path.key(part),
    })
}

fn edited(text: &str, edit: impl FnOnce(&mut Draft)) -> String {
    let mut draft = Draft::parse(text).unwrap();
    edit(&mut draft);
    let text = draft.to_string();
    assert_eq!(Draft::parse(&text).expect(&text).tree(), draft.tree(), "{text}");
    text
}

fn value(text: &str, dotted: &str) -> Option<Node> {
    Draft::parse(text).unwrap().tree().at(&path(dotted)).cloned()
}

#[test]
fn setting_a_value_changes_nothing_else() {
    let text = edited(PLANT, |d| d.set(&path("product.0.steps.0.time"), &Node::number("0.10")));
    assert_eq!(text, PLANT.replace("time = 3", "time = 0.10"));
}

#[test]
fn a_new_key_is_spaced_like_the_others_and_leaves_no_trace() {
    let key = path("product.0.steps.0.max_wait");
    let text = edited(PLANT, |draft| draft.set(&key, &Node::number(2)));
    assert_eq!(text, PLANT.replace("time = 3 }", "time = 3, max_wait = 2 }"));
    assert_eq!(edited(&text, |draft| draft.remove(&key)), PLANT);
}

#[test]
fn steps_take_their_comments_along() {
    let text = edited(PLANT, |draft| draft.swap(&path("product.0.steps"), 0, 1));
    let swapped = "[\n  { unit = \"filler\", time = 1.5, uses = { mill = 1 } }, # fill\n  \
                   # First things first.\n  { unit = \"mill\", time = 3 }, # grind\n]";
    assert!(text.contains(swapped), "{text}");
    let text = edited(PLANT, |draft| draft.remove(&path("product.0.steps.0")));
    assert!(text.contains("# fill") && !text.contains("# grind"), "{text}");
}

#[test]
fn tables_move_and_copy_with_their_subtables() {
    let text = edited(PLANT, |draft| draft.swap(&path("product"), 0, 1));
    assert_eq!(value(&text, "product.0"), value(PLANT, "product.1"));
    let (_, product) = Noun::Product.section().unwrap();
    let text = edited(&text, |draft| draft.duplicate(&path("product"), 0, product));
    assert_eq!(value(&text, "product.1.name"), Some(Node::text("red 2")));
    assert_eq!(value(&text, "product.1.steps"), value(PLANT, "product.1.steps"));
}

#[test]
fn renaming_follows_every_reference() {
    let text = edited(PLANT, |draft| draft.rename(&path("unit.0"), Noun::Unit, "grinder"));
    assert_eq!(text, PLANT.replace("mill", "grinder"));
}

#[test]
fn renaming_a_step_leaves_its_namesakes_alone() {
    let steps = r#"steps = [{ name = "a" }, { time = 1, after = "a" }]"#;
    let before = format!("[[product]]\n{steps}\n[[product]]\n{steps}\n[mapping]\na = \"pump\"\n");
    let text = edited(&before, |draft| draft.rename(&path("product.0.steps.0"), Noun::Step, "b"));
    assert_eq!(value(&text, "product.0.steps.1.after"), Some(Node::text("b")));
    assert_eq!(value(&text, "product.1"), value(&before, "product.1"));
    assert_eq!(value(&text, "mapping").unwrap().names(), ["a", "b"]);
    let text = edited(&before, |draft| drop(draft.delete(&path("product.0.steps.0"))));
    assert_eq!(value(&text, "product.0.steps.0.after"), Some(Node::List(Vec::new())));
}

#[test]
fn deleting_a_unit_takes_along_what_cannot_do_without_it() {
    // Red has no other step, and the changeover is from red.
    let text = edited(PLANT, |draft| {
        let gone: Vec<_> = draft.delete(&path("unit.0")).into_iter().collect();
        assert_eq!(gone, [("changeover", 1), ("product", 1), ("step", 2)]);
    });
    assert!(!text.contains("mill") && text.contains("{ unit = \"filler\", time = 1.5 }"), "{text}");
}

#[test]
fn options_begin_with_the_unit_that_the_step_had() {
    let Kind::Records(step) = Noun::Product.section().unwrap().1.field("steps").unwrap().kind
    else {
        panic!("steps are tables");
    };
    let field = step.field("options").unwrap();
    let Kind::Records(option) = field.kind else { panic!("options are tables") };
    let text = edited(PLANT, |draft| draft.refine(&path("product.0.steps.0"), field, option));
    let options = r#"{ options = [{ unit = "mill", time = 3 }, { unit = "filler", time = 1 }] }"#;
    assert!(text.contains(options), "{text}");
}

#[test]
fn a_typed_number_may_have_a_decimal_comma_unless_it_could_mark_thousands() {
    assert_eq!(Node::typed_number(" 1,5"), Node::number("1.5"));
    assert_eq!(Node::typed_number("2."), Node::number(2));
    assert_eq!(Node::typed_number("1,500"), Node::text("1,500"));
}

fn keys(record: &'static Record, depth: usize) -> Vec<&'static str> {
    let inner = |kind| match kind {
        Kind::Records(inner) if depth > 0 => keys(inner, depth - 1),
        _ => Vec::new(),
    };
    record.fields().flat_map(|field| inner(field.kind).into_iter().chain([field.key])).collect()
}

#[test]
fn the_schema_has_every_key_that_the_manual_lists() {
    let known = keys(&DOCUMENT, 3);
    let rows = include_str!("../../../docs/scenario.md").lines().filter(|l| l.starts_with("| `"));
    let quoted = rows.flat_map(|row| row.split('`').skip(1).step_by(2));
    let is_key = |word: &&str| word.chars().all(|c| c.is_ascii_lowercase() || c == '_');
    let missing: Vec<_> = (quoted.map(|word| word.trim_matches(['[', ']'])).filter(is_key))
        .filter(|key| !known.contains(key) && !["format", "true", ""].contains(key))
        .collect();
    assert_eq!(missing, [""; 0]);
}
