//! The values that PNML attaches to a node or an arc.

use roxmltree::Node;

use super::{Element, Reader, coloured};
use crate::formats::cited;
use crate::formats::import::numbers::within_limits;
use crate::scenario::{Error, Point, limits};
use crate::time::{Decimal, Ticks};

/// A label in any of its spellings: `<key><text>`, `<key><value>`, `<key value="">`, `<key>` and
/// `key=""`. An empty one counts as absent.
pub fn label(element: Node, key: &str) -> Option<String> {
    let text = match element.child(key) {
        Some(label) => match label.child("text").or(label.child("value")) {
            Some(inner) => inner.content(),
            None => label.get("value").map_or_else(|| label.content(), str::to_owned),
        },
        None => element.get(key)?.to_owned(),
    };
    Some(text.trim().to_owned()).filter(|text| !text.is_empty())
}

pub fn own_block<'a, 'i>(element: Node<'a, 'i>) -> Option<Node<'a, 'i>> {
    element.all("toolspecific").find(|block| block.get("tool") == Some("batchnet"))
}

/// A text that batchnet's own export wrote.
pub fn own(element: Node, key: &str) -> Option<String> {
    let text = own_block(element)?.child(key)?.content();
    Some(serde_json::from_str(&format!("\"{text}\"")).unwrap_or(text))
}

pub fn own_time(element: Node, key: &str) -> Result<Option<Ticks>, Error> {
    let Some(text) = own(element, key) else { return Ok(None) };
    let time = text.trim().parse::<Ticks>().map_err(|it| it.to_string()).and_then(within_limits);
    time.map(Some).map_err(|cause| element.error(format!("the {key} {} {cause}", cited(&text))))
}

pub fn position(element: Node) -> Result<Option<Point>, Error> {
    let (x, y) = match element.child("graphics").and_then(|graphics| graphics.child("position")) {
        Some(position) => (position.get("x"), position.get("y")),
        None => (element.get("positionX"), element.get("positionY")),
    };
    let coordinate = |text: &str| {
        let number = text.trim().replace(',', ".").parse::<f64>().ok();
        (number.filter(|number| number.abs() <= limits::NUMBER.to_f64()))
            .ok_or_else(|| element.error(format!("{} is not a coordinate", cited(text))))
    };
    x.zip(y).map(|(x, y)| Ok(Point { x: coordinate(x)?, y: coordinate(y)? })).transpose()
}

impl Reader<'_> {
    /// A marking, a weight or a capacity. PIPE lists them by colour, as in `Default,2`.
    pub(super) fn tokens(&mut self, element: Node, key: &str) -> Result<Option<u32>, Error> {
        let Some(text) = label(element, key) else { return Ok(None) };
        let count = |number: &str| {
            whole(number).ok_or_else(|| {
                let (found, most) = (cited(&text), limits::TOKENS);
                let message =
                    format!("<{key}> must be a whole number from 0 to {most}, not {found}");
                element.child(key).unwrap_or(element).error(message)
            })
        };
        let parts: Vec<&str> = text.split(',').map(str::trim).collect();
        if parts.len() % 2 == 1 || parts[0].parse::<Decimal>().is_ok() {
            return count(&text).map(Some);
        }
        let mut total = 0;
        for pair in parts.chunks(2) {
            let tokens = count(pair[1])?;
            if tokens > 0 && self.colour.get_or_insert_with(|| pair[0].to_owned()) != pair[0] {
                return Err(coloured(element));
            }
            total = total.max(tokens);
        }
        Ok(Some(total))
    }
}

fn whole(text: &str) -> Option<u32> {
    let number: Decimal = text.parse().ok()?;
    let whole = u32::try_from(number.in_steps_of(Decimal::ONE)).ok()?;
    (Decimal::whole(whole.into()) == number && whole <= limits::TOKENS).then_some(whole)
}
