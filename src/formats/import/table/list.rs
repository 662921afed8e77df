//! A list with a row for each step: its product, its unit and its time.

use rustc_hash::FxHashMap;

use super::frame::TITLE_ROWS;
use super::headings::{Role, meaning, mentioned_time_unit, role};
use super::sheet::{Cell, Sheet, address, cell_at};
use super::spellings::Names;
use super::times::is_number;
use super::{PREVIEW_ROWS, Preview, Reader};
use crate::formats::import::recipes::{Recipe, Step};
use crate::scenario::Error;
use crate::time::{Decimal, Ticks};

const NEEDED: [(Role, &str); 3] =
    [(Role::Product, "product"), (Role::Unit, "unit"), (Role::Time, "time")];

pub struct List<'a> {
    header: &'a [Cell],
    rows: &'a [Vec<Cell>],
    columns: FxHashMap<Role, usize>,
    /// The headings say too little, so the shape of the rows has decided.
    is_guessed: bool,
}

/// One row, once its product is known.
struct Item<'a> {
    step: Option<&'a Cell>,
    option: (usize, Ticks),
}

pub fn find(sheet: &Sheet) -> Option<List<'_>> {
    let headed = sheet.rows.iter().enumerate().take(TITLE_ROWS).find_map(|(index, header)| {
        let mut meanings: Vec<_> =
            header.iter().filter_map(|it| Some((meaning(&it.text)?, it.column))).collect();
        meanings.sort_by_key(|&(meaning, column)| std::cmp::Reverse((meaning.doubt, column)));
        let mut columns: FxHashMap<Role, usize> =
            meanings.iter().map(|it| (it.0.role, it.1)).collect();
        columns.remove(&Role::Aside);
        // "Stage" may stand for the unit, and "order" for the product.
        for role in [Role::Unit, Role::Product] {
            if !columns.contains_key(&role) {
                let column = columns.remove(&Role::Step)?;
                columns.insert(role, column);
            }
        }
        let list = List { header, rows: &sheet.rows[index + 1..], columns, is_guessed: false };
        list.columns.contains_key(&Role::Time).then_some(list)
    });
    headed.or_else(|| by_shape(sheet))
}

/// Two names and a number in every row can be nothing else, whatever the language.
fn by_shape(sheet: &Sheet) -> Option<List<'_>> {
    let is_name = |cell: &Cell| !is_number(cell) && !cell.is_void();
    let is_step =
        |row: &Vec<Cell>| matches!(&row[..], [_, unit, time] if is_name(unit) && is_number(time));
    let (above, rows) = sheet.rows.split_at(sheet.rows.iter().position(is_step)?);
    let columns =
        NEEDED.iter().zip(&rows[0]).map(|(needed, cell)| (needed.0, cell.column)).collect();
    let header = above.last().filter(|row| row.len() == 3).map_or(&[][..], Vec::as_slice);
    let is_list = rows.len() > 1
        && rows.iter().all(is_step)
        && !above.iter().any(|row| row[1..].iter().any(is_number));
    is_list.then_some(List { header, rows, columns, is_guessed: true })
}

impl<'a> List<'a> {
    fn cell(&self, row: &'a [Cell], role: Role) -> Option<&'a Cell> {
        cell_at(row, *self.columns.get(&role)?).filter(|cell| !cell.is_void())
    }

    fn require(&self, row: &'a [Cell], (role, noun): (Role, &str)) -> Result<&'a Cell, Error> {
        self.cell(row, role).ok_or_else(|| {
            let cell = address(row[0].row, self.columns[&role]);
            row[0].error(format!("the step has no {noun} in cell {cell}"))
        })
    }

    /// Whether a row is a note, a total or the header again.
    fn is_aside(&self, row: &'a [Cell]) -> bool {
        let is_total = role(&row[0].text) == Some(Role::Aside);
        let is_header = row.iter().map(|it| &it.text).eq(self.header.iter().map(|it| &it.text));
        is_header
            || self.cell(row, Role::Unit).is_none()
                && (row.len() == 1 && !is_number(&row[0]) || is_total)
    }
}

impl Reader {
    pub(super) fn read_list(&mut self, list: &List) -> Result<Preview, Error> {
        self.read_header(list)?;
        let (mut products, mut units) = (Names::default(), Names::default());
        let mut recipes: Vec<(Recipe, Vec<Item>)> = Vec::new();
        let (mut asides, mut current) = (Vec::new(), None);
        for row in list.rows {
            if list.is_aside(row) {
                asides.push(row[0].text.clone());
                current = None;
                continue;
            }
            // A merged cell names the product in the first of its rows only.
            let product = match current.filter(|_| list.cell(row, Role::Product).is_none()) {
                Some(above) => above,
                None => products.position(&list.require(row, NEEDED[0])?.text),
            };
            if *current.insert(product) == recipes.len() {
                let name = products.spellings[product].clone();
                recipes.push((Recipe { name, ..Recipe::default() }, Vec::new()));
            }
            let (recipe, items) = &mut recipes[product];
            items.push(self.read_row(list, row, recipe, &mut units)?);
        }
        for (recipe, items) in recipes {
            self.recipes.products.push(Recipe { steps: steps(items)?, ..recipe });
        }
        self.warnings.extend(products.warnings().chain(units.warnings()));
        self.recipes.units = units.spellings;
        self.warn_of("rows left out, as they are not steps", &asides);

        Ok(self.list_preview())
    }

    fn read_header(&mut self, list: &List) -> Result<(), Error> {
        if list.is_guessed {
            self.warnings
                .push("the columns were taken to be the product, the unit and the time".into());
        }
        let is_unused = |cell: &&Cell| !list.columns.values().any(|&column| column == cell.column);
        let unused: Vec<String> =
            list.header.iter().filter(is_unused).map(|it| it.text.clone()).collect();
        self.warn_of("columns left out", &unused);
        let timed = [Role::Time, Role::Release, Role::Due].map(|role| list.cell(list.header, role));
        timed
            .into_iter()
            .flatten()
            .try_for_each(|it| self.times.note_unit(it, mentioned_time_unit(&it.text)))
    }

    fn read_row<'a>(
        &mut self,
        list: &List<'a>,
        row: &'a [Cell],
        recipe: &mut Recipe,
        units: &mut Names,
    ) -> Result<Item<'a>, Error> {
        let is_stray =
            |cell: &&Cell| !list.is_guessed && cell_at(list.header, cell.column).is_none();
        if let Some(stray) =
            row.iter().filter(is_stray).find(|it| it.column > list.header[0].column)
        {
            let hint = "name the column; with commas between cells, write decimals with a point";
            return Err(stray.fails("has no heading above it").hint(hint));
        }
        for role in [Role::Batches, Role::Release, Role::Due] {
            list.cell(row, role).map_or(Ok(()), |cell| self.set(recipe, role, cell))?;
        }
        let unit = units.position(&list.require(row, NEEDED[1])?.text);
        let time = self.times.time(list.require(row, NEEDED[2])?)?;
        Ok(Item { step: list.cell(row, Role::Step), option: (unit, time) })
    }

    fn list_preview(&self) -> Preview {
        let rows = self.recipes.products.iter().flat_map(|product| {
            product.steps.iter().zip(1..).flat_map(move |(step, number)| {
                step.options.iter().map(move |&(unit, time)| {
                    let (step, unit) = (format!("{number}"), self.recipes.units[unit].clone());
                    vec![product.name.clone(), step, unit, time.to_string()]
                })
            })
        });
        let choices =
            self.recipes.products.iter().flat_map(|it| &it.steps).any(|it| it.options.len() > 1);
        let choices =
            if choices { ", and rows of the same step are a choice of units" } else { "" };
        Preview {
            summary: format!("Each row is a step{choices}"),
            can_swap: false,
            header: ["product", "step", "unit", "time"].map(str::to_owned).to_vec(),
            rows: rows.take(PREVIEW_ROWS).collect(),
        }
    }
}

/// Numbered steps are put in order, and named ones stay as listed. Rows of one step are options.
fn steps(mut items: Vec<Item>) -> Result<Vec<Step>, Error> {
    let number = |item: &Item| item.step?.text.replace(',', ".").parse::<Decimal>().ok();
    let is_numbered = items.iter().all(|item| number(item).is_some());
    if is_numbered {
        items.sort_by_cached_key(number);
    }
    let is_same = |a: &Item, b: &Item| match is_numbered {
        true => number(a) == number(b),
        false => a.step.zip(b.step).is_some_and(|(a, b)| a.text == b.text),
    };
    let mut names = crate::formats::names::UniqueNames::default();
    let step = |rows: &[Item]| {
        let mut units = rustc_hash::FxHashSet::default();
        if let Some(cell) =
            rows.iter().find(|row| !units.insert(row.option.0)).and_then(|row| row.step)
        {
            return Err(cell.fails("lists this step on this unit a second time"));
        }
        let name = rows[0].step.filter(|_| !is_numbered).map(|cell| names.claim(&cell.text));
        Ok(Step { name, options: rows.iter().map(|row| row.option).collect() })
    };
    items.chunk_by(is_same).map(step).collect()
}
