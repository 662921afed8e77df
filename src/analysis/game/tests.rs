use fastrand::Rng;

use super::*;
use crate::analysis::waits;
use crate::testing::oracle::{any_mix, enlarged};
use crate::testing::{compiled, example};

/// Each move is the name of a transition, or a time to wait until.
fn played(text: &str, moves: &[&str]) -> (Net, Game) {
    let (_, net) = compiled(text);
    let mut game = Game::new(&net, IndexVec::new());
    for &name in moves {
        let made = match net.transitions.position(|transition| transition.name == name) {
            Some(transition) => game.fire(&net, transition),
            None => game.wait_until(&net, name.parse().expect(name)),
        };
        made.expect(name);
    }
    (net, game)
}

fn waits_in_words(net: &Net, game: &Game) -> Vec<String> {
    let waits = waits(net, &|place| game.position.tokens(place), 9);
    waits.iter().map(|wait| wait.in_words(net)).collect()
}

const HURRIED: &str = "format = 1
    unit = [{ name = 'a', storage = 'none' }, { name = 'b' }]
    product = [
        { name = 'A', steps = [{ unit = 'a', time = 1, max_wait = 2 }, { unit = 'b', time = 1 }] },
        { name = 'B', steps = [{ unit = 'b', time = 5 }] },
    ]";

#[test]
fn exactly_the_enabled_transitions_can_fire_and_every_move_can_be_undone_and_linked() {
    let mut fired = 0;
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let features = any_mix(&mut rng);
        let (_, net) = compiled(&enlarged(&mut rng, &features, 1));
        let mut games = vec![Game::new(&net, IndexVec::new())];
        for _ in 0..25 {
            let mut game = games[games.len() - 1].clone();
            let can_fire = |&id: &TransitionId| game.clone().fire(&net, id).is_ok();
            let enabled: Vec<_> = net.transitions.indices().filter(can_fire).collect();
            assert_eq!(game.enabled(&net), enabled, "{seed}");
            let linked = Game::read(&net, &game.spelled()).unwrap();
            assert_eq!((&linked.run, &linked.position), (&game.run, &game.position), "{seed}");
            match (rng.choice(enabled), game.next_moment(&net)) {
                (Some(id), next) if next.is_none() || rng.bool() => game.fire(&net, id).unwrap(),
                (_, Some(time)) => game.wait_until(&net, time).unwrap(),
                _ => {
                    assert_ne!(game.standing(&net), Standing::Open, "{seed}");
                    break;
                }
            }
            games.push(game);
        }
        let mut game = games.pop().unwrap();
        fired += game.run.firings.len();
        while let Some(before) = games.pop() {
            game.undo(&net);
            assert_eq!(game, before, "{seed}");
        }
    }
    assert!(fired > 300);
}

#[test]
fn crossing_batches_wait_for_each_other() {
    let (net, game) = played(&example("cross-transfer"), &["start A on a", "start B on b"]);
    assert_eq!(game.standing(&net), Standing::Deadlock);
    assert_eq!(
        waits_in_words(&net, &game),
        ["A on a waits for b, held by B on b", "B on b waits for a, held by A on a"]
    );
}

#[test]
fn philosophers_wait_for_each_others_forks() {
    let text = "format = 1
        place = [
            { name = 'x', tokens = 1 }, { name = 'y', tokens = 1 }, { name = 'has x' }, { name = 'has y' },
        ]
        transition = [
            { name = 'take x', from = 'x', to = 'has x' }, { name = 'take y', from = 'y', to = 'has y' },
            { name = 'eat 1', from = ['has x', 'y'], to = ['x', 'y'] },
            { name = 'eat 2', from = ['has y', 'x'], to = ['x', 'y'] },
        ]";
    let (net, game) = played(text, &["take x", "take y"]);
    assert_eq!(
        waits_in_words(&net, &game),
        ["has x waits for y, held by has y", "has y waits for x, held by has x"]
    );
}

#[test]
fn time_stops_at_a_wait_limit() {
    let (net, mut game) = played(HURRIED, &["start A on a", "1"]);
    assert_eq!(game.next_moment(&net), Some(Ticks::whole(3)));
    assert!(game.wait_until(&net, Ticks::whole(4)).is_err());
    game.wait_until(&net, Ticks::whole(3)).unwrap();
    assert_eq!((game.next_moment(&net), game.standing(&net)), (None, Standing::Open));
    assert!(game.wait_until(&net, Ticks::ONE).is_err());
}

#[test]
fn a_limit_that_cannot_be_kept_is_known_at_once() {
    let (net, game) = played(HURRIED, &["start A on a", "start B on b"]);
    let running = net.places.position(|place| place.name == "A on a").unwrap();
    assert_eq!(game.standing(&net), Standing::Overdue(Ticks::whole(3), running));
}

#[test]
fn a_damaged_link_is_no_game() {
    let (net, _) = played(HURRIED, &[]);
    for text in ["99999999999", "0-0", "t2-t1", "0-t9", "x", "r1", "t1e30", "0-t"] {
        assert_eq!(Game::read(&net, text), None, "{text}");
    }
}
