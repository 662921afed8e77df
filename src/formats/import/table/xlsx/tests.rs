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
    let list = open_with(&bytes, Options { choice: Some(2), ..Options::default() }).unwrap();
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

/// With parts under names of its own. Rows are given as "a,1", and `rest` follows them.
fn unusual(sheets: &[(&str, &[&str])], rest: &str) -> Vec<u8> {
    let link = |id: &str, kind: &str, target: &str| {
        format!("<link Id='{id}' Type='x/{kind}' Target='{target}'/>")
    };
    let (mut strings, mut listed) = (Vec::new(), String::new());
    let mut links = link("s", "sharedStrings", "../words.xml");
    let mut parts = vec![(
        "_rels/.rels".to_owned(),
        format!("<r>{}</r>", link("w", "officeDocument", "/book/main.xml")),
    )];
    for (name, rows) in sheets {
        let mut cell = |text: &str| match text {
            "" => "<c/>".to_owned(),
            "=" => "<c><f>1+1</f><v>0</v></c>".to_owned(),
            _ if text.parse::<f64>().is_ok() => format!("<c><v>{text}</v></c>"),
            _ => {
                strings.push(format!("<si><t>{text}</t></si>"));
                format!("<c t='s'><v>{}</v></c>", strings.len() - 1)
            }
        };
        let row = |row: &&str| {
            let cells: String = row.trim_start_matches('!').split(',').map(&mut cell).collect();
            format!("<row hidden='{}'>{cells}</row>", row.starts_with('!'))
        };
        let rows: String = rows.iter().map(row).collect();
        parts.push((
            format!("book/a {name}.xml"),
            format!("<s><sheetData>{rows}</sheetData>{rest}</s>"),
        ));
        links += &link(name, "worksheet", &format!("./a%20{name}.xml"));
        listed += &format!("<sheet name='{name}' id='{name}'/>");
    }
    parts.extend([
        (
            "book/main.xml".into(),
            format!("<w><sheets>{listed}</sheets><calcPr fullCalcOnLoad='1'/></w>"),
        ),
        ("book/_rels/main.xml.rels".into(), format!("<r>{links}</r>")),
        ("words.xml".into(), format!("<s>{}</s>", strings.concat())),
    ]);
    zip(&Vec::from_iter(parts.iter().map(|(name, text)| (&**name, &**text))))
}

#[test]
fn a_merged_cell_holds_for_all_its_rows() {
    let rows = ["Plan", "dye,phase,vessel,hours", "red,soak,a,1", ",,b,2", ",dry,c,3"];
    let merged = ["A1:D1", "A3:A5", "B3:B4"].map(|it| format!("<mergeCell ref='{it}'/>")).concat();
    let imported = open(unusual(&[("S", &rows)], &format!("<mergeCells>{merged}</mergeCells>")));
    assert_eq!(recipes(&imported), "red: a 1|b 2, c 3");
}

#[test]
fn what_is_hidden_is_left_out_with_a_warning() {
    let rows = ["job,a,b,c", "red,1,2,3", "!old,9,9,9"];
    let imported = open(unusual(&[("S", &rows)], "<cols><col min='3' max='3' hidden='1'/></cols>"));
    assert_eq!(recipes(&imported), "red: a 1, c 3");
    assert_warns(&imported, "hidden rows were left out: \"3\"");
    assert_warns(&imported, "hidden columns were left out: \"C\"");
}

#[test]
fn a_sheet_of_routes_goes_with_one_of_times() {
    let (routes, times) = ([",1,2", "x,2,1", "y,1,2"], [",1,2", "y,7,8", "x,5,6"]);
    let imported = open(unusual(&[("One", &routes), ("Two", &times)], ""));
    assert_eq!(recipes(&imported), "y: 1 7, 2 8; x: 2 5, 1 6");
    let apart = open(unusual(&[("One", &times), ("Two", &times)], ""));
    assert_eq!(recipes(&apart), "y: 1 7, 2 8; x: 1 5, 2 6");
}

#[test]
fn the_zero_that_stands_in_for_a_formula_is_no_time() {
    assert_refused(unusual(&[("S", &["job,a,b", "red,1,="])], ""), "formula in cell C2");
}
