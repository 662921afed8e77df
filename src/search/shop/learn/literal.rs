//! Every fact has one form, "this view is at least that much".

use std::ops::{Neg, Not};

use crate::search::shop::ids::id;
use crate::search::shop::model::Time;

id! {
    /// An integer variable or its negative, so that an upper bound is a lower bound too.
    View
}

impl View {
    /// The first variable is fixed at 0.
    pub const ZERO: Self = Self(0);

    /// The same for a variable and its negative.
    pub fn variable(self) -> usize {
        self.index() / 2
    }
}

impl Neg for View {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// `view >= least`. A Boolean is a variable from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lit {
    pub view: View,
    pub least: Time,
}

impl Lit {
    pub const TRUE: Self = Self::new(View::ZERO, 0);
    pub const FALSE: Self = Self::new(View(1), 1);

    pub const fn new(view: View, least: Time) -> Self {
        Self { view, least }
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self::new(-self.view, 1 - self.least)
    }
}
