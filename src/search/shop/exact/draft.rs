//! Encodes a whole shop a little at a time, so that a large one does not keep Stop waiting.

use super::changeovers::Gaps;
use super::encoding::Encoding;
use crate::search::shop::ids::MachineId;
use crate::search::shop::method::Work;
use crate::search::shop::model::{Shop, Time};
use crate::search::shop::prices::Prices;

/// Beyond this many Booleans a proof is out of reach, and takes too much memory.
const MOST_BOOLEANS: u64 = 120_000;
/// The same for the cubic search for shortcuts between changeovers.
const MOST_TRIPLES: u64 = 12_000_000;

/// About how many Booleans order the stays of `shop`, unless they are too many.
fn size(shop: &Shop) -> Option<u64> {
    let mut stays = vec![0_u64; shop.machines.len()];
    let mut choices = 0;
    for op in shop.op_ids() {
        let modes = &shop.ops[op].modes;
        choices += (modes.len() as u64).pow(2) / 2;
        for mode in modes {
            let tanks = shop.tanks_after(op, mode.machine).unwrap_or_default();
            choices += (tanks.len() as u64).pow(2) / 2;
            if choices > MOST_BOOLEANS {
                return None;
            }
            stays[mode.machine] += 1;
            tanks.iter().for_each(|&tank| stays[tank] += 1);
        }
    }
    let pairs: u64 = stays.iter().map(|count| count * count.saturating_sub(1) / 2).sum();
    let booleans = shop.ops.len() as u64 + choices + if choices > 0 { 3 * pairs } else { pairs };
    let changing =
        stays.iter().zip(&shop.machines).filter(|(_, machine)| !machine.changeovers.is_empty());
    (booleans <= MOST_BOOLEANS
        && changing.map(|(count, _)| count.pow(3)).sum::<u64>() <= MOST_TRIPLES)
        .then_some(booleans)
}

/// The effort of adding a Boolean, with its share of edges and clauses.
pub const WORK_PER_VARIABLE: Work = 500;

pub struct Draft {
    pub encoding: Encoding,
    /// No makespan is below this.
    bound: Time,
    /// The machine at hand, and how many steps of it are done.
    machine: usize,
    row: usize,
    gaps: Option<Gaps>,
    /// How many more Booleans are allowed.
    room: u64,
}

impl Draft {
    /// `None` if the shop is too large.
    pub fn new(shop: &Shop, bound: Time, horizon: Time) -> Option<Self> {
        let room = MOST_BOOLEANS - size(shop)?;
        let encoding = Encoding::of_jobs(shop, horizon, None);
        Some(Self { encoding, bound, machine: 0, row: 0, gaps: None, room })
    }

    pub fn is_complete(&self) -> bool {
        self.machine > self.encoding.stays.len()
    }

    /// Adds a little, and returns the work, or `None` if the shop turns out too large.
    pub fn advance(&mut self, shop: &Shop) -> Option<Work> {
        let known = self.encoding.solver.variables();
        let work = if self.machine < shop.machines.len() {
            self.add_row(shop, MachineId::new(self.machine))?
        } else {
            if let Some(prices) = Prices::new(shop, self.bound) {
                self.encoding.limit_workload(shop, &prices);
            }
            if !shop.waits_freely() {
                self.encoding.forbid_crossings(shop);
            }
            self.encoding.break_symmetry(shop);
            self.machine += 1;
            0
        };
        Some(work + WORK_PER_VARIABLE * (self.encoding.solver.variables() - known) as Work)
    }

    /// A machine takes a step to order each stay, and with changeovers another for its gaps.
    fn add_row(&mut self, shop: &Shop, machine: MachineId) -> Option<Work> {
        let (encoding, row) = (&mut self.encoding, self.row);
        let count = encoding.stays[machine].len();
        self.row += 1;
        let mut work = count as Work;
        if row == 0 && !shop.machines[machine].changeovers.is_empty() {
            self.gaps = Some(Gaps::new(shop, machine, &encoding.stays[machine]));
            work = work.pow(3);
        }
        match &mut self.gaps {
            None if row < count => encoding.order_after_earlier(shop, machine, row),
            Some(gaps) if row < count => encoding.tabulate_orders(shop, machine, gaps, row),
            Some(gaps) if row <= 2 * count => {
                self.room = self.room.checked_sub(2 * gaps.shortcut_count(row - count) as u64)?;
                encoding.keep_gaps(shop, machine, gaps, row - count);
                work = 2 * work.pow(2);
            }
            _ => {
                encoding.add_machine(machine);
                (self.machine, self.row, self.gaps) = (self.machine + 1, 0, None);
            }
        }
        Some(work)
    }
}
