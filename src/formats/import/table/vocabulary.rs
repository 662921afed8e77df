//! What the words of a heading or a name suggest. That is evidence, which the cells may outweigh.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::spellings::without_accents;
use super::time_units::time_unit;

/// Where a text has words of several meanings, the first holds: "release time" is a release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Total,
    Release,
    Start,
    Due,
    /// Something that a product has, but a plant has no use for.
    Other,
    Batches,
    Weight,
    Time,
    Unit,
    Step,
    Route,
    Order,
    Batch,
    Product,
    /// A kind of unit, or what one does.
    Equipment,
    Name,
    Note,
    Count,
    /// What a row tells of each unit, where it is no product.
    Resources,
    Filler,
}

use Meaning::*;

const MEANINGS: [Meaning; 20] = [
    Total, Release, Start, Due, Other, Batches, Weight, Time, Unit, Step, Route, Order, Batch,
    Product, Equipment, Name, Note, Count, Resources, Filler,
];

/// How words for tools and for doing things end, in several languages.
const AGENTS: [&str; 12] =
    ["er", "or", "eur", "euse", "ing", "ung", "tion", "cion", "tore", "dora", "ado", "age"];

/// How words for qualities end, without their accents.
const QUALITIES: &str =
    "ity ness ency keit heit heid idad idade osc nost vost seg sag yys uus ость τητα";

const ORDINALS: &str = "first second third fourth fifth sixth seventh eighth ninth tenth";

/// With a bit for each meaning.
#[derive(Default)]
struct Vocabulary {
    whole: FxHashMap<String, u32>,
    starred: Vec<(String, u32)>,
}

static VOCABULARY: LazyLock<Vocabulary> = LazyLock::new(|| {
    let (mut vocabulary, mut bit) = (Vocabulary::default(), 0);
    let lines = include_str!("vocabulary.txt").lines().filter(|line| !line.starts_with('#'));
    for word in lines.flat_map(str::split_whitespace).map(without_accents) {
        if let Some(name) = word.strip_prefix('[').and_then(|it| it.strip_suffix(']')) {
            let is_named = |meaning: &Meaning| format!("{meaning:?}").eq_ignore_ascii_case(name);
            bit = MEANINGS.into_iter().find(is_named).map_or(0, Meaning::bit);
        } else if word.contains('*') {
            vocabulary.starred.push((word, bit));
        } else {
            *vocabulary.whole.entry(word).or_default() |= bit;
        }
    }
    vocabulary
});

/// A heading or a name, as far as it is understood.
#[derive(Clone, Debug, Default)]
pub struct Phrase {
    pub meaning: Option<Meaning>,
    /// It has no word that is unknown, and no number: "Run time (h)", but not "Unit 3".
    pub is_plain: bool,
    /// Its words without its number, which the members of a series such as M1, M2 share.
    pub stem: String,
    pub number: Option<u64>,
    /// Its last word, if that is a kind of unit.
    pub equipment: Option<String>,
    meanings: u32,
}

impl Meaning {
    fn bit(self) -> u32 {
        1 << self as u32
    }
}

impl Phrase {
    pub fn new(text: &str) -> Self {
        // A corner such as "Job \ Machine" speaks of the rows first.
        let first = text.split_once(['\\', '/', '|']).map(|(first, _)| Self::new(first));
        if let Some(first) = first.filter(|first| first.meaning.is_some()) {
            return first;
        }
        let mut phrase = Self { is_plain: true, ..Self::default() };
        let (mut names_time_unit, mut whole) = (false, String::new());
        let words = words(text);
        let ends_in_a_letter = text
            .rsplit_once(' ')
            .is_some_and(|(_, it)| it.len() == 1 && it.starts_with(char::is_uppercase));
        for (position, word) in words.iter().enumerate() {
            // "Second machine" and "Machine B" are numbered as "Machine 2" is.
            let ordinal = ORDINALS.split(' ').zip(1..).find(|it| it.0 == word).map(|it| it.1);
            let letter = word.chars().next().and_then(|it| it.to_digit(36)?.checked_sub(9));
            let ordinal = ordinal.filter(|_| position == 0 && words.len() > 1);
            let letter = letter.filter(|_| ends_in_a_letter && position + 1 == words.len());
            if let Some(number) = word.parse().ok().or(ordinal).or(letter.map(u64::from)) {
                (phrase.number, phrase.is_plain) = (Some(number), false);
                continue;
            }
            let (meanings, is_time_unit) = (look_up(word), time_unit(word).is_some());
            names_time_unit |= is_time_unit && word.len() > 1;
            phrase.meanings |= meanings;
            phrase.is_plain &= meanings != 0 || is_time_unit;
            phrase.stem += word;
            if !is_time_unit {
                phrase.equipment = (meanings & Equipment.bit() != 0).then(|| word.clone());
            }
            whole += if is_time_unit && position > 1 { "" } else { word };
        }
        // "d_j" and "not before" mean something only as a whole.
        if let Some(&meanings) = VOCABULARY.whole.get(&whole).filter(|_| phrase.number.is_none()) {
            (phrase.meanings, phrase.is_plain) = (phrase.meanings | meanings, true);
        }
        phrase.meaning = MEANINGS[..Count as usize].iter().copied().find(|&it| phrase.says(it));
        // "Hours" and "machine hours" are times, where "mixer (min)" is still a unit.
        let is_vague = matches!(phrase.meaning, None | Some(Unit | Step | Batch));
        if names_time_unit && phrase.is_plain && is_vague {
            phrase.meaning = Some(Time);
        }
        phrase
    }

    pub fn meaning(meaning: Meaning) -> Self {
        Self { meaning: Some(meaning), is_plain: true, meanings: meaning.bit(), ..Self::default() }
    }

    pub fn says(&self, meaning: Meaning) -> bool {
        self.meanings & meaning.bit() != 0
    }

    pub fn is(&self, meanings: &[Meaning]) -> bool {
        self.meaning.is_some_and(|meaning| meanings.contains(&meaning))
    }

    /// Whether it can head the names of a grid.
    pub fn is_corner(&self) -> bool {
        self.is_plain && self.is(&[Product, Order, Batch, Batches, Unit, Step, Name])
    }

    /// "Dryer", "drying time", "Machine 2" or "M2".
    pub fn names_a_unit(&self) -> bool {
        self.says(Equipment) && self.is(&[Equipment, Time, Unit, Step, Batch, Product])
            || self.is(&[Unit]) && !self.is_plain
            || self.is_in_series(&["m", "u", "r", "ws"])
    }

    /// "Stage 2" or "O2".
    pub fn names_a_step(&self) -> bool {
        self.is(&[Step]) && !self.is_plain || self.is_in_series(&["o", "s"])
    }

    /// "Product A" or "J2".
    pub fn names_a_product(&self) -> bool {
        self.is(&[Product, Order, Batch]) && !self.is_plain || self.is_in_series(&["j", "p"])
    }

    /// A word that is not known, but ends as "kneader" and "kneading" do.
    pub fn sounds_like_a_unit(&self) -> bool {
        self.meaning.is_none()
            && self.stem.len() > 4
            && AGENTS.iter().any(|ending| self.stem.ends_with(ending))
    }

    /// A word that is not known, but ends as "trays" and "viscosity" do.
    pub fn sounds_like_a_property(&self) -> bool {
        let ends_in = |endings: &str| endings.split(' ').any(|it| self.stem.ends_with(it));
        let is_plural = ends_in("s") && !ends_in("ss us is as");
        self.meaning.is_none() && self.stem.len() > 3 && (is_plural || ends_in(QUALITIES))
    }

    /// "3" or "C".
    pub fn is_label(&self) -> bool {
        self.stem.len() + usize::from(self.number.is_some()) == 1
    }

    /// "Available hours" or "Number of machines".
    pub fn describes_units(&self) -> bool {
        self.is_plain && (self.says(Resources) || self.says(Unit) && self.says(Count))
    }

    /// "Kneader" or "K2", where "knead" is rather a step.
    pub fn names_a_thing(&self) -> bool {
        self.number.is_some() || self.stem.ends_with("er") || self.stem.ends_with("or")
    }

    fn is_in_series(&self, stems: &[&str]) -> bool {
        self.number.is_some() && stems.contains(&self.stem.as_str())
    }
}

fn look_up(word: &str) -> u32 {
    let Vocabulary { whole, starred } = &*VOCABULARY;
    let matches = |(pattern, _): &&(String, u32)| {
        let core = pattern.trim_matches('*');
        match (pattern.starts_with('*'), pattern.ends_with('*')) {
            (true, true) => word.contains(core),
            (true, false) => word.ends_with(core),
            _ => word.starts_with(core),
        }
    };
    match whole.get(word).or_else(|| whole.get(word.strip_suffix('s').filter(|it| it.len() > 1)?)) {
        Some(&meanings) => meanings,
        None if word.len() < 3 => 0,
        None => starred.iter().filter(matches).fold(0, |all, (_, bit)| all | bit),
    }
}

/// In lower case and without accents. "JobID2" has three.
pub fn words(text: &str) -> Vec<String> {
    let letters: Vec<char> = text.chars().take(100).collect();
    let is_joined = |a: &char, b: &char| {
        let changes_kind = a.is_numeric() != b.is_numeric();
        !(changes_kind || a.is_lowercase() && b.is_uppercase())
    };
    let pieces = letters.chunk_by(is_joined).map(|it| without_accents(&String::from_iter(it)));
    let spaced = pieces.collect::<Vec<_>>().join(" ");
    let words = spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_owned).collect()
}
