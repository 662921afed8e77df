//! Place/transition nets in PNML, in the dialects that tools really write.

mod arcs;
mod hybrid;
mod labels;
mod losses;
mod nodes;
#[cfg(test)]
mod tests;

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::xml::{self, Element};
use super::{Format, Imported, Options, choose};
use crate::formats::toml::{Heading, drawn_text};
use crate::formats::{NodeNames, cited};
use crate::scenario::{DrawnGoal, DrawnNet, Error, Want, limits};
use labels::{label, own};
use losses::Losses;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Id {
    Place(usize),
    Transition(usize),
}

/// A net as far as it has been read.
#[derive(Default)]
struct Reader<'a> {
    net: DrawnNet,
    ids: FxHashMap<&'a str, Id>,
    file_ids: NodeNames,
    losses: Losses,
    /// The one colour that PIPE's tokens have had so far.
    colour: Option<String>,
}

pub fn read(stem: &str, text: &str, options: &Options) -> Result<Imported, Error> {
    let document = xml::parse(text)?;
    let nets = nets(document.root_element())?;
    let chosen = choose(options, nets.len())?;
    let element = nets[chosen];
    refuse_colours(element)?;
    let pages = pages(element);
    let mut reader = Reader::default();
    reader.read_nodes(&pages)?;
    reader.read_arcs(&pages)?;
    reader.read_goals(element)?;
    reader.net.periods = hybrid::periods(element)?;
    reader.losses.of_surroundings(document.root_element(), &pages, nets.len());
    let mut heading = heading(stem, element);
    heading.assumed = reader.losses.assumption().unwrap_or(heading.assumed);
    let text = drawn_text(&heading, &reader.net);
    let name = |net: &Node| label(*net, "name").or(net.get("id").map(str::to_owned));
    let names = nets.iter().map(|net| name(net).unwrap_or_else(|| "unnamed".into())).collect();
    let (warnings, ids) = (reader.losses.warnings(), Some(reader.file_ids));
    Ok(Imported { warnings, ids, ..Imported::new(Format::Pnml, text) }.among(names, chosen))
}

fn nets<'a, 'i>(root: Node<'a, 'i>) -> Result<Vec<Node<'a, 'i>>, Error> {
    let nets: Vec<Node> = if root.is("net") { vec![root] } else { root.all("net").collect() };
    if root.child("cpnet").is_some() {
        Err(coloured(root))
    } else if !nets.is_empty() {
        Ok(nets)
    } else if root.is("pnml") {
        Err(root.error("the PNML file holds no net"))
    } else {
        let name = cited(root.tag_name().name());
        let error = root.error(format!("the file is XML, but not PNML: it begins with {name}"));
        Err(error.hint("export a net as PNML, or a table as CSV or xlsx"))
    }
}

/// The net itself and all pages within it, in the order of the file.
fn pages<'a, 'i>(net: Node<'a, 'i>) -> Vec<Node<'a, 'i>> {
    let inner = net.children().filter(|child| child.is("page") || child.is("net"));
    std::iter::once(net).chain(inner.flat_map(pages)).collect()
}

fn refuse_colours(net: Node) -> Result<(), Error> {
    let kind = net.get("type").unwrap_or_default().to_lowercase();
    let is_high_level =
        ["symmetricnet", "highlevel", "hlpn", "colo"].iter().any(|it| kind.contains(it));
    let inscribed =
        net.descendants().find(|it| it.is("hlinitialMarking") || it.is("hlinscription"));
    is_high_level.then_some(net).or(inscribed).map_or(Ok(()), |element| Err(coloured(element)))
}

fn coloured(element: Node) -> Error {
    element
        .error("this is a coloured net, and batchnet reads place/transition nets only")
        .hint("unfold it in the tool that made it, and export that net")
}

fn heading(stem: &str, net: Node) -> Heading {
    let text = |key| own(net, key).unwrap_or_default();
    let is_ours = labels::own_block(net).is_some();
    let name = if is_ours { text("name") } else { label(net, "name").unwrap_or(stem.to_owned()) };
    let [description, assumed, time_unit] = ["description", "assumed", "time_unit"].map(text);
    Heading { name, description, assumed, time_unit }
}

impl Reader<'_> {
    /// Our own goals if there are any, else the final markings of ProM and pm4py.
    fn read_goals(&mut self, net: Node) -> Result<(), Error> {
        for goal in labels::own_block(net).iter().flat_map(|block| block.all("goal")) {
            let mut wants = DrawnGoal::new();
            for want in goal.children().filter(Node::is_element) {
                let tokens = self.tokens(want, "tokens")?.unwrap_or(0);
                let kind = if want.is("at_least") { Want::AtLeast } else { Want::Exactly };
                wants.push((self.goal_place(want, "place")?, kind(tokens)));
            }
            self.net.goals.push(wants);
        }
        if !self.net.goals.is_empty() {
            return Ok(());
        }
        for marking in net.all("finalmarkings").flat_map(|markings| markings.all("marking")) {
            let places = self.net.places.len();
            if (self.net.goals.len() + 1).saturating_mul(places) > limits::NODES {
                return Err(marking.error("the net has too many final markings for its size"));
            }
            let mut wants: DrawnGoal = (0..places).map(|it| (it, Want::Exactly(0))).collect();
            for entry in marking.all("place") {
                let tokens = self.tokens(entry, "text")?.unwrap_or(1);
                wants[self.goal_place(entry, "idref")?].1 = Want::Exactly(tokens);
            }
            // These tools write an empty marking for a net that has none.
            if wants.iter().any(|&(_, want)| want != Want::Exactly(0)) {
                self.net.goals.push(wants);
            }
        }
        Ok(())
    }

    fn goal_place(&self, entry: Node, attribute: &str) -> Result<usize, Error> {
        let id = entry.get(attribute).unwrap_or_default();
        match self.ids.get(id.trim()) {
            Some(&Id::Place(place)) => Ok(place),
            _ => Err(entry.error(format!("a goal names {}, which is not a place", cited(id)))),
        }
    }
}
