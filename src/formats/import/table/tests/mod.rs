mod kinds;
mod layouts;

use crate::formats::import::{Options, Role};
use crate::formats::testing::*;

const DYES: &str = "red: mixer 1.5, dryer 2; blue: mixer 3, dryer 4.25";

#[test]
fn a_grid_reads_alike_however_it_was_saved() {
    for text in [
        "product,mixer,dryer\nred,1.5,2\nblue,3,4.25\n",
        "\tmixer\tdryer\nred\t1.5\t2\nblue\t3\t4.25",
        "Produkt;mixer;dryer\nred;1,5;2\nblue;3;4,25\n",
        "sep=;\nfarbe;mixer;dryer\nred;1,5;2\nblue;3;4,25\n",
        "product, \"mixer\", dryer \n red , \"1,5\", 2\nblue, 3.0, \"4,25\"\n",
        "Times, plant A, March\n\nYear,2024\n,,\nPRODUCT,mixer,dryer\n\nred,1.5,2\n,,\nblue,3,4.25,,\n",
        "Times\n;;;\n;dye;mixer (h);dryer [h]\n;red;1,5 h;2\n;blue;3;4,25\n",
        "Unit,red,blue\nmixer,1.5,3\ndryer,2,4.25\n",
        "MACHINES \\ JOBS,red,blue\nmixer,1.5,3\ndryer,2,4.25\n",
        "| job | mixer | dryer |\n|---|--:|--:|\n| red | 1.5 | 2 |\n| blue | 3 | 4.25 |\n",
        "job   mixer dryer\nred   1.5   2\nblue  3     4.25\n",
    ] {
        let imported = open(text);
        assert_eq!((recipes(&imported), imported.warnings), (DYES.into(), vec![]), "{text}");
    }
}

#[test]
fn a_list_reads_alike_however_it_was_saved() {
    for text in [
        "product,unit,time\nred,mixer,1.5\nred,dryer,2\nblue,mixer,3\nblue,dryer,4.25\n",
        "Steps\n\nDauer (h);Maschine;Auftrag\n1,5;mixer;red\n3;mixer;blue\n2;dryer;red\n4,25;dryer;blue",
        "Job\tStep\tMachine\tProcessing time\nred\t20\tdryer\t2\n\t3\tmixer\t1.5\nblue\t1\tmixer\t3\n\t2\tdryer\t4.25",
    ] {
        let imported = open(text);
        assert_eq!((recipes(&imported), imported.warnings), (DYES.into(), vec![]), "{text}");
    }
}

#[test]
fn whatever_is_guessed_or_left_out_is_said() {
    for (text, warning) in [
        (
            "product,mixer,dryer,Total\nred,1.5,2,3.5\nblue,3,4.25,7.25\nSum,4.5,6.25,\n",
            "\"Total\"",
        ),
        ("product,mixer,dryer\nred,1.5,2\nblue,3,4.25\nSource: us\n", "\"Source: us\""),
        ("mixer,dryer\nred,1.5,2\nblue,3,4.25\n", "no corner"),
        ("A, B, C\ndye,mixer,dryer\nred,1.5,2\nblue,3,4.25\n", "row 1 was taken for a title"),
        (
            "product,mixer,dryer\nred,1.5,2.0000001\nblue,3,4.25\n",
            "rounded to six decimal places: \"C2\"",
        ),
        (
            "rangi,mtambo,muda\nred,mixer,1.5\nred,dryer,2\nblue,mixer,3\nblue,dryer,4.25",
            "taken to be",
        ),
        (
            "job,unit,time,setup time\nred,mixer,1.5,1\nred,dryer,2,1\nblue,mixer,3,1\nblue,dryer,4.25,1",
            "\"setup time\"",
        ),
        (
            "job,unit,time\nred,mixer,1.5\nred,dryer,2\nblue,Mixer,3\nblue,dryer,4.25",
            "another spelling: \"Mixer\"",
        ),
    ] {
        let imported = open(text);
        assert_eq!(recipes(&imported), DYES, "{text}");
        assert_warns(&imported, warning);
    }
}

#[test]
fn numbers_may_be_names() {
    for (text, expected) in [
        ("job\t1\t2\n1\t5\t6\n2\t7\t8\n", "1: 1 5, 2 6; 2: 1 7, 2 8"),
        ("\t1\t2\na\t5\t6\nb\t7\t8\n", "a: 1 5, 2 6; b: 1 7, 2 8"),
        ("job,a,b\n4711,5,6\n4713,7,8\n", "4711: a 5, b 6; 4713: a 7, b 8"),
        ("job,machine,time\n1,0,5\n1,1,6\n", "1: 0 5, 1 6"),
    ] {
        assert_eq!(recipes(&open(text)), expected);
    }
}

#[test]
fn missing_names_are_made_up_with_a_warning() {
    for (text, expected) in [
        ("3\t4\t5\n6\t7\t8\n", "p1: u1 3, u2 4, u3 5; p2: u1 6, u2 7, u3 8"),
        ("a,b\n3,4\n6,7\n", "p1: a 3, b 4; p2: a 6, b 7"),
        ("red,3,4\nblue,6,7\n", "red: u1 3, u2 4; blue: u1 6, u2 7"),
    ] {
        let imported = open(text);
        assert_eq!((recipes(&imported).as_str(), imported.warnings.is_empty()), (expected, false));
    }
}

#[test]
fn an_empty_cell_or_a_dash_skips_the_unit_and_a_zero_does_not() {
    let imported = open("product,a,b,c\nred,-,0,2\nblue,1,,3\n");
    assert_eq!(recipes(&imported), "red: b 0, c 2; blue: a 1, c 3");
    assert_warns(&imported, "\"C3\"");
}

#[test]
fn rows_of_one_step_are_its_options() {
    let imported = open(fixture("imports/list.csv"));
    assert_eq!(recipes(&imported), "red: mixer 1.5, small 5|large 4; blue: mixer 2, large 3");
    let scenario = scenario(&imported.text);
    assert_eq!(
        (scenario.time_unit.as_str(), scenario.plant().unwrap().products[0].batches),
        ("h", 2)
    );
}

#[test]
fn the_preview_shows_how_a_swapped_grid_was_read() {
    let text = ",red,blue\nmixer,1.5,3\ndryer,2,4.25\nbatches,2,\n";
    let imported = open_with(text, Options { swap: true, ..Options::default() }).unwrap();
    assert_eq!(recipes(&imported), DYES);
    let preview = imported.preview.unwrap();
    assert_eq!(
        preview.summary,
        "Each column is a product and each row a unit: 2 products on 2 units."
    );
    assert_eq!(
        preview.columns[2..],
        [("dryer".into(), Role::TimeOnUnit), ("batches".into(), Role::Batches)]
    );
    assert_eq!(preview.rows, [["red", "1.5", "2", "2"], ["blue", "3", "4.25", ""]]);
}

#[test]
fn the_other_cells_tell_thousands_from_decimals() {
    assert_eq!(recipes(&open("job;a;b\nx;1.200;2,5\n")), "x: a 1200, b 2.5");
    assert_eq!(recipes(&open("job,a,b\nx,\"1,200\",2.5\n")), "x: a 1200, b 2.5");
    assert_eq!(recipes(&open("job\ta\tb\nx\t1,200\t1 000,5\n")), "x: a 1.2, b 1000.5");
    assert_eq!(recipes(&open("job,a,b\nx,1.200,2\n")), "x: a 1.2, b 2");
    assert_refused("job\ta\tb\nx\t1,200\t2\n", "\"1,200\" in cell B2 may be 1200 or 1.200");
    assert_refused("job;a;b\nx;1.200;2\n", "may be 1.200 or 1200");
}

#[test]
fn names_stay_text() {
    let imported = open("<b>,=1+1,50%_x\n\"a\"\"b\",1,2\n反应,3,4\n");
    assert_eq!(recipes(&imported), "a\"b: =1+1 1, 50%_x 2; 反应: =1+1 3, 50%_x 4");
}

#[test]
fn a_bad_cell_is_refused_by_its_address() {
    for (text, cause) in [
        ("product,a,b\n\n\nred,1,x\nblue,1,2\n", "line 4: \"x\" in cell C4 is not a number"),
        ("dye,a,b,c\nred,x,y,1\nblue,1,2,3\n", "\"x\" in cell B2 is not a number"),
        ("product,a,b,c\nred,x,y,1\nblue,1,2,3\n", "\"x\" in cell B2 is not a number"),
        ("red,1,2,3\nblue,x,y,z\ngreen,1,2,3\n", "\"x\" in cell B2 is not a number"),
        ("product,a,b\nred,1,-2\n", "is negative"),
        ("product,a,b\nred,1,1e12\n", "above the limit"),
        ("product,a,b\nred,1:30,2\n", "write 1.5 for 1:30"),
        ("product,a,b,c\nred,1 h,20 min,3\n", "cell D2 must be given in min or h"),
        ("product,a,b\nred,1,5,2\nblue,1,2\n", "\"2\" in cell D2 has no heading"),
        ("dye,a,b\nred,1,5,2\nblue,1,2\n", "\"2\" in cell D2 has no heading"),
        ("product,a,b\nred,1,2\nred,3,4\n", "line 3: \"red\" in cell A3 names a product a second"),
        ("product,a,b\nred,1,2\n,3,4\n", "row 3 has no name"),
        ("product,a,b\n\"red,1,2\nblue,3,4\n", "the quote in cell A2 is never closed"),
        ("product,a,b\n", "no times"),
        ("product,unit,time\nred,a,1\nred,b,\n", "line 3: the step has no time in cell C3"),
        ("product,unit,time\nred,a,1,5\n", "\"5\" in cell D2 has no heading"),
        ("product,unit,time,batches\nred,a,1,2\nred,b,1,3\n", "differs from an earlier row"),
    ] {
        assert_refused(text, cause);
    }
}
