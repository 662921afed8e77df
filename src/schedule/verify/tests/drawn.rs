//! Firing sequences of a drawn net.

use super::{Rule, scenario};
use crate::net::Firing;
use crate::scenario::Model;
use crate::schedule::verify;
use crate::time::Decimal;

const BAKERY: &str = r#"
    place = [
        { name = "raw", tokens = 2, release = 1 },
        { name = "baking", delay = 3, max_wait = 1, capacity = 1 },
        { name = "cooling", delay = 2 },
    ]
    transition = [
        { name = "load", from = "raw", to = "baking" },
        { name = "unload", from = "baking", to = "cooling" },
        { name = "wipe", unless = "baking", from = "cooling", to = "cooling" },
    ]
    goal = [{ exactly = { cooling = 2 } }]
"#;
const LOAD: usize = 0;
const UNLOAD: usize = 1;
const WIPE: usize = 2;

fn makespan(firings: &[(usize, i64)]) -> Result<String, Rule> {
    let Model::Drawn(net) = scenario(BAKERY).model else { panic!("not a drawn net") };
    let firing =
        |&(id, time): &(usize, i64)| Firing { transition: id.into(), time: Decimal::whole(time) };
    let verdict = verify::drawn(&net, &firings.iter().map(firing).collect::<Vec<_>>());
    verdict.map(|verdict| verdict.makespan.to_string()).map_err(|broken| broken.rule)
}

#[test]
fn a_run_ends_when_the_delays_in_its_goal_have_run_out() {
    assert_eq!(makespan(&[(LOAD, 1), (UNLOAD, 4), (LOAD, 4), (UNLOAD, 8)]), Ok("10".to_owned()));
}

#[test]
fn each_firing_rule_is_named_when_broken() {
    assert_eq!(makespan(&[(LOAD, 0)]), Err(Rule::Firing));
    assert_eq!(makespan(&[(LOAD, 1), (UNLOAD, 3)]), Err(Rule::Firing));
    assert_eq!(makespan(&[(LOAD, 1), (UNLOAD, 4), (LOAD, 4), (WIPE, 6)]), Err(Rule::Firing));
    assert_eq!(makespan(&[(9, 1)]), Err(Rule::Firing));
    assert_eq!(makespan(&[(LOAD, 1), (LOAD, 2)]), Err(Rule::Capacity));
    assert_eq!(makespan(&[(LOAD, 1), (UNLOAD, 6)]), Err(Rule::Wait));
    assert_eq!(makespan(&[(LOAD, 1), (UNLOAD, 4), (LOAD, 3)]), Err(Rule::Order));
    assert_eq!(makespan(&[(LOAD, 1), (UNLOAD, 4)]), Err(Rule::Goal));
}
