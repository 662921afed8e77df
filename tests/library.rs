//! Uses the crate as another program would. What compiles here must compile in every later release.

use std::ops::ControlFlow;
use std::time::Duration;

use batchnet::{Error, ErrorKind, Options, Problem, Status, Verdict};

fn example(name: &str) -> Problem {
    let path = format!("{}/static/scenarios/{name}.toml", env!("CARGO_MANIFEST_DIR"));
    Problem::from_bytes(&std::fs::read(path).unwrap()).unwrap()
}

#[test]
fn a_problem_can_be_shared_between_threads() {
    fn is_shareable<T: Send + Sync + 'static>() {}
    is_shareable::<Error>();
    let problem = example("gu-case-1");
    let solve = || problem.solve(&Options::default().threads(1)).unwrap().makespan();
    assert_eq!(std::thread::scope(|scope| scope.spawn(solve).join().unwrap()), Some(34.8));
}

#[test]
fn a_solution_lists_its_operations_and_passes_the_verifier() {
    let problem = example("ft06");
    let solution = problem.solve(&Options::default().time_limit(Duration::MAX)).unwrap();
    assert_eq!((solution.status(), solution.bound()), (Status::Optimal, Some(55.0)));
    let operations = solution.operations();
    assert_eq!(operations.len(), 36);
    assert_eq!(operations.iter().map(|it| it.end).fold(0.0, f64::max), 55.0);
    let verdict = problem.verify(&solution.to_json()).unwrap();
    assert!(matches!(verdict, Verdict::Valid { makespan: 55.0, value: 55.0, .. }));
    assert!(matches!(example("gu-intro").verify(&solution.to_json()), Ok(Verdict::Invalid { .. })));
    assert_eq!(problem.verify("{").unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn a_value_that_is_made_most_keeps_its_sign_and_a_break_ends_the_search() {
    let (problem, mut seen) = (example("sugar-mill"), None);
    let options = Options::default().time_limit(Duration::MAX);
    let solution = problem.solve_with(&options, |progress| {
        seen = progress.value().filter(|&value| value > 0.0);
        if seen.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let solution = solution.unwrap();
    assert_eq!(solution.status(), Status::Feasible);
    assert!(seen.is_some() && solution.value() >= seen);
    assert!(solution.bound().is_none_or(|bound| Some(bound) >= solution.value()));
}

#[test]
fn a_plant_without_a_schedule_is_a_solution_and_no_error() {
    let text = "format = 1\nplace = [{ name = 'p' }]\ngoal = [{ exactly = { p = 1 } }]";
    let problem = Problem::from_text(text).unwrap();
    let solution = problem.solve(&Options::default()).unwrap();
    assert_eq!((solution.status(), solution.value()), (Status::Infeasible, None));
    assert!(solution.operations().is_empty());
}

#[test]
fn keys_without_effect_are_told() {
    let problem = Problem::from_text(
        r#"{ "format": 1, "unit": [{ "name": "u" }],
             "product": [{ "name": "p", "due": 1, "steps": [{ "unit": "u", "time": 2 }] }] }"#,
    );
    let warnings = problem.unwrap().warnings();
    assert!(matches!(&warnings[..], [it] if it.starts_with("line 2") && it.contains("due")));
}

#[test]
fn a_net_without_a_goal_opens_but_cannot_be_solved() {
    let problem = Problem::from_text("format = 1\nplace = [{ name = 'p' }]").unwrap();
    assert_eq!(problem.solve(&Options::default()).unwrap_err().kind(), ErrorKind::Unsupported);
}
