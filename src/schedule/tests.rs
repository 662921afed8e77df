use super::*;
use crate::net::Firing;
use crate::search::EngineName;
use crate::testing::{compiled, example, solved};

/// The names of the firings that are left of these.
fn kept(text: &str, firings: &[(i64, &str)]) -> Vec<String> {
    let (scenario, net) = compiled(text);
    let firing = |&(time, name): &(i64, &str)| {
        let transition = net.transitions.position(|it| it.name == name);
        let all = || net.transitions.iter().map(|it| &it.name).collect::<Vec<_>>();
        let transition = transition.unwrap_or_else(|| panic!("{name} is not in {:?}", all()));
        Firing { transition, time: Ticks::whole(time) }
    };
    let run = Run { firings: firings.iter().map(firing).collect(), ..Run::default() };
    let firings = Schedule::new(&scenario, &net, run).unwrap().run.firings;
    firings.iter().map(|it| net.transitions[it.transition].name.clone()).collect()
}

#[test]
fn no_schedule_of_an_example_goes_on_after_its_makespan() {
    for name in ["beer", "beer-rush", "beer-failures", "two-product-plant", "gu-case-2"] {
        let (_, net) = compiled(&example(name));
        let schedule = solved(&example(name), EngineName::Auto).schedule.unwrap();
        assert_eq!(net.replay(&schedule.run).unwrap().makespan, schedule.makespan, "{name}");
    }
}

#[test]
fn only_the_cleaning_that_a_later_use_needs_is_kept() {
    let text = "format = 1
        unit = [{ name = 'a', clean_after = 2 }]
        operation = [{ name = 'wash', time = 1, cleans = 'a' }]
        material = [{ name = 'm', demand = 3 }]
        task = [{ name = 'make', unit = 'a', time = 1, gives = { m = 1 } }]";
    let round = |at| {
        let names = ["start make", "finish make", "start wash after use 1", "finish wash"];
        [at, at + 1, at + 1, at + 2].into_iter().zip(names)
    };
    let left = kept(text, &[0, 2, 4].into_iter().flat_map(round).collect::<Vec<_>>());
    assert_eq!(left.iter().filter(|name| *name == "finish wash").count(), 1, "{left:?}");
    assert_eq!(left.last().unwrap(), "finish make");
}

#[test]
fn a_task_goes_with_the_one_that_feeds_it_if_nobody_wants_its_output() {
    let text = "format = 1
        unit = [{ name = 'a' }, { name = 'b' }]
        material = [{ name = 'm', demand = 1 }, { name = 'half' }, { name = 'spare' }]
        task = [
          { name = 'make', unit = 'a', time = 5, gives = { m = 1 } },
          { name = 'feed', unit = 'b', time = 1, gives = { half = 1 } },
          { name = 'idle', unit = 'b', time = 1, takes = { half = 1 }, gives = { spare = 1 } },
        ]";
    let firings = [
        (0, "start make"),
        (0, "start feed"),
        (1, "finish feed"),
        (1, "start idle"),
        (2, "finish idle"),
        (5, "finish make"),
    ];
    assert_eq!(kept(text, &firings), ["start make", "finish make"]);
}

#[test]
fn a_changeover_that_no_batch_follows_is_dropped() {
    let text = "format = 1
        unit = [{ name = 'a' }]
        changeover = [{ unit = 'a', from = 'p', to = 'p', time = 4 }]
        product = [{ name = 'p', steps = [{ name = 's', unit = 'a', time = 1 }] }]";
    let firings = [
        (0, "keep a for p"),
        (0, "start s"),
        (1, "finish s"),
        (1, "change a to p"),
        (5, "a is set for p"),
    ];
    assert_eq!(kept(text, &firings), ["keep a for p", "start s", "finish s"]);
}

#[test]
fn a_drawn_net_loses_a_round_that_leads_nowhere() {
    let text = "format = 1
        place = [
          { name = 'raw', tokens = 1 }, { name = 'baking', delay = 3 },
          { name = 'home', tokens = 1 }, { name = 'away', delay = 1 },
        ]
        transition = [
          { name = 'bake', from = 'raw', to = 'baking' },
          { name = 'go', from = 'home', to = 'away' }, { name = 'return', from = 'away', to = 'home' },
        ]
        goal = [{ exactly = { baking = 1, home = 1 } }]";
    assert_eq!(kept(text, &[(0, "bake"), (0, "go"), (1, "return")]), ["bake"]);
}
