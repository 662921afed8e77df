//! What the heading of a row or column says that it holds, in several languages.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Product,
    Unit,
    Step,
    Time,
    Batches,
    Release,
    Due,
    /// A total or a remark, which is no part of the plant.
    Aside,
}

/// Where two columns could play a role, the word listed first wins.
const WORDS: [(Role, &str); 8] = [
    (Role::Release, "release released freigabe"),
    (Role::Due, "due deadline termin échéance"),
    (
        Role::Time,
        "time duration hour minute second zeit dauer bearbeitungszeit temps durée duree tiempo duración duracion tempo durata duração tijd время 时间 時間",
    ),
    (
        Role::Product,
        "product job recipe item part produkt produkte auftrag aufträge rezept produit producto trabajo prodotto prodotti produto продукт 产品 製品",
    ),
    (
        Role::Unit,
        "unit machine equipment resource vessel station workstation processor einheit einheiten maschine maschinen anlage anlagen apparat unité unite équipement unidad unidades equipo máquina maquina macchina macchine unità unidade аппарат машина 设备 机器 装置",
    ),
    (
        Role::Step,
        "step operation op stage sequence seq position order schritt étape etape paso etapa fase шаг 工序 工程",
    ),
    (Role::Batches, "batches lots chargen lotes lotti"),
    (
        Role::Aside,
        "total sum average mean note comment remark description summe gesamt bemerkung kommentar somme totale 合计 合計",
    ),
];

const TIME_UNITS: [(&str, &str); 4] = [
    ("h", "h hr hrs hour hours std stunden heures horas"),
    ("min", "min mins minute minutes minuten minutos"),
    ("s", "s sec secs second seconds sekunden"),
    ("d", "d day days tage jours días"),
];

/// Words that may stand beside a role's word without changing what it means.
const FILLERS: &str = "name id no nr number of the date processing process proc run in per \
                       batch de du del";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Meaning {
    pub role: Role,
    /// Lower is more certain.
    pub doubt: usize,
}

fn words(heading: &str) -> Vec<String> {
    let words = heading.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.take(12).map(str::to_lowercase).collect()
}

fn meaning_of_word(word: &str) -> Option<Meaning> {
    let is_same = |known: &str| known == word || Some(known) == word.strip_suffix('s');
    WORDS.iter().find_map(|&(role, known)| {
        known.split(' ').position(is_same).map(|doubt| Meaning { role, doubt })
    })
}

/// The role of a heading that has nothing else to say: "Processing time (h)" has one, and neither
/// "Setup time" nor "Unit 3" has.
pub fn meaning(heading: &str) -> Option<Meaning> {
    let mut meanings = Vec::new();
    for word in words(heading) {
        match meaning_of_word(&word) {
            Some(meaning) => meanings.push(meaning),
            None if FILLERS.split(' ').any(|it| it == word) || time_unit(&word).is_some() => {}
            None => return None,
        }
    }
    // "Total time" is an aside, "release time" a release, and "step time" a time.
    let precedence =
        |role| WORDS.iter().position(|it| it.0 == role).filter(|_| role != Role::Aside);
    meanings.into_iter().min_by_key(|it| (precedence(it.role), it.doubt))
}

pub fn role(heading: &str) -> Option<Role> {
    meaning(heading).map(|meaning| meaning.role)
}

/// What the rows of a grid are, if its corner cell says so: "Unit", or "Job \ Machine".
pub fn rows_by_corner(corner: &str) -> Option<Role> {
    let first = corner.split(['\\', '/', '|']).next().unwrap_or_default();
    match role(first) {
        Some(Role::Product | Role::Batches) => Some(Role::Product),
        Some(Role::Step) if first.to_lowercase().contains("order") => Some(Role::Product),
        Some(Role::Unit | Role::Step) => Some(Role::Unit),
        _ => None,
    }
}

pub fn time_unit(word: &str) -> Option<&'static str> {
    let word = word.trim().trim_end_matches('.').to_lowercase();
    TIME_UNITS.iter().find(|(_, known)| known.split(' ').any(|it| it == word)).map(|it| it.0)
}

/// Splits "mixer (min)" into the name and the time unit.
pub fn without_time_unit(heading: &str) -> (&str, Option<&'static str>) {
    let bracketed = heading.strip_suffix([')', ']']).and_then(|it| it.rsplit_once(['(', '[']));
    // "(D)" tells two vessels apart, and "(d)" means days.
    let bracketed = bracketed.filter(|(_, inside)| !["D", "S"].contains(inside));
    match bracketed.map(|(name, inside)| (name.trim_end(), time_unit(inside))) {
        Some((name, Some(unit))) if !name.is_empty() => (name, Some(unit)),
        _ => (heading, None),
    }
}

/// The time unit anywhere in a heading such as "time in minutes" or "duration_h".
pub fn mentioned_time_unit(heading: &str) -> Option<&'static str> {
    words(heading).iter().find_map(|word| time_unit(word))
}
