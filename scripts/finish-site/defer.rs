//! Makes the first visit small: the page and the worker each leave for later the code that a visit
//! in Chromium does not call.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::contents::{add_to_head, fnv1a};
use crate::split::{Profile, RECORD_CALL, REQUIRE_REST, instrumented, split};

/// In the script that wasm-bindgen writes, the imports of the module follow this.
const IMPORTS: &str = "const import0 = {";
const RECORDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/record.js");

/// A module and its script, as they were built.
struct Program {
    name: &'static str,
    stem: String,
    module: Vec<u8>,
    script: String,
}

pub fn defer_code(site: &Path) -> Result<()> {
    let programs = [Program::read(site, "page")?, Program::read(site, "worker")?];
    for program in &programs {
        let record = format!("{RECORD_CALL}: (id) => {RECORD_CALL}(\"{}\", id),", program.name);
        program.write(site, &instrumented(&program.module)?, &record)?;
    }
    let calls = record(site).inspect_err(|error| {
        eprintln!(
            "warning: the first visit will load all code, as {error}; scripts/build avoids it"
        );
    });
    programs.iter().try_for_each(|program| match &calls {
        Ok(calls) => program.write_parts(site, calls),
        Err(_) => program.write(site, &program.module, ""),
    })
}

/// Lines such as "page 12".
fn record(site: &Path) -> Result<String> {
    let mut recorder = Command::new("node");
    let output = recorder.arg(RECORDER).arg(site).stderr(Stdio::inherit()).output();
    let output = output.context("Node.js did not start")?;
    ensure!(output.status.success(), "no visit could be recorded in Chromium");
    Ok(String::from_utf8(output.stdout)?)
}

impl Program {
    fn read(site: &Path, name: &'static str) -> Result<Self> {
        // Trunk adds a hash to the names of some files.
        let files = fs::read_dir(site)?.filter_map(|it| it.ok()?.file_name().into_string().ok());
        let mut stems = files.filter_map(|file| Some(file.strip_suffix("_bg.wasm")?.to_owned()));
        let stem = stems.find(|it| it.starts_with(name)).context(format!("there is no {name}"))?;
        let script = fs::read_to_string(site.join(format!("{stem}.js")))?;
        ensure!(script.contains(IMPORTS), "{stem}.js has no \"{IMPORTS}\"");
        Ok(Self { name, module: fs::read(site.join(format!("{stem}_bg.wasm")))?, stem, script })
    }

    /// Puts another module in its place, with one more import.
    fn write(&self, site: &Path, module: &[u8], import: &str) -> Result<()> {
        fs::write(site.join(format!("{}_bg.wasm", self.stem)), module)?;
        let script = self.script.replacen(IMPORTS, &format!("{IMPORTS}{import}"), 1);
        Ok(fs::write(site.join(format!("{}.js", self.stem)), script)?)
    }

    fn write_parts(&self, site: &Path, calls: &str) -> Result<()> {
        let name = self.name;
        let numbers = calls.lines().filter_map(|line| line.strip_prefix(name)?.trim().parse().ok());
        let profile: Profile = numbers.collect();
        ensure!(!profile.is_empty(), "the {name} was never called");
        let parts = split(&self.module, &profile, fnv1a(&self.module))?;
        self.write(site, &parts.first, &format!("{REQUIRE_REST}: () => {REQUIRE_REST}(wasm),"))?;
        let rest = format!("{name}-rest-{}.wasm", fnv1a(&parts.rest));
        fs::write(site.join(&rest), parts.rest)?;
        Ok(add_to_head(
            site,
            &format!("<link id=\"{name}-rest\" rel=\"related\" href=\"{rest}\">"),
        )?)
    }
}
