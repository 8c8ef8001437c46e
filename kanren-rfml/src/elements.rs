//! Reads XML into a tree, within the limits.

use crate::{MAX_BYTES, MAX_DEPTH, RfmlError, error_at};
use xml::common::Position;
use xml::reader::{ParserConfig, XmlEvent};

pub struct Element {
    pub name: String,
    pub line: u64,
    pub text: String,
    pub children: Vec<Element>,
}

/// The encoding comes from a byte-order mark or the XML declaration, and is otherwise UTF-8. The
/// parser opens nothing, so an external DTD is ignored.
pub fn root(document: &[u8]) -> Result<Element, RfmlError> {
    if document.len() > MAX_BYTES {
        return Err(RfmlError::new(format!(
            "the document is larger than the limit of {MAX_BYTES} bytes"
        )));
    }
    let config = ParserConfig::new()
        .cdata_to_characters(true)
        .whitespace_to_characters(true)
        .allow_multiple_root_elements(false);
    let (mut reader, mut open, mut root) =
        (config.create_reader(document), Vec::<Element>::new(), None);
    let mut text_bytes = 0;
    loop {
        let event =
            reader.next().map_err(|error| error_at(error.position().row + 1, describe(&error)))?;
        let line = reader.position().row + 1;
        match event {
            XmlEvent::StartElement { .. } if open.len() == MAX_DEPTH => {
                return Err(error_at(
                    line,
                    format!("elements nest deeper than the limit of {MAX_DEPTH}"),
                ));
            }
            XmlEvent::StartElement { name, .. } => open.push(Element {
                name: name.local_name,
                line,
                text: String::new(),
                children: Vec::new(),
            }),
            XmlEvent::EndElement { .. } => match (open.pop(), open.last_mut()) {
                (closed, Some(parent)) => parent.children.extend(closed),
                (closed, None) => root = closed,
            },
            XmlEvent::Characters(text) => {
                text_bytes += text.len();
                if text_bytes > 2 * MAX_BYTES {
                    return Err(error_at(
                        line,
                        "entities expand the document beyond the limit on its size",
                    ));
                }
                open.last_mut().into_iter().for_each(|element| element.text += &text);
            }
            XmlEvent::Doctype { syntax } if declares_external_entity(&syntax) => {
                return Err(error_at(
                    line,
                    "the DOCTYPE declares an external entity, and those are never loaded",
                ));
            }
            XmlEvent::EndDocument => {
                return root.ok_or(error_at(line, "expected an `<rfml>` element"));
            }
            _ => {}
        }
    }
}

/// The parser would take such an entity for empty text.
fn declares_external_entity(doctype: &str) -> bool {
    doctype.split("<!ENTITY").skip(1).any(|declaration| {
        let before_value = declaration.split(['"', '\'']).next().unwrap_or_default();
        before_value.split_whitespace().skip(1).any(|word| word == "SYSTEM" || word == "PUBLIC")
    })
}

fn describe(error: &xml::reader::Error) -> String {
    let text = error.to_string();
    let cause = text.strip_prefix(&error.position().to_string()).unwrap_or(&text).trim();
    match error.kind() {
        xml::reader::ErrorKind::Utf8(_) => {
            "the text is not UTF-8; save it as that, or start it with `<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>`".to_owned()
        }
        _ => format!("malformed XML: {cause}"),
    }
}
