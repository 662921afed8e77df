//! A mixed-integer program over the instants of a horizon, and the smaller ones inside it.

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Sub};

use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};

use crate::net::PlaceId;

/// How far a row may be off through the noise in the values of held columns.
const NOISE: f64 = 1e-6;

/// To be made least.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    pub objective: Sum,
}

/// It is never negative.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub kind: Kind,
    /// The index of its transition.
    pub owner: usize,
    pub instant: usize,
    /// For a running total, the column of the instant before.
    pub previous: Option<usize>,
    /// The least and the most that a running total adds to that.
    pub step: (f64, f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// How often a transition has fired so far.
    Firings,
    /// The sum of a continuous transition's rates so far.
    Rates,
    /// By how much a rate rises, or falls.
    Change,
}

#[derive(Clone, Debug)]
pub struct Row {
    pub sum: Sum,
    pub least: f64,
    pub most: f64,
    /// The last one that it looks at.
    pub instant: usize,
    pub limit: Option<Limit>,
}

/// What a row stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Level(PlaceId),
    Demand(PlaceId),
    /// The `step` of a column.
    Step,
}

/// A constant plus multiples of columns.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    pub constant: f64,
    pub terms: Vec<(usize, f64)>,
}

/// What a part does with a column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Freedom {
    /// It keeps its value, or as a running total what it adds to the one before.
    Held,
    Real,
    Whole,
    /// A whole number at most 1 from its value.
    Near,
}

/// A program with some columns held, and some rows left out.
pub struct Part {
    pub problem: Problem,
    /// What the problem's objective lacks.
    pub constant: f64,
    /// Each column of the whole is a variable of the part plus an offset, or the offset alone.
    columns: Vec<(Option<usize>, f64)>,
    variables: Vec<(Variable, usize, bool)>,
}

impl Sum {
    pub fn of(column: usize) -> Self {
        Self { constant: 0.0, terms: vec![(column, 1.0)] }
    }

    pub fn at(&self, point: &[f64]) -> f64 {
        self.constant + self.terms.iter().map(|&(column, by)| by * point[column]).sum::<f64>()
    }

    /// In the variables of a part, each named once.
    fn through(&self, columns: &[(Option<usize>, f64)]) -> Self {
        let (mut constant, mut terms) = (self.constant, Vec::with_capacity(self.terms.len()));
        for &(column, by) in &self.terms {
            let (variable, offset) = columns[column];
            constant += by * offset;
            terms.extend(variable.map(|variable| (variable, by)));
        }
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|next, kept| (next.0 == kept.0).then(|| kept.1 += next.1).is_some());
        terms.retain(|term| term.1.abs() > 1e-13);
        Self { constant, terms }
    }
}

impl Program {
    pub fn add_column(&mut self, column: Column) -> usize {
        let (index, (least, most)) = (self.columns.len(), column.step);
        self.columns.push(column);
        if column.kind != Kind::Change {
            let sum = Sum::of(index) - column.previous.map(Sum::of).unwrap_or_default();
            let (instant, limit) = (column.instant, Some(Limit::Step));
            self.rows.push(Row { sum, least, most, instant, limit });
        }
        index
    }

    /// The least objective that the steps allow, with all other rows left out.
    pub fn plain_bound(&self) -> f64 {
        let mut costs = vec![0.0; self.columns.len()];
        self.objective.terms.iter().for_each(|&(column, by)| costs[column] += by);
        let mut bound = self.objective.constant;
        for (index, column) in self.columns.iter().enumerate().rev() {
            let cost = costs[index];
            column.previous.into_iter().for_each(|previous| costs[previous] += cost);
            bound += cost * if cost < -1e-12 { column.step.1 } else { column.step.0 };
        }
        bound
    }

    pub fn require(&mut self, sum: Sum, (least, most): (f64, f64), instant: usize) {
        self.rows.push(Row { sum, least, most, instant, limit: None });
    }

    /// The part around `point`, or `None` if what is held already breaks a row.
    pub fn part(
        &self,
        point: &[f64],
        freedom: &dyn Fn(&Column) -> Freedom,
        keeps: &dyn Fn(&Row) -> bool,
    ) -> Option<Part> {
        let (mut columns, mut free) = (Vec::<(Option<usize>, f64)>::new(), Vec::new());
        for (index, (column, &value)) in self.columns.iter().zip(point).enumerate() {
            columns.push(match (freedom(column), column.previous) {
                (Freedom::Held, None) => (None, value),
                (Freedom::Held, Some(previous)) => {
                    (columns[previous].0, columns[previous].1 + value - point[previous])
                }
                (freedom, _) => {
                    let reach = if freedom == Freedom::Near { 1.0 } else { f64::INFINITY };
                    let range = ((value - reach).max(0.0), value + reach);
                    free.push((index, freedom != Freedom::Real, range));
                    (Some(free.len() - 1), 0.0)
                }
            });
        }
        // Rows that differ in their constants alone become one, and those of one variable bounds.
        let mut rows: BTreeMap<Vec<(usize, u64)>, (f64, f64)> = BTreeMap::new();
        for row in self.rows.iter().filter(|row| keeps(row)) {
            let Sum { constant, terms } = row.sum.through(&columns);
            let (least, most) = (row.least - constant, row.most - constant);
            match terms[..] {
                [] => narrow(&mut (0.0, 0.0), (least, most))?,
                [(variable, by)] => {
                    let (one, other) = (least / by, most / by);
                    narrow(&mut free[variable].2, (one.min(other), one.max(other)))?;
                }
                _ => {
                    let key = terms.iter().map(|&(variable, by)| (variable, by.to_bits()));
                    narrow(rows.entry(key.collect()).or_insert((least, most)), (least, most))?;
                }
            }
        }
        let objective = self.objective.through(&columns);
        let mut costs = vec![0.0; free.len()];
        objective.terms.iter().for_each(|&(variable, cost)| costs[variable] = cost);
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let mut variables = Vec::new();
        for ((column, is_whole, (least, most)), cost) in free.into_iter().zip(costs) {
            let whole = ((least - NOISE).ceil() as i32, (most + NOISE).floor() as i32);
            let variable = match is_whole {
                true if whole.0 > whole.1 => return None,
                true => problem.add_integer_var(cost, whole),
                false => problem.add_var(cost, (least, most)),
            };
            variables.push((variable, column, is_whole));
        }
        for (terms, range) in rows {
            let terms = terms.iter().map(|&(index, by)| (variables[index].0, f64::from_bits(by)));
            add_row(&mut problem, terms.collect(), range);
        }
        Some(Part { problem, constant: objective.constant, columns, variables })
    }
}

fn narrow(range: &mut (f64, f64), (least, most): (f64, f64)) -> Option<()> {
    let (least, most) = (range.0.max(least), range.1.min(most));
    *range = (least.min(most), most);
    (least <= most + NOISE).then_some(())
}

fn add_row(problem: &mut Problem, mut terms: Vec<(Variable, f64)>, (least, most): (f64, f64)) {
    let (comparison, side) = match (least.is_finite(), most.is_finite()) {
        (false, _) => (ComparisonOp::Le, most),
        (_, false) => (ComparisonOp::Ge, least),
        _ if least == most => (ComparisonOp::Eq, most),
        _ => {
            terms.push((problem.add_var(0.0, (least, most)), -1.0));
            (ComparisonOp::Eq, 0.0)
        }
    };
    problem.add_constraint(terms, comparison, side);
}

impl Part {
    /// The point of the whole that a solution of the part stands for.
    pub fn point(&self, solution: &microlp::Solution) -> Vec<f64> {
        let value = |index: usize| match self.variables[index] {
            (variable, _, true) => solution.var_value(variable).round(),
            (variable, ..) => solution.var_value(variable),
        };
        self.columns.iter().map(|&(index, offset)| offset + index.map_or(0.0, value)).collect()
    }

    /// The whole numbers of a point, as a start for the search.
    pub fn hint(&self, point: &[f64]) -> Vec<(Variable, f64)> {
        let whole = self.variables.iter().filter(|&&(.., is_whole)| is_whole);
        whole.map(|&(variable, column, _)| (variable, point[column])).collect()
    }

    pub fn size(&self) -> usize {
        self.variables.len()
    }
}

impl From<f64> for Sum {
    fn from(constant: f64) -> Self {
        Self { constant, terms: Vec::new() }
    }
}

impl Add for Sum {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self.constant += other.constant;
        self.terms.extend(other.terms);
        self
    }
}

impl Sub for Sum {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Sum {
    type Output = Self;

    fn mul(mut self, factor: f64) -> Self {
        self.constant *= factor;
        self.terms.iter_mut().for_each(|term| term.1 *= factor);
        self
    }
}

impl std::iter::Sum for Sum {
    fn sum<I: Iterator<Item = Self>>(sums: I) -> Self {
        sums.fold(Self::default(), Add::add)
    }
}
