//! A random walk of edits. The reader judges each: it must mean what the same edit means by hand.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::{DOCUMENT, Draft, Node, Path, Record, edited};
use crate::formats::edit::title;
use crate::scenario::{Duration, Key, Scenario};

/// Each name is a word of its own, and each piece of work has a time of its own.
fn random_plant(random: &mut Rng) -> String {
    let mut text = "# Top.\nformat = 1\n\n# -- Pools --\n\n".to_owned();
    text += "tank = [{ name = \"N1_\" }]\nresource = [{ name = \"N2_\" }] # -- Staff --\n";
    for unit in 3..8 {
        let storage = if unit == 7 { "storage = \"N1_\" # -- Shared --\n" } else { "" };
        text +=
            &format!("\n# -- Unit {unit} --\n\n# Own.\n[[unit]]\nname = \"N{unit}_\"\n{storage}");
    }
    for product in [10, 20, 30] {
        text += &format!("\n[[product]]\nname = \"N{product}_\"\nsteps = [\n");
        let mut named = Vec::new();
        for time in product + 1..product + 8 {
            let mut keys = vec![format!("unit = \"N{}_\", time = {time}", random.usize(3..7))];
            keys.extend(
                random
                    .choice([None, Some("uses = \"N2_\""), Some("uses = [\"N7_\"]")])
                    .flatten()
                    .map(String::from),
            );
            if random.bool() {
                let after: Vec<&String> = named.iter().filter(|_| random.bool()).collect();
                keys.push(format!("after = {after:?}"));
            }
            if random.bool() {
                named.push(format!("N{time}_"));
                keys.push(format!("name = \"N{time}_\""));
            }
            text += &format!("  # -- Part {time} --\n\n  {{ {} }}, # Own.\n", keys.join(", "));
        }
        text += "]\n";
    }
    let work = Scenario::parse(&text).expect(&text).plant().unwrap().timed_work();
    for name in random.choose_multiple(work, 4) {
        text += &format!("\n[[event]]\nat = 0\noperation = \"{name}\"\ntime = 1\n");
    }
    text
}

#[derive(Debug, Default, PartialEq)]
struct Work {
    units: BTreeSet<String>,
    pools: usize,
    /// The times of all steps that end before it starts.
    earlier: BTreeSet<String>,
}

/// The steps by their times.
fn meaning(text: &str) -> BTreeMap<String, Work> {
    let scenario = Scenario::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let (plant, mut all) = (scenario.plant().unwrap(), BTreeMap::<String, Work>::new());
    for steps in plant.products.iter().map(|product| &product.routes[0].steps) {
        let time = |step: usize| match steps[step].options[0].duration {
            Duration::Fixed(time) => time.to_string(),
            _ => panic!("all times are fixed"),
        };
        for (index, step) in steps.iter().enumerate() {
            let mode = &step.options[0];
            let units = mode.units().map(|unit| plant.units[unit].name.clone()).collect();
            let earlier = step.after.iter().map(|&it| time(it));
            let earlier =
                earlier.flat_map(|it| all[&it].earlier.iter().cloned().chain([it])).collect();
            all.insert(time(index), Work { units, pools: mode.resources.len(), earlier });
        }
    }
    all
}

fn check_deletion(text: &str, path: &Path, table: &Node) -> Option<String> {
    let before = meaning(text);
    let own_steps = table
        .get("steps")
        .into_iter()
        .flat_map(Node::items)
        .chain([table])
        .filter(|it| it.get("unit").is_some());
    let own: Vec<_> = own_steps.filter_map(|step| step.get("time")).map(Node::spelling).collect();
    let mut expected = meaning(text);
    expected
        .retain(|time, work| !own.contains(&time.as_str()) && !work.units.contains(table.name()));
    let left: BTreeSet<String> = expected.keys().cloned().collect();
    left.first()?;
    let is_pool = path[0] == Key::Name("resource".into());
    for work in expected.values_mut() {
        work.earlier.retain(|time| left.contains(time));
        work.pools *= usize::from(!is_pool);
    }
    let mut message = None;
    let after = edited(text, |draft| message = draft.delete(path).message("it"));
    assert_eq!(meaning(&after), expected, "{path:?} of\n{text}\ngave\n{after}");
    let is_looser = expected.iter().any(|(time, work)| work.pools < before[time].pools);
    assert!(message.is_some() || !(is_looser || left.len() + own.len() < before.len()), "{text}");
    Some(after)
}

#[test]
fn each_edit_means_what_it_means_in_the_text() {
    for seed in 0..60 {
        let mut random = Rng::with_seed(seed);
        let mut text = random_plant(&mut random);
        for turn in 100..120 {
            let (tree, mut tables) =
                (Draft::parse(&text).unwrap().tree(), Vec::<(&Record, _, _)>::new());
            DOCUMENT.walk(&tree, &Path::default(), &mut |record, table, path| {
                tables.push((record, table, path.clone()));
            });
            let (record, table, path) = &tables[random.usize(1..tables.len())];
            let (name, new) = (table.name(), format!("N{turn}_"));
            let before = text.clone();
            match (random.usize(..3), record.noun, &**path) {
                (0, Some(noun), _) if name.starts_with('N') => {
                    text = edited(&text, |draft| draft.rename(path, noun, &new));
                    assert_eq!(text, before.replace(name, &new));
                }
                (1, _, &[_, Key::Index(index @ 1..)]) => {
                    text = edited(&text, |draft| draft.swap(&path.parent(), index - 1, index));
                    assert_eq!(meaning(&text), meaning(&before));
                }
                // A product without steps is an error.
                (.., [_, _, _, _]) if tree.at(&path.parent()).unwrap().items().len() == 1 => {}
                _ => text = check_deletion(&text, path, table).unwrap_or(text),
            }
            // Only the comments inside a product or a unit may go, and only with it.
            let headings = |text: &str| -> Vec<String> {
                let found =
                    text.lines().filter_map(|line| Some(line[line.find("# --")?..].to_owned()));
                found.filter(|it| !it.contains("Part") && !it.contains("Shared")).collect()
            };
            assert_eq!(headings(&text), headings(&before), "{} of\n{before}", title(&tree, path));
        }
    }
}
