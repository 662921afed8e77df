//! The critical path: a chain of causes without slack, from the start to the makespan.

use std::collections::VecDeque;

use crate::net::{Net, Replay, Run};
use crate::time::Ticks;

/// For each stay, whether it is on the path.
///
/// Going back from the end, a firing is explained by a token that it took the moment it was
/// usable. Failing that, it was put off so that a token that it gave would not wait too long.
pub fn stays(net: &Net, run: &Run, replay: &Replay, makespan: Ticks) -> Vec<bool> {
    let end = run.firings.len();
    let (mut taken, mut overdue) = (vec![Vec::new(); end + 1], vec![Vec::new(); end + 1]);
    for (position, stay) in replay.stays.iter().enumerate() {
        let place = &net.places[stay.place];
        if stay.usable == makespan && stay.taken_by.is_none() {
            taken[end].push(position);
        } else if let Some(taker) = stay.taken_by {
            if stay.usable == stay.left || place.pace.is_some() {
                taken[taker].push(position);
            }
            if let (Some(putter), Some(limit)) = (stay.put_by, place.max_wait)
                && stay.left == stay.usable + limit
            {
                overdue[putter].push(taker);
            }
        }
    }
    // For each firing reached, the one that it explains and the stay between the two.
    let mut explains: Vec<Option<(usize, Option<usize>)>> = vec![None; end + 1];
    let mut open = VecDeque::from([end]);
    let mut critical = vec![false; replay.stays.len()];
    while let Some(firing) = open.pop_front() {
        if let Some(&first) =
            taken[firing].iter().find(|&&stay| replay.stays[stay].put_by.is_none())
        {
            critical[first] = true;
            let chain = std::iter::successors(explains[firing], |&(later, _)| explains[later]);
            chain.filter_map(|(_, stay)| stay).for_each(|stay| critical[stay] = true);
            break;
        }
        for &stay in &taken[firing] {
            if let Some(cause) =
                replay.stays[stay].put_by.filter(|&cause| explains[cause].is_none())
            {
                explains[cause] = Some((firing, Some(stay)));
                open.push_front(cause);
            }
        }
        for &cause in &overdue[firing] {
            if explains[cause].is_none() {
                explains[cause] = Some((firing, None));
                open.push_back(cause);
            }
        }
    }
    critical
}
