//! Splits CSV, TSV and pasted cells, with whichever separator they have.

use std::cmp::Reverse;

use super::header::has_corner;
use super::sheet::{Cell, Kind, Sheet};
use super::times::is_number;
use crate::scenario::Error;

/// On a tie the first wins, since a comma may as well be a decimal mark.
const SEPARATORS: [u8; 4] = *b"\t;,|";
/// How much of the text decides on the separator.
const SAMPLE_BYTES: usize = 1 << 16;

pub fn read(text: &str) -> Result<Sheet, Error> {
    // Excel's own way to name the separator.
    let first = text.lines().next().unwrap_or_default().trim_matches('"').to_ascii_lowercase();
    if let Some(&[separator]) = first.strip_prefix("sep=").map(str::as_bytes) {
        let mut sheet = split(text, separator)?;
        sheet.rows.retain(|row| row[0].row > 1);
        return Ok(sheet);
    }
    let end = (SAMPLE_BYTES..text.len()).find(|&end| text.is_char_boundary(end));
    let fit = |separator: u8| {
        let sample = &text[..end.unwrap_or(text.len())];
        // A quote that is left open must not hide the separator.
        let unquoted = |_| split(&sample.replace('"', ""), separator);
        let rows = split(sample, separator).or_else(unquoted).unwrap_or_default().rows;
        let rows: Vec<_> =
            rows.iter().filter(|row| row.iter().any(|cell| cell.column > 1)).collect();
        // Lists of numbers within cells must not outweigh a separator that the header has too.
        let mut lines = sample.lines().filter(|line| !line.trim().is_empty());
        let is_in_all = rows.len() > 1 && lines.all(|line| line.contains(char::from(separator)));
        let numbers = rows.iter().copied().flatten().filter(|cell| is_number(cell)).count();
        (is_in_all, numbers, rows.len())
    };
    let fits = SEPARATORS.map(|separator| (fit(separator), separator));
    match fits.into_iter().min_by_key(|&(fit, _)| Reverse(fit)) {
        Some(((_, numbers, rows), separator)) if numbers > 0 || rows > 1 => split(text, separator),
        Some(((.., 1), separator)) if text.trim().lines().count() == 1 => split(text, separator),
        _ => split_at_blanks(text),
    }
}

fn split(text: &str, separator: u8) -> Result<Sheet, Error> {
    let mut sheet = Sheet::default();
    sheet.has_semicolons = separator == b';';
    let text = without_blanks_before_quotes(text, separator.into());
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator);
    for record in builder.from_reader(text.as_bytes()).records() {
        let record =
            record.map_err(|error| Error::new(format!("this is not valid CSV: {error}")))?;
        let (offset, line) = record.position().map_or((0, 1), |at| (at.byte(), at.line()));
        // A record's position is that of any empty lines before it.
        let rest = text.get(offset as usize..).unwrap_or_default();
        let row = line as usize + rest.bytes().take_while(|&byte| byte == b'\n').count();
        let mut at = 1;
        for (field, column) in record.iter().zip(1..) {
            let bold = field.trim().strip_prefix("**").and_then(|it| it.strip_suffix("**"));
            let text = bold.filter(|_| separator == b'|').unwrap_or(field).to_owned();
            let cell = Cell::new(row, column, text, Kind::Typed(at));
            if field.contains('\n')
                && field.contains(char::from(separator))
                && rest.ends_with(field)
            {
                return Err(
                    cell.error(format!("the quote in cell {} is never closed", cell.address()))
                );
            }
            sheet.push(cell)?;
            at += field.chars().count() + 1;
        }
    }
    // Markdown rules off its header with dashes.
    sheet.rows.retain(|row| !row.iter().all(Cell::is_void));
    Ok(sheet)
}

/// People type `a, "b, c"`, where CSV wants the quote right after the separator.
fn without_blanks_before_quotes(text: &str, separator: char) -> String {
    let mut tidy = String::with_capacity(text.len());
    for (index, piece) in text.split_inclusive('"').enumerate() {
        let opening = piece.strip_suffix('"').filter(|_| index % 2 == 0);
        match opening
            .map(|it| it.trim_end_matches(' '))
            .filter(|it| it.ends_with([separator, '\n']))
        {
            Some(before) => tidy.extend([before, "\""]),
            None => tidy.push_str(piece),
        }
    }
    tidy
}

/// Columns lined up with blanks, as they come out of a PDF.
fn split_at_blanks(text: &str) -> Result<Sheet, Error> {
    let mut sheet = words(text)?;
    let usual = sheet.rows.last().map_or(0, Vec::len);
    // An empty cell cannot be seen here, so only a full table is safe to read.
    let is_data = |row: &[Cell]| {
        let numbers = row[1..].iter().filter(|cell| is_number(cell) || cell.is_void()).count();
        numbers > 0
            && (numbers + 1 == row.len()
                || row.len() <= 5 && is_number(&row[row.len() - 1]) && row.len() == usual)
    };
    let widths = sheet.rows.iter().filter(|row| is_data(row));
    let widths: Vec<usize> = widths.map(Vec::len).collect();
    if widths.len() < 2 || widths.iter().any(|&width| width != widths[0]) {
        sheet.rows.clear();
    }
    let first = sheet.rows.iter().position(|row| is_data(row));
    let header = first.filter(|&it| !has_corner(&sheet.rows[it])).and_then(|it| it.checked_sub(1));
    if let Some(header) = header.map(|it| &mut sheet.rows[it]).filter(|it| it.len() > widths[0]) {
        join_headings(header);
        if header.len() > widths[0] {
            let message = format!("row {} has more words than the table columns", header[0].row);
            return Err(header[0].error(message).hint("put tabs or commas between the cells"));
        }
    }
    Ok(sheet)
}

/// Puts "Machine 1" and "Mixer (h)" together again.
fn join_headings(header: &mut Vec<Cell>) {
    header.dedup_by(|word, heading| {
        let belongs = word.text.len() == 1 || is_number(word) || word.text.starts_with(['(', '[']);
        if belongs {
            heading.text = format!("{} {}", heading.text, word.text);
        }
        belongs
    });
    header.iter_mut().zip(1..).for_each(|(heading, column)| heading.column = column);
}

/// The numbers below the first line of numbers.
pub fn bare(text: &str) -> Result<Sheet, Error> {
    let uncommented = text.lines().map(|line| line.split('#').next().unwrap_or_default());
    let mut sheet = words(&uncommented.collect::<Vec<_>>().join("\n"))?;
    sheet.rows.retain(|row| row.iter().all(is_number));
    sheet.rows.drain(..sheet.rows.len().min(1));
    Ok(sheet)
}

fn words(text: &str) -> Result<Sheet, Error> {
    let mut sheet = Sheet::default();
    for (line, row) in text.lines().zip(1..) {
        let mut column = 0;
        let mut at = 1;
        for word in line.split(char::is_whitespace) {
            column += usize::from(!word.is_empty());
            sheet.push(Cell::new(row, column, word.to_owned(), Kind::Typed(at)))?;
            at += word.chars().count() + 1;
        }
    }
    Ok(sheet)
}
