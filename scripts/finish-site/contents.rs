//! Writes `contents.txt`, from which the service worker, static/offline.js, learns the files of a
//! release.

use std::path::Path;
use std::{fs, io};

const CONTENTS: &str = "contents.txt";
const PAGE: &str = "index.html";

pub fn write(site: &Path) -> io::Result<()> {
    let mut contents = String::new();
    for name in files(site, "")?.into_iter().filter(|name| name != CONTENTS) {
        let bytes = fs::read(site.join(&name))?;
        let checksum = fnv1a(&bytes);
        if name == PAGE {
            // Some servers rewrite HTML, `trunk serve` among them, so it carries its checksum as text.
            add_to_head(site, &format!("<meta name=\"checksum\" content=\"{checksum}\">"))?;
        }
        contents += &format!("{checksum} {} {name}\n", bytes.len());
    }
    fs::write(site.join(CONTENTS), contents)
}

/// The sorted addresses of all files in `folder`, but for hidden ones, which servers often refuse.
fn files(folder: &Path, prefix: &str) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with('.') {
            continue;
        }
        if entry.path().is_dir() {
            names.extend(files(&entry.path(), &format!("{prefix}{name}/"))?);
        } else {
            names.push(format!("{prefix}{name}"));
        }
    }
    names.sort();
    Ok(names)
}

pub fn add_to_head(site: &Path, element: &str) -> io::Result<()> {
    let html = fs::read_to_string(site.join(PAGE))?;
    let (head, rest) = html
        .split_once("</head>")
        .ok_or_else(|| io::Error::other(format!("{PAGE} has no </head>")))?;
    fs::write(site.join(PAGE), format!("{head}{element}</head>{rest}"))
}

pub fn fnv1a(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0x811c_9dc5, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
