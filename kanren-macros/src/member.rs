//! `db.name(…)`: a call of a method or of a table in a field, which only rustc can tell apart.

use crate::extent::Extent;
use crate::term::{Path, Rust, Term};
use proc_macro2::{Ident, TokenStream, TokenTree};

pub struct MemberCall {
    pub at: Extent,
    /// All of it, as it is written.
    pub whole: Rust,
    pub receiver: Rust,
    /// A name, or the number of a tuple's field.
    pub member: TokenTree,
    pub arguments: Vec<Argument>,
    /// What [`Form::Term`] refers to, and then the result if it is called as a function.
    pub terms: Vec<Term>,
    pub is_function: bool,
}

/// An argument or a part of one, which is Rust's for a method and a term for a table.
pub struct Argument {
    pub at: Extent,
    pub form: Form,
}

pub enum Form {
    /// A logic variable, which is a term for both.
    Variable(Ident),
    /// Something else that only the language can read, such as `_`, by its index among the terms.
    Term(usize),
    /// A name or an element, which a table must not move.
    Place(TokenStream),
    /// The same for a field, which a method must not borrow either.
    Field(TokenStream),
    /// `None`, or a literal that has the type of its term.
    Constant(TokenStream),
    Text(TokenStream),
    Value(TokenStream),
    Tuple(Vec<Argument>),
    List(Vec<Argument>),
    /// `names` is empty if the fields have none.
    Constructor {
        path: Path,
        names: Vec<Ident>,
        fields: Vec<Argument>,
    },
}
