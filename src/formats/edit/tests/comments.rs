use super::{Node, edited, path};

const NOTED: &str = r#"# About the file.
name = "Noted"
format = 1

# --- Units ---

# About a.
[[unit]]
name = "a"
# Why two.
storage = 2 # tanks
transfer = 1
# Below a.

# --- Spares ---

[[unit]] # header of b
name = "b"

# [[unit]]
# name = "old"
[[unit]]
name = "c"

# --- Products ---

[[product]]
name = "p"
steps = [ # in order
  # -- Wet --

  # About 1.
  { unit = "a", time = 1 }, # one
  # { unit = "old", time = 9 },
  { unit = "b", time = 2 }, # two
  # The end.
]
"#;

fn removed(text: &str, dotted: &str) -> String {
    edited(text, |draft| draft.remove(&path(dotted)))
}

#[test]
fn an_unchanged_draft_is_its_text() {
    assert_eq!(edited(NOTED, |_| ()), NOTED);
    let closed = format!("{NOTED}# Below p.\n\n# Far below.");
    assert_eq!(edited(&closed, |_| ()), closed);
}

#[test]
fn an_emptied_field_leaves_all_comments_where_they_were() {
    assert_eq!(removed(NOTED, "name"), NOTED.replace("name = \"Noted\"\n", ""));
    assert_eq!(removed(NOTED, "unit.0.storage"), NOTED.replace("storage = 2 ", ""));
    assert_eq!(removed(NOTED, "unit.0.transfer"), NOTED.replace("transfer = 1\n", ""));
    assert_eq!(removed(NOTED, "unit.1.name"), NOTED.replace("name = \"b\"\n", ""));
}

#[test]
fn dotted_keys_and_tables_over_several_lines_keep_their_comments_too() {
    let dotted = "[[task]]\n# Who.\nuses.a = 1 # first\nuses.b = 1\ntime = 1\n";
    assert_eq!(removed(dotted, "task.0.uses.a"), dotted.replace("uses.a = 1 ", ""));
    assert_eq!(removed(dotted, "task.0.uses"), "[[task]]\n# Who.\n# first\ntime = 1\n");
    let spread = "step = {\n  a = 1, # first\n  b = 2, # second\n}\n";
    assert_eq!(removed(spread, "step.b"), "step = {\n  a = 1, # first\n # second\n}\n");
}

#[test]
fn a_deleted_table_takes_only_its_own_comments() {
    let own = "# About a.\n[[unit]]\nname = \"a\"\n# Why two.\nstorage = 2 # tanks\ntransfer = 1\n";
    assert_eq!(removed(NOTED, "unit.0"), NOTED.replace(own, ""));
    let own = "[[unit]] # header of b\nname = \"b\"\n\n";
    assert_eq!(removed(NOTED, "unit.1"), NOTED.replace(own, ""));
    assert_eq!(removed(NOTED, "unit.2"), NOTED.replace("[[unit]]\nname = \"c\"\n", ""));
    assert_eq!(removed(NOTED, "product"), NOTED.split("\n[[product]]").next().unwrap());
}

#[test]
fn a_deleted_row_takes_only_its_own_comments() {
    let own = "  # About 1.\n  { unit = \"a\", time = 1 }, # one\n";
    assert_eq!(removed(NOTED, "product.0.steps.0"), NOTED.replace(own, ""));
    let own = "  { unit = \"b\", time = 2 }, # two\n";
    assert_eq!(removed(NOTED, "product.0.steps.1"), NOTED.replace(own, ""));
}

#[test]
fn headings_stay_when_tables_and_rows_move() {
    let exchanged = |a: &str, b: &str| NOTED.replace(a, "\0").replace(b, a).replace('\0', b);
    let a = &NOTED[NOTED.find("# About a.").unwrap()..NOTED.find("\n# --- Spares").unwrap()];
    let text = edited(NOTED, |draft| draft.swap(&path("unit"), 0, 1));
    assert_eq!(text, exchanged(a, "[[unit]] # header of b\nname = \"b\"\n"));
    let text = edited(NOTED, |draft| draft.swap(&path("product.0.steps"), 0, 1));
    let first = "  # About 1.\n  { unit = \"a\", time = 1 }, # one\n";
    assert_eq!(text, exchanged(first, "  { unit = \"b\", time = 2 }, # two\n"));
}

#[test]
fn a_replaced_list_leaves_its_comments_below_it() {
    let list = "uses = [\n  \"a\", # why\n]\n";
    let text = edited(list, |draft| draft.set_amount(&path("uses.a"), &Node::number(2)));
    assert_eq!(text, "uses = { a = 2 }\n# why\n");
}
