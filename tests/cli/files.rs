use serde_json::json;

use super::*;

fn counts(arguments: &[&str]) -> Value {
    run(&[&["net", "--json"], arguments].concat()).json()
}

#[test]
fn the_files_and_links_of_the_first_release_still_open() {
    for kind in ["simple", "full", "drawn"] {
        let [file, link, result] =
            ["toml", "link", "json"].map(|it| format!("release-1/{kind}.{it}"));
        assert_eq!(run(&["link", &link]).text(), run(&["link", &file]).text());
        assert!(run(&["check", &link, &result]).text().starts_with("The schedule is valid"));
    }
    let as_toml = |file| run(&["net", file, "--to", "toml"]).text().to_owned();
    assert_eq!(as_toml("release-1/drawn.pnml"), as_toml(DRAWN));
}

#[test]
fn a_link_follows_its_base() {
    let fragment = run(&["link", SIMPLE]).stdout;
    assert!(fragment.starts_with("#v1."));
    let link = run(&["link", SIMPLE, "--base", "https://example.org/app/#old"]);
    assert_eq!(link.text(), format!("https://example.org/app/{fragment}"));
}

#[test]
fn a_net_is_counted_and_exported() {
    let expected = json!({ "places": 3, "transitions": 2, "arcs": 5, "tokens": 4 });
    assert_eq!(counts(&[DRAWN]), expected);
    assert!(
        run(&["net", DRAWN])
            .text()
            .starts_with("Bakery: 3 places, 2 transitions, 5 arcs, 4 tokens")
    );
    assert!(run(&["net", DRAWN, "--to", "dot"]).text().starts_with("digraph \"Bakery\" {"));
    let pnml = run(&["net", FULL, "--to", "pnml"]);
    assert!(pnml.stderr.contains("warning: the objective \"cost\""));
    assert_eq!(pipe(pnml.text(), &["net", "-", "--json"]).json(), counts(&[FULL]));
}

#[test]
fn a_hybrid_net_is_listed_with_its_amounts_and_rates() {
    let listing = pipe(include_str!("../../static/scenarios/sugar-mill.toml"), &["net", "-"]);
    let heads = listing.text().lines().find(|line| line.starts_with("transition")).unwrap();
    assert!(heads.ends_with("rate"), "{heads}");
    assert!(listing.text().contains(" × "), "{listing:?}");
}

#[test]
fn either_half_of_a_matrix_net_finds_the_other() {
    for half in ["imports/oven_matrix.txt", "imports/oven_init.txt"] {
        assert_eq!(run(&["solve", half, "--json"]).json()["makespan"], 6);
    }
}

#[test]
fn an_instance_is_picked_by_its_number() {
    let first = run(&["solve", "imports/taillard.txt"]);
    assert!(first.text().starts_with("Optimal: 16") && first.stderr.contains("--instance"));
    let second = run(&["solve", "imports/taillard.txt", "--instance", "2"]);
    assert!(second.text().starts_with("Optimal: 25") && second.stderr.is_empty());
    run(&["solve", "imports/taillard.txt", "--instance", "3"]).assert_fails(2, "only 2 instances");
}

#[test]
fn a_grid_says_how_it_was_read_and_can_be_swapped() {
    let grid = ",a,b,c\nx,1,2,3\n";
    assert!(pipe(grid, &["check", "-"]).stderr.contains("1 product on 3 units. --rows units"));
    assert!(pipe(grid, &["check", "-", "--swap"]).text().contains("1 unit, 3 products"));
}

#[test]
fn a_table_shows_its_roles_and_asks_where_two_readings_are_plausible() {
    let list = "job,machine,least time,most time\nx,a,1,2\nx,b,3,5\n";
    let asked = pipe(list, &["solve", "-"]);
    asked.assert_fails(2, "pass --column \"least time=time\"");
    asked.assert_fails(2, "pass --column \"most time=time\"");
    let told = pipe(list, &["solve", "-", "--column", "most time=time"]);
    assert!(told.text().starts_with("Optimal: 7"));
    assert!(told.stderr.contains("\n  ignore        least time\n  time          most time\n"));
    pipe(list, &["solve", "-", "--column", "tme=time"]).assert_fails(2, "no column \"tme\"");
    pipe(list, &["solve", "-", "--column", "job=prodct"]).assert_fails(2, "did you mean");
}

#[test]
fn the_analysis_names_nodes_by_their_ids() {
    let cycle = "<pnml><net><place id='a' name='idle' initialMarking='2'/><place id='b'/>
        <transition id='go'/><transition id='back'/>
        <arc source='a' target='go' weight='2'/><arc source='go' target='b'/>
        <arc source='b' target='back'/><arc source='back' target='a' weight='2'/></net></pnml>";
    let expected = json!({
        "markings": 2, "deadlocks": 0, "bounded": true,
        "p_invariants": [{ "a": 1, "b": 2 }], "t_invariants": [{ "go": 1, "back": 1 }],
    });
    assert_eq!(pipe(cycle, &["analyse", "-", "--json"]).json(), expected);
    assert!(pipe(cycle, &["analyse", "-"]).text().contains("idle + 2 × b = 2"));
}

#[test]
fn the_analysis_shows_the_way_into_a_deadlock_and_the_cycle_that_pumps() {
    let net = |arcs| {
        format!(
            "format = 1\nplace = [{{ name = 'p', tokens = 1 }}]\ntransition = [{{ name = 't', {arcs} }}]"
        )
    };
    let text = pipe(&net("from = 'p'"), &["analyse", "-"]).stdout;
    assert!(text.contains("Deadlocks: 1\n  at: no tokens\n    after: t\n"), "{text}");
    assert!(pipe(&net("to = 'p'"), &["analyse", "-"]).text().contains("by repeating: t"));
    let result = pipe(&net("to = 'p'"), &["analyse", "-", "--json"]).json();
    assert_eq!((&result["markings"], &result["bounded"]), (&Value::Null, &json!(false)));
}

#[test]
fn an_analysis_that_is_out_of_time_leaves_its_answers_open() {
    let within = |seconds| run(&["analyse", DRAWN, "--json", "--time-limit", seconds]).json();
    let cut = within("0");
    for key in ["markings", "deadlocks", "bounded", "p_invariants", "t_invariants"] {
        assert_eq!(cut[key], Value::Null, "{key}");
    }
    assert_eq!(within("600"), run(&["analyse", DRAWN, "--json"]).json());
}
