//! Measures what a document's entities expand to, without expanding them.
//!
//! The parser limits each expansion but not their sum, and builds a whole tag or DOCTYPE before it
//! reports one. Counting its events would therefore come too late.

use crate::doctype::{Doctype, MAX_NESTING, after_remark, find_unquoted, nests_too_deeply};
use crate::{RfmlError, error_after};
use std::collections::HashMap;

/// Refuses a document whose entities are external, or add more than `spare_bytes` to it.
pub fn check_expansion(document: &str, spare_bytes: usize) -> Result<(), RfmlError> {
    let (mut doctype, body) = Doctype::read(document, spare_bytes)?;
    let entities = std::mem::take(&mut doctype.entities);
    if entities.is_empty() {
        return Ok(());
    }
    let mut sizes = Sizes { entities: &entities, known: HashMap::new() };
    let mut references = References::of(body);
    let outcome = references.try_for_each(|name| doctype.spend(sizes.of(name?, 0)?));
    let before = &document[..document.len() - references.rest.len()];
    outcome.map_err(|problem| error_after(before, problem))
}

struct Sizes<'a> {
    entities: &'a HashMap<String, String>,
    known: HashMap<&'a str, usize>,
}

impl<'a> Sizes<'a> {
    /// The bytes that the parser reads for one use of an entity.
    fn of(&mut self, name: &'a str, depth: usize) -> Result<usize, String> {
        // The parser knows `&lt;` and `&#60;`, and reports any other.
        let Some(text) = self.entities.get(name).filter(|_| !is_predefined(name)) else {
            return Ok(0);
        };
        if let Some(&size) = self.known.get(name) {
            return Ok(size);
        }
        if depth == MAX_NESTING {
            return Err(nests_too_deeply(name));
        }
        let mut size = text.len();
        for inner in References::of(text) {
            let inner = inner.map_err(|problem| format!("{problem}, in the entity `{name}`"))?;
            size = size.saturating_add(self.of(inner, depth + 1)?);
        }
        self.known.insert(name, size);
        Ok(size)
    }
}

fn is_predefined(name: &str) -> bool {
    ["lt", "gt", "amp", "apos", "quot"].contains(&name)
}

/// The names in the references of some content, outside comments, instructions and CDATA.
///
/// Markup that is left open is an error, since what follows would not mean what it seems to.
struct References<'a> {
    rest: &'a str,
}

impl<'a> References<'a> {
    fn of(content: &'a str) -> Self {
        References { rest: content }
    }

    /// Moves past what has no references, or into a tag, whose attributes may have some.
    fn enter_markup(&mut self) -> Option<()> {
        let inside = &self.rest[1..];
        self.rest = if let Some(data) = inside.strip_prefix("![CDATA[") {
            data.split_once("]]>")?.1
        } else if inside.starts_with(['!', '?']) {
            after_remark(self.rest)?
        } else {
            let tag = &inside[..find_unquoted(inside, &['>'])?];
            (!tag.contains('<')).then_some(inside)?
        };
        Some(())
    }

    fn reference(&mut self) -> Option<&'a str> {
        let (name, after) = self.rest[1..].split_once(';')?;
        self.rest = (!name.contains(['&', '<'])).then_some(after)?;
        Some(name)
    }
}

impl<'a> Iterator for References<'a> {
    type Item = Result<&'a str, String>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            self.rest = &self.rest[self.rest.find(['<', '&'])?..];
            if self.rest.starts_with('&') {
                let unclosed = "malformed XML: a reference has no `;`; write `&amp;` for `&`";
                return Some(self.reference().ok_or_else(|| unclosed.to_owned()));
            }
            if self.enter_markup().is_none() {
                return Some(Err("malformed XML: a tag or a comment is not closed".to_owned()));
            }
        }
    }
}
