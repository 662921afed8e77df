//! What a search does when it is cut short.

use crate::schedule::{Schedule, Status};
use crate::search::{Budget, EngineName, Observer, Progress, solve};
use crate::testing::compiled;

/// Twelve products that cross five units with a tank each: far too many orders to try.
fn hard_plant() -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = "format = 1\n".to_owned();
    text.extend((0..5).map(|unit| format!("[[unit]]\nname = 'u{unit}'\nstorage = 1\n")));
    for product in 0..12 {
        let mut units = [0, 1, 2, 3, 4];
        random.shuffle(&mut units);
        let step = |unit| format!("{{ unit = 'u{unit}', time = {} }}", random.u8(1..100));
        let steps = units.map(step).join(", ");
        text += &format!("[[product]]\nname = 'p{product}'\nsteps = [{steps}]\n");
    }
    text.replace("format = 1", "format = 1\nobjective = 'flow-time'")
}

#[derive(Default)]
struct Log {
    reports: Vec<Progress>,
    schedules: usize,
    /// It stops the search after this many schedules.
    enough: Option<usize>,
}

impl Observer for Log {
    fn improved(&mut self, _: &Schedule) {
        self.schedules += 1;
    }

    fn progressed(&mut self, progress: Progress) {
        self.reports.push(progress);
    }

    fn wants_stop(&mut self) -> bool {
        self.enough.is_some_and(|enough| self.schedules >= enough)
    }
}

#[test]
fn the_same_node_budget_gives_the_same_schedule_and_claims_no_proof() {
    let (scenario, net) = compiled(&hard_plant());
    let budget = Budget { nodes: Some(40_000), ..Budget::default() };
    for engine in EngineName::ALL {
        let [first, second] = [(); 2].map(|()| {
            let outcome = solve(&scenario, &net, engine, budget, &mut ()).unwrap();
            assert_eq!(outcome.status, Status::Feasible, "{}", engine.name());
            (outcome.bound, outcome.schedule.unwrap().run)
        });
        assert_eq!(first, second, "{}", engine.name());
    }
}

#[test]
fn schedules_only_get_better_and_bounds_only_rise() {
    let (scenario, net) = compiled(&hard_plant());
    let (budget, mut log) = (Budget { nodes: Some(100_000), ..Budget::default() }, Log::default());
    solve(&scenario, &net, EngineName::Auto, budget, &mut log).unwrap();
    assert!(log.schedules > 2);
    log.reports.retain(|report| report.best.is_some());
    assert!(log.reports.is_sorted_by(|a, b| a.best >= b.best && a.bound <= b.bound));
}

#[test]
fn a_stop_keeps_the_best_schedule_so_far() {
    let (scenario, net) = compiled(&hard_plant());
    let mut log = Log { enough: Some(2), ..Log::default() };
    let outcome = solve(&scenario, &net, EngineName::Auto, Budget::default(), &mut log).unwrap();
    assert_eq!(outcome.status, Status::Feasible);
    assert_eq!(outcome.schedule.map(|best| best.value), log.reports.last().unwrap().best);
}
