//! Writes `contents.txt`, from which the service worker, static/offline.js, learns the files of a
//! release. Trunk runs this after each build. It is Rust because every system that builds has that.

use std::path::Path;
use std::{env, fs, io};

const CONTENTS: &str = "contents.txt";
const PAGE: &str = "index.html";

fn main() -> io::Result<()> {
    let site = env::var_os("TRUNK_STAGING_DIR")
        .ok_or_else(|| io::Error::other("TRUNK_STAGING_DIR must name the folder of the site"))?;
    let site = Path::new(&site);
    let mut contents = String::new();
    for name in files(site, "")?.into_iter().filter(|name| name != CONTENTS) {
        let bytes = fs::read(site.join(&name))?;
        let checksum = fnv1a(&bytes);
        if name == PAGE {
            stamp(&site.join(PAGE), checksum)?;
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

/// Some servers rewrite HTML, `trunk serve` among them, so the page carries its checksum as text.
fn stamp(page: &Path, checksum: u32) -> io::Result<()> {
    let html = fs::read_to_string(page)?;
    let (head, rest) = html
        .split_once("</head>")
        .ok_or_else(|| io::Error::other(format!("{PAGE} has no </head>")))?;
    fs::write(page, format!("{head}<meta name=\"checksum\" content=\"{checksum}\"></head>{rest}"))
}

fn fnv1a(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0x811c_9dc5, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
