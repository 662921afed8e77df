use crate::formats::import::{Format, Options};
use crate::formats::testing::*;

const TAILLARD: &str =
    "number of jobs, number of machines, initial seed, upper bound and lower bound :
 3 2 873654221 12 11
processing times :
 1 2 3
 4 5 6
";

#[test]
fn a_job_shop_has_pairs_with_machines_from_zero() {
    for text in [
        "# two jobs\n2 2\n0 3 1 2.5\n1 4 0 0\n",
        "Two jobs, by us\n\n2\t2\t\t\n0\t3\t1\t2,5\n\n1\t4\t0\t0",
    ] {
        let imported = open(text);
        assert_eq!(recipes(&imported), "j1: m0 3, m1 2.5; j2: m1 4, m0 0");
        assert_eq!((imported.format, imported.warnings.len()), (Format::JobShop, 0));
    }
}

#[test]
fn a_third_number_in_the_header_makes_a_flexible_shop() {
    let imported = open("2 3 1.33\n2 2 1 4 2 5 1 2 3\n1 1 1 7\n");
    assert_eq!(recipes(&imported), "j1: m1 4|m2 5, m2 3; j2: m1 7");
    assert_eq!((imported.format, imported.warnings.len()), (Format::FlexibleShop, 0));
}

#[test]
fn the_header_decides_where_the_lines_fit_two_layouts() {
    assert_eq!(recipes(&open("1 2\n1 1 1 5\n")), "j1: m1 1, m1 5");
    assert_eq!(recipes(&open("1 2 1\n1 1 1 5\n")), "j1: m1 5");
}

#[test]
fn an_unusual_reading_comes_with_a_warning() {
    assert_warns(&open("2 2\n1 3 2 2\n2 4 1 1\n"), "counted from 1");
    assert_warns(&open("1 2 1\n1 2 0 5 1 6\n"), "counted from 0");
    assert_warns(&open("1 2\n2 1 1 5 1 2 6\n"), "flexible shop");
    assert_warns(&open("2 3\n0 3 1 2\n2 4\n"), "read as written");
}

#[test]
fn taillards_flow_shop_has_a_row_for_each_machine() {
    assert_eq!(recipes(&open(TAILLARD)), "j1: m1 1, m2 4; j2: m1 2, m2 5; j3: m1 3, m2 6");
}

#[test]
fn taillards_job_shop_has_times_and_then_machines() {
    let text = "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound
        2 2 840612802 398197754 9 9\nTimes\n3 2\n4 1\nMachines\n1 2\n2 1\n";
    assert_eq!(recipes(&open(text)), "j1: m1 3, m2 2; j2: m2 4, m1 1");
}

#[test]
fn the_user_picks_one_of_several_instances() {
    let text = format!("{TAILLARD}{}", TAILLARD.replace(" 1 2 3", " 7 8 9"));
    let pick = |choice| open_with(&text, Options { choice: Some(choice), ..Options::default() });
    assert_eq!(open(&text).choices, ["sample no. 1", "sample no. 2"]);
    assert!(recipes(&pick(1).unwrap()).starts_with("j1: m1 7, m2 4"));
    assert_eq!(pick(2).unwrap_err().error.message, "the file has only 2 instances");
    let named = "instance aa\n+++\nA 1x1 shop\n1 1\n0 5\n+++\ninstance bb\n1 1\n0 6\n+++ EOF +++";
    assert_eq!(open(named).choices, ["aa", "bb"]);
}

#[test]
fn damage_is_refused_at_its_line() {
    for (text, cause) in [
        ("3 2\n0 3 1 2\n1 4 0 1\n", "line 1: this header calls for 3 lines"),
        ("2 2\n0 3 1 2\n1 4\n", "line 3: job 2 has 1 step"),
        ("2 2\n0 3 1 2\n1 4 0\n", "line 3: the line ends with a machine that has no time"),
        ("1 2\n0 3 1 2\n1 4 0 1\n", "line 3: this line is one too many"),
        ("2 2\n0 3 1 2\n1 4 7 1\n", "line 3: there is no machine \"7\""),
        ("2 2\n0 3 1 2\n2 4 0 1\n", "line 3: there is no machine 2"),
        ("2 2\n0 3 1 x\n1 4 0 1\n", "line 2: \"x\" is not a number"),
        ("2 2\n0 3 1 -2\n1 4 0 1\n", "line 2: the time \"-2\" is negative"),
        ("1 2 1\n1 1 1 5 9\n", "line 2: the line goes on after its 1 step"),
        ("1 2 1\n2 1 1 5\n", "line 2: the line ends before its job does"),
        ("99999999999 2\n0 3 1 2\n", "the number of jobs must be a whole number from 1 to 100000"),
        (&TAILLARD.replace(" 5 6", " 5"), "line 5: the line has 2 numbers"),
    ] {
        assert_refused(text, cause);
    }
}
