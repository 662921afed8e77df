//! The intervals of a plant that is a shop, laid out for speed. All numbers stay the same.

use crate::intervals::{
    self, Changeovers, Intervals, JobId, LoadId, MachineId, ModeId, Op, Presence, Way,
};
pub use crate::intervals::{FOREVER, Time};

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
    pub product: LoadId,
    pub release: Time,
    pub first: Op,
    pub last: Op,
}

#[derive(Clone, Debug)]
pub struct Operation {
    pub job: JobId,
    pub product: LoadId,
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
    /// What is left of a plant without the features that a shop lacks. `None` unless its batches
    /// each pass through a sequence of units.
    pub fn within(model: &Intervals) -> Option<Self> {
        let machine = |it: &intervals::Machine| Machine {
            changeovers: it.changeovers.clone(),
            ..Machine::default()
        };
        let mut shop =
            Self { machines: model.machines.iter().map(machine).collect(), ..Self::default() };
        for (id, job) in model.job_ids().zip(&model.jobs) {
            let (first, last) = (job.first(), Op(job.ops.end - 1));
            (job.presence == Presence::Always).then_some(())?;
            shop.jobs.push(Job { product: job.load, release: job.release, first, last });
            for (op, step) in job.ops().map(|op| (op, model.step(op))) {
                (op == last || step.goes_on).then_some(())?;
                let modes =
                    step.modes.iter().map(|it| shop.add_mode(model, it)).collect::<Option<_>>()?;
                let (previous, next) =
                    (step.arrives.then(|| op.offset(-1)), step.goes_on.then(|| op.offset(1)));
                shop.ops.push(Operation { job: id, product: job.load, previous, next, modes });
            }
        }
        Some(shop)
    }

    /// Whether nothing is left out, and the objective depends on the ends of the batches alone.
    pub fn is_all_of(model: &Intervals) -> bool {
        let is_plain = |mode: &intervals::Mode| {
            mode.machines().count() == 1
                && mode.pools.len() + mode.filled.len() == 0
                && (mode.longest, mode.transfer, mode.cost) == (mode.shortest, 0, 0)
        };
        model.machines.iter().all(|machine| machine.down.is_empty() && machine.wear.is_none())
            && model.stocks.is_empty()
            && model.changeover_weight == 0
            && model.makespan_weight <= 1
            && model.modes().all(is_plain)
            && model.steps.iter().flat_map(|step| &step.before).all(|lag| lag.least == 0)
    }

    /// A visit bears its share of the cleanings, and its transfer.
    fn add_mode(&mut self, model: &Intervals, mode: &intervals::Mode) -> Option<Mode> {
        let machine = mode.machine?;
        if mode.ways[0] != Way::Store {
            let tanks = mode
                .ways
                .iter()
                .filter_map(|&way| if let Way::Tank(it) = way { Some(it) } else { None });
            self.machines[machine].storage = Storage::Tanks(tanks.collect());
        }
        let wear = model.machines[machine].wear;
        let cleaning = wear.map_or(0, |it| model.steps[it.cleaning].shortest() / it.uses as Time);
        Some(Mode {
            machine,
            duration: mode.shortest + mode.transfer + cleaning,
            max_wait: mode.max_wait,
        })
    }

    pub fn op_ids(&self) -> impl DoubleEndedIterator<Item = Op> + use<> {
        (0..self.ops.len()).map(Op::new)
    }

    pub fn job_ids(&self) -> impl Iterator<Item = JobId> + use<> {
        (0..self.jobs.len()).map(JobId::new)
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

    /// By operation, the least work that its job has left after it.
    pub fn tails(&self) -> Vec<Time> {
        let mut tails = vec![0; self.ops.len()];
        for op in self.op_ids().rev() {
            tails[op] = self.ops[op].next.map_or(0, |next| tails[next] + self.ops[next].shortest());
        }
        tails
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
}
