//! Places and transitions: their names, their positions, and the references that stand for them.

use roxmltree::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::{label, own, own_block, own_time, position};
use super::{Element, Id, Reader, hybrid};
use crate::formats::cited;
use crate::formats::import::matrix::check_nodes;
use crate::formats::names::UniqueNames;
use crate::scenario::{DrawnPlace, DrawnTransition, Error, Point, limits};

/// Pixels between two pages that would otherwise lie on top of each other.
const PAGE_GAP: f64 = 120.0;

/// A place or transition of the file.
struct Found<'a> {
    element: Node<'a, 'a>,
    id: &'a str,
    page: usize,
    shown: Option<String>,
    position: Option<Point>,
}

impl<'a> Reader<'a> {
    pub(super) fn read_nodes(&mut self, pages: &[Node<'a, 'a>]) -> Result<(), Error> {
        let mut found = find(pages)?;
        if is_piled_up(&found) && own_block(pages[0]).is_none() {
            found.iter_mut().for_each(|node| node.position = None);
            self.losses.remark("most nodes lie on top of others, so the net was laid out anew");
        }
        separate_pages(&mut found);
        for (node, (name, label)) in found.iter().zip(names(&found)) {
            self.losses.of_node(node.element, &name);
            let id = if node.element.is("place") {
                let place = self.place(node, name, label)?;
                self.net.places.push(place);
                self.file_ids.places.push(node.id.to_owned());
                Id::Place(self.net.places.len() - 1)
            } else {
                let (position, speed) = (node.position, hybrid::speed(node.element)?);
                let transition =
                    DrawnTransition { name, label, speed, position, ..Default::default() };
                self.net.transitions.push(transition);
                self.file_ids.transitions.push(node.id.to_owned());
                Id::Transition(self.net.transitions.len() - 1)
            };
            self.ids.insert(node.id, id);
        }
        self.resolve_references(pages)
    }

    fn place(
        &mut self,
        node: &Found,
        name: String,
        label: Option<String>,
    ) -> Result<DrawnPlace, Error> {
        let element = node.element;
        if let level @ Some(_) = hybrid::level(element)? {
            let position = node.position;
            return Ok(DrawnPlace { name, label, level, position, ..DrawnPlace::default() });
        }
        let tokens = self.tokens(element, "initialMarking")?.unwrap_or(0);
        let holder = own_block(element).filter(|block| block.child("capacity").is_some());
        // PIPE writes 0 for no limit.
        let capacity = self.tokens(holder.unwrap_or(element), "capacity")?.filter(|&it| it > 0);
        if capacity.is_some_and(|capacity| tokens > capacity) {
            return Err(
                element.error(format!("{} has more tokens than its capacity", cited(&name)))
            );
        }
        Ok(DrawnPlace {
            name,
            label,
            tokens,
            release: own_time(element, "release")?.unwrap_or_default(),
            delay: own_time(element, "delay")?.unwrap_or_default(),
            max_wait: own_time(element, "max_wait")?,
            capacity,
            level: None,
            position: node.position,
        })
    }

    fn resolve_references(&mut self, pages: &[Node<'a, 'a>]) -> Result<(), Error> {
        let is_reference = |it: &Node| it.is("referencePlace") || it.is("referenceTransition");
        let references: Vec<Node> =
            pages.iter().flat_map(Node::children).filter(is_reference).collect();
        let link = |it: &Node<'a, 'a>| Some((it.get("id")?.trim(), it.get("ref")?.trim()));
        let targets: FxHashMap<&str, &str> = references.iter().filter_map(link).collect();
        for reference in references {
            let id = id_of(reference)?;
            let chain = std::iter::successors(Some(id), |id| targets.get(id).copied());
            let node = chain.take(limits::NESTING).find_map(|id| self.ids.get(id).copied());
            let broken =
                || reference.error(format!("the reference {} leads to no node", cited(id)));
            self.ids.insert(id, node.ok_or_else(broken)?);
        }
        Ok(())
    }
}

fn find<'a>(pages: &[Node<'a, 'a>]) -> Result<Vec<Found<'a>>, Error> {
    let mut found: Vec<Found> = Vec::new();
    let mut seen: FxHashMap<&str, (usize, bool)> = FxHashMap::default();
    for (page, container) in pages.iter().enumerate() {
        for element in container.children().filter(|it| it.is("place") || it.is("transition")) {
            let id = id_of(element)?;
            match seen.insert(id, (page, element.is("place"))) {
                // WoPeD repeats a place in the net of each subprocess that touches it.
                Some((other, true))
                    if other != page && element.is("place") && container.is("net") =>
                {
                    continue;
                }
                Some(_) => return Err(element.error(format!("the id {} is used twice", cited(id)))),
                None => check_nodes(seen.len())?,
            }
            let (shown, position) = (label(element, "name"), position(element)?);
            found.push(Found { element, id, page, shown, position });
        }
    }
    Ok(found)
}

fn id_of<'a>(element: Node<'a, 'a>) -> Result<&'a str, Error> {
    let id = element.get("id").map(str::trim).filter(|id| !id.is_empty());
    id.ok_or_else(|| element.error(format!("this <{}> has no id", element.tag_name().name())))
}

/// The name and label of each node. One that shares its name goes by its id, and shows the name.
fn names(found: &[Found]) -> Vec<(String, Option<String>)> {
    let exact: Vec<Option<String>> = found.iter().map(|node| own(node.element, "name")).collect();
    let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
    for (node, exact) in found.iter().zip(&exact) {
        *uses.entry(exact.as_deref().or(node.shown.as_deref()).unwrap_or("")).or_default() += 1;
    }
    let mut unique = UniqueNames::default();
    let name = |(node, exact): (&Found, &Option<String>)| {
        if let Some(name) = exact {
            return (unique.claim(name), own(node.element, "label"));
        }
        let name =
            unique.claim(node.shown.as_deref().filter(|it| uses[it] == 1).unwrap_or(node.id));
        let label = node.shown.clone().filter(|shown| *shown != name);
        (name, label)
    };
    found.iter().zip(&exact).map(name).collect()
}

/// ProM gives every node the same position unless the net has been looked at.
fn is_piled_up(found: &[Found]) -> bool {
    let spot = |node: &Found| node.position.map(|at| (node.page, at.x.to_bits(), at.y.to_bits()));
    let spots: Vec<_> = found.iter().filter_map(spot).collect();
    2 * spots.iter().collect::<FxHashSet<_>>().len() < spots.len()
}

/// Each page has coordinates of its own, so each is moved below those before it.
fn separate_pages(found: &mut [Found]) {
    let mut free_from = f64::NEG_INFINITY;
    for page in found.chunk_by_mut(|a, b| a.page == b.page) {
        let top = page.iter().filter_map(|it| Some(it.position?.y)).fold(f64::INFINITY, f64::min);
        let shift = (free_from - top).max(0.0);
        for position in page.iter_mut().filter_map(|node| node.position.as_mut()) {
            position.y = (position.y + shift).min(limits::NUMBER.to_f64());
            free_from = free_from.max(position.y + PAGE_GAP);
        }
    }
}
