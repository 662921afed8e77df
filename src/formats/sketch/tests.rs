use super::*;
use crate::net::layout::point;

const BLANK: &str = "format = 1\nplace = []\n";
const BAKERY: &str = r#"format = 1

# What we start with.
[[place]]
name = "raw"
tokens = 2 # loaves

[[place]]
name = "done"

[[transition]]
name = "bake"
from = "raw"
to = "done"
unless = { done = 2 }

[[goal]]
exactly = { done = 2 }
"#;

fn edited(text: &str, edit: impl FnOnce(&mut Sketch)) -> String {
    let mut sketch = Sketch::open(text).unwrap();
    edit(&mut sketch);
    sketch.finish().unwrap()
}

fn net(text: &str) -> DrawnNet {
    Sketch::open(text).unwrap().net
}

#[test]
fn renaming_a_place_changes_its_mentions_and_nothing_else() {
    let text = edited(BAKERY, |sketch| sketch.rename(Element::Place(1), "bread"));
    assert_eq!(text, BAKERY.replace("done", "bread"));
}

#[test]
fn a_deleted_place_leaves_no_arc_or_goal_behind() {
    let text = edited(BAKERY, |sketch| sketch.delete(&[Element::Place(1)]));
    assert!(
        !text.contains("done") && !text.contains("goal") && text.contains("# loaves"),
        "{text}"
    );
}

#[test]
fn deleting_everything_leaves_a_valid_empty_net() {
    let all: Vec<_> = Element::all(&net(BAKERY)).collect();
    assert_eq!(net(&edited(BAKERY, |sketch| sketch.delete(&all))), DrawnNet::default());
}

#[test]
fn joining_two_places_puts_a_transition_between_them() {
    let net = net(&edited(BLANK, |sketch| {
        let [from, to] = [0.0, 200.0].map(|x| sketch.add_place(point(x, 0.0)));
        sketch.connect(from, to, false);
    }));
    let DrawnTransition { from, to, position, .. } = &net.transitions[0];
    assert_eq!((from, to, position), (&vec![(0, 1)], &vec![(1, 1)], &Some(point(100.0, 0.0))));
}

#[test]
fn a_copy_has_new_names_and_only_the_arcs_inside_it() {
    let piece = excerpt(&net(BAKERY), &[Element::Transition(0), Element::Place(0)]);
    let net = net(&edited(BAKERY, |sketch| drop(sketch.paste(&piece, point(20.0, 20.0)))));
    assert_eq!((&*net.places[2].name, net.places[2].tokens), ("raw 2", 2));
    assert_eq!((&net.transitions[1].from, net.transitions[1].to.len()), (&vec![(2, 1)], 0));
}

#[test]
fn no_new_node_lands_on_an_old_one() {
    let net = net(&edited(BLANK, |sketch| {
        let [from, to] = [0.0, 200.0].map(|x| sketch.add_place(point(x, 0.0)));
        for _ in 0..3 {
            sketch.connect(from, to, false);
            sketch.add_place(point(20.0, 0.0));
            sketch.paste(&excerpt(&sketch.net, &[from, to]), point(0.0, 80.0));
        }
    }));
    let spots: Vec<Point> = Element::all(&net).filter_map(|node| node.position(&net)).collect();
    assert_eq!(spots.len(), 14);
    for (index, &at) in spots.iter().enumerate() {
        assert!(spots[..index].iter().all(|&old| (old - at).length() > 36.0), "{spots:?}");
    }
}

#[test]
fn a_node_is_found_again_after_others_have_gone_or_it_was_renamed() {
    let (old, [raw, done]) = (net(BAKERY), [0, 1].map(Element::Place));
    let fewer = net(&edited(BAKERY, |sketch| sketch.delete(&[raw])));
    assert_eq!([raw, done].map(|it| it.carried_over(&old, &fewer)), [None, Some(raw)]);
    assert_eq!(done.carried_over(&old, &net(&BAKERY.replace("done", "bread"))), Some(done));
}

#[test]
fn an_edit_that_would_spoil_the_scenario_is_refused() {
    let spoilers: [fn(&mut Sketch); 3] = [
        |sketch| sketch.rename(Element::Place(0), "bake"),
        |sketch| sketch.set_number(0, "delay", "soon"),
        |sketch| sketch.set_number(0, "capacity", "1"),
    ];
    for spoil in spoilers {
        let mut sketch = Sketch::open(BAKERY).unwrap();
        spoil(&mut sketch);
        assert!(sketch.finish().is_err());
    }
}

#[test]
fn after_random_edits_the_text_says_what_the_editor_meant() {
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut text = [BLANK, BAKERY][seed as usize % 2].to_owned();
        for turn in 0..40 {
            let mut sketch = Sketch::open(&text).unwrap();
            edit_at_random(&mut sketch, &mut random, turn);
            let mut meant = sketch.net.clone();
            meant.goals.iter_mut().for_each(|goal| goal.sort_by_key(|want| want.0));
            text = sketch.finish().unwrap_or_else(|error| panic!("{error}\n{text}"));
            assert_eq!(net(&text), meant, "{text}");
        }
    }
}

/// Some of the elements that it picks do not exist, as after an undo.
fn edit_at_random(sketch: &mut Sketch, random: &mut fastrand::Rng, turn: u32) {
    let kinds = [Element::Place, Element::Transition];
    let [a, b] = [(); 2].map(|()| kinds[random.usize(..2)](random.usize(..4)));
    let at = point(random.i32(-500..500).into(), random.i32(-500..500).into());
    let wants = [None, Some(Want::Exactly(0)), Some(Want::AtLeast(2))];
    match random.usize(..9) {
        0 => _ = sketch.add_place(at),
        1 => _ = sketch.add_transition(at),
        2 | 3 => sketch.connect(a, b, random.bool()),
        4 => sketch.rename(a, &format!("<b> \"{turn}\" = é")),
        5 => sketch.want(random.usize(..2), random.usize(..4), wants[random.usize(..3)]),
        6 => sketch.delete(&[a, b]),
        7 => sketch.put(a, random.bool().then_some(at)),
        _ => drop(sketch.paste(&excerpt(&sketch.net, &[a, b]), at)),
    }
}
