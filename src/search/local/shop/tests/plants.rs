//! Seeded plants, as scenario text.

use std::fmt::Write;

use super::brute_force::LONGEST_CHANGEOVER;
use crate::search::random::Random;

#[derive(Clone, Copy)]
pub struct Recipe {
    pub operations: usize,
    pub longest: usize,
    /// Whether storage, wait limits and changeovers may appear.
    pub is_restricted: bool,
}

/// Each feature is switched on for some seeds, so that plain shops and flow lines turn up too.
pub fn plant(seed: u64, Recipe { operations, longest, is_restricted }: Recipe) -> String {
    let mut random = Random::new(seed);
    let [storage, waits, changeovers] = [2, 3, 3].map(|odds| is_restricted && random.one_in(odds));
    let [options, releases, zeros, is_line] = [3, 3, 3, 5].map(|odds| random.one_in(odds));
    let units = 2 + random.below(2 + operations / 20);
    let mut text = String::from("format = 1\n");
    for unit in 0..units {
        let policies = ["\"unlimited\"", "\"none\"", "\"none\"", "\"zero-wait\"", "1", "1", "2"];
        let policy = policies[if storage { random.below(policies.len()) } else { 0 }];
        writeln!(text, "[[unit]]\nname = \"u{unit}\"\nstorage = {policy}").unwrap();
    }
    let (mut products, mut total) = (0, 0);
    while total < operations {
        let steps = if is_line { units } else { 1 + random.below(units + 1) };
        let batches = if total + 2 * steps <= operations && random.one_in(3) { 2 } else { 1 };
        let release = if releases { random.below(longest) } else { 0 };
        write!(text, "[[product]]\nname = \"p{products}\"\nbatches = {batches}\nrelease = {release}\nsteps = [").unwrap();
        for step in 0..steps {
            let unit = if is_line { step } else { random.below(units) };
            let count = if options && !is_line { 1 + random.below(units.min(3)) } else { 1 };
            let mut mode = |other| {
                let time = if zeros && random.one_in(3) { 0 } else { 1 + random.below(longest) };
                format!("{{ unit = \"u{}\", time = {time} }}", (unit + other) % units)
            };
            let modes: Vec<String> = (0..count).map(&mut mode).collect();
            let is_limited = waits && step + 1 < steps && random.one_in(2);
            let wait = if is_limited {
                format!(", max_wait = {}", random.below(3))
            } else {
                String::new()
            };
            write!(text, "{{ options = [{}]{wait} }}, ", modes.join(", ")).unwrap();
        }
        text += "]\n";
        (products, total) = (products + 1, total + steps * batches);
    }
    if changeovers {
        add_changeovers(&mut text, &mut random, units, products);
    }
    text
}

fn add_changeovers(text: &mut String, random: &mut Random, units: usize, products: usize) {
    for unit in 0..units {
        for (from, to) in (0..=products).flat_map(|from| (0..products).map(move |to| (from, to))) {
            let from =
                if from < products { format!("from = \"p{from}\"\n") } else { String::new() };
            if random.one_in(2) {
                let time = 1 + random.below(LONGEST_CHANGEOVER as usize);
                writeln!(
                    text,
                    "[[changeover]]\nunit = \"u{unit}\"\n{from}to = \"p{to}\"\ntime = {time}"
                )
                .unwrap();
            }
        }
    }
}

/// Seven steps in short jobs, each with a choice of units, so that the total work decides.
pub fn crowded(seed: u64) -> String {
    let mut random = Random::new(seed);
    let units = 2 + random.below(2);
    let mut text = String::from("format = 1\n");
    (0..units).for_each(|unit| writeln!(text, "[[unit]]\nname = \"u{unit}\"").unwrap());
    for (product, steps) in [2, 2, 1, 1, 1].into_iter().enumerate() {
        let release = random.below(2);
        write!(text, "[[product]]\nname = \"p{product}\"\nrelease = {release}\nsteps = [").unwrap();
        for _ in 0..steps {
            let (first, count) = (random.below(units), 2 + random.below(units - 1));
            text += "{ options = [";
            for unit in (first..first + count).map(|unit| unit % units) {
                let time = 1 + random.below(5 + 3 * unit);
                write!(text, "{{ unit = \"u{unit}\", time = {time} }}, ").unwrap();
            }
            text += "] }, ";
        }
        text += "]\n";
    }
    text
}

/// A line of `jobs` batches that mostly cannot overtake: by seed it blocks, never waits or mixes.
pub fn line(seed: u64, jobs: usize, longest: usize) -> String {
    let mut random = Random::new(seed);
    let [changeovers, releases, zeros] = [2, 4, 4].map(|odds| random.one_in(odds));
    let (units, kind) = (2 + random.below(3), random.below(5));
    let mut text = String::from("format = 1\n");
    let mut limits = Vec::new();
    for unit in 0..units {
        let (policy, limit) = [
            ("\"none\"", ""),
            ("\"zero-wait\"", ""),
            ("\"unlimited\"", ""),
            ("\"unlimited\"", ", max_wait = 0"),
            ("\"none\"", ", max_wait = 2"),
            ("1", ", max_wait = 0"),
        ][if kind < 4 { kind } else { random.below(6) }];
        writeln!(text, "[[unit]]\nname = \"u{unit}\"\nstorage = {policy}").unwrap();
        limits.push(if unit + 1 < units { limit } else { "" });
    }
    let (mut products, mut left) = (0, jobs);
    while left > 0 {
        let batches = if random.one_in(3) { 1 + random.below(left.min(3)) } else { 1 };
        let release = if releases { random.below(2 * longest) } else { 1 };
        writeln!(text, "[[product]]\nname = \"p{products}\"\nbatches = {batches}").unwrap();
        write!(text, "release = {release}\nsteps = [").unwrap();
        for (unit, limit) in limits.iter().enumerate() {
            let time = if zeros && random.one_in(3) { 0 } else { 1 + random.below(longest) };
            write!(text, "{{ unit = \"u{unit}\", time = {time}{limit} }}, ").unwrap();
        }
        text += "]\n";
        (products, left) = (products + 1, left - batches);
    }
    if changeovers {
        add_changeovers(&mut text, &mut random, units, products);
    }
    text
}

/// A job shop in the classic layout, with one storage policy and `extra` keys on inner steps.
pub fn job_shop(layout: &str, storage: &str, extra: &str) -> String {
    let numbers = |line: &str| line.split_whitespace().map(|word| word.parse().unwrap()).collect();
    let rows: Vec<Vec<usize>> =
        layout.lines().filter(|line| !line.starts_with('#')).map(numbers).collect();
    let mut text = String::from("format = 1\n");
    for unit in 0..rows[0][1] {
        writeln!(text, "[[unit]]\nname = \"m{unit}\"\nstorage = \"{storage}\"").unwrap();
    }
    for (job, row) in rows[1..].iter().enumerate() {
        let steps: Vec<String> = row
            .chunks(2)
            .map(|pair| format!("unit = \"m{}\", time = {}", pair[0], pair[1]))
            .collect();
        writeln!(
            text,
            "[[product]]\nname = \"j{job}\"\nsteps = [{{ {} }}]",
            steps.join(&format!("{extra} }}, {{ "))
        )
        .unwrap();
    }
    text
}
