//! How a table is read: what the user is shown of that, and what they can correct.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::scenario::Error;

/// What a column holds. The layout of a table follows from the roles of its columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    Product,
    /// Tells the batches or orders of a product apart.
    Batch,
    /// Whatever belongs to one step is a choice of ways to run it.
    Step,
    /// The first of these goes with the first `Time`, the second with the second, and so on.
    Unit,
    /// Likewise, but a cell may name several units, of which any one will do.
    UnitChoice,
    Time,
    TimeUnit,
    /// The time on the unit that heads the column.
    TimeOnUnit,
    /// A mark if the unit that heads the column can run the step, in the row's `Time`.
    UnitMark,
    /// Both in one cell, as in "M2 (7)".
    UnitAndTime,
    /// The order in which the product visits the units that head other columns, or its units
    /// with their times.
    Route,
    Batches,
    Release,
    Due,
    Weight,
    Ignore,
}

/// What the rows of a grid of times are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Rows {
    Products,
    Units,
}

/// What the user says about a table. It overrules what headings and cells suggest.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Corrections {
    pub rows: Option<Rows>,
    /// Each names its column by the heading, or by the position as in "@3". The last one holds.
    pub roles: Vec<(String, Role)>,
}

/// One of the readings of a table that has several.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Answer {
    /// Such as "the rows are units".
    pub words: String,
    pub corrections: Corrections,
}

/// A table as it was understood. A grid is turned so that its rows are the products.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Preview {
    /// One sentence, such as "Each row is a product and each column a unit: 4 products on 3 units."
    pub summary: String,
    /// What the rows of the file were taken for, if it is a grid.
    pub rows_are: Option<Rows>,
    /// The heading and the role of each column.
    pub columns: Vec<(String, Role)>,
    /// The first rows and columns only, if there are many.
    pub rows: Vec<Vec<String>>,
}

impl Role {
    /// As the command line and the page spell them.
    pub const NAMES: [(Self, &str); 16] = [
        (Self::Product, "product"),
        (Self::Batch, "batch"),
        (Self::Step, "step"),
        (Self::Unit, "unit"),
        (Self::UnitChoice, "unit-choice"),
        (Self::Time, "time"),
        (Self::TimeUnit, "time-unit"),
        (Self::TimeOnUnit, "time-on-unit"),
        (Self::UnitMark, "unit-mark"),
        (Self::UnitAndTime, "unit-and-time"),
        (Self::Route, "route"),
        (Self::Batches, "batches"),
        (Self::Release, "release"),
        (Self::Due, "due"),
        (Self::Weight, "weight"),
        (Self::Ignore, "ignore"),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(role, _)| *role == self).map_or("", |(_, name)| name)
    }

    /// Reads on from "the column holds".
    pub(super) fn in_words(self) -> &'static str {
        match self {
            Self::Product => "the products",
            Self::Batch => "batches or orders, each made on its own",
            Self::Step => "steps, each with a choice of units",
            Self::Unit => "one unit in each cell",
            Self::UnitChoice => "a choice of units in a cell",
            Self::Time => "the times",
            Self::TimeUnit => "the unit of time",
            Self::TimeOnUnit => "the times on a unit",
            Self::UnitMark => "marks for the steps that a unit can run",
            Self::UnitAndTime => "units with their times",
            Self::Route => "the route",
            Self::Batches => "the number of batches",
            Self::Release => "release times",
            Self::Due => "due dates",
            Self::Weight => "weights",
            Self::Ignore => "nothing that the plant needs",
        }
    }
}

impl FromStr for Role {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let named = Self::NAMES.iter().find(|(_, name)| name.eq_ignore_ascii_case(text.trim()));
        named.map(|&(role, _)| role).ok_or_else(|| {
            let names = Self::NAMES.map(|(_, name)| name);
            Error::new(format!("a role is one of {}", names.join(", "))).suggest(text, names)
        })
    }
}

impl Rows {
    pub fn name(self) -> &'static str {
        match self {
            Self::Products => "products",
            Self::Units => "units",
        }
    }

    pub fn other(self) -> Self {
        if self == Self::Products { Self::Units } else { Self::Products }
    }
}

impl Corrections {
    /// A grid that is turned has other columns, so their roles start afresh.
    pub fn add(&mut self, more: Self) {
        if more.rows.is_some() {
            *self = Self { rows: more.rows, roles: Vec::new() };
        }
        self.roles.extend(more.roles);
    }
}
