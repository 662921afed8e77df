use super::*;
use crate::search::EngineName;
use crate::testing::{compiled, example, solved};

fn chart(text: &str) -> Chart {
    let (scenario, net) = compiled(text);
    let schedule = solved(text, EngineName::Auto).schedule.unwrap();
    Chart::new(&scenario, &net, &schedule, &net.replay(&schedule.run).unwrap())
}

fn row(chart: &Chart, name: &str) -> Vec<String> {
    let bars = chart.bars.iter().filter(|bar| chart.rows[bar.row].name == name);
    bars.map(|bar| format!("{:?} {}-{}", bar.kind, bar.from, bar.to)).collect()
}

#[test]
fn the_critical_bars_of_a_job_shop_tile_the_makespan() {
    let chart = chart(&example("ft06"));
    let mut path: Vec<_> = chart.bars.iter().filter(|bar| bar.critical).collect();
    path.sort_by_key(|bar| bar.from);
    let end = path.iter().try_fold(Ticks::ZERO, |at, bar| (bar.from == at).then_some(bar.to));
    assert_eq!(end, Some(Ticks::whole(55)));
}

#[test]
fn a_unit_has_one_row_whatever_happens_in_it() {
    for name in ["gu-case-1", "gu-case-2", "beer", "xy-router", "two-product-plant"] {
        let chart = chart(&example(name));
        assert!(chart.rows.iter().all(|row| !row.name.contains('#')), "{name}");
        assert!(chart.bars.iter().any(|bar| bar.critical), "{name}");
    }
}

#[test]
fn a_full_tank_blocks_the_unit_before_it() {
    // Three batches reach the slow unit one after the other; only one fits in the tank.
    let chart = chart(
        "format = 1
        unit = [{ name = 'a', storage = 1 }, { name = 'b' }]
        product = [{ name = 'p', batches = 3, steps = [{ unit = 'a', time = 1 }, { unit = 'b', time = 5 }] }]",
    );
    assert_eq!(row(&chart, "b"), ["Running 1-6", "Running 6-11", "Running 11-16"]);
    let time_in = |kind| -> Ticks {
        chart.bars.iter().filter(|bar| bar.kind == kind).map(|bar| bar.to - bar.from).sum()
    };
    assert!(time_in(BarKind::Blocked) + time_in(BarKind::Stored) >= Ticks::whole(8));
}

#[test]
fn a_down_window_hides_part_of_a_changeover() {
    let chart = chart(
        "format = 1
        unit = [{ name = 'a', down = [[1, 2]] }]
        changeover = [{ unit = 'a', to = 'p', time = 3 }]
        product = [{ name = 'p', steps = [{ unit = 'a', time = 1 }] }]",
    );
    assert_eq!(row(&chart, "a"), ["Changeover 0-1", "Down 1-2", "Changeover 2-3", "Running 3-4"]);
}

#[test]
fn a_drawn_net_gets_a_row_for_the_place_that_is_borrowed_and_returned() {
    let chart = chart(
        "format = 1
        place = [
          { name = 'raw', tokens = 2 }, { name = 'oven', tokens = 1 },
          { name = 'baking', delay = 3 }, { name = 'cooling', delay = 1 },
        ]
        transition = [
          { name = 'in', from = ['raw', 'oven'], to = 'baking' },
          { name = 'out', from = 'baking', to = ['oven', 'cooling'] },
        ]
        goal = [{ exactly = { cooling = 2 } }]",
    );
    assert_eq!(row(&chart, "oven"), ["Running 0-3", "Running 3-6"]);
    assert_eq!(row(&chart, "cooling"), ["Running 3-4", "Running 6-7"]);
    assert_eq!(chart.rows.len(), 2);
}
