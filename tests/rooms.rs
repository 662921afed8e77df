//! No room of `src` uses one that comes after it in the table of docs/architecture.md.

use std::fs;
use std::path::{Path, PathBuf};

fn sources(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        _ if path.file_stem().is_some_and(|name| name == "tests") => Vec::new(),
        Ok(entries) => entries.flat_map(|entry| sources(entry.unwrap().path())).collect(),
        Err(_) => vec![path.with_extension("rs")],
    }
}

#[test]
fn no_arrow_points_back() {
    let manual = include_str!("../docs/architecture.md");
    let table = manual.split("\n## ").find(|part| part.starts_with("The rooms")).unwrap();
    let rooms: Vec<&str> =
        table.lines().filter_map(|row| row.strip_prefix("| `")?.split('`').next()).collect();
    assert_eq!(rooms.len(), 12);
    for (position, room) in rooms.iter().enumerate() {
        for file in sources(Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(room)) {
            let text = fs::read_to_string(&file).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            for later in &rooms[position + 1..] {
                assert!(!code.contains(&format!("crate::{later}")), "{file:?} uses {later}");
            }
        }
    }
}
