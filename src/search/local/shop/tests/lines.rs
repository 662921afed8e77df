//! The proofs that try only one order for the whole line, against searches that allow overtaking.

use super::plants::line;
use super::{Case, brute_force, cases};
use crate::intervals::{Cost, Time};
use crate::search::Engine;
use crate::search::local::shop::line::{Line, Orders, Overtaking, Tour};
use crate::search::local::shop::method::OnShop;
use crate::search::random::Random;

/// Compares each proof that applies with `optimum`, and returns how often each did.
fn compare(
    texts: impl Iterator<Item = String>,
    optimum: impl Fn(&Case) -> Option<Time>,
) -> [usize; 2] {
    let (mut orders, mut tours) = (0, 0);
    for case in cases(texts) {
        let Case { model, shop, text, .. } = &case;
        let Some(line) = Line::of(shop).filter(|line| line.needs_no_overtaking(shop)) else {
            continue;
        };
        let optimum = optimum(&case);
        if Tour::suits(shop, &line) {
            let tour = OnShop::new(model, shop, Tour::new(shop, line.clone()));
            assert_eq!(case.proven_by(tour), optimum, "{text}");
            tours += 1;
        }
        let search = OnShop::new(model, shop, Orders::new(shop, line).unwrap());
        assert_eq!(case.proven_by(search), optimum, "{text}");
        orders += 1;
    }
    [orders, tours]
}

#[test]
fn the_proofs_for_lines_agree_with_playing_every_move() {
    let texts = (0..200).map(|seed| line(seed, 3, 3));
    let [orders, tours] = compare(texts, |case| brute_force::by_ticks(&case.shop));
    assert!(orders > 100 && tours > 30, "{orders} and {tours}");
}

#[test]
fn the_proofs_for_longer_lines_agree_with_the_search_of_partial_orders() {
    let [orders, tours] = compare((0..200).map(|seed| line(seed, 6, 20)), Case::proven);
    assert!(orders > 100 && tours > 30, "{orders} and {tours}");
}

/// The cost after some turns of the search with overtaking, and the optimum.
fn with_overtaking(jobs: &[([u32; 4], u32, u32)]) -> (Cost, Cost) {
    let product = |(number, (times, release, due)): (usize, &([u32; 4], u32, u32))| {
        let steps =
            times.iter().zip(1..).map(|(it, unit)| format!("{{ unit = 'u{unit}', time = {it} }}"));
        let steps = Vec::from_iter(steps).join(", ");
        format!(
            "[[product]]\nname = 'p{number}'\nrelease = {release}\ndue = {due}\nsteps = [{steps}]\n"
        )
    };
    let head = "format = 1\nobjective = 'tardiness'
        unit = [{ name = 'u1' }, { name = 'u2' }, { name = 'u3' }, { name = 'u4' }]\n";
    let text = head.to_owned() + &String::from_iter(jobs.iter().enumerate().map(product));
    let case = cases([text].into_iter()).next().unwrap();
    let line = Line::of(&case.shop).unwrap();
    let mut search = Overtaking::new(&case.model, &case.shop, line, Random::new(1));
    let found = case.search(|incumbent| (0..80).for_each(|_| _ = search.advance(incumbent)));
    (case.model.cost(found.schedule.unwrap().value), case.proven().unwrap().into())
}

#[test]
fn a_job_overtakes_where_that_pays() {
    // In one order the later job ends at 14. If it passes after u2, both end by 12.
    assert_eq!(with_overtaking(&[([1, 4, 4, 1], 0, 12), ([4, 1, 1, 4], 0, 12)]), (0, 0));
}

#[test]
fn overtaking_mostly_reaches_the_least_tardiness() {
    let mut random = Random::new(2);
    let mut below = |limit| random.below(limit) as u32;
    let optimal = (0..20).filter(|_| {
        let jobs = [(); 5].map(|()| ([(); 4].map(|()| below(12)), below(9), 10 + below(30)));
        let (found, optimum) = with_overtaking(&jobs);
        assert!(found >= optimum, "{jobs:?}");
        found == optimum
    });
    assert!(optimal.count() >= 17);
}
