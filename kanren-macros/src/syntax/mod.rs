//! Parses the language. Rust expressions stay as tokens, so syn's full grammar is not needed.
//!
//! After a mistake the parser goes on at the next separator, so all mistakes are found at once.

mod cursor;
mod forms;
mod goals;
mod items;
mod sexp;
mod terms;
pub mod types;

pub use cursor::Cursor;
pub use items::{Relation, Signature, relations};
pub use terms::{SMALL_INTEGERS, role_of_path};

use crate::diagnostics::{Diagnostics, Extent, Reported};
use crate::term::{Path, Rust, Term, TermKind};
use proc_macro2::{Ident, TokenStream};

pub enum Goal {
    Unify(Term, Term),
    Differ(Term, Term),
    Block(Vec<Goal>),
    Conde(Vec<Goal>),
    Fresh(Vec<Binder>, Box<Goal>),
    Matche(Term, Vec<Arm>),
    /// `conda!`, or `condu!` if only the first answer of a test goes on.
    Committed {
        first_only: bool,
        clauses: Vec<Clause>,
    },
    Once(Box<Goal>),
    Call(Path, Vec<Term>, Extent),
    /// A goal that Rust code has built.
    Rust(Rust, Extent),
    /// Stands for a goal whose error has been reported.
    Error,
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

type Parsed<T> = Result<T, Reported>;

#[derive(Default)]
pub struct Parser {
    pub diagnostics: Diagnostics,
    /// The macros that were met inside this one, each by its first mention.
    pub inner_macros: Vec<Path>,
    terms: usize,
}

impl Parser {
    pub fn term_at(&mut self, at: Extent, kind: TermKind) -> Term {
        self.terms += 1;
        Term { id: self.terms, at, kind }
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

    /// The items of a list with commas. One that is wrong becomes `None`.
    fn separated<T>(
        &mut self,
        input: &mut Cursor,
        mut item: impl FnMut(&mut Parser, &mut Cursor) -> Parsed<T>,
    ) -> Vec<Option<T>> {
        let mut items = Vec::new();
        while !input.is_empty() {
            let parsed =
                item(self, input).and_then(|parsed| self.end_of_item(input).map(|()| parsed));
            if parsed.is_err() {
                input.skip_until(",");
            }
            input.eat(",");
            items.push(parsed.ok());
        }
        items
    }

    fn end_of_item(&mut self, input: &Cursor) -> Parsed<()> {
        if input.is_empty() || input.has(",") {
            return Ok(());
        }
        let message = if input.has("==") || input.has("!=") {
            "expected a term, found a goal; state it on its own, before or after this one"
        } else {
            "expected `,`; to use any Rust expression as a term, put it in braces"
        };
        self.fail(input.span(), message)
    }
}
