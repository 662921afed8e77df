use serde_json::json;

use super::*;

#[test]
fn the_text_starts_with_the_outcome_and_lists_the_operations() {
    let finished = run(&["solve", SIMPLE]);
    let lines: Vec<&str> = finished.text().lines().collect();
    assert_eq!(lines[0], "Optimal: 9 h");
    assert_eq!(lines[3], "product  batch  step  name           unit   start  end  leave");
    assert_eq!(lines[4], "blue         1     1  blue on mixer  mixer      0    1      1");
    assert_eq!((lines.len(), finished.stderr.as_str()), (10, ""));
}

#[test]
fn the_json_has_the_documented_keys() {
    let result = run(&["solve", SIMPLE, "--json"]).json();
    assert_eq!(
        [&result["status"], &result["makespan"], &result["bound"]],
        [&json!("optimal"), &json!(9), &json!(9)]
    );
    assert_eq!(result["objective"], json!({ "name": "makespan", "sense": "min", "value": 9 }));
    assert!(result["seconds"].is_number() && result["nodes"].is_u64());
    let last = json!({
        "product": "red", "batch": 2, "step": 2, "name": "red on dryer", "unit": "dryer",
        "start": 6.5, "end": 9, "leave": 9,
    });
    assert_eq!(result["operations"][5], last);
}

#[test]
fn times_print_with_more_digits_than_a_float_has() {
    let finished = pipe("product,batches,a\nx,99,999999999.000001\n", &["solve", "-", "--json"]);
    assert!(finished.text().contains("\"makespan\": 98999999901.000099,"), "{finished:?}");
}

#[test]
fn storage_batches_and_engine_can_be_set() {
    // Each product needs the other's unit next, so without storage they run in turn.
    let crossing = "product,unit,time\na,u,3\na,v,3\nb,v,3\nb,u,3\n";
    let makespan = |options: &[&str]| {
        pipe(crossing, &[&["solve", "-", "--json"], options].concat()).json()["makespan"].clone()
    };
    assert_eq!(makespan(&[]), 6);
    assert_eq!(makespan(&["--storage", "none", "--engine", "a-star"]), 12);
    assert_eq!(makespan(&["--batches", "3"]), 18);
}

#[test]
fn without_a_schedule_the_status_is_one() {
    let stuck = "format = 1\nassumed = 'All of it.'\nplace = [{ name = 'p' }]\ngoal = [{ exactly = { p = 1 } }]";
    let finished = pipe(stuck, &["solve", "-", "--json"]);
    let result: Value = serde_json::from_str(&finished.stdout).unwrap();
    assert_eq!((finished.status, &result["status"]), (1, &json!("infeasible")));
    assert_eq!((&result["makespan"], &result["operations"]), (&Value::Null, &json!([])));
    let text = pipe(stuck, &["solve", "-"]).stdout;
    assert!(text.starts_with("Infeasible") && text.contains("Assumed: All of it."), "{text}");
}

#[test]
fn a_drawn_net_has_firings_and_stays() {
    let result = run(&["solve", DRAWN, "--json"]).json();
    assert_eq!(result["firings"][0], json!({ "transition": "load", "time": 1 }));
    let stay = &result["operations"][1];
    assert_eq!(
        [&stay["name"], &stay["start"], &stay["end"]],
        [&json!("baking"), &json!(4), &json!(7)]
    );
}

#[test]
fn no_name_in_the_csv_can_run_as_a_formula() {
    let finished = pipe("product,@mixer\n\"=1+1,\"\"x\"\"\",2\n", &["solve", "-", "--to", "csv"]);
    let row = "\"'=1+1,\"\"x\"\"\",1,1,\"'=1+1,\"\"x\"\" on @mixer\",'@mixer,0,2,2,step,,,";
    assert_eq!(
        finished.text(),
        format!("product,batch,step,name,unit,start,end,leave,kind,uses,step_name,id\r\n{row}\r\n")
    );
}

#[test]
fn bad_usage_has_status_two() {
    run(&["solve", SIMPLE, "--engine", "quantum"]).assert_fails(2, "depth-first");
    run(&["solve", SIMPLE, "--storage", "zerowait"]).assert_fails(2, "did you mean \"zero-wait\"");
    run(&["solve", SIMPLE, "--time-limit", "-1"]).assert_fails(2, "0 or more");
    run(&["solve", SIMPLE, "--batches", "0"]).assert_fails(2, "--batches");
    run(&["solve", "missing.toml"]).assert_fails(2, "--> missing.toml");
    pipe("format = 1\nplace = []", &["solve", "-"]).assert_fails(2, "no goal");
}

#[test]
fn a_reader_that_leaves_early_is_no_failure() {
    let table: String = (0..3000).map(|number| format!("p{number},1\n")).collect();
    let mut child = start(&["net", "-"], &format!("product,a\n{table}"));
    drop(child.stdout.take());
    let finished = finish(child);
    assert!(finished.status == 0 && !finished.stderr.contains("panic"), "{finished:?}");
}

/// A job shop far too hard to prove.
fn hard_shop() -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let job = |_| {
        let mut machines: Vec<u32> = (0..20).collect();
        random.shuffle(&mut machines);
        machines.iter().map(|it| format!("{it} {} ", random.u32(1..100))).collect::<String>() + "\n"
    };
    format!("25 20\n{}", (0..25).map(job).collect::<String>())
}

#[test]
fn the_time_limit_ends_a_search() {
    let finished = pipe(&hard_shop(), &["solve", "-", "--time-limit", "0.1"]);
    assert!(
        ["Feasible", "Unknown"].iter().any(|it| finished.stdout.starts_with(it)),
        "{finished:?}"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_prints_the_result_so_far() {
    let child = start(&["solve", "-", "--json"], &hard_shop());
    let catches_interrupts = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        assert!(!status.contains("zombie"), "it ended by itself");
        let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        u64::from_str_radix(caught.trim(), 16).unwrap() & 0b10 != 0
    };
    while !catches_interrupts() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    let result: Value = serde_json::from_str(&finish(child).stdout).unwrap();
    assert!(result["seconds"].as_f64().unwrap() < 60.0, "it ran to its time limit");
    assert!(result["status"] == "feasible" || result["status"] == "unknown");
}
