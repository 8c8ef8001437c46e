//! Checks a document against RFML's grammar, and gives its clauses.

use crate::elements::{self, Element};
use crate::{RfmlError, Sexp, constants, error_at};

/// An `<hn>`, or an `<ft>`, whose last premise is its foot.
pub struct Clause {
    /// Where it starts.
    pub line: u64,
    /// The operator and the argument patterns.
    pub head: Sequence,
    /// The premises, without the foot.
    pub body: Vec<Node>,
    /// The value of an `<ft>`.
    pub foot: Option<Node>,
}

/// Some nodes, and what follows `<rest/>`.
pub struct Sequence {
    /// In a head, call or structure, the first is the operator or constructor.
    pub items: Vec<Node>,
    /// The list of any further items.
    pub rest: Option<Box<Node>>,
}

/// A term or a call.
pub enum Node {
    /// `<con>`
    Constant(Sexp),
    /// `<var>`
    Variable(String),
    /// `<anon/>`
    Anonymous,
    /// `<struc>`
    Structure(Sequence),
    /// `<tup>`, or a `<struc>` of `cns`, which is a pair.
    List(Sequence),
    /// `<callop>`, and its line.
    Call(Sequence, u64),
}

const OPERATORS: &[&str] = &["con", "var", "anon", "struc"];
const TERMS: &[&str] = &["con", "var", "anon", "struc", "tup"];
const RESTS: &[&str] = &["var", "anon", "tup"];

/// The clauses of a document.
///
/// # Errors
/// If it is not well-formed, breaks the grammar, or passes a limit.
pub fn clauses(document: &[u8]) -> Result<Vec<Clause>, RfmlError> {
    let root = elements::root(document)?;
    expect(&root, &["rfml"], false, "as the root")?;
    children(&root)?.iter().map(clause).collect()
}

fn expect(element: &Element, names: &[&str], or_call: bool, place: &str) -> Result<(), RfmlError> {
    let names = [names, if or_call { &["callop"] } else { &[] }].concat();
    if names.contains(&element.name.as_str()) {
        return Ok(());
    }
    let expected: Vec<String> = names.iter().map(|name| format!("`<{name}>`")).collect();
    Err(error_at(
        element.line,
        format!("expected {} {place}, found `<{}>`", expected.join(" or "), element.name),
    ))
}

fn children(element: &Element) -> Result<&[Element], RfmlError> {
    match element.text.split_whitespace().next() {
        None => Ok(&element.children),
        Some(word) => Err(error_at(
            element.line,
            format!("`<{}>` holds the text `{word}`; put it in `<con>` or `<var>`", element.name),
        )),
    }
}

fn clause(element: &Element) -> Result<Clause, RfmlError> {
    expect(element, &["hn", "ft"], false, "in `<rfml>`")?;
    let Some((head, premises)) = children(element)?.split_first() else {
        return Err(error_at(element.line, "a clause needs a head, which is a `<pattop>`"));
    };
    expect(head, &["pattop"], false, "as the head of a clause")?;
    let premise = |premise: &Element| {
        expect(premise, TERMS, true, "in a clause").and_then(|()| node(premise))
    };
    let (head, mut body) =
        (sequence(head)?, premises.iter().map(premise).collect::<Result<Vec<_>, _>>()?);
    let foot = (element.name == "ft").then(|| {
        body.pop().ok_or(error_at(element.line, "an `<ft>` needs a value after its head"))
    });
    Ok(Clause { line: element.line, head, foot: foot.transpose()?, body })
}

fn sequence(element: &Element) -> Result<Sequence, RfmlError> {
    let is_call = element.name == "callop";
    let has_operator = element.name != "tup";
    let place = format!("in `<{}>`", element.name);
    let mut parts = children(element)?.splitn(2, |child| child.name == "rest");
    let items = parts.next().unwrap_or_default();
    let rest = parts.next();
    if has_operator && items.is_empty() {
        return Err(error_at(
            element.line,
            format!("a `<{}>` starts with its operator, such as a `<con>`", element.name),
        ));
    }
    let item = |(index, item): (usize, &Element)| {
        expect(item, if has_operator && index == 0 { OPERATORS } else { TERMS }, is_call, &place)
            .and_then(|()| node(item))
    };
    let marker = element.children.get(items.len());
    let rest = match (marker, rest) {
        (Some(marker), Some([rest])) => {
            empty(marker).and_then(|()| expect(rest, RESTS, is_call, "after `<rest/>`"))?;
            Some(Box::new(node(rest)?))
        }
        (Some(marker), _) => {
            return Err(error_at(marker.line, "exactly one element must follow `<rest/>`"));
        }
        (None, _) => None,
    };
    Ok(Sequence { items: items.iter().enumerate().map(item).collect::<Result<_, _>>()?, rest })
}

fn empty(element: &Element) -> Result<(), RfmlError> {
    match element.children.is_empty() && element.text.trim().is_empty() {
        true => Ok(()),
        false => Err(error_at(element.line, format!("`<{}/>` must be empty", element.name))),
    }
}

fn node(element: &Element) -> Result<Node, RfmlError> {
    let fault = |problem: String| error_at(element.line, problem);
    match element.name.as_str() {
        "con" | "var" if !element.children.is_empty() => {
            Err(fault(format!("a `<{}>` holds only text", element.name)))
        }
        "con" => constants::read(&element.text).map(Node::Constant).map_err(fault),
        "var" if element.text.trim().is_empty() => {
            Err(fault("a `<var>` needs a name; for none, write `<anon/>`".to_owned()))
        }
        "var" => Ok(Node::Variable(element.text.trim().to_owned())),
        "anon" => empty(element).map(|()| Node::Anonymous),
        "tup" => sequence(element).map(Node::List),
        "callop" => sequence(element).map(|call| Node::Call(call, element.line)),
        _ => sequence(element).map(|mut structure| match (&structure.items[..], &structure.rest) {
            ([Node::Constant(name), _, _], None) if *name == Sexp::symbol("cns") => {
                let rest = structure.items.pop().map(Box::new);
                Node::List(Sequence { items: structure.items.split_off(1), rest })
            }
            _ => Node::Structure(structure),
        }),
    }
}
