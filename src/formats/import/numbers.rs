//! Lines of numbers between blanks, as benchmark files have them.

use crate::formats::cited;
use crate::scenario::{Error, limits};
use crate::time::{Decimal, NumberError, Ticks};

/// A line that is neither empty nor a `#` comment.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    number: usize,
    pub text: &'a str,
}

#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    line: Line<'a>,
    pub text: &'a str,
}

pub fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let line = |(text, number)| Line { number, text: str::split(text, '#').next().unwrap_or(text) };
    text.lines().zip(1..).map(line).filter(|line| !line.text.trim().is_empty())
}

impl<'a> Line<'a> {
    pub fn words(self) -> impl Iterator<Item = Word<'a>> {
        self.text.split_whitespace().map(move |text| Word { line: self, text })
    }

    pub fn len(self) -> usize {
        self.words().count()
    }

    pub fn is_all_numbers(self) -> bool {
        self.words().all(Word::is_number)
    }

    pub fn error(self, message: String) -> Error {
        Error { position: Some((self.number, 1)), ..Error::new(message) }
    }
}

impl Word<'_> {
    pub fn is_number(self) -> bool {
        self.number() != Err(NumberError::Malformed)
    }

    /// A comma is a decimal one, unless it may as well separate thousands.
    fn number(self) -> Result<Decimal, NumberError> {
        match self.text.split_once(',') {
            Some((whole, part)) if ![0, 3].contains(&part.len()) => {
                format!("{whole}.{part}").parse()
            }
            _ => self.text.parse(),
        }
    }

    /// A whole number from `least` to `most`. `what` names it in an error.
    pub fn whole(self, what: &str, least: i64, most: i64) -> Result<i64, Error> {
        let number = self.text.parse().ok().or_else(|| {
            let number = self.text.parse::<Decimal>().ok()?;
            Some(number.in_steps_of(Decimal::ONE)).filter(|&whole| Decimal::whole(whole) == number)
        });
        number.filter(|number| (least..=most).contains(number)).ok_or_else(|| {
            let found = cited(self.text);
            self.error(format!("{what} must be a whole number from {least} to {most}, not {found}"))
        })
    }

    /// A whole number from 1 to the limit on operations.
    pub fn count(self, what: &str) -> Result<usize, Error> {
        self.whole(what, 1, limits::OPERATIONS.into()).map(|count| count as usize)
    }

    pub fn time(self) -> Result<Ticks, Error> {
        let time = self.number().map_err(|error| error.to_string()).and_then(within_limits);
        time.map_err(|cause| self.error(format!("the time {} {cause}", cited(self.text))))
    }

    pub fn error(self, message: String) -> Error {
        let offset = self.text.as_ptr().addr() - self.line.text.as_ptr().addr();
        let column = self.line.text[..offset].chars().count() + 1;
        Error { position: Some((self.line.number, column)), ..Error::new(message) }
    }
}

/// The time, or words that read on from it and say what is wrong.
pub fn within_limits(time: Ticks) -> Result<Ticks, String> {
    match time {
        _ if time < Ticks::ZERO => Err("is negative".to_owned()),
        _ if time > limits::NUMBER => Err(format!("is above the limit of {}", limits::NUMBER)),
        _ => Ok(time),
    }
}
