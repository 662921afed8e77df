//! A schedule as a partial order of tasks, with the slack of each (Ito et al., section 4.2).

use fixedbitset::FixedBitSet;

use crate::analysis::PartialWord;
use crate::net::{Lag, Net, Phase, Replay, Role, Run, Setup, Stay, earliest_times};
use crate::time::Ticks;

#[derive(Clone, Debug)]
pub struct Task {
    /// That of its token in the place where it runs.
    pub stay: Stay,
    /// The tasks that must end directly before it, by position.
    pub after: Vec<usize>,
    /// How much later it can start, with the order kept and the end of the run no later.
    pub slack: Ticks,
}

/// The tasks in the order of their starts. Time and memory are quadratic in their number.
pub fn partial_order(net: &Net, run: &Run, replay: &Replay) -> Vec<Task> {
    let works = replay.stays.iter().filter(|stay| is_work(net, stay));
    let mut works: Vec<(usize, Stay)> = works.filter_map(|it| Some((it.put_by?, *it))).collect();
    works.sort_by_key(|work| work.0);
    // For each firing, the tasks that have to be over by then.
    let mut over = vec![FixedBitSet::with_capacity(works.len()); run.firings.len()];
    for (task, (_, stay)) in works.iter().enumerate() {
        stay.taken_by.inspect(|&end| over[end].insert(task));
    }
    for (firing, causes) in PartialWord::new(net, run, replay).causes.iter().enumerate() {
        let (earlier, rest) = over.split_at_mut(firing);
        causes.iter().for_each(|&cause| rest[0].union_with(&earlier[cause]));
    }
    let latest = latest_times(net, run, replay);
    let task = |&(start, stay): &(usize, Stay)| {
        let mut direct = over[start].clone();
        over[start].ones().for_each(|earlier| direct.difference_with(&over[works[earlier].0]));
        Task { stay, after: direct.ones().collect(), slack: latest[start] - stay.arrived }
    };
    works.iter().map(task).collect()
}

fn is_work(net: &Net, stay: &Stay) -> bool {
    let place = &net.places[stay.place];
    match place.role {
        Role::Step { phase: Phase::Running | Phase::Moving { .. }, .. } => true,
        Role::Task { .. } | Role::Cleaning(_) => true,
        Role::Setup(_, Setup::Changing(_)) => stay.taken_by.is_some(),
        Role::Plain => !place.delay.is_zero(),
        _ => false,
    }
}

/// The latest time of each firing: its earliest, if time ran backwards from the end of the run.
pub(super) fn latest_times(net: &Net, run: &Run, replay: &Replay) -> Vec<Ticks> {
    let lags = net.lags(run, replay).into_iter().filter(|lag| lag.earlier > 0);
    let mut lags: Vec<Lag> =
        lags.map(|lag| Lag { earlier: lag.later, later: lag.earlier, ..lag }).collect();
    let is_awaited = |stay: &Stay| {
        let is_named = net.goals.iter().flatten().any(|want| want.0 == stay.place);
        is_named && stay.usable <= replay.makespan
    };
    for stay in &replay.stays {
        let (firing, limit) = match (stay.put_by, stay.taken_by, net.places[stay.place].max_wait) {
            (None, Some(taker), Some(wait)) => (taker, stay.usable + wait),
            (Some(putter), None, _) if is_awaited(stay) => {
                (putter, replay.makespan - (stay.usable - stay.arrived))
            }
            _ => continue,
        };
        lags.push(Lag {
            earlier: 0,
            later: firing + 1,
            gap: (replay.makespan - limit).millionths(),
        });
    }
    let before_the_end = earliest_times(run.firings.len() + 1, lags).expect("the run keeps them");
    before_the_end[1..].iter().map(|&it| replay.makespan - Ticks::from_millionths(it)).collect()
}
