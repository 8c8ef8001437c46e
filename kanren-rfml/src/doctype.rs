//! Reads the entities that a DOCTYPE declares.

use crate::{MAX_BYTES, RfmlError, error_after};
use std::collections::HashMap;

/// How deeply entities may refer to one another.
pub const MAX_NESTING: usize = 32;

/// The entities of a document, and what is left of its size limit.
pub struct Doctype {
    /// The replacement text of each. The name of a parameter entity starts with `%`.
    pub entities: HashMap<String, String>,
    spare_bytes: usize,
}

impl Doctype {
    /// The DOCTYPE of `document`, which is empty if there is none, and the text that follows it.
    pub fn read(document: &str, spare_bytes: usize) -> Result<(Doctype, &str), RfmlError> {
        let mut doctype = Doctype { entities: HashMap::new(), spare_bytes };
        let mut rest = document;
        match doctype.prolog(&mut rest) {
            Ok(()) => Ok((doctype, rest)),
            Err(problem) => Err(error_after(&document[..document.len() - rest.len()], problem)),
        }
    }

    /// Counts an expansion towards the size limit.
    pub fn spend(&mut self, bytes: usize) -> Result<(), String> {
        self.spare_bytes = self.spare_bytes.checked_sub(bytes).ok_or_else(|| {
            format!("entities expand the document beyond the limit of {MAX_BYTES} bytes")
        })?;
        Ok(())
    }

    fn prolog(&mut self, rest: &mut &str) -> Result<(), String> {
        loop {
            skip_remarks(rest);
            let Some(header) = rest.strip_prefix("<!DOCTYPE") else { return Ok(()) };
            let end = find_unquoted(header, &['[', '>']).ok_or_else(|| malformed("`>`"))?;
            *rest = &header[end..];
            if let Some(subset) = rest.strip_prefix('[') {
                *rest = subset;
                self.declarations(rest, 0)?;
                *rest = rest.strip_prefix(']').ok_or_else(|| malformed("`]`"))?.trim_start();
            }
            *rest = rest.strip_prefix('>').ok_or_else(|| malformed("`>`"))?;
        }
    }

    fn declarations(&mut self, rest: &mut &str, depth: usize) -> Result<(), String> {
        loop {
            skip_remarks(rest);
            if rest.starts_with('%') {
                let (name, after) = rest.split_once(';').ok_or_else(|| malformed("`;`"))?;
                if depth == MAX_NESTING {
                    return Err(nests_too_deeply(name));
                }
                let text = self.parameter(name)?;
                let mut inside = text.as_str();
                self.declarations(&mut inside, depth + 1)?;
                if !inside.is_empty() {
                    return Err(malformed(&format!("only declarations in `{name};`")));
                }
                *rest = after;
            } else if rest.starts_with("<!") {
                let end = find_unquoted(rest, &['>']).ok_or_else(|| malformed("`>`"))?;
                if let Some(entity) = rest[..end].strip_prefix("<!ENTITY") {
                    self.declare(entity.trim())?;
                }
                *rest = &rest[end + 1..];
            } else {
                return Ok(());
            }
        }
    }

    /// `name "value"` or `% name "value"`.
    fn declare(&mut self, declaration: &str) -> Result<(), String> {
        let unmarked = declaration.trim_start_matches('%').trim_start();
        let mark = if declaration.starts_with('%') { "%" } else { "" };
        let (name, value) = unmarked.split_once([' ', '\t', '\r', '\n']).unwrap_or((unmarked, ""));
        let value = value.trim_start();
        // The parser would take such an entity for empty text.
        if value.starts_with("SYSTEM") || value.starts_with("PUBLIC") {
            return Err(format!(
                "the DOCTYPE declares the external entity `{name}`, and those are never loaded"
            ));
        }
        let unquoted = |quote| value.strip_prefix(quote)?.split(quote).next();
        let literal = unquoted('"').or_else(|| unquoted('\''));
        let literal = literal.ok_or_else(|| malformed(&format!("a quoted value for `{name}`")))?;
        let text = self.replacement(literal)?;
        self.entities.entry(format!("{mark}{name}")).or_insert(text);
        Ok(())
    }

    /// References to characters and to parameter entities are expanded where a value is declared.
    fn replacement(&mut self, mut literal: &str) -> Result<String, String> {
        let mut text = String::new();
        while let Some(start) = literal.find(['%', '&']) {
            text += &literal[..start];
            let (reference, after) =
                literal[start..].split_once(';').ok_or_else(|| malformed("`;`"))?;
            if reference[1..].contains(['%', '&']) {
                return Err(malformed("`;`"));
            } else if reference.starts_with('%') {
                text += &self.parameter(reference)?;
            } else if let Some(number) = reference.strip_prefix("&#") {
                text.push(character(number).ok_or_else(|| malformed("a character after `&#`"))?);
            } else {
                text.extend([reference, ";"]);
            }
            literal = after;
        }
        Ok(text + literal)
    }

    fn parameter(&mut self, name: &str) -> Result<String, String> {
        let text = self.entities.get(name).cloned();
        let text = text.ok_or_else(|| format!("the entity `{name};` is not declared"))?;
        self.spend(text.len())?;
        Ok(text)
    }
}

pub fn nests_too_deeply(name: &str) -> String {
    format!("the entity `{name}` refers to itself, or entities nest deeper than {MAX_NESTING}")
}

fn malformed(expected: &str) -> String {
    format!("malformed XML: expected {expected} in the DOCTYPE")
}

fn character(number: &str) -> Option<char> {
    let (digits, radix) = number.strip_prefix('x').map_or((number, 10), |digits| (digits, 16));
    char::from_u32(u32::from_str_radix(digits, radix).ok()?)
}

/// Moves past white space, comments and processing instructions.
fn skip_remarks(rest: &mut &str) {
    *rest = rest.trim_start();
    while let Some(after) = after_remark(rest) {
        *rest = after.trim_start();
    }
}

/// What follows the comment or processing instruction that starts `text`.
pub fn after_remark(text: &str) -> Option<&str> {
    let between = |open, close| Some(text.strip_prefix(open)?.split_once(close)?.1);
    between("<!--", "-->").or_else(|| between("<?", "?>"))
}

/// The offset of the first of `stops` outside quotes.
pub fn find_unquoted(text: &str, stops: &[char]) -> Option<usize> {
    let mut quote = None;
    text.find(|next| {
        match quote {
            None if next == '"' || next == '\'' => quote = Some(next),
            Some(open) if open == next => quote = None,
            _ => {}
        }
        quote.is_none() && stops.contains(&next)
    })
}
