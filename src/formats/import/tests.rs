use std::path::Path;

use super::*;
use crate::formats::testing::*;
use crate::net::compile;
use crate::scenario::{Scenario, Want};
use crate::testing::{compiled, public_data};

const MATRIX: File = File { name: "oven_matrix.txt", bytes: b"-1 2 0\r\n\r\n0 -1 1\n" };
const INIT: File = File { name: "oven_init.txt", bytes: b"1 0 0\n0 3 0\n0 0 2\n" };

#[test]
fn a_scenario_comes_back_as_it_is_even_with_a_mistake() {
    let text = "# kept\nformat = 1\n[[unit]]\nname = mixer\n";
    assert_eq!(open(format!("\u{feff}{}", text.replace('\n', "\r\n"))).text, text);
}

#[test]
fn a_file_that_holds_a_link_opens_its_scenario() {
    assert_eq!(
        open(format!("https://example.org/#{}\n", link::encode("format = 1"))).text,
        "format = 1"
    );
}

#[test]
fn the_halves_of_a_matrix_net_come_in_either_order() {
    for files in [[MATRIX, INIT], [INIT, MATRIX]] {
        let net = drawn(&import(&files, Options::default()).unwrap().text);
        assert_eq!((net.places[0].tokens, net.places[1].delay.to_string()), (1, "3".into()));
        assert_eq!(
            (&net.transitions[0].from, &net.transitions[0].to),
            (&vec![(0, 1)], &vec![(1, 2)])
        );
        assert_eq!(net.goals[0][2], (2, Want::Exactly(2)));
    }
}

#[test]
fn a_refusal_names_the_half_that_is_missing_or_wrong() {
    let refusal = |files: &[File]| import(files, Options::default()).unwrap_err();
    assert!(refusal(&[MATRIX]).error.message.contains("needs \"oven_init.txt\""));
    assert!(refusal(&[INIT]).error.message.contains("needs \"oven_matrix.txt\""));
    let wrong = refusal(&[MATRIX, File { bytes: b"1 0 0\n0 3\n0 0 2", ..INIT }]);
    assert_eq!((&*wrong.file, wrong.error.position), (INIT.name, Some((2, 1))));
    assert_eq!(companion("a_init/B_MATRIX.TXT").unwrap(), "a_init/B_INIT.TXT");
}

#[test]
fn what_is_no_known_format_is_refused_with_its_cause() {
    assert_refused(" \n", "empty");
    assert_refused("Dear all,\nthe plan is attached.\n", "does not recognise");
    assert_refused("{ \"status\": \"optimal\" }", "JSON");
    assert_refused("<html><body/></html>", "not PNML");
    assert_refused(vec![b'#'; limits::TEXT_BYTES + 1], "limit of 32 MB");
}

#[test]
fn the_limit_on_operations_is_exact() {
    let shop = |jobs: usize| format!("{jobs} 2\n{}", "0 1 1 1\n".repeat(jobs));
    assert_eq!(open(shop(50_000)).text.matches("time = ").count(), 100_000);
    assert_refused(shop(50_001), "limit of 100000 operations");
}

fn open_path(path: &Path, choice: Option<usize>) -> Imported {
    let name = path.to_str().unwrap().to_owned();
    let names: Vec<String> = companion(&name).into_iter().chain([name]).collect();
    let contents: Vec<Vec<u8>> = names.iter().map(|name| std::fs::read(name).unwrap()).collect();
    let files: Vec<File> =
        names.iter().zip(&contents).map(|(name, bytes)| File { name, bytes }).collect();
    import(&files, Options { choice, ..Options::default() })
        .unwrap_or_else(|it| panic!("{path:?}: {it}"))
}

#[test]
#[ignore = "needs BATCHNET_DATA"]
fn every_public_benchmark_opens_at_its_published_size() {
    let root = public_data("benchmarks");
    let sets =
        [("jobshop", ".txt"), ("flowshop", ".txt"), ("flexible", ".fjs"), ("nets", "_matrix.txt")];
    for (folder, ending) in sets {
        let mut best = csv::Reader::from_path(root.join(folder).join("best.csv")).unwrap();
        let rows: Vec<_> = best.records().map(Result::unwrap).collect();
        assert!(rows.len() > 20);
        for row in rows {
            let imported = open_path(&root.join(folder).join(format!("{}{ending}", &row[0])), None);
            let (scenario, net) = compiled(&imported.text);
            let size = match scenario.plant() {
                Some(plant) => [plant.products.len(), plant.units.len()],
                None => [net.places.len(), net.transitions.len()],
            };
            assert_eq!(size.map(|it| it.to_string()), [&row[1], &row[2]], "{}", &row[0]);
            assert_eq!(imported.warnings, [""; 0], "{}", &row[0]);
        }
    }
}

#[test]
#[ignore = "needs BATCHNET_DATA"]
fn taillards_own_file_holds_the_same_plants_as_its_copies_in_pairs() {
    let folder = public_data("benchmarks/flowshop");
    let times = |imported: Imported| {
        let words = recipes(&imported).split(' ').map(str::to_owned).collect::<Vec<_>>();
        words.into_iter().filter(|word| !word.starts_with('m')).collect::<Vec<_>>()
    };
    for index in 0..10 {
        let copy = open_path(&folder.join(format!("ta{:03}.txt", index + 1)), None);
        assert_eq!(times(open_path(&folder.join("tai20_5.txt"), Some(index))), times(copy));
    }
}

/// Cuts, repeats, overwrites or inserts something, a few times over.
fn mutated(random: &mut fastrand::Rng, sample: &[u8]) -> Vec<u8> {
    const SNIPPETS: [&str; 20] = [
        "0",
        "-1",
        "1e99",
        "4294967296",
        "0.0000001",
        "1,234",
        "\"",
        "\n",
        "\t",
        ",",
        ";",
        "<",
        "/>",
        "[",
        "]",
        "=",
        "é",
        "\u{feff}",
        "%",
        "#",
    ];
    let mut bytes = sample.to_vec();
    for _ in 0..random.usize(1..4) {
        let start = random.usize(0..=bytes.len());
        let end = (start + random.usize(0..30)).min(bytes.len());
        let digit = (start..bytes.len()).find(|&at| bytes[at].is_ascii_digit()).unwrap_or(start);
        let snippet = random.choice(SNIPPETS).unwrap().as_bytes().to_vec();
        let (range, replacement) = match random.u8(0..12) {
            0 => (start..bytes.len(), Vec::new()),
            1 | 2 => (start..end, Vec::new()),
            3 | 4 => (start..start, bytes[start..end].to_vec()),
            5 => (start..end.min(start + 1), vec![random.u8(..)]),
            6 | 7 => (start..start, snippet),
            _ => (digit..bytes.len().min(digit + 1), snippet),
        };
        bytes.splice(range, replacement);
    }
    bytes
}

#[test]
fn no_mutation_panics_a_reader_or_gets_an_invalid_scenario_out_of_one() {
    let names = [
        "release-1/simple.toml",
        "release-1/full.toml",
        "release-1/drawn.toml",
        "release-1/full.link",
        "release-1/drawn.pnml",
        "imports/dialects.pnml",
        "imports/grid.csv",
        "imports/list.csv",
        "imports/times.xlsx",
        "imports/shop.txt",
        "imports/flexible.fjs",
        "imports/taillard.txt",
    ];
    let mut random = fastrand::Rng::with_seed(5);
    for name in names {
        let (sample, mut refused) = (fixture(name), 0);
        open(&sample);
        for _ in 0..400 {
            let bytes = mutated(&mut random, &sample);
            let options = Options { swap: random.bool(), ..Options::default() };
            let Ok(Imported { text, format, .. }) = open_with(&bytes, options) else {
                refused += 1;
                continue;
            };
            if let Err(error) = Scenario::parse(&text).and_then(|scenario| compile(&scenario)) {
                let shown = String::from_utf8_lossy(&bytes);
                assert!(matches!(format, Format::Scenario | Format::Link), "{error}\n{shown}");
                refused += 1;
            }
        }
        assert!(refused > 40, "the mutations of {name} are too mild");
    }
}

#[test]
fn no_mutation_of_a_matrix_net_gets_an_invalid_scenario() {
    let mut random = fastrand::Rng::with_seed(6);
    for round in 0..1000 {
        let mut files = [MATRIX, INIT];
        let bytes = mutated(&mut random, files[round % 2].bytes);
        files[round % 2].bytes = &bytes;
        if let Ok(imported) = import(&files, Options::default()) {
            compiled(&imported.text);
        }
    }
}
