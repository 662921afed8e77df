//! Each layout with random plants, with headings in several languages and in none, and with its
//! columns in any order.

use fastrand::Rng;
use itertools::Itertools;

use crate::formats::import::{Imported, Options};
use crate::formats::testing::*;
use crate::scenario::{Duration, Mode, Plant};
use crate::search::EngineName;
use crate::testing::{optimum, public_data};

/// Product, unit, time, step, order, batch, and then the names of three units.
const LANGUAGES: [&str; 7] = [
    "Item|Resource|Duration|Op No|Work order|Lot|Kettle|Still|Press",
    "SKU|WorkCentre|RunTime|Seq|SalesOrder|BatchID|WS1|WS2|WS3",
    "Erzeugnis|Arbeitsplatz|Bearbeitungszeit|Vorgang|Auftragsnr|Charge|Kneter|Walzwerk|Ofen",
    "Artículo|Puesto|Duración|Fase|Pedido|Lote|Amasadora|Horno|Túnel",
    "Изделие|Станок|Время|Операция|Заказ|Партия|Котёл|Пресс|Печь",
    "产品|设备|加工时间|工序|订单号|批次|反应釜|干燥机|离心机",
    "Bidhaa|Mtambo|Muda|Hatua|Agizo|Kundi|Kinu|Tanuri|Chungu",
];
const PRODUCTS: [&str; 5] = ["Teal", "Ochre", "Plum", "Sand", "Moss"];

/// For each product, the unit and the time of each step.
type Shop = Vec<Vec<(usize, u32)>>;
/// A table, and the recipes that it stands for.
type Case = (Vec<Vec<String>>, Vec<Vec<Vec<(usize, u32)>>>);

fn shop(random: &mut Rng) -> Shop {
    let route = |product: usize| {
        let mut units = [0, 1, 2];
        units.rotate_left(product % 3);
        units.swap(random.usize(1..3), 1);
        units.map(|unit| (unit, random.u32(1..30))).to_vec()
    };
    (0..PRODUCTS.len()).map(route).collect()
}

fn cells(line: String) -> Vec<String> {
    line.split('|').map(str::to_owned).collect()
}

fn plain(shop: &Shop) -> Vec<Vec<Vec<(usize, u32)>>> {
    shop.iter().map(|steps| steps.iter().map(|&step| vec![step]).collect()).collect()
}

/// A row for each step, from the numbers of its product, its position, its unit and its time.
fn list(shop: &Shop, header: String, row: impl Fn(usize, usize, usize, u32) -> String) -> Case {
    let steps = shop.iter().enumerate().flat_map(|(product, steps)| {
        steps.iter().enumerate().map(move |(step, &(unit, time))| (product, step, unit, time))
    });
    let rows = steps.map(|(product, step, unit, time)| row(product, step, unit, time));
    ([header].into_iter().chain(rows).map(cells).collect(), plain(shop))
}

fn lists(words: &[&str], shop: &Shop) -> Vec<Case> {
    let [product, unit, time, step, order, batch, ..] = words[..] else { unreachable!() };
    let (units, three) = (&words[6..], format!("{product}|{unit}|{time}"));
    let row = |p: usize, u: usize, t| format!("{}|{}|{t}", PRODUCTS[p], units[u]);
    let mut twice = list(shop, format!("{three}|{batch}"), |p, _, u, t| row(p, u, t) + "|#");
    let batches = twice.0[1..].chunks(3).cartesian_product(["1", "2"]).flat_map(|(rows, label)| {
        rows.iter().map(move |row| cells(row.join("|").replace('#', label)))
    });
    twice.0 = twice.0[..1].iter().cloned().chain(batches).collect();
    twice.1 = [plain(shop), plain(shop)].concat();
    vec![
        list(shop, three.clone(), |p, _, u, t| row(p, u, t)),
        list(shop, format!("{order}|{three}"), |p, _, u, t| {
            format!("{}|{}", 7310 + p, row(p, u, t))
        }),
        list(shop, format!("{three}|{step}"), |p, s, u, t| format!("{}|{}0", row(p, u, t), s + 1)),
        list(shop, format!("{three}|{step}"), |p, s, u, t| {
            row(p, u, t) + ["|Soak", "|Stir", "|Rest"][s]
        }),
        list(shop, format!("{three}|Unit"), |p, _, u, t| row(p, u, t) + "|min"),
        list(shop, three.clone(), |p, _, u, t| format!("{p}|{u}|{t}")),
        list(shop, format!("{three}|{step}"), |p, s, u, t| {
            format!("{}|{}|{t}|{}", p + 1, u + 1, s + 1)
        }),
        twice,
    ]
}

fn pairs(words: &[&str], shop: &Shop) -> Vec<Case> {
    let [product, unit, time, ..] = words[..] else { unreachable!() };
    let table = |name: &dyn Fn(usize) -> String| {
        let header = (1..=3).map(|step| format!("{unit} {step}|{time} {step}")).join("|");
        let rows = shop.iter().zip(PRODUCTS).map(|(steps, product)| {
            format!(
                "{product}|{}",
                steps.iter().map(|&(it, time)| format!("{}|{time}", name(it))).join("|")
            )
        });
        ([format!("{product}|{header}")].into_iter().chain(rows).map(cells).collect(), plain(shop))
    };
    vec![table(&|unit| (unit + 1).to_string()), table(&|unit| words[6 + unit].to_owned())]
}

/// Each step can run on all units but one.
fn options(words: &[&str], shop: &Shop) -> Vec<Case> {
    let [product, unit, time, step, ..] = words[..] else { unreachable!() };
    let ways = |&(not, time): &(usize, u32)| {
        Vec::from_iter((0..3).filter(|&it| it != not).map(|it| (it, time + it as u32)))
    };
    let header = format!("{product}|{step}|{}", words[6..].join("|"));
    let (in_columns, _) = list(shop, header, |p, s, not, time| {
        let cell =
            |it: usize| if it == not { "-".to_owned() } else { (time + it as u32).to_string() };
        format!("{}|{}|{}", PRODUCTS[p], s + 1, (0..3).map(cell).join("|"))
    });
    let mut merged = vec![cells(format!("{product}|{step}|{unit}|{time}"))];
    for (steps, name) in shop.iter().zip(PRODUCTS) {
        for ((step, option), (unit, time)) in
            (1..=3).cartesian_product(0..2).zip(steps.iter().flat_map(ways))
        {
            let name = if (step, option) == (1, 0) { name } else { "" };
            let step = if option == 0 { step.to_string() } else { String::new() };
            merged.push(cells(format!("{name}|{step}|{}|{time}", words[6 + unit])));
        }
    }
    let recipes = Vec::from_iter(shop.iter().map(|steps| steps.iter().map(ways).collect_vec()));
    vec![(in_columns, recipes.clone()), (merged, recipes)]
}

/// The recipes of all batches, in an order and with numbers for the units that no layout changes.
fn outline(mut batches: Vec<Vec<Vec<(usize, u32)>>>) -> Vec<Vec<Vec<(u32, u32)>>> {
    let all = batches.iter().flatten().flatten();
    let loads = all.map(|&(unit, time)| (unit, time * time)).into_grouping_map().sum();
    let step =
        |ways: &Vec<(usize, u32)>| ways.iter().map(|it| (loads[&it.0], it.1)).sorted().collect();
    batches.drain(..).map(|steps| steps.iter().map(step).collect()).sorted().collect()
}

fn batches(plant: &Plant) -> Vec<Vec<Vec<(usize, u32)>>> {
    let way = |mode: &Mode| {
        let Duration::Fixed(time) = mode.duration else { unreachable!() };
        (mode.unit.unwrap().index(), time.to_f64() as u32)
    };
    let batches = plant.products.iter().flat_map(|product| {
        let steps = product.routes[0].steps.iter().map(|it| it.options.iter().map(way).collect());
        vec![steps.collect(); product.batches as usize]
    });
    batches.collect()
}

#[test]
fn lists_pairs_and_options_read_right_in_any_language_and_order() {
    let (mut random, mut faults) = (Rng::with_seed(3), Vec::new());
    for (words, round) in LANGUAGES.iter().cartesian_product(0..12) {
        let (words, shop) = (words.split('|').collect_vec(), shop(&mut random));
        let cases = [lists(&words, &shop), pairs(&words, &shop), options(&words, &shop)];
        for (kind, (rows, expected)) in cases.concat().into_iter().enumerate() {
            let mut order = (0..rows[0].len()).collect_vec();
            if round > 0 {
                random.shuffle(&mut order);
            }
            let text = rows.iter().map(|row| order.iter().map(|&it| &row[it]).join(",")).join("\n");
            let read = |it: Imported| outline(batches(scenario(&it.text).plant().unwrap()));
            match open_with(&text, Options::default()).map(read) {
                Ok(read) if read == outline(expected) => {}
                other => faults.push((
                    kind,
                    words[0],
                    format!("{:.300}\n{:.200}", text, format!("{other:?}")),
                )),
            }
        }
    }
    let shown = faults.iter().unique_by(|it| (it.0, it.1)).map(|it| &it.2).take(12).join("\n\n");
    assert!(faults.is_empty(), "{} are misread or refused:\n{shown}", faults.len());
}

#[test]
#[ignore = "needs BATCHNET_DATA"]
fn the_shared_cases_have_their_makespans() {
    let folder = public_data("cases/imports");
    let mut expected = csv::Reader::from_path(folder.join("expected.csv")).unwrap();
    let mut faults = Vec::new();
    for row in expected.records().map(Result::unwrap) {
        let read = open_with(std::fs::read(folder.join(&row[0])).unwrap(), Options::default());
        match read.map(|imported| optimum(&imported.text, EngineName::Auto)) {
            Ok(makespan) if makespan == row[1] => {}
            Err(_) if &row[2] == "yes" => {}
            other => faults.push(format!("{}: {:?}", &row[0], other.map_err(|it| it.error))),
        }
    }
    assert_eq!(faults, [""; 0]);
}
