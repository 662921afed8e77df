use super::*;
use crate::search::EngineName;
use crate::testing::{compiled, example, solved};

const OVEN: &str = "format = 1
    place = [{ name = 'p1', tokens = 1 }, { name = 'p2', label = 'in the oven', delay = 3 }]
    transition = [{ name = 't1', from = 'p1', to = 'p2' }]
    goal = [{ exactly = { p2 = 1 } }]";

fn csv_lines(text: &str) -> Vec<String> {
    let (scenario, net) = compiled(text);
    let schedule = solved(text, EngineName::Auto).schedule.unwrap();
    csv(&scenario, &net, &schedule).lines().map(str::to_owned).collect()
}

#[test]
fn every_row_of_the_csv_names_its_units() {
    for name in ["beer", "xy-router"] {
        let lines = csv_lines(&example(name));
        assert!(lines.iter().all(|line| !line.split(',').nth(4).unwrap().is_empty()), "{lines:?}");
    }
    let is_filtering =
        |line: &String| line.contains(",o3,u1 + f1 + u2,") && line.ends_with(",filter,");
    assert!(csv_lines(&example("beer")).iter().any(is_filtering));
}

#[test]
fn the_csv_lists_changeovers_and_operators_after_its_first_columns() {
    let text = "format = 1
        unit = [{ name = 'a' }]
        resource = [{ name = 'operator', count = 2 }]
        changeover = [{ unit = 'a', to = 'p', time = 3 }]
        product = [{ name = 'p', steps = [{ unit = 'a', time = 1, uses = { operator = 2 } }] }]";
    let expected = [
        "product,batch,step,name,unit,start,end,leave,kind,uses,step_name,id",
        ",,,changeover to p,a,0,3,3,changeover,,,",
        "p,1,1,p on a,a,3,4,4,step,2 x operator,,",
    ];
    assert_eq!(csv_lines(text), expected);
}

#[test]
fn the_csv_of_a_drawn_net_shows_labels_and_keeps_ids() {
    assert_eq!(csv_lines(OVEN)[1], ",,,in the oven,,0,3,3,stay,,,p2");
}

#[test]
fn a_drawn_net_needs_only_its_firings_and_a_plant_its_operations() {
    let firings = r#"{ "firings": [{ "transition": "t1", "time": 2 }] }"#;
    let (scenario, net) = compiled(OVEN);
    assert_eq!(check(&scenario, &net, firings).unwrap().makespan, Ticks::whole(5));
    let whole = json(&scenario, &net, &solved(OVEN, EngineName::Auto));
    assert_eq!(check(&scenario, &net, &whole).unwrap().makespan, Ticks::whole(3));
    let (scenario, net) = compiled(&example("gu-intro"));
    assert!(matches!(check(&scenario, &net, firings), Err(Rejection::Unreadable(_))));
}

#[test]
fn a_played_run_is_a_result_that_says_whether_it_is_finished() {
    let (scenario, net) = compiled(&example("gu-intro"));
    let mut run = solved(&example("gu-intro"), EngineName::Auto).schedule.unwrap().run;
    let whole = json_of_run(&scenario, &net, &run, &net.replay(&run).unwrap());
    assert_eq!(check(&scenario, &net, &whole).unwrap().makespan, Ticks::whole(19));
    run.firings.truncate(1);
    let begun = json_of_run(&scenario, &net, &run, &net.replay_so_far(&run, Ticks::ZERO).unwrap());
    let begun: Report = serde_json::from_str(&begun).unwrap();
    assert_eq!((begun.status.as_deref(), begun.operations.unwrap().len()), (Some("unknown"), 1));
}
