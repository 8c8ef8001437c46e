//! Parses the language. syn reads Rust's types, generics and attributes; its expressions stay tokens.
//!
//! After a mistake the parser goes on at the next separator, so all mistakes are found at once.

mod arithmetic;
mod binders;
mod casts;
mod clauses;
mod configuration;
mod cursor;
mod expressions;
mod forms;
mod goals;
pub mod grammar;
mod items;
pub mod member;
pub mod options;
mod parameters;
mod rust;
mod sexp;
mod terms;
mod truths;
mod types;

pub use casts::Cast;
pub use cursor::Cursor;
pub use expressions::{Query, QueryOptions, goal, is_nested, query, sexp};
pub use items::{Header, Relation, Signature, relations};
pub use options::Table;
pub use parameters::Receiver;
pub use terms::role_of_path;
pub use truths::{Test, Truth, WrittenComparison};
pub use types::Plain;

use crate::diagnostics::{Diagnostics, Reported};
use crate::extent::Extent;
use crate::operators::{Aggregate, Branch, Comparison, Probe};
use crate::term::{Path, Rust, Term, TermIds, TermKind};
use proc_macro2::{Ident, Span};

/// The input of one macro, or one relation.
pub struct Tree<T> {
    pub root: T,
    pub tables: Tables,
}

/// What belongs to a tree as a whole.
#[derive(Default)]
pub struct Tables {
    /// What [`TermKind::Nested`] refers to. Each is taken when its term is resolved.
    pub nested: Vec<Option<Nested>>,
    /// The macros that were met inside this one, each by its first mention.
    pub inner_macros: Vec<Path>,
    pub ids: TermIds,
}

impl Tables {
    pub fn nested_in(&self, term: &Term) -> Option<&Nested> {
        let TermKind::Nested(index) = term.kind else { return None };
        self.nested[index].as_ref()
    }

    pub fn take_nested(&mut self, term: &Term) -> Option<Nested> {
        let TermKind::Nested(index) = term.kind else { return None };
        self.nested[index].take()
    }
}

pub enum Goal {
    Unify(Term, Term),
    Differ(Term, Term),
    /// `end` is where its value would be, or the `;` that stands there instead.
    Block {
        goals: Vec<Goal>,
        end: Span,
        is_closed: bool,
    },
    Conde(Vec<Weighted<Goal>>),
    Fresh(Vec<Binder>, Box<Goal>),
    Matche(Term, Vec<Weighted<Arm>>),
    /// `conda!`, or `condu!` if only the first answer of a test goes on.
    Committed {
        first_only: bool,
        clauses: Vec<Clause>,
    },
    Once(Box<Goal>),
    /// `<`, `<=`, `>` or `>=`, turned so that the lesser term is first.
    Less {
        comparison: Comparison,
        terms: [Term; 2],
        text: String,
    },
    /// `term in low..=high`, or `term in low..high` if the end is not included.
    InRange {
        term: Term,
        low: Term,
        high: Term,
        is_inclusive: bool,
    },
    /// `term in list`
    InList(Term, Term),
    InOrder(Vec<Goal>),
    EachOnce(Span, Vec<Goal>),
    /// `fails!`, `forget!` or `peek!`.
    Probe(Probe, Span, Box<Goal>),
    /// `branch!(test, then, otherwise)`, or a variant of it.
    Branch(Branch, Box<[Goal; 3]>),
    Eigen(Vec<Binder>, Box<Goal>),
    /// A form that looks at the values of some outer variables.
    Inspect {
        at: Span,
        variables: Vec<Binder>,
        inspection: Inspection,
    },
    /// `not!(goal)`, and its text.
    Not {
        at: Span,
        text: String,
        goal: Box<Goal>,
    },
    /// `forall!(|variables| condition => goal)`, and its text.
    ForAll {
        at: Span,
        text: String,
        variables: Vec<Binder>,
        condition: Box<Goal>,
        goal: Box<Goal>,
    },
    OneOf(Term, Rust, Extent),
    /// A call, a goal that Rust code has built, or the value of a function.
    Term(Term),
    /// Stands for a goal whose error has been reported.
    Error,
}

pub enum Inspection {
    Project(Box<Goal>),
    Predicate(Rust, Extent),
    Trace { title: String },
}

/// A term that holds goals, or that becomes one.
pub enum Nested {
    Truth(Truth),
    Cast(Cast),
    /// A form whose clauses end in values.
    Value(Goal),
    Closure {
        parameters: Vec<Binder>,
        result: Option<Box<Binder>>,
        body: Goal,
    },
    /// `findall!(|variables| goal)` and the like.
    Aggregate {
        aggregate: Aggregate,
        at: Span,
        variables: Vec<Binder>,
        goal: Goal,
    },
}

/// `name` or `name: Type`, between bars or in a signature.
#[derive(Clone)]
pub struct Binder {
    pub name: Ident,
    pub declared_type: Option<syn::Type>,
}

/// `pattern | pattern => goal`
/// A clause, after the expression in its `#[weight(…)]`.
pub type Weighted<T> = (Option<proc_macro2::TokenStream>, T);

pub struct Arm {
    pub patterns: Vec<Term>,
    pub goal: Goal,
}

/// `test => goal`, or `_ => goal`.
pub struct Clause {
    pub at: Extent,
    pub test: Option<Goal>,
    pub goal: Goal,
}

/// A mistake that has not been reported.
pub struct Mistake {
    at: Extent,
    message: String,
}

impl Mistake {
    fn new(at: impl Into<Extent>, message: impl Into<String>) -> Mistake {
        Mistake { at: at.into(), message: message.into() }
    }
}

type Parsed<T> = Result<T, Reported>;

/// Parses one item of a list, and keeps it.
type Item<'a> = dyn FnMut(&mut Parser, &mut Cursor) -> Parsed<()> + 'a;

#[derive(Default)]
struct Parser {
    diagnostics: Diagnostics,
    tables: Tables,
    /// Whether this is a `sexp!` outside any goal, where all that is inserted is Rust's.
    is_plain_value: bool,
}

impl Parser {
    fn finish<T>(self, root: T) -> (Tree<T>, Diagnostics) {
        (Tree { root, tables: self.tables }, self.diagnostics)
    }

    fn term_at(&mut self, at: Extent, kind: TermKind) -> Term {
        self.tables.ids.term_at(at, kind)
    }

    fn nest(&mut self, nested: Nested) -> TermKind {
        self.tables.nested.push(Some(nested));
        TermKind::Nested(self.tables.nested.len() - 1)
    }

    fn note_macro(&mut self, path: Path) {
        let text = path.tokens.to_string();
        let known = &mut self.tables.inner_macros;
        if !known.iter().any(|known| known.tokens.to_string() == text) {
            known.push(path);
        }
    }

    fn fail<T>(&mut self, at: impl Into<Extent>, message: impl AsRef<str>) -> Parsed<T> {
        Err(self.diagnostics.error(at, message))
    }

    /// What `parse` gives, unless it finds a mistake, which is then not reported.
    fn attempt<T>(&mut self, parse: impl FnOnce(&mut Parser) -> Parsed<T>) -> Option<T> {
        let earlier = std::mem::take(&mut self.diagnostics);
        let known_macros = self.tables.inner_macros.len();
        let parsed = parse(self).ok().filter(|_| !self.diagnostics.has_errors());
        if parsed.is_none() {
            self.tables.inner_macros.truncate(known_macros);
        }
        self.diagnostics = earlier;
        parsed
    }

    /// Runs `item` on each item of a list with commas, and returns whether all were right.
    fn separated(&mut self, input: &mut Cursor, item: &mut Item<'_>) -> bool {
        let mut is_right = true;
        while !input.is_empty() {
            if item(self, input).is_err() || self.end_of_item(input).is_err() {
                is_right = false;
                input.skip_until(",");
            }
            input.eat(",");
        }
        is_right
    }

    fn end_of_item(&mut self, input: &Cursor) -> Parsed<()> {
        if input.is_empty() || input.has(",") {
            return Ok(());
        }
        let message = if truths::next_comparison(input).is_some() {
            "a truth needs parentheses here, as in `(x < y)`"
        } else if input.has("=>") {
            "`=>` joins no truths; write `!a || b`, or the goal `fd::implies(a, b)`"
        } else if input.has("=") {
            "write `==` to compare two terms; nothing is assigned in a relation"
        } else {
            "expected `,`; to use any Rust expression as a term, put it in braces"
        };
        self.fail(input.span(), message)
    }
}
