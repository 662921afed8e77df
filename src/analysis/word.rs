//! A run as a partial order (Ito et al., section 4): only the causes between its firings are kept.

use fixedbitset::FixedBitSet;

use crate::net::{Net, Replay, Run, TransitionId};

/// Dropping implied causes takes quadratic memory, so longer runs keep them.
const REDUCED_UP_TO: usize = 10_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PartialWord {
    /// In the order of the run.
    pub firings: Vec<TransitionId>,
    /// For each firing, those directly before it, in order.
    pub causes: Vec<Vec<usize>>,
}

impl PartialWord {
    pub fn new(net: &Net, run: &Run, replay: &Replay) -> Self {
        let mut causes = vec![Vec::new(); run.firings.len()];
        let handed_on = replay.stays.iter().filter_map(|stay| stay.put_by.zip(stay.taken_by));
        for (earlier, later) in handed_on.chain(net.ceiling_orders(run)) {
            causes[later].push(earlier);
        }
        for causes in &mut causes {
            causes.sort_unstable();
            causes.dedup();
        }
        if causes.len() <= REDUCED_UP_TO {
            drop_implied(&mut causes);
        }
        Self { firings: run.firings.iter().map(|firing| firing.transition).collect(), causes }
    }
}

fn drop_implied(causes: &mut [Vec<usize>]) {
    let mut pasts: Vec<FixedBitSet> = Vec::new();
    for (firing, direct) in causes.iter_mut().enumerate() {
        let mut past = FixedBitSet::with_capacity(firing);
        direct.iter().for_each(|&cause| past.union_with(&pasts[cause]));
        direct.retain(|&cause| !past.contains(cause));
        past.extend(direct.iter().copied());
        pasts.push(past);
    }
}
