mod brute_force;
mod lines;
mod plants;

use std::rc::Rc;

use super::{Shop, heuristics};
use crate::intervals::{Intervals, Time};
use crate::net::Net;
use crate::scenario::Scenario;
use crate::schedule::{Outcome, Status};
use crate::search::encoding::{Probing, Proof, lower_bound};
use crate::search::local::Construction;
use crate::search::random::Random;
use crate::search::{Budget, Engine, EngineName, Incumbent, solve};
use crate::testing::{compiled, public_data};
use plants::{Recipe, crowded, job_shop, plant};

const TINY: Recipe = Recipe { operations: 6, longest: 3, is_restricted: true };
const PLAIN: Recipe = Recipe { operations: 9, longest: 20, is_restricted: false };
const MEDIUM: Recipe = Recipe { operations: 40, longest: 9, is_restricted: true };

struct Case {
    text: String,
    scenario: Scenario,
    net: Net,
    model: Intervals,
    shop: Rc<Shop>,
}

fn cases(texts: impl Iterator<Item = String>) -> impl Iterator<Item = Case> {
    texts.map(|text| {
        let (scenario, net) = compiled(&text);
        let model = Intervals::compile(scenario.plant().unwrap()).expect(&text);
        let shop = Rc::new(Shop::within(&model).expect(&text));
        Case { text, scenario, net, model, shop }
    })
}

fn plants(recipe: Recipe, seeds: u64) -> impl Iterator<Item = Case> {
    cases((0..seeds).map(move |seed| plant(seed, recipe)))
}

impl Case {
    /// With no bound and no schedule to start from. In a test, any invalid solution panics.
    fn search(&self, search: impl FnOnce(&mut Incumbent)) -> Outcome {
        let observer = &mut ();
        let incumbent = Incumbent::new(&self.scenario, &self.net, Budget::default(), observer);
        let mut incumbent = incumbent.with_intervals(&self.net, &self.model);
        search(&mut incumbent);
        incumbent.outcome().expect(&self.text)
    }

    fn optimum(&self, outcome: &Outcome) -> Option<Time> {
        assert!(matches!(outcome.status, Status::Optimal | Status::Infeasible), "{}", self.text);
        outcome.schedule.as_ref().map(|best| self.model.cost(best.value) as Time)
    }

    fn proven_by(&self, mut proof: impl Engine) -> Option<Time> {
        self.optimum(&self.search(|incumbent| incumbent.run(&mut proof)))
    }

    fn proven(&self) -> Option<Time> {
        self.proven_by(Proof::new(&self.model))
    }
}

/// The best value within a node budget, and whether it is proven.
fn solved(text: &str, nodes: u64) -> (f64, bool) {
    let (scenario, net) = compiled(text);
    let budget = Budget { nodes: Some(nodes), ..Budget::default() };
    let outcome = solve(&scenario, &net, EngineName::Auto, budget, &mut ()).unwrap();
    (outcome.schedule.unwrap().value.to_f64(), outcome.status == Status::Optimal)
}

#[test]
fn the_proof_and_the_bound_agree_with_playing_every_move() {
    for case in plants(TINY, 600) {
        let optimum = brute_force::by_ticks(&case.shop);
        assert_eq!(case.proven(), optimum, "{}", case.text);
        assert!(optimum.is_none_or(|it| lower_bound(&case.model) <= it.into()), "{}", case.text);
    }
}

#[test]
fn the_proof_and_the_bound_agree_with_trying_every_order() {
    let mut tight = 0;
    for case in plants(PLAIN, 30).chain(cases((0..80).map(crowded))) {
        let (optimum, bound) = (brute_force::by_orders(&case.shop), lower_bound(&case.model));
        assert_eq!(case.proven(), Some(optimum), "{}", case.text);
        assert!(bound <= optimum.into(), "{}", case.text);
        tight += usize::from(bound == i64::from(optimum));
    }
    assert!(tight > 20, "the bound was the optimum {tight} times");
}

#[test]
fn ruling_out_one_makespan_after_another_ends_at_the_optimum() {
    for case in plants(TINY, 150) {
        let outcome = case.search(|incumbent| {
            incumbent.run(&mut Construction::new(&case.model, Random::new(0)));
            if incumbent.solution().is_some() {
                incumbent.run(&mut Probing::new(&case.model));
            }
        });
        if outcome.schedule.is_some() {
            assert_eq!(case.optimum(&outcome), brute_force::by_ticks(&case.shop), "{}", case.text);
        }
    }
}

#[test]
fn every_heuristic_for_shops_gives_only_valid_schedules() {
    let mut found = 0;
    for case in plants(TINY, 200).chain(plants(MEDIUM, 150)) {
        for (mut method, _) in heuristics(&case.model, &case.shop, &mut Random::new(1)) {
            let outcome = case.search(|it| (0..6).for_each(|_| _ = it.turn(&mut method)));
            found += usize::from(outcome.schedule.is_some());
        }
    }
    assert!(found > 100, "only {found} were put to the test");
}

#[test]
#[ignore = "needs BATCHNET_DATA"]
fn published_job_shops_have_their_optima_under_each_storage_policy() {
    let folder = public_data("benchmarks/jobshop");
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
        let found = solved(&job_shop(&layout, storage, extra), 1_000_000);
        assert_eq!(found, (optimum.into(), true), "{name} {storage}{extra}");
    }
}

#[test]
fn a_line_is_not_optimal_in_its_best_order_when_overtaking_is_shorter() {
    // Both orders of the whole line take 14. Changing places in the middle takes 12.
    let text = job_shop("2 4\n0 4 1 1 2 1 3 4\n0 1 1 4 2 4 3 1", "unlimited", "");
    assert_eq!(solved(&text, 100_000), (12.0, true));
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
        assert!(solved(&text, 4).0 < 20_000.0);
    }
}

#[test]
fn a_plant_with_more_than_a_shop_is_left_to_the_general_methods() {
    let is_shop = |unit: &str, step: &str| {
        let text = format!(
            "format = 1\n[[unit]]\nname = \"a\"\n{unit}\n[[unit]]\nname = \"b\"\n[[unit]]\nname = \"c\"\n[[product]]\nname = \"p\"\n\
             steps = [{{ unit = \"a\", time = 1{step} }}, {{ unit = \"b\", time = 2 }}]"
        );
        Shop::is_all_of(&Intervals::compile(compiled(&text).0.plant().unwrap()).unwrap())
    };
    assert!(is_shop("", ""));
    for (unit, step) in [
        ("down = [[1, 2]]", ""),
        ("", ", min_wait = 1"),
        ("", ", transfer = 1"),
        ("", ", uses = [\"c\"]"),
    ] {
        assert!(!is_shop(unit, step), "{unit}{step}");
    }
}
