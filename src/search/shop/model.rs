//! A shop in small integers: jobs of operations that compete for machines.

use std::collections::BTreeMap;

use super::ids::{JobId, MachineId, ModeId, Op, Product};

/// Time in the shop's own unit, the greatest common divisor of the net's delays.
pub type Time = i32;

/// Longer than any schedule, yet three of it still add up without overflow.
pub const FOREVER: Time = 1 << 29;

#[derive(Clone, Debug, Default)]
pub struct Shop {
    pub machines: Vec<Machine>,
    pub jobs: Vec<Job>,
    pub ops: Vec<Operation>,
}

#[derive(Clone, Debug, Default)]
pub struct Machine {
    pub storage: Storage,
    pub changeovers: Changeovers,
}

/// Where a job can wait after a machine.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Storage {
    #[default]
    Unlimited,
    /// Each tank is a machine of its own. With no tanks, the job blocks the machine.
    Tanks(Vec<MachineId>),
}

#[derive(Clone, Copy, Debug)]
pub struct Job {
    pub product: Product,
    pub release: Time,
    pub first: Op,
    pub last: Op,
}

#[derive(Clone, Debug)]
pub struct Operation {
    pub job: JobId,
    pub product: Product,
    pub previous: Option<Op>,
    pub next: Option<Op>,
    pub modes: Vec<Mode>,
}

/// One way to run an operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mode {
    pub machine: MachineId,
    pub duration: Time,
    /// The next operation starts at most this long after this one ends.
    pub max_wait: Option<Time>,
}

impl Shop {
    /// Adds `count` tanks, which one or more machines may then have as their storage.
    pub fn add_tanks(&mut self, count: usize) -> Storage {
        let first = self.machines.len();
        self.machines.resize(first + count, Machine::default());
        Storage::Tanks((first..first + count).map(MachineId::new).collect())
    }

    /// Adds one batch. Batches of a product must be equal, and added one after another.
    pub fn add_job(&mut self, product: Product, release: Time, steps: &[Vec<Mode>]) {
        let job = JobId::new(self.jobs.len());
        let (first, last) = (self.ops.len(), self.ops.len() + steps.len() - 1);
        for (index, modes) in (first..).zip(steps) {
            let mut modes = modes.clone();
            if index == last {
                modes.iter_mut().for_each(|mode| mode.max_wait = None);
            }
            self.ops.push(Operation {
                job,
                product,
                previous: (index > first).then(|| Op::new(index - 1)),
                next: (index < last).then(|| Op::new(index + 1)),
                modes,
            });
        }
        let (first, last) = (Op::new(first), Op::new(last));
        self.jobs.push(Job { product, release, first, last });
    }

    pub fn op_ids(&self) -> impl DoubleEndedIterator<Item = Op> + use<> {
        (0..self.ops.len()).map(Op::new)
    }

    pub fn job_ids(&self) -> impl Iterator<Item = JobId> + use<> {
        (0..self.jobs.len()).map(JobId::new)
    }

    pub fn machine_ids(&self) -> impl Iterator<Item = MachineId> + use<> {
        (0..self.machines.len()).map(MachineId::new)
    }

    pub fn mode(&self, op: Op, mode: ModeId) -> Mode {
        self.ops[op].modes[mode]
    }

    /// The tanks that `op` depends on to leave `machine`, or `None` if it can always leave.
    pub fn tanks_after(&self, op: Op, machine: MachineId) -> Option<&[MachineId]> {
        match &self.machines[machine].storage {
            Storage::Tanks(tanks) if self.ops[op].next.is_some() => Some(tanks),
            _ => None,
        }
    }

    /// How long `machine` stays empty when `op` directly follows `before`, or comes first.
    /// A job that stays for its next step needs no changeover.
    pub fn changeover(&self, machine: MachineId, before: Option<Op>, op: Op) -> Time {
        let changeovers = &self.machines[machine].changeovers;
        if changeovers.is_empty() || (before.is_some() && before == self.ops[op].previous) {
            return 0;
        }
        changeovers.between(before.map(|before| self.ops[before].product), self.ops[op].product)
    }

    pub fn has_changeovers(&self) -> bool {
        self.machines.iter().any(|machine| !machine.changeovers.is_empty())
    }

    pub fn has_one_release(&self) -> bool {
        self.jobs.iter().all(|job| job.release == self.jobs[0].release)
    }

    /// For each product, its batches.
    pub fn campaigns(&self) -> Vec<Vec<JobId>> {
        let jobs: Vec<JobId> = self.job_ids().collect();
        let same = |&a: &JobId, &b: &JobId| self.jobs[a].product == self.jobs[b].product;
        jobs.chunk_by(same).map(<[_]>::to_vec).collect()
    }

    /// Whether jobs can always leave their machines and wait as long as they like.
    pub fn waits_freely(&self) -> bool {
        self.op_ids().all(|op| {
            let free = |mode: &Mode| {
                mode.max_wait.is_none() && self.tanks_after(op, mode.machine).is_none()
            };
            self.ops[op].modes.iter().all(free)
        })
    }

    /// If there is any schedule, one ends by this time: a longest path meets each operation once.
    pub fn horizon(&self) -> i64 {
        let slowest = |mode: &Mode| {
            i64::from(mode.duration) + i64::from(self.machines[mode.machine].changeovers.longest)
        };
        let work = self.ops.iter().filter_map(|op| op.modes.iter().map(slowest).max());
        let release = self.jobs.iter().map(|job| job.release).max();
        work.sum::<i64>() + i64::from(release.unwrap_or(0))
    }

    /// The mean duration of an operation, which sets the scale of annealing.
    pub fn mean_duration(&self) -> f64 {
        let total: f64 = self.ops.iter().map(|op| f64::from(op.shortest())).sum();
        total / self.ops.len() as f64
    }
}

impl Job {
    pub fn ops(&self) -> impl DoubleEndedIterator<Item = Op> + ExactSizeIterator + use<> {
        (self.first.0..self.last.0 + 1).map(Op)
    }
}

impl Operation {
    pub fn shortest(&self) -> Time {
        self.modes.iter().map(|mode| mode.duration).min().unwrap_or(0)
    }

    pub fn options(&self) -> impl Iterator<Item = (ModeId, Mode)> {
        (0..).map(ModeId).zip(self.modes.iter().copied())
    }

    pub fn can_use(&self, machine: MachineId) -> bool {
        self.modes.iter().any(|mode| mode.machine == machine)
    }
}

/// The changeover times of one machine. "From nothing" is the one before its first job.
#[derive(Clone, Debug, Default)]
pub struct Changeovers {
    listed: BTreeMap<(Option<Product>, Product), Time>,
    /// The same as a matrix, unless that would be mostly empty.
    matrix: Vec<Time>,
    products: usize,
    longest: Time,
}

impl Changeovers {
    pub fn new(products: usize, mut listed: BTreeMap<(Option<Product>, Product), Time>) -> Self {
        listed.retain(|_, time| *time > 0);
        let mut matrix = Vec::new();
        if (products + 1).saturating_mul(products) <= 64 * listed.len() {
            matrix.resize((products + 1) * products, 0);
            for (&(from, to), &time) in &listed {
                matrix[Self::cell(products, from, to)] = time;
            }
        }
        let longest = listed.values().copied().max().unwrap_or(0);
        Self { listed, matrix, products, longest }
    }

    fn cell(products: usize, from: Option<Product>, to: Product) -> usize {
        from.map_or(products, Product::index) * products + to.index()
    }

    pub fn is_empty(&self) -> bool {
        self.longest == 0
    }

    pub fn between(&self, from: Option<Product>, to: Product) -> Time {
        if self.matrix.is_empty() {
            self.listed.get(&(from, to)).copied().unwrap_or(0)
        } else {
            self.matrix[Self::cell(self.products, from, to)]
        }
    }
}
