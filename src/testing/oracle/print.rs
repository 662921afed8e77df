//! Writes a tiny plant as scenario text.

use fastrand::Rng;

use super::tiny::{Aim, Load, Step, Storage, Tiny, Work};

/// Ways to write a plant that must not change its optimum, but for the scale.
#[derive(Clone, Copy)]
pub struct Style {
    /// A time step or a unit of cost, in tenths.
    pub tenths: u32,
    /// The seed for listing tables and options in another order.
    pub shuffle: Option<u64>,
}

impl Style {
    pub const PLAIN: Self = Self { tenths: 10, shuffle: None };
}

pub fn text(plant: &Tiny, style: Style) -> String {
    let mut printer = Printer {
        plant,
        tenths: style.tenths,
        rng: style.shuffle.map(Rng::with_seed),
        tables: Vec::new(),
        mapping: Vec::new(),
        operations: Vec::new(),
    };
    printer.equipment();
    printer.orders();
    printer.operations();
    let aim = match plant.aim {
        Aim::Makespan => "makespan",
        Aim::Tardiness => "tardiness",
        Aim::FlowTime => "flow-time",
        Aim::ChangeoverTime => "changeover-time",
        Aim::Cost => "cost",
    };
    let mut lines = vec!["format = 1".to_owned()];
    lines.extend((plant.aim != Aim::Makespan).then(|| format!("objective = {aim:?}")));
    lines.extend(count("cost_per_time", plant.cost_per_time));
    if !printer.mapping.is_empty() {
        lines.push(format!("mapping = {}", inline(&printer.mapping)));
    }
    let mut tables = std::mem::take(&mut printer.tables);
    printer.shuffle(&mut tables);
    tables.sort_by_key(|&(kind, _)| kind);
    for alike in tables.chunk_by(|a, b| a.0 == b.0) {
        let rows: String = alike.iter().map(|(_, row)| format!("  {row},\n")).collect();
        lines.push(format!("{} = [\n{rows}]", alike[0].0));
    }
    lines.join("\n") + "\n"
}

struct Printer<'a> {
    plant: &'a Tiny,
    tenths: u32,
    rng: Option<Rng>,
    tables: Vec<(&'static str, String)>,
    mapping: Vec<String>,
    /// The named works that something refers to.
    operations: Vec<usize>,
}

impl Printer<'_> {
    fn equipment(&mut self) {
        let plant = self.plant;
        for (id, unit) in plant.units.iter().enumerate() {
            let mut keys = vec![format!("name = \"u{id}\"")];
            keys.extend(match unit.storage {
                Storage::Unlimited => None,
                Storage::Own(count) => Some(format!("storage = {count}")),
                Storage::Shared(tank) => Some(format!("storage = \"tank{tank}\"")),
                Storage::None => Some("storage = \"none\"".to_owned()),
                Storage::ZeroWait => Some("storage = \"zero-wait\"".to_owned()),
            });
            keys.extend(self.positive("transfer", unit.transfer));
            let window = |&(from, to)| format!("[{}, {}]", self.scaled(from), self.scaled(to));
            keys.extend(list("down", unit.down.iter().map(window)));
            if let Some((uses, work)) = unit.cleaning {
                keys.extend(count("clean_after", uses));
                if plant.works[work].named {
                    self.operations.push(work);
                } else {
                    keys.extend(self.time("clean_time", Some(plant.works[work].time)));
                }
            }
            self.table("unit", &keys);
            for &(from, to, time) in &unit.changeovers {
                let mut keys = vec![format!("unit = \"u{id}\"")];
                keys.extend(from.map(|from| format!("from = {}", load(from))));
                keys.push(format!("to = {}", load(to)));
                keys.extend(self.time("time", Some(time)));
                self.table("changeover", &keys);
            }
        }
        for (kind, counts) in [("tank", &plant.tanks), ("resource", &plant.pools)] {
            for (id, count) in counts.iter().enumerate() {
                self.table(kind, &[format!("name = \"{kind}{id}\", count = {count}")]);
            }
        }
        for (id, material) in plant.materials.iter().enumerate() {
            let mut keys = vec![format!("name = \"m{id}\"")];
            keys.extend(count("initial", material.initial));
            keys.extend(material.capacity.map(|capacity| format!("capacity = {capacity}")));
            keys.extend(count("demand", material.demand));
            self.table("material", &keys);
        }
        if plant.has_rate() {
            self.table("rate", &["name = \"pace\", min = 0.5, max = 2".to_owned()]);
        }
    }

    fn orders(&mut self) {
        let plant = self.plant;
        for (id, product) in plant.products.iter().enumerate() {
            let mut keys = vec![format!("name = \"p{id}\"")];
            keys.extend(count("batches", product.batches).filter(|_| product.batches > 1));
            keys.extend(self.positive("release", product.release));
            keys.extend(self.time("due", product.due));
            keys.extend(product.due.map(|_| format!("weight = {}", product.weight)));
            keys.extend(product.uninterrupted.then(|| "uninterrupted = true".to_owned()));
            keys.extend(self.steps(&format!("p{id}"), &product.steps));
            self.table("product", &keys);
        }
        for (id, task) in plant.tasks.iter().enumerate() {
            let mut keys = vec![format!("name = \"t{id}\"")];
            keys.extend(task.max_runs.map(|most| format!("max_runs = {most}")));
            keys.extend(self.options(&task.options));
            self.table("task", &keys);
        }
        for wait in &plant.waits {
            let mut keys = Vec::from_iter(names("from", "t", &wait.from));
            keys.extend(names("to", "t", &wait.to));
            keys.extend(self.positive("min", wait.min));
            keys.extend(self.time("max", wait.max));
            self.table("wait", &keys);
        }
    }

    fn operations(&mut self) {
        let plant = self.plant;
        for (id, work) in plant.works.iter().enumerate() {
            if self.operations.contains(&id) {
                let mut keys = vec![format!("name = \"o{id}\"")];
                keys.extend(self.work(work));
                let cleaned = (plant.units.iter())
                    .position(|unit| unit.cleaning.is_some_and(|(_, work)| work == id));
                keys.extend(cleaned.map(|unit| format!("cleans = \"u{unit}\"")));
                self.table("operation", &keys);
            }
        }
    }

    fn steps(&mut self, owner: &str, steps: &[Step]) -> Option<String> {
        let follows_on = |at: usize| steps[at].after == Vec::from_iter(at.checked_sub(1));
        let is_chain = (0..steps.len()).all(follows_on);
        let prefix = format!("{owner}s");
        let rows = steps.iter().enumerate().map(|(at, step)| {
            let name = format!("{prefix}{at}");
            let mut keys =
                Vec::from_iter((step.mapped || !is_chain).then(|| format!("name = {name:?}")));
            keys.extend(self.how(&name, step));
            if !follows_on(at) {
                keys.push(names("after", &prefix, &step.after).unwrap_or("after = []".to_owned()));
            }
            keys.extend(self.positive("min_wait", step.min_wait));
            keys.extend(self.time("max_wait", step.max_wait));
            inline(&keys)
        });
        list("steps", rows)
    }

    fn how(&mut self, name: &str, step: &Step) -> Vec<String> {
        let is_recipe = step.refinements.len() == 1 && !step.mapped;
        for (at, steps) in step.refinements.iter().enumerate() {
            let name = format!("{name}r{at}");
            let mut keys = vec![format!("name = {name:?}")];
            keys.extend(self.steps(&name, steps));
            self.table(if is_recipe { "recipe" } else { "operation" }, &keys);
        }
        let keys = match step.refinements.len() {
            0 => self.options(&step.options),
            _ if is_recipe => vec![format!("recipe = \"{name}r0\"")],
            count => {
                Vec::from_iter(names("operation", &format!("{name}r"), &Vec::from_iter(0..count)))
            }
        };
        match keys[0].strip_prefix("operation") {
            Some(operations) if step.mapped => {
                self.mapping.push(format!("{name}{operations}"));
                Vec::new()
            }
            _ => keys,
        }
    }

    fn options(&mut self, options: &[usize]) -> Vec<String> {
        let (works, mut options) = (&self.plant.works, options.to_vec());
        self.shuffle(&mut options);
        match options[..] {
            [first, ..] if works[first].named => {
                self.operations.extend(&options);
                Vec::from_iter(names("operation", "o", &options))
            }
            [only] => self.work(&works[only]),
            _ => {
                let rows = options.iter().map(|&option| inline(&self.work(&works[option])));
                Vec::from_iter(list("options", rows))
            }
        }
    }

    fn work(&self, work: &Work) -> Vec<String> {
        let mut keys = Vec::from_iter(work.unit.map(|unit| format!("unit = \"u{unit}\"")));
        let (shortest, longest) = (self.scaled(work.time), self.scaled(work.time + work.slack));
        keys.push(match work.slack {
            _ if work.paced => format!("amount = {}, rate = \"pace\"", self.scaled(2 * work.time)),
            0 => format!("time = {shortest}"),
            _ => format!("time = [{shortest}, {longest}]"),
        });
        keys.extend(self.time("transfer", work.transfer));
        let units = work.uses.iter().map(|unit| format!("u{unit} = 1"));
        let pools = work.pools.iter().map(|(pool, count)| format!("resource{pool} = {count}"));
        keys.extend(map("uses", units.chain(pools)));
        for (key, amounts) in [("takes", &work.takes), ("gives", &work.gives)] {
            keys.extend(map(key, amounts.iter().map(|(id, amount)| format!("m{id} = {amount}"))));
        }
        keys.extend(names("open", "v", &work.open));
        keys.extend(names("closed", "v", &work.closed));
        keys.extend(names("fills", "u", &work.fills));
        keys.extend(names("empties", "u", &work.empties));
        keys.extend(self.positive("cost", work.cost));
        keys.extend(count("cost_per_time", work.cost_per_time));
        keys.extend(self.positive("cost_per_rate", work.cost_per_rate));
        keys
    }

    fn table(&mut self, kind: &'static str, keys: &[String]) {
        self.tables.push((kind, inline(keys)));
    }

    fn shuffle<T>(&mut self, items: &mut [T]) {
        if let Some(rng) = &mut self.rng {
            rng.shuffle(items);
        }
    }

    fn scaled(&self, number: u8) -> f64 {
        f64::from(u32::from(number) * self.tenths) / 10.0
    }

    fn time(&self, key: &str, time: Option<u8>) -> Option<String> {
        time.map(|time| format!("{key} = {}", self.scaled(time)))
    }

    fn positive(&self, key: &str, time: u8) -> Option<String> {
        self.time(key, (time > 0).then_some(time))
    }
}

fn count(key: &str, count: u8) -> Option<String> {
    (count > 0).then(|| format!("{key} = {count}"))
}

fn load(load: Load) -> String {
    match load {
        Load::Product(id) => format!("\"p{id}\""),
        Load::Task(id) => format!("\"t{id}\""),
    }
}

fn inline(keys: &[String]) -> String {
    format!("{{ {} }}", keys.join(", "))
}

fn map(key: &str, entries: impl Iterator<Item = String>) -> Option<String> {
    let entries: Vec<_> = entries.collect();
    (!entries.is_empty()).then(|| format!("{key} = {}", inline(&entries)))
}

fn list(key: &str, items: impl Iterator<Item = String>) -> Option<String> {
    let items: Vec<_> = items.collect();
    (!items.is_empty()).then(|| format!("{key} = [{}]", items.join(", ")))
}

fn names(key: &str, prefix: &str, ids: &[usize]) -> Option<String> {
    list(key, ids.iter().map(|id| format!("\"{prefix}{id}\"")))
}
