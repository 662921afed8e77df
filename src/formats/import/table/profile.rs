//! What the cells of a column are like, judged by its first rows.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::frame::Table;
use super::sheet::Cell;
use super::spellings::folded;
use super::time_units::time_unit;
use super::times::{approximate, is_number};
use super::vocabulary::Phrase;

const SAMPLE_CELLS: usize = 200_000;
const SAMPLE_ROWS: usize = 2_000;
const SAMPLE_NAMES: usize = 12;

/// Positions of rows that belong together.
pub type Groups = Vec<Vec<usize>>;

pub struct Profile<'a> {
    pub heading: Phrase,
    /// For each row. A dash is none.
    pub cells: Vec<Option<&'a Cell>>,
    pub numbers: Vec<Option<f64>>,
    /// Alike where the cells are. An empty cell continues the one above.
    pub ids: Vec<usize>,
    pub distinct: usize,
    /// At least half of its cells are numbers, so that one slip does not change its kind.
    pub is_numeric: bool,
    /// The first few different words in it.
    pub names: Vec<Phrase>,
}

impl<'a> Profile<'a> {
    pub fn of_columns(table: &Table<'a>) -> Vec<Self> {
        let rows = (SAMPLE_CELLS / table.columns.len().max(1)).clamp(2, SAMPLE_ROWS);
        let profile = |(column, heading): (usize, Option<&Cell>)| {
            let cells = table.rows.iter().take(rows).map(|row| row.value(column)).collect();
            Self::new(heading.map(|it| Phrase::new(&it.text)).unwrap_or_default(), cells)
        };
        table.columns.iter().map(|column| column.heading).enumerate().map(profile).collect()
    }

    fn new(heading: Phrase, cells: Vec<Option<&'a Cell>>) -> Self {
        let (mut known, mut ids, mut names) = (FxHashMap::default(), Vec::new(), Vec::new());
        for cell in &cells {
            let (above, next) = (ids.last().copied().unwrap_or(usize::MAX), known.len());
            let id = cell.map_or(above, |cell| *known.entry(folded(&cell.text)).or_insert(next));
            let new =
                cell.filter(|cell| id == next && names.len() < SAMPLE_NAMES && !is_number(cell));
            names.extend(new.map(|cell| Phrase::new(&cell.text)));
            ids.push(id);
        }
        let numeric = cells.iter().flatten().filter(|cell| is_number(cell)).count();
        let is_numeric = numeric > 0 && 2 * numeric >= cells.iter().flatten().count();
        let numbers = cells.iter().map(|cell| approximate((*cell)?)).collect();
        Self { heading, cells, numbers, ids, distinct: known.len(), is_numeric, names }
    }

    pub fn is_text(&self) -> bool {
        !self.is_numeric && self.distinct > 0
    }

    pub fn has_gaps(&self) -> bool {
        self.cells.contains(&None)
    }

    /// Some row has a dash, a cross, a 0 or nothing in place of a time.
    pub fn lacks_times(&self) -> bool {
        self.numbers.iter().any(|number| number.is_none_or(|number| number == 0.0))
    }

    pub fn is_unique(&self) -> bool {
        self.distinct == self.cells.len()
    }

    /// The rows of each value follow one another.
    pub fn is_contiguous(&self) -> bool {
        self.ids.iter().dedup().count() == self.distinct
    }

    pub fn values(&self) -> impl Iterator<Item = f64> + Clone {
        self.numbers.iter().flatten().copied()
    }

    pub fn least(&self) -> f64 {
        self.values().fold(f64::INFINITY, f64::min)
    }

    pub fn most(&self) -> f64 {
        self.values().fold(0.0, f64::max)
    }

    pub fn mean(&self) -> f64 {
        self.values().sum::<f64>() / self.values().count().max(1) as f64
    }

    pub fn is_whole(&self) -> bool {
        self.is_numeric && self.values().all(|value| value.fract() == 0.0)
    }

    /// It holds each of 1 to n, or of 0 to n, and nothing else.
    pub fn is_numbering(&self) -> bool {
        let span = self.most() - self.least() + 1.0;
        self.is_whole() && self.least() <= 1.0 && span == self.distinct as f64
    }

    /// It numbers the rows.
    pub fn counts_up(&self) -> bool {
        self.distinct > 1 && self.is_unique() && self.is_numbering() && self.values().is_sorted()
    }

    pub fn holds_time_units(&self) -> bool {
        self.mostly(|cell| {
            time_unit(&cell.text).is_some() && cell.text != "H" && !cell.text.eq("m")
        })
    }

    pub fn mostly(&self, test: impl Fn(&Cell) -> bool) -> bool {
        let cells = self.cells.iter().flatten();
        self.distinct > 0 && 2 * cells.clone().filter(|cell| test(cell)).count() >= cells.count()
    }

    pub fn names_are(&self, test: fn(&Phrase) -> bool) -> bool {
        self.is_text()
            && 2 * self.names.iter().filter(|name| test(name)).count() >= self.names.len()
    }

    /// Splits rows by what this column holds in them, in the order of first mention.
    pub fn split(&self, rows: impl IntoIterator<Item = usize>) -> Groups {
        let (mut parts, mut positions) = (Groups::new(), FxHashMap::default());
        for row in rows {
            let position = *positions.entry(self.ids[row]).or_insert(parts.len());
            parts.resize(parts.len().max(position + 1), Vec::new());
            parts[position].push(row);
        }
        parts
    }

    pub fn groups(&self) -> Groups {
        self.split(0..self.ids.len())
    }

    pub fn is_constant_in(&self, groups: &Groups) -> bool {
        groups.iter().all(|rows| rows.iter().map(|&row| self.ids[row]).all_equal())
    }

    /// Some value occurs in two groups.
    pub fn is_shared_by(&self, groups: &Groups) -> bool {
        let distinct = |rows: &Vec<usize>| rows.iter().map(|&row| self.ids[row]).unique().count();
        groups.iter().map(distinct).sum::<usize>() > self.distinct
    }

    /// In each group it runs 1, 2, 3 or 10, 20, 30: in that order, or else with no number twice.
    pub fn counts_within(&self, groups: &Groups) -> bool {
        let counts = |rows: &Vec<usize>| {
            let listed =
                Vec::from_iter(rows.iter().filter_map(|&row| Some(self.numbers[row]? as i64)));
            let sorted = Vec::from_iter(listed.iter().copied().sorted().dedup());
            let is_series = |(first, by): (i64, i64)| {
                sorted.iter().zip(0..).all(|(&it, n)| it == first + n * by)
            };
            [(0, 1), (1, 1), (5, 5), (10, 10), (100, 100)].into_iter().any(is_series)
                && (listed.is_sorted() || listed.len() == sorted.len())
        };
        self.is_whole() && !self.is_constant_in(groups) && groups.iter().all(counts)
    }

    /// All groups have the same value in their first row, in their second, and so on.
    pub fn follows_position_in(&self, groups: &Groups) -> bool {
        let Some(longest) = groups.iter().max_by_key(|rows| rows.len()) else { return false };
        let agrees =
            |rows: &Vec<usize>| rows.iter().zip(longest).all(|(&a, &b)| self.ids[a] == self.ids[b]);
        groups.iter().all(agrees)
    }
}

/// Whether the rows of these columns read like routes: the same few units, seldom one twice.
pub fn is_route(columns: &[&Profile]) -> bool {
    let Some(first) = columns.first() else { return false };
    let (mut units, mut visits, mut returns) = (FxHashSet::default(), 0, 0);
    for row in 0..first.cells.len() {
        let route = Vec::from_iter(columns.iter().filter_map(|it| Some(&it.cells[row]?.text)));
        visits += route.len();
        returns += route.len() - route.iter().unique().count();
        units.extend(route);
    }
    if columns.iter().all(|column| column.is_text()) {
        return units.len() < visits && 3 * returns <= visits;
    }
    let most = columns.iter().map(|column| column.most()).fold(0.0, f64::max);
    let are_numbered = most <= units.len() as f64 && units.len() <= columns.len() + 2;
    columns.iter().all(|column| column.is_whole())
        && 2 * units.len() <= visits
        && 8 * returns <= visits
        && (are_numbered || units.len() == columns.len())
}
