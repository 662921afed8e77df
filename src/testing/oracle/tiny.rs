//! A tiny plant. Times are whole numbers, and things are known by their positions.

pub const MOST_UNITS: usize = 6;
pub const MOST_STEPS: usize = 8;
pub const MOST_MATERIALS: usize = 4;
pub const MOST_TASKS: usize = 3;

#[derive(Clone, Default, PartialEq)]
pub struct Tiny {
    pub aim: Aim,
    pub cost_per_time: u8,
    pub units: Vec<Unit>,
    /// The counts of shared tanks and of pools.
    pub tanks: Vec<u8>,
    pub pools: Vec<u8>,
    pub materials: Vec<Material>,
    /// Steps, tasks and cleanings refer to these.
    pub works: Vec<Work>,
    pub products: Vec<Product>,
    pub tasks: Vec<Task>,
    pub waits: Vec<Wait>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Aim {
    #[default]
    Makespan,
    Tardiness,
    FlowTime,
    ChangeoverTime,
    Cost,
}

#[derive(Clone, Default, PartialEq)]
pub struct Unit {
    pub storage: Storage,
    pub transfer: u8,
    pub down: Vec<(u8, u8)>,
    /// The uses allowed, and the work that cleans it.
    pub cleaning: Option<(u8, usize)>,
    pub changeovers: Vec<(Option<Load>, Load, u8)>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Storage {
    #[default]
    Unlimited,
    Own(u8),
    Shared(usize),
    None,
    ZeroWait,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Load {
    Product(u8),
    Task(u8),
}

#[derive(Clone, Default, PartialEq)]
pub struct Material {
    pub initial: u8,
    pub capacity: Option<u8>,
    pub demand: u8,
}

#[derive(Clone, Default, PartialEq)]
pub struct Work {
    /// Whether it is an `[[operation]]`. Only those have valves, fill or empty.
    pub named: bool,
    pub unit: Option<usize>,
    pub time: u8,
    /// How much longer than `time` it may take.
    pub slack: u8,
    /// It takes `2 * time` over the plant's one rate, which is from 0.5 to 2.
    pub paced: bool,
    pub transfer: Option<u8>,
    pub uses: Vec<usize>,
    pub pools: Vec<(usize, u8)>,
    pub takes: Vec<(usize, u8)>,
    pub gives: Vec<(usize, u8)>,
    pub open: Vec<usize>,
    pub closed: Vec<usize>,
    pub fills: Vec<usize>,
    pub empties: Vec<usize>,
    pub cost: u8,
    pub cost_per_time: u8,
    /// A multiple of 6, so that it is whole at each rate of `on_rate_grid`.
    pub cost_per_rate: u8,
}

#[derive(Clone, Default, PartialEq)]
pub struct Product {
    pub batches: u8,
    pub release: u8,
    pub due: Option<u8>,
    pub weight: u8,
    pub uninterrupted: bool,
    pub steps: Vec<Step>,
}

#[derive(Clone, Default, PartialEq)]
pub struct Step {
    pub options: Vec<usize>,
    /// In place of options: the sub-recipes of which it runs one.
    pub refinements: Vec<Vec<Step>>,
    /// Whether its operations are found through `[mapping]`.
    pub mapped: bool,
    /// Earlier steps only.
    pub after: Vec<usize>,
    pub min_wait: u8,
    pub max_wait: Option<u8>,
}

#[derive(Clone, Default, PartialEq)]
pub struct Task {
    pub options: Vec<usize>,
    pub max_runs: Option<u8>,
}

#[derive(Clone, Default, PartialEq)]
pub struct Wait {
    pub from: Vec<usize>,
    pub to: Vec<usize>,
    pub min: u8,
    pub max: Option<u8>,
}

impl Tiny {
    pub fn has_rate(&self) -> bool {
        self.works.iter().any(|work| work.paced)
    }

    /// The plant at each rate that makes its times whole.
    pub fn on_rate_grid(&self) -> Vec<Self> {
        let at = |slowness: u8| {
            let mut plant = self.clone();
            for work in plant.works.iter_mut().filter(|work| work.paced) {
                work.time *= slowness;
                work.cost += work.cost_per_rate * 2 / slowness;
            }
            plant
        };
        (1..=if self.has_rate() { 4 } else { 1 }).map(at).collect()
    }
}

/// Each way to replace the refined steps by plain ones.
pub fn expansions(steps: &[Step]) -> Vec<Vec<Step>> {
    /// The plain steps so far, and for each written step those that end it.
    type Partial = (Vec<Step>, Vec<Vec<usize>>);
    let mut partial = vec![Partial::default()];
    for step in steps {
        let mut insides: Vec<_> = step.refinements.iter().flat_map(|sub| expansions(sub)).collect();
        if insides.is_empty() {
            insides.push(vec![Step { options: step.options.clone(), ..Step::default() }]);
        }
        let extend = |(mut plain, mut endings): Partial, inside: &[Step]| {
            let (offset, mut ending) = (plain.len(), Vec::new());
            for (position, inner) in inside.iter().enumerate() {
                let mut inner = inner.clone();
                inner.after = match inner.after[..] {
                    [] => step.after.iter().flat_map(|&last| endings[last].clone()).collect(),
                    _ => inner.after.iter().map(|last| last + offset).collect(),
                };
                if followers(inside, position).next().is_none() {
                    (inner.min_wait, inner.max_wait) = (step.min_wait, step.max_wait);
                    ending.push(plain.len());
                }
                plain.push(inner);
            }
            endings.push(ending);
            (plain, endings)
        };
        partial = (partial.iter())
            .flat_map(|so_far| insides.iter().map(|inside| extend(so_far.clone(), inside)))
            .collect();
    }
    partial.into_iter().map(|(plain, _)| plain).collect()
}

pub fn followers(steps: &[Step], step: usize) -> impl Iterator<Item = usize> {
    (step + 1..steps.len()).filter(move |&next| steps[next].after.contains(&step))
}

/// The next step, if the recipe neither forks, joins nor ends here.
pub fn only_follower(steps: &[Step], step: usize) -> Option<usize> {
    let mut all = followers(steps, step);
    all.next().filter(|&next| all.next().is_none() && steps[next].after.len() == 1)
}
