//! The optima of the papers' cases, and of their variants as computed by other means.

use itertools::{Itertools, iproduct, izip};

use crate::formats::import::{File, Options, import};
use crate::search::EngineName;
use crate::testing::{example, optimum, public_data};

const UNLIMITED: &str = "'unlimited'";
const NONE: &str = "'none'";
const ZERO_WAIT: &str = "'zero-wait'";

/// An example with the given storage after its first units.
fn with_storage(name: &str, policies: &[&str]) -> String {
    let mut document: toml_edit::DocumentMut = example(name).parse().unwrap();
    for (unit, policy) in policies.iter().enumerate() {
        document["unit"][unit]["storage"] = toml_edit::Item::Value(policy.parse().unwrap());
    }
    document.to_string()
}

fn every_engine_proves(text: &str, expected: &str) {
    for engine in EngineName::ALL {
        assert_eq!(optimum(text, engine), expected, "{}\n{text}", engine.name());
    }
}

#[test]
fn the_first_example_of_gu_takes_19_under_every_policy() {
    for policy in [UNLIMITED, "1", NONE, ZERO_WAIT] {
        every_engine_proves(&with_storage("gu-intro", &[policy]), "19");
    }
}

#[test]
fn the_first_case_of_gu_takes_longer_only_without_any_storage() {
    for (policies, expected) in [
        ([UNLIMITED, UNLIMITED], "34"),
        (["2", "1"], "34"),
        (["2", NONE], "34"),
        ([NONE, NONE], "34.8"),
        ([ZERO_WAIT, ZERO_WAIT], "36"),
    ] {
        every_engine_proves(&with_storage("gu-case-1", &policies), expected);
    }
}

#[test]
fn the_second_case_of_gu_takes_33() {
    every_engine_proves(&example("gu-case-2"), "33");
}

#[test]
fn batches_cross_only_through_storage() {
    // Without it each needs the other's unit next, so one runs after the other: 6 + 6.
    for (policies, expected) in
        [([UNLIMITED; 2], "7"), (["1", NONE], "7"), ([NONE; 2], "12"), ([ZERO_WAIT; 2], "12")]
    {
        every_engine_proves(&with_storage("cross-transfer", &policies), expected);
    }
}

#[test]
fn the_search_of_markings_proves_ft06_under_each_policy() {
    for (policy, expected) in [(UNLIMITED, "55"), (NONE, "69"), (ZERO_WAIT, "79")] {
        assert_eq!(optimum(&with_storage("ft06", &[policy; 6]), EngineName::AStar), expected);
    }
}

#[test]
fn beer_takes_what_the_table_of_lin_implies() {
    let batches = [1, 2, 3, 4, 5, 6, 7, 10, 20, 30, 40, 50, 60];
    let optima = [23, 42, 294, 314, 567, 587, 925, 1305, 2987, 4712, 6437, 8158, 9882];
    for (batches, expected) in batches.into_iter().zip(optima) {
        let text = example("beer").replace("batches = 4", &format!("batches = {batches}"));
        assert_eq!(optimum(&text, EngineName::Auto), expected.to_string(), "{batches} batches");
    }
}

#[test]
fn the_fastest_pump_is_not_the_best_for_the_router_of_ito() {
    let router = example("xy-router");
    for engine in [EngineName::Auto, EngineName::PartialOrder] {
        assert_eq!(optimum(&router, engine), "13");
        for (rate, expected) in [("0.5", "18"), ("1", "15"), ("1.5", "13"), ("2", "15")] {
            let fixed = router.replace("rate = \"u\"", &format!("rate = {rate}"));
            assert_eq!(optimum(&fixed, engine), expected, "at the rate {rate}");
        }
    }
}

/// The least makespan of Subbiah's plant if its buffers had no limits, by trying every order of the
/// four reactor batches, every reactor for each, and every order in which they get their C.
fn least_makespan_of_the_two_product_plant() -> u32 {
    // For X and Y: the times to fill, mix and drain each reactor.
    let times = [[[15, 12, 8], [17, 13, 9], [18, 11, 9]], [[11, 14, 9], [12, 16, 9], [14, 13, 8]]];
    // Each batch's product, and when its pump has delivered its A or B.
    let batches = [(0, 10), (0, 20), (1, 12), (1, 24)];
    let reactors = std::iter::repeat_n(0..3, 4).multi_cartesian_product();
    let (orders, deliveries) =
        (batches.iter().permutations(4), [9, 18, 27, 36].iter().permutations(4));
    let makespans = iproduct!(orders, reactors, deliveries).map(|(order, reactors, deliveries)| {
        let (mut free, mut inlets) = ([0; 3], [0_u32; 2]);
        for (&(product, fed), reactor, &c) in izip!(order, reactors, deliveries) {
            let [fill, mix, drain] = times[product][reactor];
            let mixed = (fed.max(free[reactor]) + fill).max(c) + mix;
            inlets[product] = mixed.max(inlets[product]) + drain;
            free[reactor] = inlets[product];
        }
        inlets[0].max(inlets[1]) + 15
    });
    makespans.min().unwrap()
}

#[test]
fn the_plant_of_subbiah_takes_what_enumeration_gives() {
    let (plant, least) = (example("two-product-plant"), least_makespan_of_the_two_product_plant());
    for engine in [EngineName::Auto, EngineName::PartialOrder] {
        assert_eq!(optimum(&plant, engine), least.to_string());
    }
}

#[test]
#[ignore = "needs BATCHNET_DATA"]
fn the_nets_of_huang_take_the_published_times() {
    let folder = public_data("benchmarks/nets");
    let published = [
        ("ChenFig5_22", "35"),
        ("ChenFig6_222", "30"),
        ("ChenFig6_555", "70"),
        ("xiong98_1111", "17"),
    ];
    for (net, expected) in published {
        let names = ["init", "matrix"].map(|half| format!("{net}_{half}.txt"));
        let contents = names.each_ref().map(|name| std::fs::read(folder.join(name)).unwrap());
        let files = [0, 1].map(|half| File { name: &names[half], bytes: &contents[half] });
        let Ok(imported) = import(&files, Options::default()) else { panic!("{net} is refused") };
        assert_eq!(optimum(&imported.text, EngineName::Auto), expected, "{net}");
    }
}
