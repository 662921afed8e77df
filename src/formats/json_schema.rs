//! The scenario format as a JSON Schema, by which editors complete and check TOML and JSON files.
//!
//! It knows keys and types. Whether names and numbers fit together is for the reader to say.

use serde_json::{Map, Value, json};

use super::edit::schema::{DOCUMENT, Field, Kind, Noun, Record};
use crate::scenario::Objective;

pub fn json_schema() -> String {
    let mut definitions = Map::new();
    let mut schema = table(&DOCUMENT, &mut definitions);
    schema["$schema"] = "http://json-schema.org/draft-07/schema#".into();
    schema["title"] = "batchnet scenario".into();
    schema["required"] = json!(["format"]);
    schema["properties"]["format"] = json!({ "const": 1, "description": "The format's version" });
    schema["properties"]["$schema"] = json!({ "type": "string" });
    schema["definitions"] = definitions.into();
    format!("{schema:#}\n")
}

fn table(record: &Record, definitions: &mut Map<String, Value>) -> Value {
    let properties = record.fields().map(|it| (it.key.to_owned(), property(it, definitions)));
    let required = record.fields().filter(|it| it.required && matches!(it.kind, Kind::Name));
    json!({
        "type": "object",
        "properties": Map::from_iter(properties),
        "required": Vec::from_iter(required.map(|field| field.key)),
        "additionalProperties": false,
    })
}

fn property(field: &Field, definitions: &mut Map<String, Value>) -> Value {
    let mut forms = forms(field.kind, definitions);
    forms.push(json!({ "type": "null" }));
    let default = (!field.default.is_empty()).then(|| format!("Without it: {}", field.default));
    let description = [field.help].into_iter().filter(|it| !it.is_empty()).map(str::to_owned);
    let description = Vec::from_iter(description.chain(default)).join(". ");
    json!({ "title": field.label, "description": description, "anyOf": forms })
}

/// The ways to write a value of this kind.
fn forms(kind: Kind, definitions: &mut Map<String, Value>) -> Vec<Value> {
    let (text, number) = (json!({ "type": "string" }), json!({ "type": "number", "minimum": 0 }));
    let list = |item: &Value| json!({ "type": "array", "items": item });
    let pair =
        |item: &Value| json!({ "type": "array", "items": item, "minItems": 2, "maxItems": 2 });
    let by_name = |mut forms: Vec<Value>| {
        forms.push(json!({ "type": "null" }));
        json!({ "type": "object", "additionalProperties": { "anyOf": forms } })
    };
    match kind {
        Kind::Name | Kind::Line | Kind::Paragraph | Kind::One(_) => vec![text],
        Kind::Number | Kind::Time => vec![number],
        Kind::Duration | Kind::Range => vec![pair(&number), number],
        Kind::Windows => vec![list(&pair(&number)), pair(&number)],
        Kind::Position => vec![pair(&json!({ "type": "number" }))],
        Kind::Flag => vec![json!({ "type": "boolean" })],
        Kind::Objective => {
            vec![json!({ "enum": Vec::from_iter(Objective::every().map(Objective::name)) })]
        }
        Kind::Storage => vec![json!({ "enum": ["unlimited", "none", "zero-wait"] }), number, text],
        Kind::Rate => vec![number, text],
        Kind::Many(_) => vec![list(&text), text],
        Kind::Amounts([Noun::Material]) => vec![by_name(vec![number])],
        Kind::Amounts(_) => vec![list(&text), by_name(vec![number]), text],
        Kind::Mapping => vec![by_name(vec![list(&text), text])],
        Kind::Records(record) => {
            let name = record.word.replace(' ', "-");
            if !definitions.contains_key(&name) {
                // A table may hold tables of its own kind.
                definitions.insert(name.clone(), Value::Null);
                let table = table(record, definitions);
                definitions.insert(name.clone(), table);
            }
            vec![list(&json!({ "$ref": format!("#/definitions/{name}") }))]
        }
    }
}
