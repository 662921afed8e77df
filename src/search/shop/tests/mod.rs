mod brute_force;
mod lines;
mod plants;

use super::bound::lower_bound;
use super::exact::{Floor, Proof};
use super::method::Method;
use super::model::{Shop, Time};
use super::plan::{Best, Plan};
use super::portfolio::heuristics;
use super::prices::Prices;
use super::random::Random;
use super::reading::read;
use crate::schedule::Schedule;
use crate::search::{Budget, Incumbent};
use crate::testing::{compiled, public_data};
use crate::time::Value;
use plants::{Recipe, crowded, job_shop, plant};

const TINY: Recipe = Recipe { operations: 6, longest: 3, is_restricted: true };
const PLAIN: Recipe = Recipe { operations: 9, longest: 20, is_restricted: false };
const MEDIUM: Recipe = Recipe { operations: 40, longest: 9, is_restricted: true };

/// Runs `test` on the shop of each seed, with a check that a plan passes replay and verifier.
fn for_plants(recipe: Recipe, seeds: u64, test: impl Fn(&Shop, &dyn Fn(&Plan), &str)) {
    for_texts((0..seeds).map(|seed| plant(seed, recipe)), test);
}

fn for_texts(texts: impl Iterator<Item = String>, test: impl Fn(&Shop, &dyn Fn(&Plan), &str)) {
    for text in texts {
        let (scenario, net) = compiled(&text);
        let (shop, reading) = read(&net).unwrap_or_else(|| panic!("not read as a shop:\n{text}"));
        let verify = |plan: &Plan| {
            let schedule = Schedule::new(&scenario, &net, reading.run(&shop, plan));
            let value = schedule.unwrap_or_else(|fault| panic!("{fault}\n{plan:?}\n{text}")).value;
            assert!(value <= reading.value(plan.makespan), "{text}");
        };
        test(&shop, &verify, &text);
    }
}

/// The optimum by the exact search alone, with no bound and no schedule to start from.
fn proven(shop: &Shop, verify: &dyn Fn(&Plan)) -> Option<Time> {
    proven_by(&mut Proof::default(), shop, verify)
}

fn proven_by(proof: &mut dyn Method, shop: &Shop, verify: &dyn Fn(&Plan)) -> Option<Time> {
    let mut best = Best::new(0);
    while !best.is_proven() {
        assert!(!proof.run(shop, &mut best, 50_000).is_spent);
        best.plan.iter().for_each(verify);
    }
    assert_eq!(best.bound, best.makespan);
    best.plan.map(|plan| plan.makespan)
}

/// The best value within a node budget, and whether it is proven.
fn raced(text: &str, nodes: u64) -> (Value, bool) {
    let (scenario, net) = compiled(text);
    let observer = &mut ();
    let mut incumbent = Incumbent::new(
        &scenario,
        &net,
        Budget { nodes: Some(nodes), ..Budget::default() },
        observer,
    );
    incumbent.run(super::engine(&net, 0).unwrap().as_mut());
    assert!(incumbent.fault.is_none(), "{:?}", incumbent.fault);
    (incumbent.best_value().unwrap(), incumbent.is_proven())
}

#[test]
fn the_proof_and_the_bound_agree_with_playing_every_move() {
    for_plants(TINY, 600, |shop, verify, text| {
        let optimum = brute_force::by_ticks(shop);
        assert_eq!(proven(shop, verify), optimum, "{text}");
        assert!(optimum.is_none_or(|optimum| lower_bound(shop) <= optimum), "{text}");
    });
}

#[test]
fn the_proof_and_the_bound_agree_with_trying_every_order() {
    for_plants(PLAIN, 30, |shop, verify, text| {
        let optimum = brute_force::by_orders(shop);
        assert_eq!(proven(shop, verify), Some(optimum), "{text}");
        assert!(lower_bound(shop) <= optimum, "{text}");
    });
}

#[test]
fn prices_bound_and_prune_crowded_machines_without_losing_the_optimum() {
    let tight = std::cell::Cell::new(0);
    for_texts((0..80).map(crowded), |shop, verify, text| {
        let optimum = brute_force::by_orders(shop);
        assert_eq!(proven(shop, verify), Some(optimum), "{text}");
        assert_eq!(raced(text, 100_000), (optimum.to_string().parse().unwrap(), true), "{text}");
        let bound = Prices::new(shop, optimum).unwrap().bound(shop);
        assert!(bound <= optimum, "{text}");
        tight.set(tight.get() + usize::from(bound == optimum));
    });
    assert!(tight.get() > 2, "the bound was the optimum {} times", tight.get());
}

#[test]
fn ruling_out_one_makespan_after_another_ends_at_the_optimum() {
    for_plants(TINY, 150, |shop, verify, text| {
        let Some(optimum) = brute_force::by_ticks(shop) else { return };
        let (mut floor, mut best) = (Floor::default(), Best::new(0));
        best.makespan = 3 * optimum + 1;
        while !best.is_proven() {
            floor.run(shop, &mut best, 20_000);
            best.plan.iter().for_each(verify);
            assert!(best.bound <= optimum, "{text}");
        }
        assert_eq!(best.makespan, optimum, "{text}");
    });
}

#[test]
fn every_heuristic_gives_only_valid_schedules() {
    for (recipe, seeds) in [(TINY, 200), (MEDIUM, 150)] {
        for_plants(recipe, seeds, |shop, verify, _| {
            let mut start: Option<Plan> = None;
            for (mut method, _) in heuristics(shop, Random::new(1)) {
                let mut best = Best::new(0);
                start.iter().for_each(|plan| best.offer(plan.makespan, || plan.clone()));
                for _ in 0..4 {
                    method.run(shop, &mut best, 40_000);
                    best.plan.iter().for_each(verify);
                    start = start.or(best.plan.clone());
                    // With a long makespan to beat, whatever the method has next comes out.
                    best.plan.iter_mut().for_each(|plan| plan.makespan += 5);
                }
            }
        });
    }
}

#[test]
fn published_job_shops_have_their_optima_under_each_storage_policy() {
    let Some(folder) = public_data("benchmarks/jobshop") else { return };
    let no_wait = ", max_wait = 0";
    // Every no-wait timetable of ft06 shorter than 79 has a swap, by enumeration and by CP-SAT.
    let cases = [
        ("ft06", "unlimited", "", 55),
        ("ft06", "none", "", 69),
        ("ft06", "zero-wait", "", 79),
        ("ft06", "unlimited", no_wait, 73),
        ("la01", "unlimited", "", 666),
        ("la01", "none", "", 881),
        ("la01", "unlimited", no_wait, 971),
        ("la03", "unlimited", "", 597),
        ("la03", "none", "", 808),
        ("la16", "unlimited", "", 945),
        ("ft10", "unlimited", "", 930),
        ("ft20", "unlimited", "", 1165),
        ("orb07", "unlimited", "", 397),
    ];
    for (name, storage, extra, optimum) in cases {
        let layout = std::fs::read_to_string(folder.join(format!("{name}.txt"))).unwrap();
        let (value, is_proven) = raced(&job_shop(&layout, storage, extra), 1_000_000);
        assert_eq!(
            (value.to_string(), is_proven),
            (optimum.to_string(), true),
            "{name} {storage}{extra}"
        );
    }
}

#[test]
fn a_line_is_not_optimal_in_its_best_order_when_overtaking_is_shorter() {
    // Both orders of the whole line take 14. Changing places in the middle takes 12.
    let text = job_shop("2 4\n0 4 1 1 2 1 3 4\n0 1 1 4 2 4 3 1", "unlimited", "");
    let (value, is_proven) = raced(&text, 100_000);
    assert_eq!((value.to_string(), is_proven), ("12".to_owned(), true));
}

#[test]
fn thousands_of_operations_get_a_schedule_under_every_restriction() {
    for seed in 0..4 {
        let layout = (0..5)
            .map(|machine| format!("{} {} ", (machine + seed) % 5, 3 + machine))
            .collect::<String>();
        let text = job_shop(
            &format!("2 5\n{layout}\n4 2 2 7 0 5 3 1 1 9"),
            ["unlimited", "none", "zero-wait", "none"][seed],
            ["", ", max_wait = 3"][seed / 3],
        );
        let text = text.replace("steps = ", "batches = 500\nsteps = ");
        // One batch after another would take 500 * (25 + 24).
        assert!(raced(&text, 2_000).0 < "20000".parse().unwrap());
    }
}

#[test]
fn a_net_with_more_than_a_shop_is_declined() {
    let plant = |unit: &str, step: &str| {
        format!(
            "format = 1\n[[unit]]\nname = \"a\"\n{unit}\n[[unit]]\nname = \"b\"\n[[unit]]\nname = \"c\"\n[[product]]\nname = \"p\"\n\
             steps = [{{ unit = \"a\", time = 1{step} }}, {{ unit = \"b\", time = 2 }}]"
        )
    };
    assert!(read(&compiled(&plant("", "")).1).is_some());
    for (unit, step) in [
        ("down = [[1, 2]]", ""),
        ("", ", min_wait = 1"),
        ("", ", transfer = 1"),
        ("", ", uses = [\"c\"]"),
    ] {
        assert!(read(&compiled(&plant(unit, step)).1).is_none(), "{unit}{step}");
    }
}
