use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use index_vec::{IndexVec, index_vec};

use super::*;
use crate::net::{Arc, Firing, Place, PlaceId, Run, Transition, TransitionId, Want};
use crate::testing::{compiled, example, public_data};
use crate::time::Ticks;

const MEMORY: usize = 64 << 20;

fn random_net(rng: &mut Rng) -> Net {
    let places = rng.usize(2..6);
    let arcs = |rng: &mut Rng, one_in: u32| -> Vec<Arc> {
        let arc = |place: usize| {
            let weight = if rng.u32(..4) == 0 { 2 } else { 1 };
            (rng.u32(..one_in) == 0).then_some(Arc { place: place.into(), weight })
        };
        (0..places).filter_map(arc).collect()
    };
    let transition = |_| Transition {
        inputs: arcs(rng, 2),
        outputs: arcs(rng, 3),
        inhibitors: arcs(rng, 12),
        ..Transition::default()
    };
    let transitions = (0..5).map(transition).collect();
    let place = |_| Place {
        initial: rng.u32(..4),
        capacity: (rng.u32(..6) == 0).then_some(3),
        ..Place::default()
    };
    let places = (0..places).map(place).collect();
    Net {
        places,
        transitions,
        goals: vec![vec![(0_usize.into(), Want::Exactly(0))]],
        ..Net::default()
    }
}

fn initial(net: &Net) -> Marking {
    net.places.iter().map(|place| u64::from(place.initial)).collect()
}

/// The firing rule, written as plainly as can be.
fn fired(net: &Net, marking: &Marking, id: TransitionId) -> Option<Marking> {
    let (transition, mut next) = (&net.transitions[id], marking.clone());
    for arc in &transition.inputs {
        next[arc.place] = next[arc.place].checked_sub(arc.weight.into())?;
    }
    transition.outputs.iter().for_each(|arc| next[arc.place] += u64::from(arc.weight));
    let fits = |(place, &tokens): (&Place, &u64)| {
        place.capacity.is_none_or(|most| tokens <= u64::from(most))
    };
    let is_free =
        transition.inhibitors.iter().all(|arc| marking[arc.place] < u64::from(arc.weight));
    (is_free && net.places.iter().zip(&next).all(fits)).then_some(next)
}

fn after(net: &Net, way: &[TransitionId]) -> Option<Marking> {
    way.iter().try_fold(initial(net), |marking, &transition| fired(net, &marking, transition))
}

/// Each reachable marking with its distance, unless there are over 2,000.
fn enumerate(net: &Net) -> Option<BTreeMap<Vec<u64>, usize>> {
    let (mut seen, mut level) = (BTreeMap::new(), vec![initial(net)]);
    for distance in 0.. {
        level.retain(|marking| {
            !seen.contains_key(&marking.raw) && seen.insert(marking.raw.clone(), distance).is_none()
        });
        if level.is_empty() || seen.len() > 2_000 {
            break;
        }
        let next = |m| net.transitions.indices().filter_map(move |t| fired(net, m, t));
        level = level.iter().flat_map(next).collect();
    }
    level.is_empty().then_some(seen)
}

#[test]
fn reachability_agrees_with_plain_enumeration() {
    let (mut bounded, mut pumped) = (0, 0);
    for seed in 0..400 {
        let net = random_net(&mut Rng::with_seed(seed));
        let reach = Reach::explore(&net, 1 << 20);
        if let Some(Pump { way, cycle, places }) = &reach.pump {
            let long = after(&net, &[way.clone(), cycle.repeat(50)].concat()).expect("it repeats");
            assert!(places.iter().all(|&place| long[place] >= 50) && !places.is_empty());
            assert!(!equation::is_structurally_bounded(&net, Limit::default()));
            pumped += 1;
            continue;
        }
        let Some(all) = enumerate(&net) else { continue };
        let is_dead = |marking: &&Vec<u64>| {
            let marking = Marking::from_vec(marking.to_vec());
            marking[0] != 0 && net.transitions.indices().all(|t| fired(&net, &marking, t).is_none())
        };
        let counts = (all.len() as u64, all.keys().filter(is_dead).count() as u64);
        assert_eq!((reach.complete, (reach.markings, reach.deadlocks)), (true, counts), "{seed}");
        for Deadlock { marking, way } in &reach.first_deadlocks {
            assert_eq!((after(&net, way).as_ref(), way.len()), (Some(marking), all[&marking.raw]));
        }
        for (place, &bound) in reach.bounds.iter().enumerate() {
            assert_eq!(all.keys().map(|marking| marking[place]).max(), Some(bound));
        }
        let implied = implied_bounds(&net, &place_invariants(&net).unwrap());
        let is_kept =
            |(&bound, most): (&u64, &Option<u128>)| most.is_none_or(|it| it >= bound.into());
        assert!(reach.bounds.iter().zip(&implied).all(is_kept), "{seed}");
        if reach.complete && reach.graph.markings.len() == all.len() {
            for (marked, (column, _)) in reach.graph.markings.iter().zip(reach.graph.columns()) {
                let mut marking = vec![0; net.places.len()];
                marked.iter().for_each(|&(place, tokens)| marking[place.index()] = tokens);
                assert_eq!(all[&marking], column, "{seed}");
            }
        }
        if reach.goals > 0 {
            assert!(matches!(state_equation(&net, &net.goals[0]), Solvable::Yes(_)), "{seed}");
        }
        bounded += 1;
    }
    assert!(bounded > 100 && pumped > 50, "{bounded} bounded, {pumped} unbounded");
}

/// The supports of the minimal solutions with weights up to 8, by trying them all.
fn minimal_supports(rows: usize, is_invariant: impl Fn(&[i64]) -> bool) -> BTreeSet<u32> {
    let weights =
        |code: i64| (0..rows).map(|row| code / 9_i64.pow(row as u32) % 9).collect::<Vec<_>>();
    let support =
        |weights: Vec<i64>| (0..rows).filter(|&row| weights[row] > 0).map(|row| 1 << row).sum();
    let solutions =
        (1..9_i64.pow(rows as u32)).map(weights).filter(|weights| is_invariant(weights));
    let all: BTreeSet<u32> = solutions.map(support).collect();
    all.iter().copied().filter(|&a| all.iter().all(|&b| a == b || a & b != b)).collect()
}

#[test]
fn place_invariants_agree_with_trying_all_small_weights() {
    let mut seen = 0;
    for seed in 0..150 {
        let mut net = random_net(&mut Rng::with_seed(seed));
        net.transitions.truncate(2);
        let weigh = |arcs: &[Arc], weights: &[i64]| -> i64 {
            arcs.iter().map(|arc| weights[arc.place.index()] * i64::from(arc.weight)).sum()
        };
        let holds =
            |y: &[i64]| net.transitions.iter().all(|t| weigh(&t.inputs, y) == weigh(&t.outputs, y));
        let found = place_invariants(&net).unwrap();
        for invariant in &found {
            let mut weights = vec![0; net.places.len()];
            invariant.iter().for_each(|&(place, weight)| weights[place.index()] = weight as i64);
            assert!(holds(&weights), "{seed}");
        }
        let support = |invariant: &PlaceInvariant| {
            invariant.iter().map(|entry| 1_u32 << entry.0.index()).sum()
        };
        let supports: BTreeSet<u32> = found.iter().map(support).collect();
        assert_eq!(
            (supports.len(), supports),
            (found.len(), minimal_supports(net.places.len(), holds)),
            "{seed}"
        );
        seen += found.len();
    }
    assert!(seen > 100);
}

#[test]
fn a_cycle_of_two_for_one_is_a_transition_invariant() {
    let (_, net) = compiled(
        "format = 1
        place = [{ name = 'a', tokens = 2 }, { name = 'b' }]
        transition = [{ name = 'go', from = 'a', to = 'b' }, { name = 'back', from = { b = 2 }, to = { a = 2 } }]",
    );
    assert_eq!(transition_invariants(&net).unwrap(), [[(0_usize.into(), 2), (1_usize.into(), 1)]]);
}

#[test]
fn crossing_batches_without_storage_have_one_deadlock() {
    // Each takes its first unit, and then waits for the other's.
    let (_, net) = compiled(&example("cross-transfer"));
    let analysis = Analysis::new(&net, MEMORY, Limit::default());
    assert_eq!((analysis.reach.deadlocks, analysis.reach.first_deadlocks[0].way.len()), (1, 2));
    assert_eq!(analysis.bounded, Some(true));
    // One for each batch and one for each unit.
    assert_eq!(analysis.place_invariants.unwrap().len(), 4);
}

#[test]
fn the_state_equation_rules_out_half_a_firing() {
    let (_, net) = compiled(
        "format = 1
        place = [{ name = 'a', tokens = 9 }, { name = 'b' }]
        transition = [{ name = 't', from = 'a', to = { b = 2 } }]",
    );
    let wanting = |tokens| state_equation(&net, &vec![(1_usize.into(), Want::Exactly(tokens))]);
    assert_eq!(wanting(4), Solvable::Yes(index_vec![2]));
    assert_eq!((wanting(3), wanting(20)), (Solvable::No, Solvable::No));
}

#[test]
fn a_false_reading_is_traced_to_the_place_that_its_invariants_share() {
    let (_, net) = compiled(&example("gu-intro"));
    let invariants = place_invariants(&net).unwrap();
    let named = |name: &str| net.places.position(|place| place.name == name).unwrap();
    let mut observed: IndexVec<PlaceId, _> = initial(&net).into_iter().map(Some).collect();
    assert_eq!(faults(&net, &invariants, &observed), Faults::default());
    observed[named("p2 on u1")] = Some(1);
    assert_eq!(faults(&net, &invariants, &observed).suspects, [named("p2 on u1")]);
    // With the unit and the start unobserved, p2 may well have begun.
    (observed[named("u1")], observed[named("p2 ready")]) = (None, None);
    assert_eq!(faults(&net, &invariants, &observed), Faults::default());
}

#[test]
fn invariants_that_share_an_unobserved_place_are_checked_together() {
    // Either invariant alone could hold, but one needs `busy` marked and the other empty.
    let (_, net) = compiled(
        "format = 1
        place = [{ name = 'pump', tokens = 1 }, { name = 'line', tokens = 1 }, { name = 'busy' }]
        transition = [
            { name = 'on', from = ['pump', 'line'], to = 'busy' },
            { name = 'off', from = 'busy', to = ['pump', 'line'] },
        ]",
    );
    let found = faults(&net, &place_invariants(&net).unwrap(), &index_vec![Some(0), Some(1), None]);
    assert_eq!((found.broken.len(), found.suspects), (1, vec![0_usize.into(), 1_usize.into()]));
}

#[test]
fn no_reachable_marking_is_faulty_and_a_single_false_reading_is_among_the_suspects() {
    let mut caught = 0;
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let mut net = random_net(&mut rng);
        net.transitions.truncate(2);
        let Some(all) = enumerate(&net) else { continue };
        let invariants = place_invariants(&net).unwrap();
        for marking in all.keys().take(5) {
            let mut seen: IndexVec<PlaceId, _> =
                marking.iter().map(|&tokens| (rng.u8(..3) > 0).then_some(tokens)).collect();
            assert_eq!(faults(&net, &invariants, &seen), Faults::default(), "{seed}");
            let wrong = PlaceId::new(rng.usize(..marking.len()));
            seen[wrong] = Some(marking[wrong.index()] + rng.u64(1..3));
            let found = faults(&net, &invariants, &seen);
            assert!(found.broken.is_empty() || found.suspects.contains(&wrong), "{seed}");
            assert!(!found.several, "{seed}");
            caught += found.broken.len().min(1);
        }
    }
    assert!(caught > 100, "{caught}");
}

/// Every sequence that `extends` allows, up to where it allows no more.
fn sequences(
    way: &mut Vec<usize>,
    choices: usize,
    extends: &impl Fn(&[usize]) -> bool,
) -> BTreeSet<Vec<usize>> {
    let mut all = BTreeSet::new();
    for next in 0..choices {
        way.push(next);
        if extends(way) {
            assert!(way.len() < 10, "the net runs on");
            all.append(&mut sequences(way, choices, extends));
        }
        way.pop();
    }
    if all.is_empty() { BTreeSet::from([way.clone()]) } else { all }
}

#[test]
fn a_controlled_net_runs_exactly_the_orders_of_its_partial_word() {
    let mut concurrent = 0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let net = Net { goals: vec![vec![]], ..random_net(&mut rng) };
        let mut way = Vec::new();
        for _ in 0..12 {
            way.push(rng.usize(..5).into());
            if way.len() > 5 || after(&net, &way).is_none() {
                way.pop();
            }
        }
        let firings = way.iter().map(|&transition| Firing { transition, time: Ticks::ZERO });
        let run = Run { firings: firings.collect(), ..Run::default() };
        let word = PartialWord::new(&net, &run, &net.replay(&run).unwrap());
        let orders = sequences(&mut Vec::new(), way.len(), &|order| {
            let (last, before) = order.split_last().unwrap();
            !before.contains(last) && word.causes[*last].iter().all(|cause| before.contains(cause))
        });
        let Controlled { net: guarded, origins, .. } = controlled(&net, &word);
        let runs = sequences(&mut Vec::new(), guarded.transitions.len(), &|run| {
            after(&guarded, &run.iter().map(|&id| id.into()).collect::<Vec<_>>()).is_some()
        });
        let spelled = |all: &BTreeSet<Vec<usize>>, names: &[TransitionId]| -> BTreeSet<Vec<_>> {
            all.iter().map(|sequence| sequence.iter().map(|&at| names[at]).collect()).collect()
        };
        assert_eq!(
            (runs.len(), spelled(&runs, &origins.raw)),
            (orders.len(), spelled(&orders, &way)),
            "{seed}"
        );
        concurrent += usize::from(orders.len() > 1);
    }
    assert!(concurrent > 50);
}

#[test]
#[ignore = "needs BATCHNET_DATA"]
fn kanban_has_its_published_counts_and_no_deadlock() {
    let path = public_data("pnml/mcc-kanban-pt.pnml");
    let file =
        crate::formats::import::File { name: "kanban", bytes: &std::fs::read(path).unwrap() };
    let text = crate::formats::import::import(&[file], Default::default()).unwrap().text;
    for (tokens, markings) in [(1, 160), (2, 4_600), (3, 58_400), (4, 454_475)] {
        let (_, mut net) = compiled(&text);
        net.places.iter_mut().for_each(|place| place.initial = place.initial / 2_000 * tokens);
        let reach = Reach::explore(&net, MEMORY);
        assert_eq!((reach.complete, reach.markings, reach.deadlocks), (true, markings, 0));
    }
}
