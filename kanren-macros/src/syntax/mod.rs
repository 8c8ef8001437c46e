//! Parses the language. Rust's expressions and bounds stay as tokens.
//!
//! After a mistake the parser goes on at the next separator, so all mistakes are found at once.

mod arithmetic;
pub mod attributes;
mod cursor;
mod forms;
pub mod generics;
mod goals;
mod grammar;
mod items;
pub mod options;
mod sexp;
mod terms;
pub mod types;

pub use cursor::Cursor;
pub use forms::is_aggregate;
pub use grammar::check_type;
pub use items::{Parameter, Relation, Signature, relations};
pub use terms::{SMALL_INTEGERS, role_of_path};

use crate::diagnostics::{Diagnostics, Reported};
use crate::extent::Extent;
use crate::term::{Path, Rust, Term, TermKind};
use proc_macro2::{Ident, Span, TokenStream};

pub enum Goal {
    Unify(Term, Term),
    Differ(Term, Term),
    /// `end` is where its value would be, or the `;` that stands there instead.
    Block {
        goals: Vec<Goal>,
        end: Span,
        is_closed: bool,
    },
    Conde(Vec<Goal>),
    Fresh(Vec<Binder>, Box<Goal>),
    Matche(Term, Vec<Arm>),
    /// `conda!`, or `condu!` if only the first answer of a test goes on.
    Committed {
        first_only: bool,
        clauses: Vec<Clause>,
    },
    Once(Box<Goal>),
    /// `<`, `<=`, `>` or `>=`, turned so that the lesser term is first.
    Less {
        or_equal: bool,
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
    /// A form that takes a fixed number of goals, or `in_order!` or `each_once!`.
    Operator(Ident, Vec<Goal>),
    /// `project!`, `eigen!` or `trace_vars!`, which has a title.
    Over {
        form: Ident,
        title: String,
        variables: Vec<Binder>,
        goal: Box<Goal>,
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
    /// The expression of a `predicate!`.
    Test(Rust, Extent),
    OneOf(Term, Rust, Extent),
    /// A call, a goal that Rust code has built, or the value of a function.
    Term(Term),
    /// Stands for a goal whose error has been reported.
    Error,
}

/// A term that holds goals.
pub enum Nested {
    /// A form whose clauses end in values.
    Value(Goal),
    Closure {
        parameters: Vec<Binder>,
        result: Option<Binder>,
        body: Goal,
    },
    /// `findall!(|variables| goal)` and the like.
    Aggregate {
        form: Ident,
        variables: Vec<Binder>,
        goal: Goal,
    },
}

/// `name` or `name: Type`, between bars or in a signature.
pub struct Binder {
    pub name: Ident,
    pub declared_type: Option<TokenStream>,
}

/// `pattern | pattern => goal`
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

/// A mistake that has not been reported, and its message.
pub type Mistake = (Extent, String);

type Parsed<T> = Result<T, Reported>;

/// Parses one item of a list, and keeps it.
type Item<'a> = dyn FnMut(&mut Parser, &mut Cursor) -> Parsed<()> + 'a;

#[derive(Default)]
pub struct Parser {
    pub diagnostics: Diagnostics,
    /// The macros that were met inside this one, each by its first mention.
    pub inner_macros: Vec<Path>,
    /// Each is taken when its term is resolved.
    pub nested: Vec<Option<Nested>>,
    /// Whether this is a `sexp!` outside any goal, where all that is inserted is Rust's.
    is_plain_value: bool,
    terms: usize,
}

impl Parser {
    pub fn term_at(&mut self, at: Extent, kind: TermKind) -> Term {
        self.terms += 1;
        Term { id: self.terms, at, kind, text: String::new() }
    }

    fn nest(&mut self, nested: Nested) -> TermKind {
        self.nested.push(Some(nested));
        TermKind::Nested(self.nested.len() - 1)
    }

    fn note_macro(&mut self, path: Path) {
        let text = path.tokens.to_string();
        if !self.inner_macros.iter().any(|known| known.tokens.to_string() == text) {
            self.inner_macros.push(path);
        }
    }

    fn fail<T>(&mut self, at: impl Into<Extent>, message: impl AsRef<str>) -> Parsed<T> {
        Err(self.diagnostics.error(at, message))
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
        let message = if input.has_any(&["==", "!=", "<", ">"]) {
            "expected a term, found a goal; state it on its own, before or after this one"
        } else {
            "expected `,`; to use any Rust expression as a term, put it in braces"
        };
        self.fail(input.span(), message)
    }
}
