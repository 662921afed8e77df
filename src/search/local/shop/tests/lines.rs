//! The proofs that try only one order for the whole line, against searches that allow overtaking.

use super::plants::line;
use super::{Case, brute_force, cases};
use crate::intervals::Time;
use crate::search::local::shop::line::{Line, Orders, Tour};
use crate::search::local::shop::method::OnShop;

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
