//! Points, rectangles, and a grid that finds what a rectangle overlaps.

use std::ops::{Add, Mul, Sub};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::scenario::Point;

pub const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

impl Point {
    pub fn length(self) -> f64 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    /// Of length 1. Rightwards if there is no direction to keep.
    pub fn direction(self) -> Self {
        let length = self.length();
        if length > 1e-9 { self * length.recip() } else { point(1.0, 0.0) }
    }

    /// A quarter turn anticlockwise, as seen on the screen.
    pub fn turned(self) -> Self {
        point(self.y, -self.x)
    }

    pub fn towards(self, other: Self, fraction: f64) -> Self {
        self + (other - self) * fraction
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    pub const ALL: Self = Self::new(f64::MIN, f64::MIN, f64::MAX, f64::MAX);

    pub const fn new(left: f64, top: f64, right: f64, bottom: f64) -> Self {
        Self { min: point(left, top), max: point(right, bottom) }
    }

    pub fn around(centre: Point, size: Point) -> Self {
        Self { min: centre - size * 0.5, max: centre + size * 0.5 }
    }

    pub fn spanning(points: impl IntoIterator<Item = Point>) -> Self {
        Self::covering(points.into_iter().map(|at| Self { min: at, max: at }))
    }

    pub fn covering(rects: impl IntoIterator<Item = Self>) -> Self {
        let union = |a: Self, b: Self| Self {
            min: point(a.min.x.min(b.min.x), a.min.y.min(b.min.y)),
            max: point(a.max.x.max(b.max.x), a.max.y.max(b.max.y)),
        };
        rects.into_iter().reduce(union).unwrap_or_default()
    }

    pub fn size(self) -> Point {
        self.max - self.min
    }

    pub fn centre(self) -> Point {
        self.min.towards(self.max, 0.5)
    }

    pub fn grown(self, margin: f64) -> Self {
        Self { min: self.min - point(margin, margin), max: self.max + point(margin, margin) }
    }

    pub fn contains(self, at: Point) -> bool {
        (self.min.x..=self.max.x).contains(&at.x) && (self.min.y..=self.max.y).contains(&at.y)
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.min.x < other.max.x
            && other.min.x < self.max.x
            && self.min.y < other.max.y
            && other.min.y < self.max.y
    }
}

/// Small rectangles, filed by where they are.
#[derive(Default)]
pub struct Occupancy {
    cells: FxHashMap<(i32, i32), Vec<Rect>>,
}

impl Occupancy {
    const CELL: f64 = 64.0;
    /// A cell this crowded is as good as covered, and a pile of nodes must not take square time.
    const CROWD: usize = 48;

    pub fn occupy(&mut self, rect: Rect) {
        for cell in Self::cells_of(rect) {
            let rects = self.cells.entry(cell).or_default();
            if rects.len() < Self::CROWD {
                rects.push(rect);
            }
        }
    }

    pub fn overlapping(&self, rect: Rect) -> impl Iterator<Item = Rect> {
        let near = Self::cells_of(rect).filter_map(|cell| self.cells.get(&cell)).flatten();
        near.copied().filter(move |other| other.overlaps(rect))
    }

    pub fn is_free(&self, rect: Rect) -> bool {
        let crowded = |cell| self.cells.get(&cell).is_some_and(|rects| rects.len() == Self::CROWD);
        self.overlapping(rect).next().is_none() && !Self::cells_of(rect).any(crowded)
    }

    fn cells_of(rect: Rect) -> impl Iterator<Item = (i32, i32)> {
        let span = |from: f64, to: f64| {
            (from / Self::CELL).floor() as i32..=(to / Self::CELL).floor() as i32
        };
        span(rect.min.x, rect.max.x)
            .flat_map(move |x| span(rect.min.y, rect.max.y).map(move |y| (x, y)))
    }
}
