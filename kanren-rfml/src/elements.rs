//! Reads XML into a tree, within the limits.

use crate::{MAX_BYTES, MAX_DEPTH, RfmlError, encoding, entities, error_at};
use xml::common::Position;
use xml::name::OwnedName;
use xml::namespace::Namespace;
use xml::reader::{ParserConfig, XmlEvent};

pub struct Element {
    pub name: String,
    pub line: u64,
    pub text: String,
    pub children: Vec<Element>,
}

/// The parser opens nothing, so an external DTD is ignored.
pub fn root(document: &[u8]) -> Result<Element, RfmlError> {
    if document.len() > MAX_BYTES {
        return Err(RfmlError::new(format!(
            "the document is larger than the limit of {MAX_BYTES} bytes"
        )));
    }
    let text = encoding::decode(document)?;
    entities::check_expansion(&text, MAX_BYTES - document.len())?;
    let mut reader = ParserConfig::new()
        .override_encoding(Some(xml::Encoding::Utf8))
        .ignore_invalid_encoding_declarations(true)
        .max_entity_expansion_length(MAX_BYTES)
        .max_entity_expansion_depth(u8::MAX - 1)
        .cdata_to_characters(true)
        .whitespace_to_characters(true)
        .allow_multiple_root_elements(false)
        .create_reader(text.as_bytes());
    let mut open = Vec::<Element>::new();
    let mut root = None;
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
            XmlEvent::StartElement { name, namespace, .. } => {
                check_namespaces(&name, &namespace).map_err(|problem| error_at(line, problem))?;
                let name = name.local_name;
                open.push(Element { name, line, text: String::new(), children: Vec::new() });
            }
            XmlEvent::EndElement { .. } => match (open.pop(), open.last_mut()) {
                (closed, Some(parent)) => parent.children.extend(closed),
                (closed, None) => root = closed,
            },
            XmlEvent::Characters(text) => {
                open.last_mut().into_iter().for_each(|element| element.text += &text);
            }
            XmlEvent::EndDocument => {
                return root.ok_or(error_at(line, "expected an `<rfml>` element"));
            }
            _ => {}
        }
    }
}

fn check_namespaces(element: &OwnedName, in_scope: &Namespace) -> Result<(), String> {
    // The parser copies every declaration in scope for each element.
    const MOST_PREFIXES: usize = 32;
    const MOST_BYTES: usize = 4096;
    /// `xml`, `xmlns` and the empty prefix.
    const PREDECLARED: usize = 3;
    if let Some(foreign) = &element.namespace {
        return Err(format!(
            "`<{}>` is in the namespace `{foreign}`, and RFML's elements are in none; remove the `xmlns` or the prefix",
            element.local_name
        ));
    }
    let bytes: usize = in_scope.iter().map(|(prefix, name)| prefix.len() + name.len()).sum();
    if in_scope.iter().count() > PREDECLARED + MOST_PREFIXES || bytes > MOST_BYTES {
        return Err(format!(
            "the namespace declarations pass the limit of {MOST_PREFIXES} prefixes or {MOST_BYTES} bytes; RFML needs none"
        ));
    }
    Ok(())
}

fn describe(error: &xml::reader::Error) -> String {
    let text = error.to_string();
    let cause = text.strip_prefix(&error.position().to_string()).unwrap_or(&text).trim();
    format!("malformed XML: {cause}")
}
