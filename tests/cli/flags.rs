//! Every flag that changes the input either changes the result, or gets a warning.

use super::*;

const RECIPES: &str = "format = 1
unit = [{ name = 'a' }, { name = 'b' }]
product = [
  { name = 'p', steps = [{ unit = 'a', time = 3 }, { unit = 'b', time = 3 }] },
  { name = 'q', steps = [{ unit = 'b', time = 3 }, { unit = 'a', time = 3 }] },
]";
const FILLING: &str = "format = 1
unit = [{ name = 'a' }]
operation = [{ name = 'in', time = 1, fills = 'a' }, { name = 'out', time = 1, empties = 'a' }]
product = [{ name = 'p', release = 1, steps = [{ operation = 'in' }, { operation = 'out' }] }]";
const TASKS: &str = "format = 1
unit = [{ name = 'a' }]
material = [{ name = 'm', demand = 2 }]
task = [{ name = 't', unit = 'a', time = 1, gives = { m = 1 } }]";
const NET: &str = include_str!("../fixtures/release-1/drawn.toml");
const GRID: &str = "product,a,b,c\np,3,4,9\nq,5,1,2\n";

const FLAGS: [&[&str]; 9] = [
    &["--storage", "zero-wait"],
    &["--batches", "2"],
    &["--objective", "flow-time"],
    &["--objective", "tardiness"],
    &["--objective", "cost"],
    &["--instance", "1"],
    &["--swap"],
    &["--rows", "units"],
    &["--column", "c=ignore"],
];

#[test]
fn every_flag_changes_the_result_or_gets_a_warning() {
    for file in [RECIPES, FILLING, TASKS, NET, GRID] {
        let solve = |flag: &[&str]| pipe(file, &[&["solve", "-", "--json"], flag].concat());
        let outcome = |it: &Finished| ["objective", "operations"].map(|key| it.json()[key].clone());
        let plain = solve(&[]);
        assert!(!plain.stderr.contains("warning"), "{plain:?}");
        for flag in FLAGS {
            let flagged = solve(flag);
            if flagged.stderr.contains(&format!("warning: {} has no effect", flag[0])) {
                assert_eq!(outcome(&flagged), outcome(&plain), "{flag:?} {flagged:?}");
            } else if !flagged.stderr.contains("every schedule is as good as any other") {
                assert_ne!(outcome(&flagged), outcome(&plain), "{flag:?}\n{file}");
            }
        }
    }
}

#[test]
fn the_flags_above_are_all_that_change_the_input() {
    let help = run(&["solve", "--help"]).stdout;
    let words = help.split("\nInput:").nth(1).unwrap().lines().map(str::trim);
    let flags = words.filter(|it| it.starts_with("--")).filter_map(|it| it.split(' ').next());
    let missing: Vec<_> = flags.filter(|&flag| FLAGS.iter().all(|it| it[0] != flag)).collect();
    assert_eq!(missing, [""; 0]);
}

#[test]
fn an_objective_makes_its_keys_count() {
    let due = RECIPES.replace("name = 'p',", "name = 'p', due = 4,");
    let warned = pipe(&due, &["solve", "-"]);
    assert!(warned.text().starts_with("Optimal: 6"));
    assert!(warned.stderr.starts_with("warning: \"due\" of \"p\" has no effect"), "{warned:?}");
    let counted = pipe(&due, &["solve", "-", "--objective", "tardiness"]);
    assert!(counted.text().starts_with("Optimal: 2") && counted.stderr.is_empty(), "{counted:?}");
    pipe(&due, &["solve", "-", "--objective", "value"]).assert_fails(2, "needs a horizon");
    pipe(&due, &["link", "-", "--objective", "cost"]).assert_fails(2, "do not apply");
}

#[test]
fn solve_says_that_it_leaves_events_to_run() {
    let noisy = format!("noise = 0.1\nevent = [{{ at = 1, rush = 'p' }}]\n{RECIPES}");
    let stderr = pipe(&noisy, &["solve", "-"]).stderr;
    assert!(stderr.contains("\"event\" has no effect") && stderr.contains("\"noise\" has no"));
    assert_eq!(pipe(&noisy, &["run", "-"]).stderr, "");
}
