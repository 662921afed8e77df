//! Adding to a scenario, with values that keep it valid where that can be done.

use rustc_hash::FxHashSet;

use super::names::is_mapped;
use super::schema::{DOCUMENT, Field, Kind, Noun, Record};
use super::{Draft, Names, Node, Path};
use crate::time::Decimal;

const FIRST_HORIZON: u32 = 10;

impl Draft {
    /// Adds a table at the end of `list`, and returns it.
    pub fn add(&mut self, list: &Path, record: &Record) -> Node {
        let tree = self.tree();
        let siblings = tree.at(list).map_or(&[][..], Node::items);
        let table = self.fresh(record, siblings);
        self.push(list, &table);
        if record.noun == Some(Noun::Continuous) && self.give_horizon() {
            self.set(&Path::default().key("objective"), &Node::text("value"));
        }
        table
    }

    /// What is continuous needs one, in periods that divide all times. Returns whether the
    /// scenario had none.
    pub fn give_horizon(&mut self) -> bool {
        let [horizon, period] = ["horizon", "period"].map(|key| Path::default().key(key));
        let lacks_it = !self.has(&horizon);
        if lacks_it {
            self.set(&horizon, &Node::number(FIRST_HORIZON));
            let step = Decimal::common_step(times(&self.tree()).into_iter().chain([Decimal::ONE]));
            if step != Decimal::ONE && !self.has(&period) {
                self.set(&period, &Node::number(step));
            }
        }
        lacks_it
    }

    /// Declares one more unit, material or the like, and returns its name.
    pub fn declare(&mut self, noun: Noun) -> String {
        if noun == Noun::Valve {
            return self.declare_valve();
        }
        let Some((key, record)) = noun.section() else { return String::new() };
        self.add(&Path::default().key(key), record).name().to_owned()
    }

    /// A valve is declared by being used, so it comes with an operation that opens it.
    fn declare_valve(&mut self) -> String {
        let names = Names::of(&self.tree());
        let name = unused_name(&names, Noun::Valve, "valve", names.all(&[Noun::Valve]).count() + 1);
        self.declare(Noun::Operation);
        let list = Path::default().key("operation");
        let count = self.tree().at(&list).map_or(1, |operations| operations.items().len());
        self.set(&list.index(count - 1).key("open"), &Node::text(&name));
        name
    }

    /// Puts a copy of a table after it, under a name of its own.
    pub fn duplicate(&mut self, list: &Path, index: usize, record: &Record) {
        let tree = self.tree();
        let Some(table) = tree.at(&list.index(index)) else { return };
        let copy = list.index(index + 1);
        self.insert(list, index + 1, table);
        // The layout finds it a place of its own.
        self.remove(&copy.key("position"));
        if record.field("channel").is_some() {
            let siblings = tree.at(list).map_or(&[][..], Node::items);
            self.set(&copy.key("channel"), &unused_channel(siblings));
        }
        if let Some(noun) = record.noun.filter(|_| !table.name().is_empty()) {
            let name = unused_name(&Names::of(&tree), noun, table.name(), 2);
            self.set(&copy.key("name"), &Node::text(&name));
            let operations = tree.get("mapping").and_then(|mapping| mapping.get(table.name()));
            if let Some(operations) = operations.filter(|_| is_mapped(noun, table)) {
                self.set(&Path::default().key("mapping").key(&name), operations);
            }
        }
    }

    /// Sets a field of the table at `path`. A new one takes the place of its rivals.
    pub fn fill(&mut self, path: &Path, field: &Field, node: &Node) {
        if !self.has(&path.key(field.key)) {
            field.rivals.iter().for_each(|rival| self.remove(&path.key(rival)));
        }
        self.set(&path.key(field.key), node);
    }

    /// Starts the options or steps of the table at `path`. The first takes over its unit and time.
    pub fn refine(&mut self, path: &Path, field: &Field, record: &Record) {
        let tree = self.tree();
        let entries = tree.at(path).map_or(&[][..], Node::entries).iter();
        let inherits = |key: &str| field.rivals.contains(&key) && record.field(key).is_some();
        let own: Vec<_> = entries.filter(|(key, _)| inherits(key)).cloned().collect();
        let mut items = if own.is_empty() { Vec::new() } else { vec![Node::Table(own)] };
        items.push(self.fresh(record, &items));
        self.fill(path, field, &Node::List(items));
    }

    fn fresh(&mut self, record: &Record, siblings: &[Node]) -> Node {
        let tree = self.tree();
        let (mut entries, mut names) = (Vec::new(), Names::of(&tree));
        for field in record.fields().filter(|field| field.required) {
            let field = stand_in(record, field, &names).unwrap_or(field);
            let node = match (field.kind, record.noun) {
                (Kind::Name, Some(noun)) => {
                    Node::text(unused_name(&names, noun, record.word, siblings.len() + 1))
                }
                _ if field.key == "channel" => unused_channel(siblings),
                (Kind::One([Noun::Valve]), _) if field.key == "name" => {
                    let is_new = |name: &&String| siblings.iter().all(|it| it.name() != *name);
                    let unpiped = names.all(&[Noun::Valve]).find(is_new).cloned();
                    Node::text(unpiped.unwrap_or_else(|| self.declare_valve()))
                }
                (Kind::One(nouns) | Kind::Many(nouns), _) => {
                    Node::text(self.least_used(&mut names, nouns, field.key, siblings))
                }
                (Kind::Amounts(nouns), _) => Node::Table(vec![(
                    self.least_used(&mut names, nouns, field.key, &[]),
                    Node::number(1),
                )]),
                (Kind::Records(inner), _) => Node::List(vec![self.fresh(inner, &[])]),
                (Kind::Range, _) => Node::pair(0, 1),
                // Within a horizon, times are whole periods.
                (Kind::Time | Kind::Duration, _) => {
                    tree.get("period").cloned().unwrap_or(Node::number(1))
                }
                _ => Node::number(1),
            };
            entries.push((field.key.to_owned(), node));
        }
        if record.word == "changeover" {
            choose_unlisted_pair(&names, &mut entries, siblings);
        }
        Node::Table(entries)
    }

    /// The name that `siblings` have least often under `key`. Declares one if there is none.
    fn least_used(
        &mut self,
        names: &mut Names,
        nouns: &[Noun],
        key: &str,
        siblings: &[Node],
    ) -> String {
        let recent = &siblings[siblings.len().saturating_sub(200)..];
        let uses = |name: &&String| {
            recent
                .iter()
                .filter(|table| table.get(key).is_some_and(|n| n.spelling() == *name))
                .count()
        };
        let known = match nouns {
            [Noun::Work] => self.timed_work().iter().min_by_key(uses).cloned(),
            _ => names.all(nouns).min_by_key(uses).cloned(),
        };
        known.unwrap_or_else(|| {
            let name = self.declare(nouns[0]);
            *names = Names::of(&self.tree());
            name
        })
    }
}

/// A field to fill in place of one that has nothing to refer to: an event in a plant of tasks is
/// a failure, and declares no product to rush.
fn stand_in(record: &Record, field: &Field, names: &Names) -> Option<&'static Field> {
    let can_refer = |field: &Field| names.all(field.kind.nouns()).next().is_some();
    let mut rivals = field.rivals.iter().filter_map(|key| record.field(key));
    let is_stuck = matches!(field.kind, Kind::One(_)) && !can_refer(field);
    rivals.find(|rival| is_stuck && can_refer(rival))
}

fn unused_channel(siblings: &[Node]) -> Node {
    let channels = siblings.iter().filter_map(|it| it.get("channel")?.spelling().parse().ok());
    Node::number(channels.max().map_or(1, |last: u32| last.saturating_add(1)))
}

fn times(tree: &Node) -> Vec<Decimal> {
    let mut times = Vec::new();
    DOCUMENT.walk(tree, &Path::default(), &mut |record, table, _| {
        let is_time = |it: &&Field| matches!(it.kind, Kind::Time | Kind::Duration | Kind::Windows);
        let values = record.fields().filter(is_time).filter_map(|field| table.get(field.key));
        let numbers = values.flat_map(Node::items).flat_map(Node::items);
        times.extend(numbers.filter_map(|number| number.spelling().parse::<Decimal>().ok()));
    });
    times
}

/// No two changeovers may have the same unit and loads. Pairs of different loads come first,
/// on the unit of the last one listed.
fn choose_unlisted_pair(names: &Names, entries: &mut Vec<(String, Node)>, siblings: &[Node]) {
    const KEYS: [&str; 3] = ["unit", "from", "to"];
    let listed: FxHashSet<[&str; 3]> = (siblings.iter())
        .map(|table| KEYS.map(|key| table.get(key).map_or("", Node::spelling)))
        .collect();
    let loads = names.all(&[Noun::Product, Noun::Task]).map(String::as_str);
    let pairs = loads.clone().flat_map(|from| loads.clone().map(move |to| (from, to)));
    let pairs = pairs.filter(|(from, to)| from != to).chain(loads.clone().map(|to| ("", to)));
    let pairs = pairs.chain(loads.clone().map(|load| (load, load)));
    let last = siblings.last().and_then(|last| last.get("unit")).map(Node::spelling);
    let units = last.into_iter().chain(names.all(&[Noun::Unit]).map(String::as_str));
    let mut all = units.flat_map(|unit| pairs.clone().map(move |(from, to)| [unit, from, to]));
    if let Some(free) = all.find(|candidate| !listed.contains(candidate)) {
        let chosen = KEYS.into_iter().zip(free).filter(|(_, name)| !name.is_empty());
        entries.splice(..2, chosen.map(|(key, name)| (key.to_owned(), Node::text(name))));
    }
}

/// "unit 3", or the first name after it that is free.
fn unused_name(names: &Names, noun: Noun, stem: &str, from: usize) -> String {
    let mut candidates = (from..).map(|number| format!("{stem} {number}"));
    candidates.find(|name| !names.is_taken(noun, name)).unwrap_or_default()
}
