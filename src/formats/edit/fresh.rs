//! Adding to a scenario, with values that keep it valid where that can be done.

use super::schema::{Field, Kind, Noun, Record};
use super::{Draft, Names, Node, Path};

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

    /// What is continuous needs one. Returns whether the scenario had none.
    pub fn give_horizon(&mut self) -> bool {
        let horizon = Path::default().key("horizon");
        let lacks_it = !self.has(&horizon);
        if lacks_it {
            self.set(&horizon, &Node::number(FIRST_HORIZON));
        }
        lacks_it
    }

    /// Declares one more unit, material or the like, and returns its name.
    pub fn declare(&mut self, noun: Noun) -> String {
        let Some((key, record)) = noun.section() else { return String::new() };
        self.add(&Path::default().key(key), record).name().to_owned()
    }

    /// Puts a copy of a table after it, under a name of its own.
    pub fn duplicate(&mut self, list: &Path, index: usize, record: &Record) {
        let tree = self.tree();
        let Some(table) = tree.at(&list.index(index)) else { return };
        self.insert(list, index + 1, table);
        if let Some(noun) = record.noun.filter(|_| !table.name().is_empty()) {
            let name = Node::text(unused_name(&tree, noun, table.name(), 2));
            self.set(&list.index(index + 1).key("name"), &name);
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
        let mut entries = Vec::new();
        for field in record.fields().filter(|field| field.required) {
            let node = match (field.kind, record.noun) {
                (Kind::Name, Some(noun)) => {
                    Node::text(unused_name(&self.tree(), noun, record.word, siblings.len() + 1))
                }
                (Kind::One(nouns) | Kind::Many(nouns), _) => {
                    Node::text(self.least_used(nouns, field.key, siblings))
                }
                (Kind::Amounts(nouns), _) => {
                    Node::Table(vec![(self.least_used(nouns, field.key, &[]), Node::number(1))])
                }
                (Kind::Records(inner), _) => Node::List(vec![self.fresh(inner, &[])]),
                (Kind::Range, _) => Node::pair(0, 1),
                _ => Node::number(1),
            };
            entries.push((field.key.to_owned(), node));
        }
        if record.word == "changeover" {
            self.choose_unlisted_pair(&mut entries, siblings);
        }
        Node::Table(entries)
    }

    /// The name that `siblings` have least often under `key`. Declares one if there is none.
    fn least_used(&mut self, nouns: &[Noun], key: &str, siblings: &[Node]) -> String {
        let recent = &siblings[siblings.len().saturating_sub(200)..];
        let uses = |name: &&String| {
            recent
                .iter()
                .filter(|table| table.get(key).is_some_and(|n| n.spelling() == *name))
                .count()
        };
        let known = Names::of(&self.tree()).all(nouns).min_by_key(uses).cloned();
        known.unwrap_or_else(|| self.declare(nouns[0]))
    }

    /// No two changeovers may have the same unit and loads. Pairs of different loads come first,
    /// on the unit of the last one listed.
    fn choose_unlisted_pair(&self, entries: &mut Vec<(String, Node)>, siblings: &[Node]) {
        const KEYS: [&str; 3] = ["unit", "from", "to"];
        let names = Names::of(&self.tree());
        let listed: Vec<[&str; 3]> = (siblings.iter())
            .map(|table| KEYS.map(|key| table.get(key).map_or("", Node::spelling)))
            .collect();
        let loads = names.all(&[Noun::Product, Noun::Task]).map(String::as_str);
        let pairs = loads.clone().flat_map(|from| loads.clone().map(move |to| (from, to)));
        let pairs = pairs.filter(|(from, to)| from != to).chain(loads.clone().map(|to| ("", to)));
        let last = listed.last().map(|last| last[0]);
        let units = last.into_iter().chain(names.all(&[Noun::Unit]).map(String::as_str));
        let mut all = units.flat_map(|unit| pairs.clone().map(move |(from, to)| [unit, from, to]));
        if let Some(free) = all.find(|candidate| !listed.contains(candidate)) {
            let chosen = KEYS.into_iter().zip(free).filter(|(_, name)| !name.is_empty());
            entries.splice(..2, chosen.map(|(key, name)| (key.to_owned(), Node::text(name))));
        }
    }
}

/// "unit 3", or the first name after it that is free.
fn unused_name(tree: &Node, noun: Noun, stem: &str, from: usize) -> String {
    let names = Names::of(tree);
    let mut candidates = (from..).map(|number| format!("{stem} {number}"));
    candidates.find(|name| !names.is_taken(noun, name)).unwrap_or_default()
}
