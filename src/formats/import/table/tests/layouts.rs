//! One small table for each layout, and for each question.

use super::DYES;
use crate::formats::import::{Options, Role};
use crate::formats::testing::*;

const LINE: &str = "a: M1 6, M2 9; b: M1 2, M2 8; c: M1 7, M2 4";
const SHOP: &str = "a: 2 6, 1 9; b: 1 2, 2 8; c: 2 7, 1 4";

/// Lines are written with " // " between them. Reports all that differ.
#[track_caller]
fn assert_all_read(cases: &[(&str, &str)]) {
    let faults = cases.iter().filter_map(|&(text, expected)| {
        let read = open_with(text.replace(" // ", "\n"), Options::default());
        let read = read.map_or_else(|refusal| refusal.to_string(), |it| recipes(&it));
        (read != expected).then(|| format!("{text}\n  is {read}\n"))
    });
    assert_eq!(faults.collect::<String>().as_str(), "");
}

fn roles(text: &str) -> String {
    match open_with(text.replace(" // ", "\n"), Options::default()) {
        Ok(it) => {
            Vec::from_iter(it.preview.unwrap().columns.iter().map(|it| it.1.name())).join(" ")
        }
        Err(refusal) => refusal.to_string(),
    }
}

#[test]
fn further_columns_of_a_grid_are_no_units() {
    let mut faults = Vec::new();
    for (header, [a, b, c, d], expected) in [
        (
            "Sorte,Kneter,Walze,Ofen,Dringlichkeit,Losgröße",
            ["4,8", "9,6", "7,2", "5,5"],
            "ignore ignore",
        ),
        (
            "Item,Kettle,Still,Press,Tonnage,Star",
            ["250,1", "400,3", "125,2", "900,1"],
            "ignore ignore",
        ),
        ("Item,M1,M2,M3,Klasa,Sztuk", ["2,512", "5,340", "1,77", "4,801"], "ignore ignore"),
        (
            "Item,Kinu,Tanuri,Chungu,Zana (kg),Bei [€]",
            ["4,8", "9,6", "7,2", "5,5"],
            "ignore ignore",
        ),
        ("Item,Kinu,Tanuri,Chungu,Idadi,Note", ["500,x", "750,", "200,", "500,"], "ignore ignore"),
        ("Item,Mixer,Oven,Press,ready_at,DUEDATE", ["0,30", "4,30", "2,50", "9,45"], "release due"),
        (
            "Item,Mixer,Oven,Press,Freigabezeit,Liefertermin",
            ["1,30", "4,30", "2,50", "9,45"],
            "release due",
        ),
        ("Item,Mixer,Oven,Press,r_j,d_j", ["0,30", "4,30", "2,50", "9,45"], "release due"),
        ("Item,Mixer,Oven,Press,Mwanzo,Mwisho", ["0,40", "9,40", "2,40", "6,40"], "release ignore"),
        ("Item,Mixer,Oven,Press,Jumla,Due", ["16,30", "12,30", "17,50", "21,45"], "ignore due"),
        (
            "Item,Mixer,Oven,Press,Tumbler,Lehr",
            ["4,8", "9,6", "7,2", "5,5"],
            "time-on-unit time-on-unit",
        ),
        (
            "Item,Mixer,Oven,Press,Fermenter,QC",
            ["120,1", "96,1", "140,2", "90,1"],
            "time-on-unit time-on-unit",
        ),
    ] {
        let read =
            roles(&format!("{header} // p,6,9,1,{a} // q,2,3,7,{b} // r,7,4,6,{c} // s,8,5,8,{d}"));
        if read != format!("product time-on-unit time-on-unit time-on-unit {expected}") {
            faults.push(format!("{header}: {read}"));
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn a_column_that_may_be_no_unit_is_left_out_or_asked_about() {
    let mut faults = Vec::new();
    for (header, [a, b, c, d], expected) in [
        ("Job,M1,M2,M3,Crates", [4, 6, 3, 8], "ignore"),
        ("Job,Mixer (h),Oven (h),Press (h),Trays", [4, 6, 3, 8], "ignore"),
        ("Job,Mixer,Oven,Press,Oven °C", [180, 200, 175, 220], "ignore"),
        ("Job,Mixer,Oven,Press,Mixer torque", [180, 200, 175, 220], "ignore"),
        ("Job,Mixer,Oven,Press,Ship by (h)", [25, 30, 18, 40], "due"),
        ("Job,Mixer,Oven,Press,Palletiser", [4, 6, 3, 8], "time-on-unit"),
        ("Job,Mixer,Oven,Press,Tank 500 l", [4, 6, 3, 8], "time-on-unit"),
        ("Job,Mixer,Oven,Press,Crates", [4, 6, 3, 8], "that the plant needs"),
        ("Job,Mixer,Oven,Press,Pressure filter", [4, 6, 3, 8], "that the plant needs"),
        ("Job,Mixer,Oven,Press,Setup oven", [4, 6, 3, 8], "ignore"),
        ("Job,R-101,F-201,D-301,Brix", [4, 6, 3, 8], "that the plant needs"),
        ("Job,Mixer,Oven,Press,Q1", [1200, 800, 2000, 1500], "that the plant needs"),
        ("Produk,Pengaduk,Pemanas,Pengemas,Tenggat", [25, 30, 22, 40], "that the plant needs"),
        ("Výrobek,Míchačka,Pec,Balička,Naléhavost", [2, 1, 3, 1], "that the plant needs"),
    ] {
        let read =
            roles(&format!("{header} // p,6,9,1,{a} // q,2,3,7,{b} // r,7,4,6,{c} // s,8,5,8,{d}"));
        if !read.ends_with(expected) {
            faults.push(format!("{header}: {read}"));
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn what_stands_around_a_grid_is_no_product() {
    let grid = "Job,M1,M2,M3 // a,6,9,1 // b,2,8,3";
    for more in
        ["Available hours,40,40,35", "Number of machines,1,2,1", " // Horizon,40 // Shifts,2"]
    {
        let imported = open(format!("{grid} // {more}").replace(" // ", "\n"));
        assert_eq!(recipes(&imported), "a: M1 6, M2 9, M3 1; b: M1 2, M2 8, M3 3");
        assert_warns(&imported, "rows left out");
    }
}

#[test]
fn a_table_that_holds_no_plant_is_refused() {
    for (text, cause) in [
        (
            "Job,M1,M2 // a,6,9 // b,2,8 // c,7,4 //  // ,a,b,c // a,0,1,2 // b,1,0,1 // c,2,2,0",
            "a second table begins in row 6",
        ),
        ("Operation,M1,M2 // O1.1,3,- // O1.2,-,4 // O2.1,2,5", "no column has products"),
        ("Job,Unit,Start,Finish // a,x,0,4 // a,y,4,9 // b,y,1,3 // b,x,5,7", "0 columns of times"),
        ("Job Big mixer Old dryer // a 6 9 // b 2 8", "more words"),
        ("Job,Step,Time,M1,M2 // a,1,3,x, // a,2,4,, // a,3,2,,x", "marks no unit"),
    ] {
        assert_refused(text.replace(" // ", "\n"), cause);
    }
}

#[test]
fn grids_read_whichever_way_they_stand() {
    assert_all_read(&[
        (",a,b,c // M1,6,2,7 // M2,9,8,4", LINE),
        ("Equipment,a,b,c // M1,7,7,7 // M2,9,8,4", "a: M1 7, M2 9; b: M1 7, M2 8; c: M1 7, M2 4"),
        ("Zeiten,a,b,c // M1,6,2,7 // M2,9,8,4", LINE),
        (",red,blue // mixer,1.5,3 // dryer,2,4.25", DYES),
        ("Job,J1,J2 // M1,6,2 // M2,9,8", "J1: M1 6, M2 9; J2: M1 2, M2 8"),
        (",P1,P2 // x,6,2 // y,9,8", "P1: x 6, y 9; P2: x 2, y 8"),
        ("a,b,c, // 6,2,7,M1 // 9,8,4,M2", LINE),
        ("M1,M2,Job // 6,9,a // 2,8,b // 7,4,c", LINE),
        (",job,M1,M2 // 0,a,6,9 // 1,b,2,8 // 2,c,7,4", LINE),
        ("Job,Customer,M1,M2 // a,Acme,6,9 // b,Acme,2,8 // c,Bolt,7,4", LINE),
        ("Job,Processing times, // ,M1,M2 // a,6,9 // b,2,8 // c,7,4", LINE),
        ("Job,M1,M2 // ,[min],[min] // a,6,9 // b,2,8 // c,7,4", LINE),
        ("Job,M1,M2 // Einheit,Std.,Std. // a,6,9 // b,2,8 // c,7,4", LINE),
        ("Job,M1,M2 // ,dakika,dakika // a,6,9 // b,2,8 // c,7,4 // Jumla,15,21", LINE),
        (
            "```md // |\u{a0}Job | M1 | M2 | // |:-|-|-| // | **a** | 6\u{a0}| 9 | // |b|2|8| // |c|7|4| // ```",
            LINE,
        ),
        ("Job,Vessel,Unit D,Finish // a,6,9,4", "a: Vessel 6, Unit D 9, Finish 4"),
        (",Order A,Order B // M1,6,2 // M2,9,8", "Order A: M1 6, M2 9; Order B: M1 2, M2 8"),
        ("Job,Charge,Heat // a,6,9 // b,2,8", "a: Charge 6, Heat 9; b: Charge 2, Heat 8"),
        ("Job,M1,M2,Flow // a,6,9,M2-M1 // b,2,8,M1 > M2", "a: M2 9, M1 6; b: M1 2, M2 8"),
        ("Job,a,b,c // M1,6,2,7 // M2,9,8,4", LINE),
        ("Task,M1,M2 // a,6,9 // b,2,8 // c,7,4", LINE),
        (
            "Books,1,2,3,4 // Print time,6,2,7,1 // Bind time,9,8,4,1",
            "1: Print time 6, Bind time 9; 2: Print time 2, Bind time 8; 3: Print time 7, Bind time 4; 4: Print time 1, Bind time 1",
        ),
        ("Job Line 1 Line 2 // a 6 9 // b 2 8", "a: Line 1 6, Line 2 9; b: Line 1 2, Line 2 8"),
        ("3 2 // 6 2 7 // 9 8 4", "p1: u1 6, u2 9; p2: u1 2, u2 8; p3: u1 7, u2 4"),
    ]);
}

#[test]
fn routes_stand_in_pairs_in_cells_or_in_a_second_table() {
    let named = SHOP.replace(" 1 ", " M1 ").replace(": 2 ", ": M2 ").replace(", 2 ", ", M2 ");
    assert_all_read(&[
        ("Job,Machine,Time,Machine,Time // a,2,6,1,9 // b,1,2,2,8 // c,2,7,1,4", SHOP),
        (
            "Job,First unit,First time,Second unit,Second time // a,2,6,1,9 // b,1,2,2,8 // c,2,7,1,4",
            SHOP,
        ),
        ("O2,O1,Job // 9,6,a // 8,2,b // 4,7,c //  // O2,O1,Job // 1,2,a // 2,1,b // 1,2,c", SHOP),
        ("Job,M1,T1,M2,T2 // a,2,6,1,9 // b,1,2,2,8 // c,2,7,1,4", SHOP),
        ("Job,Op 1,,Op 2, // ,Mach,Dur,Mach,Dur // a,2,6,1,9 // b,1,2,2,8 // c,2,7,1,4", SHOP),
        ("Job,Times,,Machines, // ,O1,O2,O1,O2 // a,6,9,2,1 // b,2,8,1,2 // c,7,4,2,1", SHOP),
        ("Job;O1;O2 // a;(2,6);(1,9) // b;(1,2);(2,8) // c;(2,7);(1,4)", SHOP),
        ("Job,1,2 // a,6 (M2),9 (M1) // b,2 (M1),8 (M2) // c,7 (M2),4 (M1)", &named),
        ("Job;Way // a;M2(6), M1(9) // b;M1(2), M2(8) // c;M2(7), M1(4)", &named),
        (
            "Job,Route,Due // a,M2 (6) → M1 (9),9 // b,M1 (2) → M2 (8),9 // c,M2 (7) → M1 (4),9",
            &named,
        ),
        (
            "Job,O1,O2,Crates // a,6,9,5 // b,2,8,5 // c,7,4,3 //  // Job,O1,O2,Hue // a,2,1,x // b,1,2,y // c,2,1,x",
            SHOP,
        ),
        ("Job,1,2 // a,M2 (6),M1 (9) // b,M1 (2),M2 (8) // c,M2 (7),M1 (4)", &named),
        (
            "Njia // ,1,2 // a,2,1 // b,1,2 // c,2,1 //  // Muda // ,1,2 // a,6,9 // b,2,8 // c,7,4",
            SHOP,
        ),
        (
            "Job,O1,O2 // a,6,9 // b,2,8 // c,7,4 // Job,O1,O2 // a,M2,M1 // b,M1,M2 // c,M2,M1",
            &named,
        ),
        (
            "Job,M1,M2 // a,9,6 // b,2,8 // c,4,7 //  // Job,1st,2nd // a,2,1 // b,1,2 // c,2,1",
            &named,
        ),
    ]);
}

#[test]
fn a_table_of_routes_brings_its_further_columns_along() {
    let text = "Job,O1,O2 // a,6,9 // b,2,8 //  // Job,O1,O2,Due // a,2,1,30 // b,1,2,20";
    assert_eq!(roles(text), "product time time unit unit due");
}

#[test]
fn what_a_table_leaves_open_gets_a_warning() {
    assert_warns(&open("Job,Unit,Time\na,K1 + K2,1\na,x,2"), "seems to name two: \"K1 + K2\"");
    assert_warns(&open("Unit,Job,Time\nx,a,1\nx,b,2\ny,a,3\ny,b,4\nz,a,5"), "sorted by unit");
    assert_warns(&open("Job,Kinu,Tanuri,Sheets\na,1,2,7\nb,4,5,3"), "unlike the others");
    assert_warns(&open("Job,Step,Unit,Time\na,Mill,x,1\na,Mill,y,2"), "such as \"Mill\"");
    assert_warns(&open("Idara,a,b,c\nKinu,1,2,3\nTanuri,4,5,6"), "nothing says what the rows are");
}

#[test]
fn lists_tell_orders_batches_and_choices() {
    assert_all_read(&[
        (
            "Job,Order,Unit,Time // a,2,x,1 // a,1,y,2 // b,1,x,3 // b,2,y,4",
            "a: y 2, x 1; b: x 3, y 4",
        ),
        (
            "Order,Job,Unit,Time // 71,a,x,1 // 71,a,y,2 // 72,a,x,3 // 72,a,y,4",
            "a 71: x 1, y 2; a 72: x 3, y 4",
        ),
        (
            "Job,Unit,Time // a,R1/R2,1 // a,D or E,2 // b,R1/R2,3/4",
            "a: R1 1|R2 1, D 2|E 2; b: R1 3|R2 4",
        ),
        (
            "Job,Unit,Time // a,\"Mill, large\",1 // a,\"Oven, old\",2",
            "a: Mill, large 1, Oven, old 2",
        ),
        ("Job,Unit,Time // a,Étuve,1 // b,E\u{301}tuve,2", "a: Étuve 1; b: Étuve 2"),
        ("Job,Unit,Time,UoM // a,x,1.5,h // a,y,20,min", "a: x 90, y 20"),
        ("Job,Unit,Time // ,,min // a,x,1 // a,y,2", "a: x 1, y 2"),
        ("Job,Unit,Time // a // ,x,1 // ,y,2 // b // ,y,3", "a: x 1, y 2; b: y 3"),
        ("Job,Step,Unit,Time // a,heat,x,1 // a,,y,2", "a: x 1, y 2"),
        ("Job,Unit,Time // a,2,1 // b,2.0,3", "a: 2 1; b: 2 3"),
        ("Job,Step,M1,M2 // a,1,3,0 // a,2,4,5", "a: M1 3, M1 4|M2 5"),
        ("Job,Step,Unit,Time // a,2nd,x,1 // a,1st,y,2", "a: y 2, x 1"),
        ("Job,Unit,Time // a,x,1 // 〃,y,2 // b,y,3 // 〃,x,4", "a: x 1, y 2; b: y 3, x 4"),
        (
            "Job,Qty,Unit,Where,Time // a,5,kg,x,1 // a,5,kg,y,2 // b,9,ml,y,3",
            "a: x 1, y 2; b: y 3",
        ),
        ("Job;Unit;Time // a;{M1, M2};1 // a;{M2};2", "a: M1 1|M2 1, M2 2"),
        ("Job;Step;Ways // a;1;M1(3), M2(4) // a;2;M2(1), M1(2)", "a: M1 3|M2 4, M2 1|M1 2"),
        ("Job,Step,Time,M1,M2 // a,1,3,x, // a,2,4,x,x", "a: M1 3, M1 4|M2 4"),
        ("Job,Where,Time,Done,Checked // a,p,1,x,yes // a,q,2,,no", "a: p 1, q 2"),
        ("Job,Step,Time,M1,M2 // a,1,3,1,0 // a,2,4,1,1", "a: M1 3, M1 4|M2 4"),
        ("Job,Op,Unit,Time // a,Op 10,x,1 // a,Op 2,y,2", "a: y 2, x 1"),
    ]);
}

#[test]
fn where_two_readings_are_plausible_each_can_be_chosen() {
    for (text, readings) in [
        (
            "Job,Unit,Time // a,Filter/Dryer,1 // a,x,2",
            ["a: Filter 1|Dryer 1, x 2", "a: Filter/Dryer 1, x 2"],
        ),
        ("Job,Unit,Time // a,Vat 1/2,1 // a,x,2", ["a: Vat 1 1|Vat 2 1, x 2", "a: Vat 1/2 1, x 2"]),
        (
            ",a,b // Kneader,6,2 // Proofer,9,8",
            [
                "Kneader: a 6, b 2; Proofer: a 9, b 8",
                "a: Kneader 6, Proofer 9; b: Kneader 2, Proofer 8",
            ],
        ),
        (
            "Job,Phase,Task,Unit,Time // a,1,wet,x,1 // a,1,stir,y,2 // a,2,dry,x,3",
            ["a: x 1|y 2, x 3", "a: x 1, y 2, x 3"],
        ),
        (
            "Job,Unit,Rank,Time // a,x,2,1 // a,y,1,2 // b,x,1,3 // b,y,2,4",
            ["a: y 2, x 1; b: x 3, y 4", "a: x 1, y 2; b: x 3, y 4"],
        ),
        (
            "Jobs,II,IV // Line 1,6,2 // Line 2,9,8",
            [
                "Line 1: II 6, IV 2; Line 2: II 9, IV 8",
                "II: Line 1 6, Line 2 9; IV: Line 1 2, Line 2 8",
            ],
        ),
        ("Job,Unit,Muda,Bei // a,x,4,7 // a,y,9,3", ["a: x 4, y 9", "a: x 7, y 3"]),
        (
            "2 3 // 6 2 7 // 9 8 4",
            [
                "p1: u1 6, u2 9; p2: u1 2, u2 8; p3: u1 7, u2 4",
                "p1: u1 6, u2 2, u3 7; p2: u1 9, u2 8, u3 4",
            ],
        ),
        (
            "Job,M1,M2 // a,6,9 // b,2,8 //  // Job,M1,M2 // a,2,1 // b,1,2",
            ["a: M2 9, M1 6; b: M1 2, M2 8", "a: 2 6, 1 9; b: 1 2, 2 8"],
        ),
    ] {
        let text = text.replace(" // ", "\n");
        let refusal = open_with(&text, Options::default()).unwrap_err();
        let answers = refusal.table.clone().unwrap().answers;
        assert_eq!(answers.len(), 2, "{refusal}");
        for (answer, expected) in answers.into_iter().zip(readings) {
            assert!(refusal.error.message.contains(&answer.words));
            let options = Options { corrections: answer.corrections, ..Options::default() };
            assert_eq!(recipes(&open_with(&text, options).unwrap()), expected);
        }
    }
}

#[test]
fn any_role_on_any_column_gives_a_valid_plant_or_a_refusal() {
    let tables =
        ["job,step,unit,time\na,1,x,2\na,2,y,3\n,,x,1\nb,1,y,4", "job,x,y,due\na,1,2,9\nb,3,-,8"];
    for (text, first, second, at) in itertools::iproduct!(tables, Role::NAMES, Role::NAMES, 0..12) {
        let mut options = Options::default();
        options.corrections.roles =
            vec![(format!("@{}", at % 4 + 1), first.0), (format!("@{}", at / 4 + 2), second.0)];
        match open_with(text, options) {
            Ok(imported) => {
                scenario(&imported.text);
                assert_eq!(imported.preview.unwrap().columns[at / 4 + 1].1, second.0);
            }
            Err(refusal) => assert!(refusal.table.is_some(), "{refusal}"),
        }
    }
}
