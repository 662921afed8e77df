//! A timed net as two files of integers with a column for each place. `NAME_matrix` has a row for
//! each transition; `NAME_init` has the initial marking, the delays and the goal marking.

use super::numbers::{Line, lines};
use super::{File, Format, Imported, Refusal, check_size, text_of};
use crate::formats::toml::{Heading, drawn_text};
use crate::formats::{cited, counted};
use crate::scenario::{DrawnNet, DrawnPlace, DrawnTransition, Error, Want, limits};

const HALVES: [&str; 2] = ["_matrix", "_init"];

/// The name of the file that belongs with this one, if it is named like half of a pair.
pub fn companion(name: &str) -> Option<String> {
    let stem = File { name, bytes: &[] }.stem();
    let half = HALVES.iter().position(|half| stem.to_ascii_lowercase().ends_with(half))?;
    let written = &stem[stem.len() - HALVES[half].len()..];
    let (before, after) = name.rsplit_once(written)?;
    let other = HALVES[1 - half];
    let is_upper = written == written.to_ascii_uppercase();
    Some(
        [before, &if is_upper { other.to_ascii_uppercase() } else { other.into() }, after].concat(),
    )
}

/// What to say if `text` is half of a pair.
pub fn lone_half(file: File, text: &str) -> Option<Error> {
    let width = lines(text).next()?.len();
    if !lines(text).all(|line| line.len() == width && line.is_all_numbers()) {
        return None;
    }
    let other = match companion(file.name) {
        Some(name) => cited(name.rsplit(['/', '\\']).next().unwrap_or_default()),
        None if is_matrix(text) => "its _init file".to_owned(),
        None => return None,
    };
    let error = Error::new(format!("this is half of a net, and needs {other} too"));
    Some(error.hint("keep both files in one folder, and in the page open them together"))
}

pub fn not_a_pair() -> Error {
    Error::new("open one file at a time")
        .hint("only the _matrix and _init files of a net are opened together")
}

pub fn read(first: File, second: File) -> Result<Imported, Refusal> {
    let text = |file| check_size(file).and_then(|()| text_of(file.bytes));
    let [first, second] = [first, second].map(|file| match text(file) {
        Ok(text) => Ok((file, text)),
        Err(error) => Err(file.refusal(error)),
    });
    let mut halves = [first?, second?];
    halves.sort_by_key(|(_, text)| !is_matrix(text));
    let [(matrix_file, matrix), (init_file, init)] = halves;
    if !is_matrix(&matrix) || is_matrix(&init) && companion(init_file.name).is_none() {
        return Err(matrix_file.refusal(not_a_pair()));
    }
    let mut net = read_places(&init).map_err(|error| init_file.refusal(error))?;
    let transitions =
        lines(&matrix).zip(1..).map(|(row, it)| transition(row, it, net.places.len()));
    net.transitions =
        transitions.collect::<Result<_, _>>().map_err(|it| matrix_file.refusal(it))?;
    let stem = matrix_file.stem();
    let heading = Heading::named(stem.strip_suffix(HALVES[0]).unwrap_or(stem));
    Ok(Imported::new(Format::Matrix, drawn_text(&heading, &net)))
}

/// Only a matrix has negative entries: its input arcs.
fn is_matrix(text: &str) -> bool {
    let is_negative = |word: &str| word.parse::<i64>().is_ok_and(|number| number < 0);
    lines(text).next().is_some_and(Line::is_all_numbers)
        && lines(text).flat_map(Line::words).any(|word| is_negative(word.text))
}

fn read_places(text: &str) -> Result<DrawnNet, Error> {
    let rows: Vec<Line> = lines(text).collect();
    let [initial, delays, goal] = rows[..] else {
        let message = format!("an _init file has 3 lines, but this has {}", rows.len());
        return Err(
            Error::new(message).hint("they are the initial marking, the delays and the goal")
        );
    };
    check_width(delays, initial.len())?;
    check_width(goal, initial.len())?;
    let (mut net, mut wants) = (DrawnNet::default(), Vec::new());
    for (place, ((tokens, delay), wanted)) in
        initial.words().zip(delays.words()).zip(goal.words()).enumerate()
    {
        check_nodes(place)?;
        let [tokens, wanted] =
            [tokens, wanted].map(|word| word.whole("a marking", 0, limits::TOKENS.into()));
        let (name, tokens, delay) = (format!("p{}", place + 1), tokens? as u32, delay.time()?);
        net.places.push(DrawnPlace { name, tokens, delay, ..DrawnPlace::default() });
        wants.push((place, Want::Exactly(wanted? as u32)));
    }
    net.goals.push(wants);
    Ok(net)
}

fn transition(row: Line, number: usize, places: usize) -> Result<DrawnTransition, Error> {
    check_width(row, places)?;
    check_nodes(places + number)?;
    let mut transition = DrawnTransition { name: format!("t{number}"), ..Default::default() };
    let most = i64::from(limits::TOKENS);
    for (place, word) in row.words().enumerate() {
        match word.whole("an arc's weight", -most, most)? {
            0 => {}
            weight @ 1.. => transition.to.push((place, weight as u32)),
            weight => transition.from.push((place, -weight as u32)),
        }
    }
    Ok(transition)
}

fn check_width(row: Line, places: usize) -> Result<(), Error> {
    if row.len() != places {
        let (found, places) = (counted(row.len(), "number"), counted(places, "place"));
        return Err(
            row.error(format!("the line has {found}, but the initial marking has {places}"))
        );
    }
    Ok(())
}

pub fn check_nodes(nodes: usize) -> Result<(), Error> {
    if nodes > limits::NODES {
        let limit = limits::NODES;
        return Err(Error::new(format!("the net has more than the limit of {limit} nodes")));
    }
    Ok(())
}
