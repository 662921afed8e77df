//! Fix-and-optimise (Helber and Sahling 2010): finds and improves points of a program by solving
//! small parts of it.

use super::attempt::Attempt;
use super::program::{Column, Freedom, Kind, Program};
use crate::search::Incumbent;

/// A program, and the scale of its time.
#[derive(Clone, Copy)]
pub struct Landscape<'a> {
    pub program: &'a Program,
    /// The last instant.
    pub end: usize,
    /// How many periods the longest work takes.
    pub reach: usize,
}

impl Landscape<'_> {
    /// Decides a few instants at a time, with fractions of firings allowed in those just after.
    ///
    /// At a dead end it goes back, further each time. `None` once that would be to the start.
    pub fn construct(self, patience: u64, incumbent: &mut Incumbent) -> Option<Vec<f64>> {
        let stride = self.reach.div_ceil(4);
        let sight = 2 * self.reach;
        let mut point = vec![0.0; self.program.columns.len()];
        let (mut decided, mut back) = (0, 0);
        while decided <= self.end {
            let (from, until) = (decided.saturating_sub(back), decided + stride);
            let seen = until + sight;
            let freedom = |column: &Column| match column.kind {
                _ if column.instant > seen => Freedom::Held,
                Kind::Firings if column.instant >= until => Freedom::Real,
                Kind::Firings if column.instant >= from => Freedom::Whole,
                Kind::Rates | Kind::Change if column.instant + stride > from => Freedom::Real,
                _ => Freedom::Held,
            };
            let part = self.program.part(&point, &freedom, &|row| row.instant <= seen);
            let found = part.and_then(|part| {
                let mut attempt = Attempt::new(part, None, 0.005);
                attempt.work(patience, incumbent);
                if attempt.point().is_none() {
                    attempt.work(4 * patience, incumbent);
                }
                attempt.point()
            });
            match found {
                Some(found) => (point, decided, back) = (found, until, 0),
                None if from == 0 || incumbent.is_over() => return None,
                None => back = (2 * back).max(stride),
            }
        }
        Some(point)
    }

    /// The best rates for the firings of a point.
    pub fn retune(self, point: &[f64], incumbent: &mut Incumbent) -> Option<Vec<f64>> {
        let freedom = |column: &Column| match column.kind {
            Kind::Firings => Freedom::Held,
            Kind::Rates | Kind::Change => Freedom::Real,
        };
        Attempt::new(self.program.part(point, &freedom, &|_| true)?, None, 0.0)
            .work(0, incumbent)
            .point()
    }

    /// Frees the firings of a stretch of time: all within a short one, or a few within a long one.
    pub fn neighbour(
        self,
        point: &[f64],
        effort: f64,
        random: &mut fastrand::Rng,
        incumbent: &mut Incumbent,
    ) -> Option<Vec<f64>> {
        let share = [1.0, 0.6, 0.35][random.u8(..3) as usize];
        let length = (self.reach as f64 * effort / share / share).ceil() as usize;
        let centre = random.u32(..=self.end as u32) as usize;
        let from = centre.saturating_sub(length / 2).min(self.end.saturating_sub(length));
        let (until, salt) = (from + length, random.u64(..));
        let is_chosen = |owner: usize| fastrand::Rng::with_seed(salt ^ owner as u64).f64() < share;
        let margin = 2 * self.reach;
        let around = from.saturating_sub(margin)..=until + self.reach + margin;
        let freedom = |column: &Column| match column.kind {
            Kind::Firings
                if (from..=until).contains(&column.instant) && is_chosen(column.owner) =>
            {
                Freedom::Near
            }
            Kind::Rates if around.contains(&column.instant) => Freedom::Real,
            Kind::Change if (*around.start()..=around.end() + 1).contains(&column.instant) => {
                Freedom::Real
            }
            _ => Freedom::Held,
        };
        let part = self.program.part(point, &freedom, &|_| true)?;
        let mut attempt = Attempt::new(part, Some(point), 0.0);
        attempt.work((60.0 * effort * effort) as u64, incumbent).point()
    }
}
