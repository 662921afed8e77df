//! Every fact has one form, "this signed variable is at least that much".

use std::ops::{Add, Neg, Not};

use crate::intervals::Time;
use crate::intervals::id;

id! {
    /// An integer variable or its negative, so that an upper bound is a lower bound too.
    Var
}

impl Var {
    /// The first variable is fixed at 0.
    pub const ZERO: Self = Self(0);

    /// The same for a variable and its negative.
    pub fn variable(self) -> usize {
        self.index() / 2
    }

    pub fn sign(self) -> Time {
        1 - 2 * (self.0 & 1) as Time
    }
}

impl Neg for Var {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// `var >= least`. A Boolean is a variable from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lit {
    pub var: Var,
    pub least: Time,
}

impl Lit {
    pub const TRUE: Self = Self::new(Var::ZERO, 0);
    pub const FALSE: Self = Self::new(Var(1), 1);

    pub const fn new(var: Var, least: Time) -> Self {
        Self { var, least }
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self::new(-self.var, 1 - self.least)
    }
}

/// A point in time: a variable and a fixed time after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    pub var: Var,
    pub offset: Time,
}

impl Point {
    pub const fn fixed(time: Time) -> Self {
        Self { var: Var::ZERO, offset: time }
    }

    pub fn at_least(self, time: Time) -> Lit {
        Lit::new(self.var, time - self.offset)
    }

    pub fn at_most(self, time: Time) -> Lit {
        (-self).at_least(-time)
    }
}

impl Add<Time> for Point {
    type Output = Self;

    fn add(self, time: Time) -> Self {
        Self { offset: self.offset + time, ..self }
    }
}

impl Neg for Point {
    type Output = Self;

    fn neg(self) -> Self {
        Self { var: -self.var, offset: -self.offset }
    }
}

/// If `present` holds, it lasts from `start` to `end`, which other constraints keep at least
/// `duration` apart.
#[derive(Clone, Copy, Debug)]
pub struct Interval {
    pub start: Point,
    pub end: Point,
    pub duration: Time,
    pub present: Lit,
}

impl Interval {
    /// The same with time running backwards.
    pub fn mirrored(self) -> Self {
        Self { start: -self.end, end: -self.start, ..self }
    }

    /// Each bound that can narrow its window.
    pub fn bounds(self) -> [Var; 5] {
        [self.start.var, -self.start.var, self.end.var, -self.end.var, self.present.var]
    }
}
