//! Finds room for new nodes, so that none lands on an old one.

use super::{Element, Sketch};
use crate::net::layout::{Occupancy, PLACE_SIZE, Rect, point};
use crate::scenario::Point;

/// A multiple of the editor's grid, with room for a label.
const STEP: f64 = 60.0;
pub const DOWN: Point = point(0.0, 1.0);
const WAYS: [Point; 4] = [DOWN, point(1.0, 0.0), point(0.0, -1.0), point(-1.0, 0.0)];

impl Sketch {
    /// `wanted` if it is free, and else a spot close to it.
    pub(super) fn free_spot(&self, wanted: Point) -> Point {
        wanted + self.shift_to_room(&[wanted], &WAYS)
    }

    /// The shortest shift along one of `ways` after which all of `spots` are free.
    pub(super) fn shift_to_room(&self, spots: &[Point], ways: &[Point]) -> Point {
        let (mut taken, room) = (Occupancy::default(), |at| Rect::around(at, PLACE_SIZE));
        let old = Element::all(&self.net).filter_map(|element| element.position(&self.net));
        old.for_each(|at| taken.occupy(room(at)));
        let mut shifts =
            (0..).flat_map(|steps| ways.iter().map(move |&way| way * (f64::from(steps) * STEP)));
        let has_room = |&shift: &Point| spots.iter().all(|&at| taken.is_free(room(at + shift)));
        shifts.find(has_room).unwrap_or_default()
    }
}
