//! The scenario format as data: which keys a table has, what they hold, and what to call them.
//!
//! The form is drawn from it, and renaming and deleting find references by it.

mod document;
mod work;

pub use document::DOCUMENT;

use super::{Node, Path};

/// A kind of table.
pub struct Record {
    /// What one is called: "unit".
    pub word: &'static str,
    /// What its `name` declares.
    pub noun: Option<Noun>,
    pub groups: &'static [Group],
}

/// Fields that a menu offers under one heading.
pub struct Group {
    pub title: &'static str,
    pub fields: &'static [Field],
}

#[derive(Clone, Copy)]
pub struct Field {
    pub key: &'static str,
    pub label: &'static str,
    pub kind: Kind,
    pub help: &'static str,
    /// The value that holds while the key is missing.
    pub default: &'static str,
    /// It has a place in the first line of its table.
    pub in_head: bool,
    /// It shows without being asked for, unless a rival is there.
    pub usual: bool,
    /// A new table needs it.
    pub required: bool,
    /// Its table goes when all that it refers to is deleted.
    pub vital: bool,
    /// Keys that it replaces.
    pub rivals: &'static [&'static str],
    /// A key that it usually needs beside it.
    pub companion: &'static str,
    /// What it means for its table that `{}`, which it refers to, is deleted.
    pub loss: &'static str,
}

#[derive(Clone, Copy)]
pub enum Kind {
    /// The table's own name.
    Name,
    Line,
    Paragraph,
    Number,
    /// A number in the scenario's time unit.
    Time,
    /// A time, or the shortest and the longest.
    Duration,
    /// A number, or the lowest and the highest.
    Range,
    /// A list of times from and to.
    Windows,
    Position,
    Flag,
    Objective,
    /// A policy, a number of tanks, or the name of shared ones.
    Storage,
    /// A number, or the name of a rate.
    Rate,
    One(&'static [Noun]),
    Many(&'static [Noun]),
    /// Names, each with a number.
    Amounts(&'static [Noun]),
    /// Operations by the names of steps.
    Mapping,
    Records(&'static Record),
}

/// What a name can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Noun {
    Unit,
    Continuous,
    Tank,
    Resource,
    Material,
    Rate,
    Operation,
    Recipe,
    Product,
    Task,
    Step,
    /// Anything with a fixed time, by the name that events and inputs know it by.
    Work,
    Valve,
    Junction,
    Place,
    Transition,
}

impl Record {
    pub fn fields(&self) -> impl Iterator<Item = &'static Field> + use<> {
        self.groups.iter().flat_map(|group| group.fields)
    }

    pub fn field(&self, key: &str) -> Option<&'static Field> {
        self.fields().find(|field| field.key == key)
    }

    /// Visits `table`, which is of this kind and at `path`, and all tables inside it.
    pub fn walk<'a>(
        &'static self,
        table: &'a Node,
        path: &Path,
        visit: &mut dyn FnMut(&'static Self, &'a Node, &Path),
    ) {
        visit(self, table, path);
        for (key, node) in table.entries() {
            if let Node::List(items) = node
                && let Some(Kind::Records(inner)) = self.field(key).map(|field| field.kind)
            {
                let list = path.key(key);
                for (index, item) in items.iter().enumerate() {
                    inner.walk(item, &list.index(index), visit);
                }
            }
        }
    }
}

impl Kind {
    /// What the names in such a value refer to.
    pub fn nouns(self) -> &'static [Noun] {
        match self {
            Self::One(nouns) | Self::Many(nouns) | Self::Amounts(nouns) => nouns,
            Self::Storage => &[Noun::Tank],
            Self::Rate => &[Noun::Rate],
            Self::Mapping => &[Noun::Step, Noun::Task],
            _ => &[],
        }
    }
}

impl Noun {
    /// The list at the top of a document that declares such names. Some have none.
    pub fn section(self) -> Option<(&'static str, &'static Record)> {
        DOCUMENT.fields().find_map(|field| match field.kind {
            Kind::Records(record) if record.noun == Some(self) => Some((field.key, record)),
            _ => None,
        })
    }

    /// The nouns whose names must all differ, because one key can refer to any of them.
    pub fn shares_names_with(self, other: Self) -> bool {
        let together = [
            [Self::Unit, Self::Resource],
            [Self::Unit, Self::Continuous],
            [Self::Unit, Self::Valve],
            [Self::Product, Self::Task],
            [Self::Place, Self::Transition],
        ];
        self == other || together.iter().any(|pair| pair.contains(&self) && pair.contains(&other))
    }
}

const fn field(key: &'static str, label: &'static str, kind: Kind, help: &'static str) -> Field {
    let (in_head, usual, required, vital) = (false, false, false, false);
    Field {
        key,
        label,
        kind,
        help,
        default: "",
        in_head,
        usual,
        required,
        vital,
        rivals: &[],
        companion: "",
        loss: "",
    }
}

const fn group(title: &'static str, fields: &'static [Field]) -> Group {
    Group { title, fields }
}

impl Field {
    const fn or(self, default: &'static str) -> Self {
        Self { default, ..self }
    }

    const fn in_head(self) -> Self {
        Self { in_head: true, ..self }
    }

    const fn usual(self) -> Self {
        Self { usual: true, ..self }
    }

    const fn required(self) -> Self {
        Self { required: true, ..self.usual() }
    }

    const fn vital(self) -> Self {
        Self { vital: true, ..self }
    }

    const fn with(self, companion: &'static str) -> Self {
        Self { companion, ..self }
    }

    const fn on_loss(self, loss: &'static str) -> Self {
        Self { loss, ..self }
    }

    const fn replaces(self, rivals: &'static [&'static str]) -> Self {
        Self { rivals, ..self }
    }
}

const NAME: Field = field("name", "Name", Kind::Name, "").in_head().required();

const RUNS_WITHOUT: &str = "can run without {}";
const GIVES_NONE: &str = "will give no {}";

/// An entry of the mapping, whose key is the name of a step.
pub static MAPPED: Field = field("", "Operations", Kind::Many(&[Noun::Operation]), "");
