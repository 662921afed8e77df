//! Units of time, and the other measures that a heading may name.

use super::sheet::narrow;
use super::vocabulary::words;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct TimeUnit {
    pub seconds: i64,
    pub name: &'static str,
}

const TIME_UNITS: [(i64, &str, &str); 4] = [
    (1, "s", "s sec secs second seconds sek sekunden secondes seg segundos secondi сек 秒"),
    (
        60,
        "min",
        "m mn min mins minute minutes minuten minutos minuti minuter minuty dk мин 分 分钟",
    ),
    (
        3600,
        "h",
        "h hr hrs hour hours std stunde stunden heure heures hora horas ore uur godz ч 小时",
    ),
    (86400, "d", "d day days tag tage jour jours día días dia dias giorni dagen дн 天"),
];

const OTHER_MEASURES: &str =
    "kg g t lb lbs l ml hl gal m3 m³ pcs pc ea stk % € $ £ ¥ eur usd °c bar";

fn unbracketed(text: &str) -> &str {
    text.trim_matches(['(', ')', '[', ']', ' ', '.'])
}

pub fn time_unit(text: &str) -> Option<TimeUnit> {
    let word = unbracketed(text);
    // "D" tells two vessels apart, and "d" means days.
    let word = (word.len() < 20 && !["D", "M", "S"].contains(&word))
        .then(|| String::from_iter(word.chars().map(narrow)).to_lowercase())?;
    let known = TIME_UNITS.iter().find(|(.., known)| known.split(' ').any(|it| it == word));
    known.map(|&(seconds, name, _)| TimeUnit { seconds, name })
}

/// Such as "kg", "(€)" or "€/kg".
pub fn is_other_measure(text: &str) -> bool {
    let first = unbracketed(text).split('/').next().unwrap_or_default();
    let is_letter = first.len() == 1 && first.starts_with(char::is_uppercase);
    !is_letter && OTHER_MEASURES.split(' ').any(|known| known == first.to_lowercase())
}

/// Splits "mixer (min)" into the name and what stands in its brackets.
pub fn split_brackets(heading: &str) -> Option<(&str, &str)> {
    let (name, inside) = heading.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
    Some((name.trim_end(), inside)).filter(|(name, _)| !name.is_empty())
}

/// A unit's name, and the time unit in brackets after it.
pub fn without_time_unit(heading: &str) -> (&str, Option<TimeUnit>) {
    let split = split_brackets(heading).and_then(|(name, it)| Some((name, Some(time_unit(it)?))));
    split.unwrap_or((heading, None))
}

/// The time unit anywhere in a heading such as "time in minutes" or "duration_h".
pub fn mentioned_time_unit(heading: &str) -> Option<TimeUnit> {
    let words = words(heading);
    // "Min time" is the least one, and "second time" follows the first.
    let skipped =
        usize::from(words.len() > 1 && (words[0].len() <= "min".len() || words[0] == "second"));
    let words = words[skipped..].iter().filter(|word| *word != "m");
    without_time_unit(heading).1.or_else(|| words.rev().find_map(|word| time_unit(word)))
}
