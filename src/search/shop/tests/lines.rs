//! The proofs that try only one order for the whole line, against searches that allow overtaking.

use std::cell::Cell;

use super::plants::line;
use super::{brute_force, for_texts, proven, proven_by};
use crate::search::shop::line::{Line, Orders, Tour};
use crate::search::shop::model::{Shop, Time};
use crate::search::shop::plan::Plan;

/// Compares each proof that applies with `optimum`, and returns how often each did.
fn compare(
    texts: impl Iterator<Item = String>,
    optimum: impl Fn(&Shop, &dyn Fn(&Plan)) -> Option<Time>,
) -> [usize; 2] {
    let (orders, tours) = (Cell::new(0), Cell::new(0));
    for_texts(texts, |shop, verify, text| {
        let Some(line) = Line::of(shop).filter(|line| line.needs_no_overtaking(shop)) else {
            return;
        };
        let optimum = optimum(shop, verify);
        if Tour::suits(shop, &line) {
            let mut tour = Tour::new(shop, line.clone());
            assert_eq!(proven_by(&mut tour, shop, verify), optimum, "{text}");
            tours.set(tours.get() + 1);
        }
        let mut search = Orders::new(shop, line).unwrap();
        assert_eq!(proven_by(&mut search, shop, verify), optimum, "{text}");
        orders.set(orders.get() + 1);
    });
    [orders.get(), tours.get()]
}

#[test]
fn the_proofs_for_lines_agree_with_playing_every_move() {
    let texts = (0..200).map(|seed| line(seed, 3, 3));
    let [orders, tours] = compare(texts, |shop, _| brute_force::by_ticks(shop));
    assert!(orders > 100 && tours > 30, "{orders} and {tours}");
}

#[test]
fn the_proofs_for_longer_lines_agree_with_the_search_of_partial_orders() {
    let [orders, tours] = compare((0..200).map(|seed| line(seed, 6, 20)), proven);
    assert!(orders > 100 && tours > 30, "{orders} and {tours}");
}
