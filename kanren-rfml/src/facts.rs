//! Ground facts as RFML, at run time.

use crate::{MAX_BYTES, MAX_DEPTH, Node, RfmlError, Sequence, Sexp, clauses, constants, error_at};
use kanren_core::{Answer, Symbol, View};

/// A ground clause without premises: `operator(arguments)`, perhaps with a value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fact {
    /// The name of the relation or function.
    pub operator: Symbol,
    /// Its arguments.
    pub arguments: Vec<Sexp>,
    /// The value, if it is a function.
    pub value: Option<Sexp>,
}

impl Fact {
    /// The fact `operator(arguments)`, with a `value` if it is a function's.
    pub fn new(operator: &str, arguments: Vec<Sexp>, value: Option<Sexp>) -> Fact {
        Fact { operator: Symbol::new(operator), arguments, value }
    }

    /// The fact that `operator` holds of an answer's variables, which must be ground `Sexp`s.
    ///
    /// # Errors
    /// If they are not.
    pub fn of_answer<T>(operator: &str, answer: &Answer<T>) -> Result<Fact, RfmlError> {
        let parts = match answer.term().view() {
            View::Constructor { name: "" | "()", fields } => {
                fields.into_iter().map(|(_, part)| part).collect()
            }
            _ => vec![answer.term()],
        };
        let arguments = parts.iter().map(|part| part.value()).collect::<Option<_>>();
        let arguments = arguments.ok_or_else(|| {
            RfmlError::new(format!("the answer `{answer}` is not made of ground `Sexp`s"))
        })?;
        Ok(Fact::new(operator, arguments, None))
    }
}

/// A document that holds `facts`, which [`read_facts`] and `rfml!` can read.
///
/// # Errors
/// If a term has no form in RFML, as a boolean has not, or the document would pass a limit.
pub fn write_facts<'a>(facts: impl IntoIterator<Item = &'a Fact>) -> Result<String, RfmlError> {
    /// `<rfml>`, a clause and its head.
    const OUTER_ELEMENTS: usize = 3;
    let mut document = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rfml>\n");
    for Fact { operator, arguments, value } in facts {
        let clause = if value.is_some() { "ft" } else { "hn" };
        document += &format!("  <{clause}><pattop>");
        [Sexp::Symbol(*operator)]
            .iter()
            .chain(arguments)
            .try_for_each(|term| write_term(term, OUTER_ELEMENTS, &mut document))?;
        document += "</pattop>";
        value.iter().try_for_each(|value| write_term(value, OUTER_ELEMENTS, &mut document))?;
        document += &format!("</{clause}>\n");
    }
    Ok(document + "</rfml>\n")
}

fn write_term(term: &Sexp, depth: usize, document: &mut String) -> Result<(), RfmlError> {
    /// Room for the closing tags.
    const MARGIN: usize = 16 * MAX_DEPTH;
    let unwritable = || RfmlError::new(format!("RFML has no form for the term `{term}`"));
    let cns = Sexp::symbol("cns");
    let tail = std::iter::successors(Some(term), |list| Some(list.as_pair()?.tail())).last();
    let (element, parts): (_, Vec<&Sexp>) = match (term.as_pair(), tail) {
        (Some(pair), Some(Sexp::Nil)) if *pair.head() == Sexp::Boolean(true) => {
            match pair.tail().items().collect::<Vec<_>>()[..] {
                [] => return Err(unwritable()),
                [name, _, _] if *name == cns => return Err(unwritable()),
                [Sexp::Nil, ..] => return Err(unwritable()),
                [Sexp::Pair(name), ..] if *name.head() != Sexp::Boolean(true) => {
                    return Err(unwritable());
                }
                ref parts => ("struc", parts.to_vec()),
            }
        }
        (_, Some(Sexp::Nil)) => ("tup", term.items().collect()),
        (Some(pair), _) => ("struc", vec![&cns, pair.head(), pair.tail()]),
        (None, _) => ("con", Vec::new()),
    };
    *document += &format!("<{element}>");
    if element == "con" {
        *document += &constants::write(term).ok_or_else(unwritable)?;
    }
    if depth == MAX_DEPTH || document.len() > MAX_BYTES - MARGIN {
        return Err(RfmlError::new(format!(
            "the document would pass its limit of {MAX_DEPTH} levels or {MAX_BYTES} bytes"
        )));
    }
    parts.into_iter().try_for_each(|part| write_term(part, depth + 1, document))?;
    *document += &format!("</{element}>");
    Ok(())
}

/// The facts of a document that holds nothing else.
///
/// # Errors
/// If it is not RFML, or has a clause with a variable, a call or a premise.
pub fn read_facts(document: &[u8]) -> Result<Vec<Fact>, RfmlError> {
    let fact = |clause: &crate::Clause| {
        let head = ground_list(&clause.head)
            .filter(|_| clause.body.is_empty() && clause.head.rest.is_none())?;
        let Sexp::Symbol(operator) = *head.as_pair()?.head() else { return None };
        let value = clause.foot.as_ref().map_or(Some(None), |foot| ground(foot).map(Some))?;
        Some(Fact { operator, arguments: head.items().skip(1).cloned().collect(), value })
    };
    let refusal =
        "this clause is not a ground fact; a file with rules or variables is read by `rfml!`";
    clauses(document)?
        .iter()
        .map(|clause| fact(clause).ok_or(error_at(clause.line, refusal)))
        .collect()
}

fn ground(node: &Node) -> Option<Sexp> {
    match node {
        Node::Constant(constant) => Some(constant.clone()),
        Node::List(list) => ground_list(list),
        Node::Structure(structure) => {
            Some(Sexp::cons(Sexp::Boolean(true), ground_list(structure)?))
        }
        Node::Variable(_) | Node::Anonymous | Node::Call(..) => None,
    }
}

fn ground_list(Sequence { items, rest }: &Sequence) -> Option<Sexp> {
    let items: Vec<Sexp> = items.iter().map(ground).collect::<Option<_>>()?;
    Some(Sexp::dotted(items, rest.as_deref().map_or(Some(Sexp::Nil), ground)?))
}
