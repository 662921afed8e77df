use crate::schedule::Status;
use crate::search::EngineName;
use crate::testing::solved;

fn cause(body: &str) -> String {
    let outcome = solved(&format!("format = 1\ntime_unit = 'h'\n{body}"), EngineName::Auto);
    assert_eq!(outcome.status, Status::Infeasible);
    outcome.cause.expect("a cause is named")
}

#[test]
fn the_wait_that_a_cleaning_breaks_is_blamed_and_not_the_harmless_one() {
    // The dryer must be cleaned, for 3 h, between blue's two visits.
    let plant = "unit = [{ name = 'mixer' }, { name = 'dryer', clean_after = 1, clean_time = 3 }]
        [[product]]
        name = 'blue'
        steps = [
          { unit = 'dryer', time = 1, max_wait = 0 },
          { unit = 'mixer', time = 0.5, max_wait = 2 },
          { unit = 'dryer', time = 1, max_wait = 9 },
          { unit = 'mixer', time = 1 },
        ]";
    assert_eq!(cause(plant), "blue cannot reach dryer within 2 h after step 2");
}

#[test]
fn a_shortage_is_traced_to_the_raw_material() {
    let plant = "material = [{ name = 'ore', initial = 3 }, { name = 'iron' }, { name = 'nails', demand = 2 }]
        task = [
          { name = 'smelt', time = 1, takes = { ore = 2 }, gives = { iron = 1 } },
          { name = 'forge', time = 1, takes = { iron = 1 }, gives = { nails = 1 } },
        ]";
    assert_eq!(cause(plant), "there is not enough ore");
}

#[test]
fn a_small_pool_and_a_small_store_are_named() {
    let plant = |operators: u32, room: u32| {
        format!(
            "resource = [{{ name = 'operator', count = {operators} }}]
            material = [{{ name = 'waste', capacity = {room} }}]
            product = [{{ name = 'p', steps = [{{ time = 1, uses = {{ operator = 2 }}, gives = {{ waste = 4 }} }}] }}]"
        )
    };
    assert_eq!(cause(&plant(1, 4)), "a step needs more of operator than the 1 that the plant has");
    assert_eq!(cause(&plant(2, 3)), "waste cannot stay within its capacity of 3");
}

#[test]
fn a_shortage_is_blamed_and_not_the_wait_that_passes_it_on() {
    let plant = "material = [{ name = 'ore', initial = 1 }, { name = 'nails', demand = 2 }]
        task = [
          { name = 'smelt', time = 1, takes = { ore = 1 } },
          { name = 'forge', time = 1, gives = { nails = 1 } },
        ]
        wait = [{ from = 'smelt', to = 'forge', max = 0 }]";
    assert_eq!(cause(plant), "there is not enough ore");
}
