use std::io::Write;

use rawzip::{CompressionMethod, ZipArchiveWriter};

use crate::formats::import::Options;
use crate::formats::testing::*;

fn zip(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = ZipArchiveWriter::new(&mut bytes);
    for &(name, text) in parts {
        let builder = archive.new_file(name).compression_method(CompressionMethod::DEFLATE);
        let (mut entry, config) = builder.start().unwrap();
        let mut checksum = config.wrap(std::io::sink());
        checksum.write_all(text.as_bytes()).unwrap();
        entry.write_all(&miniz_oxide::deflate::compress_to_vec(text.as_bytes(), 1)).unwrap();
        entry.finish(checksum.finish().unwrap().1).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

/// A product "red" on a unit "mixer", with `cell` for its time.
fn workbook(cell: &str) -> Vec<u8> {
    let text = |text| format!("<c t='inlineStr'><is><t>{text}</t></is></c>");
    let rows = format!("<row><c/>{}</row><row>{}{cell}</row>", text("mixer"), text("red"));
    let styles = r#"<s><numFmts><numFmt numFmtId="164" formatCode='[Red]0.0 "h"'/>
        <numFmt numFmtId="165" formatCode="[h]:mm"/></numFmts>
        <cellXfs><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="20"/></cellXfs></s>"#;
    zip(&[
        ("xl/workbook.xml", "<w><sheets><sheet name='Times' id='1'/></sheets></w>"),
        ("xl/_rels/workbook.xml.rels", "<r><link Id='1' Target='/xl/one.xml'/></r>"),
        ("xl/styles.xml", styles),
        ("xl/one.xml", &format!("<s><sheetData>{rows}</sheetData></s>")),
    ])
}

#[test]
fn the_first_sheet_with_times_is_read_and_the_others_are_offered() {
    let bytes = fixture("imports/times.xlsx");
    let imported = open(&bytes);
    assert_eq!(recipes(&imported), "red: Rührer 1.1, dryer 0.3; blue: Rührer 3, dryer 0.333333");
    assert_eq!(
        (imported.chosen, &imported.choices),
        (1, &["Notes", "Grid", "List"].map(String::from).into())
    );
    assert_warns(&imported, "passed over sheet \"Notes\"");
    assert_warns(&imported, "rounded to six decimal places: \"D5\"");
    let list = open_with(&bytes, Options { choice: Some(2), swap: false }).unwrap();
    assert_eq!(recipes(&list), "green: mill 2, oven 4.5");
}

#[test]
fn a_stored_float_is_the_decimal_that_was_typed() {
    let imported = open(workbook("<c s='0'><f>0.1+0.2</f><v>0.30000000000000004</v></c>"));
    assert_eq!((recipes(&imported), imported.warnings), ("red: mixer 0.3".into(), vec![]));
}

#[test]
fn a_cell_that_only_looks_like_a_time_is_refused() {
    assert_refused(workbook("<c s='1'><v>0.0625</v></c>"), "cell B2 holds a date or a time of day");
    assert_refused(workbook("<c s='2'><v>0.0625</v></c>"), "cell B2 holds a date or a time of day");
    assert_refused(workbook("<c><f>1+1</f></c>"), "the formula in cell B2 has no value");
    assert_refused(workbook("<c t='e'><v>#DIV/0!</v></c>"), "\"#DIV/0!\" in cell B2 is not a");
}

#[test]
fn a_far_cell_costs_no_more_than_a_near_one() {
    let far = "<c><v>1</v></c></row><row r='1048576'><c r='XFD1048576'><v>2</v></c>";
    assert_refused(workbook(far), "row 1048576 has no name");
}

#[test]
fn other_archives_and_bombs_are_refused() {
    assert_refused(zip(&[("content.xml", "<a/>")]), "not an xlsx workbook");
    assert_refused(&workbook("")[..200], "damaged or cut off");
    assert_refused(zip(&[("xl/workbook.xml", &" ".repeat(65 << 20))]), "limit of 64 MB");
}
