use crate::net::{Net, Role};
use crate::testing::{compiled, example};

fn size(net: &Net) -> (usize, usize, u64) {
    (net.places.len(), net.transitions.len(), net.token_count())
}

#[test]
fn unlimited_storage_gives_the_net_of_gu_et_al() {
    let (_, net) = compiled(&example("gu-intro"));
    assert_eq!(size(&net), (17, 12, 5));
    // Each start takes a batch and a unit and gives one token; each finish does the reverse.
    assert_eq!(net.arc_count(), 12 * 3);
}

#[test]
fn batches_of_a_straight_recipe_are_tokens_and_not_places() {
    let text = example("gu-intro").replace("name = \"p1\"", "name = \"p1\"\nbatches = 50");
    assert_eq!(size(&compiled(&text).1), (17, 12, 54));
}

#[test]
fn beer_has_a_monitor_for_each_of_its_eleven_conflict_sets() {
    let (_, net) = compiled(&example("beer"));
    let named = |set: &[usize]| format!("{{o{}}}", itertools::join(set, ", o"));
    let expected: [&[usize]; 11] = [
        &[1, 2, 3, 4, 5, 8],
        &[1, 3, 8, 10],
        &[2, 4, 8, 11],
        &[3, 4, 5, 6, 7, 9],
        &[3, 4, 5, 8, 9],
        &[3, 6, 9, 10],
        &[3, 8, 9, 10],
        &[4, 7, 9, 11],
        &[4, 8, 9, 11],
        &[5, 8, 9, 12],
        &[8, 9, 10, 11, 12],
    ];
    let monitors = net.places.iter().filter(|place| matches!(place.role, Role::Monitor(_)));
    assert_eq!(monitors.map(|place| place.name.clone()).collect::<Vec<_>>(), expected.map(named));
}

#[test]
fn one_changeover_adds_a_few_nodes_however_many_products_there_are() {
    let product = |n| format!("[[product]]\nname = 'p{n}'\nsteps = [{{ unit = 'u', time = 1 }}]\n");
    let plain =
        format!("format = 1\n[[unit]]\nname = 'u'\n{}", (0..200).map(product).collect::<String>());
    let changed = format!("{plain}[[changeover]]\nunit = 'u'\nfrom = 'p1'\nto = 'p2'\ntime = 1");
    let (before, after) = (size(&compiled(&plain).1), size(&compiled(&changed).1));
    assert_eq!((after.0 - before.0, after.1 - before.1), (6, 7));
}

#[test]
fn exponentially_many_conflict_sets_are_refused() {
    // All conflict but the two of a pair, which makes 2^20 sets.
    let operation = |n: usize| {
        let others: Vec<_> =
            (0..20).filter(|&pair| pair != n / 2).map(|v| format!("v{v}")).collect();
        format!(
            "[[operation]]\nname = 'o{n}'\ntime = 1\nopen = 'v{}'\nclosed = {others:?}\n",
            n / 2
        )
    };
    let operations: String = (0..40).map(operation).collect();
    let text = format!("format = 1\n[[task]]\nname = 't'\noperation = 'o0'\n{operations}");
    let error = super::compile(&crate::scenario::Scenario::parse(&text).unwrap()).unwrap_err();
    assert_eq!(error.message, "the operations conflict in more than 2000 sets");
}
