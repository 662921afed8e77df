mod comments;
mod deleting;
mod renaming;
mod versions;
mod walk;

use std::collections::BTreeMap;

use super::schema::{DOCUMENT, Kind, Noun, Record};
use super::{Draft, Node, Path};
use crate::scenario::Scenario;
use crate::testing::example;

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
    // A new key at the top is written before the first header.
    let keys = |draft: Draft| BTreeMap::from_iter(draft.tree().entries().to_vec());
    assert_eq!(keys(Draft::parse(&text).expect(&text)), keys(draft), "{text}");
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
fn a_copy_is_valid_and_stands_apart() {
    let copied = |text: &str, list: &str, key: &str, record: &Record| {
        let Kind::Records(record) = record.field(key).unwrap().kind else { panic!("{key}") };
        let text = edited(text, |draft| draft.duplicate(&path(list), 0, record));
        crate::testing::compiled(&text);
        text
    };
    copied(&example("xy-router"), "product.0.steps", "steps", Noun::Product.section().unwrap().1);
    let wired = format!("{PLANT}[[output]]\nchannel = 1\nunit = \"mill\"\n");
    copied(&wired, "output", "output", &DOCUMENT);
    let drawn = "format = 1\n[[place]]\nname = \"p\"\nposition = [1, 2]\n";
    assert_eq!(value(&copied(drawn, "place", "place", &DOCUMENT), "place.1.position"), None);
}

#[test]
fn each_feature_is_valid_as_it_is_added() {
    let groups = DOCUMENT.groups.iter().filter(|it| ["Recipes", "Plant"].contains(&it.title));
    let fields: Vec<_> = groups.flat_map(|group| group.fields).collect();
    for name in ["gu-intro", "gu-case-1", "beer", "two-product-plant", "syrup-tank", "sugar-mill"] {
        let before = example(name);
        for field in &fields {
            let Kind::Records(record) = field.kind else { continue };
            // The format has no rates within a horizon.
            if field.key == "rate" && value(&before, "horizon").is_some() {
                continue;
            }
            let add = |draft: &mut Draft| drop(draft.add(&path(field.key), record));
            let text = edited(&edited(&before, add), add);
            Scenario::parse(&text).unwrap_or_else(|it| panic!("{name}, {}: {it}", field.key));
            if field.key == "event" {
                assert_eq!(value(&text, "product"), value(&before, "product"), "{name}");
            }
        }
    }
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
    let rows =
        include_str!("../../../../docs/scenario.md").lines().filter(|l| l.starts_with("| `"));
    let quoted = rows.flat_map(|row| row.split('`').skip(1).step_by(2));
    let is_key = |word: &&str| word.chars().all(|c| c.is_ascii_lowercase() || c == '_');
    let missing: Vec<_> = (quoted.map(|word| word.trim_matches(['[', ']'])).filter(is_key))
        .filter(|key| !known.contains(key) && !["format", "true", ""].contains(key))
        .collect();
    assert_eq!(missing, [""; 0]);
}
