use super::path;
use crate::formats::edit::{Versions, distinguishing_line};

#[test]
fn stored_versions_lead_back_and_forth_through_every_text() {
    let mut random = fastrand::Rng::with_seed(1);
    // Some of these share their first or their last byte.
    let letters = ['a', 'é', 'è', 'ĩ', '\n'];
    let mut texts: Vec<String> = (0..300)
        .map(|_| (0..random.usize(..5)).map(|_| letters[random.usize(..5)]).collect())
        .collect();
    texts.dedup();
    let mut versions = Versions::default();
    texts.windows(2).for_each(|pair| versions.record(&pair[0], &pair[1], None, 0.0));
    let stored = serde_json::to_string(&versions.nearest(usize::MAX)).unwrap();
    let mut versions: Versions = serde_json::from_str(&stored).unwrap();
    for pair in texts.windows(2).rev() {
        assert_eq!(versions.undo(&pair[1]).as_ref(), Some(&pair[0]));
    }
    assert!(!versions.can_undo());
    for pair in texts.windows(2) {
        assert_eq!(versions.redo(&pair[0]).as_ref(), Some(&pair[1]));
    }
}

#[test]
fn keystrokes_in_one_field_are_one_step_and_storage_keeps_the_latest() {
    let mut versions = Versions::default();
    versions.record(&"x".repeat(5000), "a", None, 0.0);
    versions.record("a", "ab", Some(path("name")), 0.0);
    versions.record("ab", "abc", Some(path("name")), 100.0);
    let mut stored = versions.nearest(1000);
    assert_eq!(stored.undo("abc").as_deref(), Some("a"));
    assert!(!stored.can_undo() && versions.undo("abc").is_some() && versions.can_undo());
}

#[test]
fn a_text_is_told_from_its_closest_relative_by_one_line() {
    let texts = ["a = 1\nb = 20\n", "a = 1\nb = 21\n", "a = 2\nb = 20\n", "a = 1\n"];
    let lines = texts.map(|text| distinguishing_line(text, texts).unwrap());
    assert_eq!(lines, ["line 2: b = 20", "line 2: b = 21", "line 1: a = 2", "ends at line 1"]);
    assert_eq!(distinguishing_line("[[a]]\nx = 1", ["[[b]]"]).unwrap(), "line 1: [[a]] x = 1");
    assert_eq!(distinguishing_line("a", ["a"]), None);
}
