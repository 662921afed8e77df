//! What the tests of the readers and writers share.

use super::import::{File, Imported, Options, Refusal, import};
use crate::scenario::{DrawnNet, Duration, Mode, Model, Product, Scenario, Step};

/// Names that mean something in HTML, a spreadsheet, TOML, XML, DOT or LaTeX.
pub const AWKWARD_NAMES: [&str; 10] = [
    "<b>",
    "=1+1",
    "a\"b",
    "50%_x",
    "a\\nb\\",
    "&amp;",
    "]]>",
    "Rührer 反应釜",
    " two\nlines ",
    "bell\u{7}\u{7f}\u{ffff}",
];

pub fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub fn open_with(bytes: impl AsRef<[u8]>, options: Options) -> Result<Imported, Refusal> {
    import(&[File { name: "sample", bytes: bytes.as_ref() }], options)
}

#[track_caller]
pub fn open(bytes: impl AsRef<[u8]>) -> Imported {
    let shown = String::from_utf8_lossy(bytes.as_ref()).into_owned();
    open_with(bytes, Options::default()).unwrap_or_else(|error| panic!("{error}\n{shown:.2000}"))
}

/// Asserts that the file is refused, with `cause` in the line, message or hint.
#[track_caller]
pub fn assert_refused(bytes: impl AsRef<[u8]>, cause: &str) {
    match open_with(bytes, Options::default()) {
        Ok(imported) => panic!("expected {cause:?}, but read\n{:.2000}", imported.text),
        Err(refusal) => assert!(refusal.to_string().contains(cause), "{refusal}\nlacks {cause:?}"),
    }
}

#[track_caller]
pub fn assert_warns(imported: &Imported, words: &str) {
    let warnings = &imported.warnings;
    assert!(warnings.iter().any(|it| it.contains(words)), "{warnings:?} lacks {words:?}");
}

pub fn scenario(text: &str) -> Scenario {
    Scenario::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub fn drawn(text: &str) -> DrawnNet {
    match scenario(text).model {
        Model::Drawn(net) => net,
        Model::Plant(_) => panic!("not a drawn net:\n{text}"),
    }
}

/// The recipes of an imported plant in brief: "red: mixer 1.5, a 4|b 5; blue: mixer 2".
pub fn recipes(imported: &Imported) -> String {
    let scenario = scenario(&imported.text);
    let plant = scenario.plant().unwrap();
    let option = |mode: &Mode| {
        let Duration::Fixed(time) = mode.duration else { panic!("not a fixed time") };
        format!("{} {time}", plant.units[mode.unit.unwrap()].name)
    };
    let step = |step: &Step| step.options.iter().map(option).collect::<Vec<_>>().join("|");
    let product = |product: &Product| {
        let steps: Vec<String> = product.routes[0].steps.iter().map(step).collect();
        format!("{}: {}", product.name, steps.join(", "))
    };
    plant.products.iter().map(product).collect::<Vec<_>>().join("; ")
}
