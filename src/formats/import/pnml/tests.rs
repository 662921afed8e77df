use crate::formats::import::Options;
use crate::formats::testing::*;
use crate::scenario::{Point, Want};
use crate::testing::{compiled, public_data};

fn net(body: &str) -> String {
    format!("<pnml><net id='n'>\n<place id='p'/><transition id='t'/>\n{body}</net></pnml>")
}

#[test]
#[ignore = "needs BATCHNET_DATA"]
fn the_public_samples_have_their_expected_counts() {
    let folder = public_data("pnml");
    let mut expected = csv::Reader::from_path(folder.join("expected.csv")).unwrap();
    let rows: Vec<_> = expected.records().map(Result::unwrap).collect();
    assert!(rows.len() > 15);
    for row in rows {
        let bytes = std::fs::read(folder.join(&row[0])).unwrap();
        if row[5].starts_with("coloured") {
            assert_refused(bytes, "coloured net");
            continue;
        }
        let (_, net) = compiled(&open(bytes).text);
        let counts =
            [net.places.len(), net.transitions.len(), net.arc_count(), net.token_count() as usize];
        assert_eq!(
            counts.map(|it| it.to_string()),
            [&row[1], &row[2], &row[3], &row[4]],
            "{}",
            &row[0]
        );
    }
}

#[test]
fn names_positions_weights_and_goals_are_kept_in_any_dialect() {
    let net = drawn(&open(fixture("imports/dialects.pnml")).text);
    let places: Vec<_> =
        net.places.iter().map(|it| (it.name.as_str(), it.tokens, it.capacity)).collect();
    assert_eq!(places, [("Rührer", 2, None), ("busy", 0, Some(1)), ("p3", 1, None)]);
    assert_eq!(net.places[0].position, Some(Point { x: 30.0, y: 45.5 }));
    let [start, end] = &net.transitions[..] else { panic!("{net:?}") };
    assert_eq!((start.name.as_str(), start.label.as_deref()), ("t1", Some("move")));
    assert_eq!(
        (&start.from, &start.to, &start.unless),
        (&vec![(0, 2)], &vec![(1, 1)], &vec![(1, 1)])
    );
    assert_eq!((&end.from, &end.to), (&vec![(1, 1)], &vec![(2, 3)]));
    assert_eq!(net.goals, [[(0, Want::Exactly(0)), (1, Want::Exactly(0)), (2, Want::Exactly(4))]]);
}

#[test]
fn what_cannot_be_carried_over_is_listed() {
    let imported = open(fixture("imports/dialects.pnml"));
    for loss in
        ["firing rates of timed transitions (\"t1\")", "age intervals (\"busy → t2\")", "urgency"]
    {
        assert_warns(&imported, loss);
    }
    assert_warns(&open(net("<arc source='p' target='t' type='reset'/>")), "reset arcs");
    assert_warns(
        &open(net("<transition id='u'><guard>x</guard></transition>")),
        "\"guard\" (\"u\")",
    );
    assert_eq!(open(net("<arc source='p' target='t'/>")).warnings, [""; 0]);
}

#[test]
fn parallel_arcs_add_up_and_a_test_arc_is_a_loop() {
    let arcs = "<arc source='p' target='t'/><arc source='p' target='t'><type value='test'/></arc>";
    let transition = drawn(&open(net(arcs)).text).transitions.remove(0);
    assert_eq!((transition.from, transition.to), (vec![(0, 2)], vec![(0, 1)]));
}

#[test]
fn arcs_as_snakes_writes_them_test_and_inhibit() {
    let arc = |inscription: &str| {
        net(&format!("<arc source='p' target='t'><inscription>{inscription}</inscription></arc>"))
    };
    let arcs = |inscription: &str| {
        let it = drawn(&open(arc(inscription)).text).transitions.remove(0);
        [it.from, it.to, it.unless].map(|arcs| arcs.iter().map(|arc| arc.1).sum::<u32>())
    };
    let one = "<value><token/></value>";
    let two = format!("<multiarc>{one}{one}</multiarc>");
    let always = "<condition><expression>True</expression></condition>";
    assert_eq!(arcs(&two), [2, 0, 0]);
    assert_eq!(arcs(&format!("<test>{one}</test>")), [1, 1, 0]);
    assert_eq!(
        arcs(&format!("<inhibitor><annotation>{two}</annotation>{always}</inhibitor>")),
        [0, 0, 2]
    );
    assert_refused(arc("<variable>x</variable>"), "coloured net");
}

#[test]
fn times_that_are_left_behind_stay_beside_the_result() {
    let assumed = |labels: &str| {
        scenario(&open(net(&format!("<transition id='u'>{labels}</transition>"))).text).assumed
    };
    let tina = |from| {
        format!(
            "<delay><interval xmlns='http://www.w3.org/1998/Math/MathML' closure='closed-open'><cn>{from}</cn><ci>infty</ci></interval><graphics><offset x='5' y='5'/></graphics></delay>"
        )
    };
    let woped = |time| {
        format!(
            "<toolspecific tool='WoPeD'><time>{time}</time><timeUnit>1</timeUnit></toolspecific>"
        )
    };
    let pm4py = |kind| {
        format!(
            "<toolspecific tool='StochasticPetriNet'><property key='distributionType'>{kind}</property></toolspecific>"
        )
    };
    for timed in
        [tina(4), woped(5), pm4py("DETERMINISTIC"), "<timed><value>true</value></timed>".into()]
    {
        assert!(assumed(&timed).contains("times were not read"), "{timed}");
    }
    for untimed in [tina(0), woped(0), pm4py("IMMEDIATE")] {
        assert_eq!(assumed(&untimed), "", "{untimed}");
    }
}

#[test]
fn pages_do_not_lie_on_top_of_each_other() {
    let page = |id| format!("<page><place id='{id}' positionX='10' positionY='20'/></page>");
    let net = drawn(&open(net(&(page("a") + &page("b")))).text);
    assert_eq!([1, 2].map(|place| net.places[place].position.unwrap().y), [20.0, 140.0]);
}

#[test]
fn the_user_picks_one_of_several_nets() {
    let text = "<pnml><net id='a'/><net id='b'><place id='p'/></net></pnml>";
    assert_eq!(
        (open(text).choices, drawn(&open(text).text).places.len()),
        (vec!["a".into(), "b".into()], 0)
    );
    let second = open_with(text, Options { choice: Some(1), ..Options::default() }).unwrap();
    assert_eq!(drawn(&second.text).places.len(), 1);
}

#[test]
fn a_broken_net_is_refused_at_its_line() {
    for (body, cause) in [
        (
            "<arc source='p' target='x'/>",
            "line 3: the target of this arc, \"x\", is not in the net",
        ),
        ("<arc source='p' target='p'/>", "line 3: this arc joins two places"),
        ("<place id='t'/>", "line 3: the id \"t\" is used twice"),
        ("<place id='q' initialMarking='-1'/>", "line 3: <initialMarking> must be a whole number"),
        ("<place id='q' initialMarking='1,000'/>", "line 3: <initialMarking> must be a whole"),
        ("<place id='q' initialMarking='red,1,blue,2'/>", "line 3: this is a coloured net"),
        ("<referencePlace id='a' ref='b'/><referencePlace id='b' ref='a'/>", "leads to no node"),
        ("<place id='q'>", "line 3: this is not valid XML"),
    ] {
        assert_refused(net(body), cause);
    }
    assert_refused("<pnml><net><place id='p'/>", "cut off");
}

#[test]
fn xml_that_would_blow_up_is_refused() {
    assert_refused(format!("<!DOCTYPE pnml [<!ENTITY a 'aaaa'>]>{}", net("&a;")), "entities");
    assert_refused(net(&"<page>".repeat(100_000)), "nested deeper than the limit");
    let attributes: String = (0..1000).map(|number| format!(" a{number}='>'")).collect();
    assert_refused(net(&format!("<page{attributes}/>")), "limit of 100 attributes");
    assert_eq!(drawn(&open(format!("<!DOCTYPE pnml>{}", net(""))).text).places.len(), 1);
}
