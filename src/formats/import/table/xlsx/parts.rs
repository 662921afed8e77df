//! Follows the relationships between the parts of a workbook, which may have any names.

use super::archive::Archive;
use super::parse;
use crate::formats::import::xml::Element;
use crate::scenario::Error;

pub struct Relationship {
    pub id: String,
    /// The end of its type, such as "worksheet".
    pub kind: String,
    /// From the top of the archive.
    pub path: String,
}

/// Those of the part at `path`. The empty path stands for the archive itself.
pub fn relationships(archive: &mut Archive, path: &str) -> Result<Vec<Relationship>, Error> {
    let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
    let Some(part) = archive.part(&resolve(folder, &format!("_rels/{name}.rels")))? else {
        return Ok(Vec::new());
    };
    let document = parse(&part)?;
    let links = document.root_element().children().filter_map(|link| {
        let kind = link.get("Type").and_then(|kind| kind.rsplit('/').next()).unwrap_or_default();
        let path = resolve(folder, link.get("Target")?);
        Some(Relationship { id: link.get("Id")?.to_owned(), kind: kind.to_owned(), path })
    });
    Ok(links.collect())
}

/// Where the part of that kind is, or else where most programs put it.
pub fn path_of(relationships: &[Relationship], kind: &str, usual: &str) -> String {
    relationships.iter().find(|it| it.kind == kind).map_or(usual, |it| &it.path).to_owned()
}

fn resolve(folder: &str, target: &str) -> String {
    let folder = if target.starts_with(['/', '\\']) { "" } else { folder };
    let mut parts = Vec::new();
    for part in folder.split('/').chain(target.split(['/', '\\'])) {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}
