//! What a search does when it is cut short.

use crate::schedule::{Schedule, Status};
use crate::search::{Budget, EngineName, Observer, Problem, Progress, Search, solve};
use crate::testing::compiled;

/// Products that cross five units with a tank each. Twelve have far too many orders to try.
fn hard_plant(products: u32) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = "format = 1\n".to_owned();
    text.extend((0..5).map(|unit| format!("[[unit]]\nname = 'u{unit}'\nstorage = 1\n")));
    for product in 0..products {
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
    let (scenario, net) = compiled(&hard_plant(12));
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
    let (scenario, net) = compiled(&hard_plant(12));
    let (budget, mut log) = (Budget { nodes: Some(100_000), ..Budget::default() }, Log::default());
    solve(&scenario, &net, EngineName::Auto, budget, &mut log).unwrap();
    assert!(log.schedules > 2);
    log.reports.retain(|report| report.best.is_some());
    assert!(log.reports.is_sorted_by(|a, b| a.best >= b.best && a.bound <= b.bound));
}

#[test]
fn a_stop_keeps_the_best_schedule_so_far() {
    let (scenario, net) = compiled(&hard_plant(12));
    let mut log = Log { enough: Some(2), ..Log::default() };
    let outcome = solve(&scenario, &net, EngineName::Auto, Budget::default(), &mut log).unwrap();
    assert_eq!(outcome.status, Status::Feasible);
    assert_eq!(outcome.schedule.map(|best| best.value), log.reports.last().unwrap().best);
}

#[test]
fn helpers_on_further_threads_leave_the_proven_optimum_as_it_is() {
    let (scenario, net) = compiled(&hard_plant(7));
    let [alone, helped] = [1, 3].map(|threads| {
        let budget = Budget { threads, ..Budget::default() };
        let outcome = solve(&scenario, &net, EngineName::Auto, budget, &mut ()).unwrap();
        (outcome.status, outcome.schedule.unwrap().value)
    });
    assert_eq!((alone.0, alone), (Status::Optimal, helped));
}

#[test]
fn a_search_goes_on_from_what_another_has_found() {
    let (scenario, net) = compiled(&hard_plant(12));
    let (problem, observers) = (Problem::new(&scenario, &net, EngineName::Auto), &mut [(), ()]);
    let [first, second] = observers;
    let mut helper = Search::new(&problem, Budget::default(), 1, first).unwrap();
    let mut search = Search::new(&problem, Budget::default(), 0, second).unwrap();
    (0..200).for_each(|_| _ = helper.advance());
    search.hear(helper.news().unwrap());
    assert!(search.news().is_none(), "it passes on what it has only heard");
    let [told, heard] = [helper, search].map(|it| Progress::of(&it.outcome().unwrap()));
    assert!(told.best.is_some());
    assert_eq!((told.best, told.bound), (heard.best, heard.bound));
}

#[test]
fn a_small_plant_gets_the_same_schedule_on_any_number_of_cores() {
    let (scenario, net) = compiled(&hard_plant(4));
    let [one, many] = [1, 8].map(|threads| {
        let budget = Budget { threads, ..Budget::default() };
        solve(&scenario, &net, EngineName::Auto, budget, &mut ()).unwrap().schedule.unwrap().run
    });
    assert_eq!(one, many);
}
