//! The colours of a picture. The page's style sheet is their only source.

use serde::{Deserialize, Serialize};

use std::fmt;

const STYLE_SHEET: &str = include_str!("../../../style/theme.css");

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Colour(pub [u8; 3]);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Theme {
    pub ink: Colour,
    pub muted: Colour,
    pub paper: Colour,
    pub panel: Colour,
    pub line: Colour,
    pub accent: Colour,
    pub good: Colour,
    loads: [Colour; 8],
}

impl Colour {
    const WHITE: Self = Self([255; 3]);
    const BLACK: Self = Self([10, 13, 18]);

    fn parse(text: &str) -> Option<Self> {
        let digits = text.trim().strip_prefix('#').filter(|digits| digits.len() == 6)?;
        let [_, rgb @ ..] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
        Some(Self(rgb))
    }

    pub fn towards(self, other: Self, fraction: f64) -> Self {
        Self(std::array::from_fn(|channel| {
            let (from, to) = (f64::from(self.0[channel]), f64::from(other.0[channel]));
            (from + (to - from) * fraction).round() as u8
        }))
    }

    /// Black or white, whichever reads better on this colour.
    pub fn contrast(self) -> Self {
        let [red, green, blue] = self.0.map(|channel| (f64::from(channel) / 255.0).powf(2.2));
        let luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
        if luminance > 0.19 { Self::BLACK } else { Self::WHITE }
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

impl Theme {
    /// From the values of CSS variables. Where `value` has none, the light theme's holds.
    pub fn from_variables(value: impl Fn(&str) -> Option<String>) -> Self {
        let colour = |name: &str| {
            let parsed = |text: Option<String>| Colour::parse(&text?);
            parsed(value(name)).or_else(|| parsed(declared(STYLE_SHEET, name))).unwrap_or_default()
        };
        Self {
            ink: colour("--ink"),
            muted: colour("--muted"),
            paper: colour("--paper"),
            panel: colour("--panel"),
            line: colour("--line"),
            accent: colour("--accent"),
            good: colour("--good"),
            loads: std::array::from_fn(|index| colour(&format!("--load-{index}"))),
        }
    }

    pub fn light() -> Self {
        Self::from_variables(|_| None)
    }

    pub fn dark() -> Self {
        Self::from_variables(|name| declared(STYLE_SHEET.split_once("scheme: dark")?.1, name))
    }

    /// The colour of a product or task. After eight the palette comes again, lighter or darker.
    pub fn load(&self, number: usize) -> Colour {
        let base = self.loads[number % self.loads.len()];
        match number / self.loads.len() % 4 {
            0 => base,
            1 => base.towards(Colour::WHITE, 0.45),
            2 => base.towards(Colour::BLACK, 0.35),
            _ => base.towards(self.loads[(number + 3) % self.loads.len()], 0.4),
        }
    }

    /// A colour let down with the paper's, so that only `strength` of it is left.
    pub fn tint(&self, colour: Colour, strength: f64) -> Colour {
        self.paper.towards(colour, strength)
    }
}

/// The first value that a style sheet gives to a variable.
fn declared(sheet: &str, name: &str) -> Option<String> {
    Some(sheet.split_once(&format!("{name}:"))?.1.split_once(';')?.0.to_owned())
}
