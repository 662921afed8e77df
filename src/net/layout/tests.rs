use super::*;

fn item(part: Part) -> Item {
    Item { part, size: PLACE_SIZE, marked: false, position: None }
}

fn assert_apart(centres: &[Point]) {
    let mut taken = Occupancy::default();
    for &centre in centres {
        let rect = Rect::around(centre, PLACE_SIZE);
        assert!(taken.is_free(rect), "two nodes at {centre:?}");
        taken.occupy(rect);
    }
}

#[test]
fn products_are_rows_from_left_to_right_above_their_units() {
    let row = |product: usize| [item(Part::Product(product.into())); 3];
    let items = [&row(0)[..], &row(1), &[item(Part::Equipment(None))]].concat();
    let at = arrange(&items, &[(0, 1), (1, 2), (3, 4), (4, 5), (6, 1), (6, 4)], WIDE);
    assert!(at[0].x < at[1].x && at[1].x < at[2].x);
    assert_eq!((at[0].y, at[3].y, at[1].x), (at[2].y, at[5].y, at[4].x));
    assert!(at[0].y < at[3].y && at[3].y < at[6].y);
}

#[test]
fn a_cycle_begins_at_its_marked_place() {
    let mut items = [item(Part::Network); 4];
    items[2].marked = true;
    let at = arrange(&items, &[(0, 1), (1, 2), (2, 3), (3, 0)], WIDE);
    assert!(at[2].x < at[3].x && at[3].x < at[0].x && at[0].x < at[1].x);
}

#[test]
fn given_positions_are_kept_and_other_nodes_avoid_them() {
    let mut items = [item(Part::Network); 3];
    items[1].position = Some(point(60.5, 60.0));
    let at = arrange(&items, &[(0, 1), (1, 2)], WIDE);
    assert_eq!(at[1], point(60.5, 60.0));
    assert_apart(&at);
}

#[test]
fn nodes_of_random_graphs_never_overlap() {
    let parts = [Part::Product(0.into()), Part::Network, Part::Equipment(None), Part::Monitors];
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (nodes, kinds) = (random.usize(1..60), random.usize(1..=parts.len()));
        let items: Vec<Item> = (0..nodes).map(|_| item(parts[random.usize(..kinds)])).collect();
        let edges = (0..random.usize(..2 * nodes))
            .map(|_| (random.usize(..nodes), random.usize(..nodes)))
            .collect::<Vec<_>>();
        assert_apart(&arrange(&items, &edges, WIDE));
    }
}

#[test]
fn a_very_long_chain_does_not_overflow_the_stack() {
    let edges: Vec<_> = (1..50_000).map(|node| (node - 1, node)).collect();
    let at = arrange(&vec![item(Part::Network); 50_000], &edges, WIDE);
    assert!(at.windows(2).all(|pair| pair[0].x < pair[1].x && pair[0].y == pair[1].y));
}

#[test]
fn a_very_wide_fan_fills_a_wide_picture() {
    let edges: Vec<_> = (2..1_200).flat_map(|node| [(0, node), (node, 1)]).collect();
    let at = arrange(&vec![item(Part::Network); 1_200], &edges, WIDE);
    assert_apart(&at);
    let size = Rect::spanning(at.iter().copied()).size();
    assert!((1.0..2.0 * WIDE).contains(&(size.x / size.y)), "{size:?}");
}
