use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::*;
use crate::analysis::{Game, Standing};
use crate::net::{Arc, Place, Transition, Want};
use crate::testing::oracle::{any_mix, enlarged, seeds};
use crate::testing::{compiled, example};
use crate::time::Ticks;

fn budget() -> Budget {
    Budget { nodes: Some(2_000_000), ..Budget::default() }
}

/// Each game after one more firing or one more unit of time. Idle time with no clock running
/// cannot help.
fn successors(net: &Net, game: &Game) -> Vec<Game> {
    let fire = |transition| {
        let mut next = game.clone();
        next.fire(net, transition).ok().map(|()| next)
    };
    let mut later = game.clone();
    let waits = game.next_moment(net).is_some()
        && later.wait_until(net, game.position.now + Ticks::ONE).is_ok();
    net.transitions.indices().filter_map(fire).chain(waits.then_some(later)).collect()
}

/// The least value of any way on, by playing them all. `Err` if there are too many.
fn exhaustive(net: &Net, start: &Game) -> Result<Option<Value>, ()> {
    let so_far = |game: &Game| game.position.spent + net.makespan_weight * game.position.now;
    let (mut open, mut seen) =
        (BTreeMap::from([((so_far(start), 0), start.clone())]), BTreeSet::new());
    let mut added = 0;
    while let Some(((value, _), game)) = open.pop_first() {
        if matches!(game.standing(net), Standing::Finished) {
            return Ok(Some(value));
        }
        let mut lots = game.position.lots.clone();
        for lot in lots.iter_mut().filter(|lot| net.places[lot.place].max_wait.is_none()) {
            lot.usable = lot.usable.max(game.position.now);
        }
        if !seen.insert((game.position.now, lots)) {
            continue;
        }
        if seen.len() > 400 {
            return Err(());
        }
        for next in successors(net, &game) {
            added += 1;
            open.insert((so_far(&next), added), next);
        }
    }
    Ok(None)
}

fn played_at_random(net: &Net, rng: &mut Rng, moves: usize) -> Game {
    let mut game = Game::new(net, Default::default());
    for _ in 0..moves {
        let mut next = successors(net, &game);
        next.retain(|next| matches!(next.standing(net), Standing::Open));
        let Some(next) = rng.choice(next) else { break };
        game = next;
    }
    game
}

fn expected_status(best: Option<Value>) -> Status {
    if best.is_some() { Status::Optimal } else { Status::Infeasible }
}

#[test]
fn plants_are_completed_as_well_as_exhaustive_play_can() {
    let mut outcomes = [0, 0];
    for seed in seeds(250) {
        let mut rng = Rng::with_seed(seed);
        let features = any_mix(&mut rng);
        let text = enlarged(&mut rng, &features, 1);
        let (scenario, net) = compiled(&text);
        let moves = rng.usize(2..16);
        let game = played_at_random(&net, &mut rng, moves);
        let Ok(best) = exhaustive(&net, &game) else { continue };
        let past = (&game.run, game.position.now);
        let context = format!("seed {seed}, after {}\n{text}", game.spelled());
        let found = complete((&scenario, &net), past, (Value::ZERO, &[]), budget(), &mut ())
            .unwrap_or_else(|error| panic!("{error}, {context}"));
        let value = found.best.as_ref().map(|&(_, value)| value);
        assert_eq!((found.status, value), (expected_status(best), best), "{context}");
        assert!(found.best.is_none_or(|(run, _)| run.firings.starts_with(&game.run.firings)));
        outcomes[usize::from(best.is_some())] += 1;
    }
    assert!(outcomes[0] > 5 && outcomes[1] > 80, "{outcomes:?}");
}

/// Tokens only flow towards the last place, so that every run ends.
fn random_net(rng: &mut Rng) -> Net {
    let time = |rng: &mut Rng| Ticks::whole(rng.i64(0..4));
    let place = |index| Place {
        initial: if index < 2 { rng.u32(1..4) } else { 0 },
        release: time(rng),
        delay: time(rng),
        max_wait: (index > 1 && rng.u8(..3) == 0).then(|| time(rng)),
        capacity: (index > 1 && rng.u8(..3) == 0).then(|| rng.u32(2..4)),
        ..Place::default()
    };
    let places = (0..5_usize).map(place).collect();
    let arc = |rng: &mut Rng, places: std::ops::Range<usize>| Arc {
        place: rng.usize(places).into(),
        weight: 1 + u32::from(rng.u8(..4) == 0),
    };
    let transition = |index: usize| Transition {
        inputs: vec![arc(rng, index % 4..index % 4 + 1)],
        outputs: vec![arc(rng, index % 4 + 1..5)],
        inhibitors: (rng.u8(..4) == 0).then(|| arc(rng, 2..5)).into_iter().collect(),
        ..Transition::default()
    };
    let transitions = (0..6).map(transition).collect();
    let last = (4_usize.into(), Want::AtLeast(rng.u32(2..4)));
    let goals = vec![vec![(rng.usize(..4).into(), Want::Exactly(rng.u32(..2))), last]];
    Net { places, transitions, goals, makespan_weight: Ticks::ONE, ..Net::default() }
}

#[test]
fn nets_with_weights_and_ceilings_are_resumed_as_well_as_exhaustive_play_can() {
    let mut finished = 0;
    for seed in seeds(400) {
        let mut rng = Rng::with_seed(seed);
        let net = random_net(&mut rng);
        let moves = rng.usize(1..9);
        let game = played_at_random(&net, &mut rng, moves);
        let Ok(best) = exhaustive(&net, &game) else { continue };
        let rest = resume(&net, &game.position, Value::ZERO, budget(), &mut ()).unwrap();
        let value = rest.best.as_ref().map(|ending| ending.value);
        assert_eq!((rest.status, value), (expected_status(best), best), "seed {seed}");
        let Some(ending) = rest.best else { continue };
        let firings = [game.run.firings, ending.firings].concat();
        let replay = net.replay(&Run { firings, ..Run::default() }).unwrap();
        assert_eq!(replay.value, ending.value, "seed {seed}");
        finished += 1;
    }
    assert!(finished > 100, "{finished}");
}

#[test]
fn work_under_way_still_counts_in_the_bound_of_its_unit() {
    // With p2 first on u1, u2 has 16 h of work from 4 h on.
    let (_, net) = compiled(&example("gu-intro"));
    let mut game = Game::new(&net, Default::default());
    game.fire(&net, net.transitions.position(|it| it.name == "start p2 on u1").unwrap()).unwrap();
    game.wait_until(&net, Ticks::ONE).unwrap();
    let derived = Derived::new(net.clone(), &game.position).unwrap();
    let pools = crate::search::markings::model::Model::plain(&derived.net).pools;
    assert_eq!(pools.iter().map(|pool| pool.capacity).collect::<Vec<_>>(), [1, 1]);
    let rest = resume(&net, &game.position, Value::ZERO, budget(), &mut ()).unwrap();
    assert_eq!((rest.status, rest.bound.to_string()), (Status::Optimal, "20".to_owned()));
}

#[test]
fn a_run_keeps_the_rates_that_it_began_with() {
    let (scenario, net) = compiled(&example("xy-router"));
    for (rate, optimum) in [("1.5", "13"), ("2", "15")] {
        let run = Run { rates: vec![rate.parse().unwrap()].into(), ..Run::default() };
        let found =
            complete((&scenario, &net), (&run, Ticks::ZERO), (Value::ZERO, &[]), budget(), &mut ());
        assert_eq!(found.unwrap().best.unwrap().1.to_string(), optimum);
    }
}
