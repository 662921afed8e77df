//! Says how a file was read, and which flags read it another way.

use itertools::Itertools;

use super::arguments::Source;
use crate::formats::import::{Answer, Imported, Preview, Unsettled};

/// Of columns with the same role side by side, so many are named.
const NAMED: usize = 8;

pub fn remarks(source: &Source, imported: &Imported, swap_is_idle: bool) -> Vec<String> {
    let Imported { warnings, choices, chosen, preview, .. } = imported;
    let mut remarks: Vec<String> = warnings.iter().map(|it| format!("warning: {it}")).collect();
    if !choices.is_empty() && source.instance.is_none() {
        remarks.push(format!(
            "warning: the file holds {} instances, and this is number {}; --instance N picks another:",
            choices.len(),
            chosen + 1
        ));
        remarks.extend(choices.iter().zip(1..=20).map(|(name, it)| format!("  {it:2}  {name}")));
    }
    remarks.extend(preview.iter().map(note));
    let is_grid = preview.as_ref().is_some_and(|preview| preview.rows_are.is_some());
    let no_grid = "the file is not a grid of times";
    for (is_idle, flag, cause) in [
        (source.instance.is_some() && choices.is_empty(), "--instance", "the file holds only one"),
        (!source.column.is_empty() && preview.is_none(), "--column", "the file is not a table"),
        (source.rows.is_some() && !is_grid, "--rows", no_grid),
        (source.swap && !is_grid, "--swap", no_grid),
        (swap_is_idle && is_grid, "--swap", "the names already say so; --rows overrules them"),
    ] {
        remarks.extend(is_idle.then(|| format!("warning: {flag} has no effect, as {cause}")));
    }
    remarks
}

/// The lines that follow the error about a table.
pub fn ways_out(table: &Unsettled) -> String {
    let hint = |Answer { words, corrections }: &Answer| {
        let rows = corrections.rows.map(|rows| format!("--rows {}", rows.name()));
        let roles =
            corrections.roles.iter().map(|(it, role)| format!("--column \"{it}={}\"", role.name()));
        format!("\n  hint: if {words}, pass {}", rows.into_iter().chain(roles).join(" "))
    };
    format!("{}\n{}", table.answers.iter().map(hint).join(""), note(&table.preview))
}

fn note(preview: &Preview) -> String {
    let turn =
        preview.rows_are.map(|it| format!(" --rows {} reads it the other way.", it.other().name()));
    let roles = preview.columns.chunk_by(|a, b| a.1 == b.1).map(|columns| {
        let titles = columns.iter().take(NAMED).map(|(title, _)| format!("{title:.40}")).join(", ");
        let more = if columns.len() > NAMED { ", …" } else { "" };
        format!("\n  {:14}{titles}{more}", columns[0].1.name())
    });
    format!(
        "note: {}{}{}\n  --column HEADING=ROLE changes a role.",
        preview.summary,
        turn.unwrap_or_default(),
        roles.take(30).join("")
    )
}
