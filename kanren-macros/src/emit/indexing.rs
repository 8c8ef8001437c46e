//! Goes from one bound term straight to the clauses that it can match.

use crate::core_goal::Goal;
use crate::engine;
use crate::term::{Datum, Role, Term, TermKind, Var};
use proc_macro2::TokenStream;
use quote::quote;

/// The outermost part of a pattern. No value matches two keys that [`Key::excludes`] tells apart.
#[derive(Clone, PartialEq)]
pub enum Key {
    Variant(u64),
    Nil,
    Pair,
    Integer(i64),
    Symbol(String),
    /// Only its value can tell, as with a constant of Rust's.
    Unknown,
}

impl Key {
    /// The variable that `goal` matches with a pattern, and that pattern's key.
    pub fn of(goal: &Goal) -> Option<(Var, Key)> {
        let Goal::Unify(left, right) = goal else { return None };
        let (var, pattern) = match (left.as_variable(), right.as_variable()) {
            (Some(var), None) => (var, right),
            (None, Some(var)) => (var, left),
            _ => return None,
        };
        let key = match &pattern.kind {
            TermKind::Constructor { path, .. } => Key::Variant(engine::key(&path.last)),
            TermKind::Integer(value, _) | TermKind::Sexp(Datum::Integer(value)) => {
                Key::Integer(*value)
            }
            TermKind::Sexp(Datum::Symbol(name)) => Key::Symbol(name.clone()),
            TermKind::List { items, rest } | TermKind::Sexp(Datum::List { items, tail: rest }) => {
                match (items.is_empty(), rest) {
                    (false, _) => Key::Pair,
                    (true, None) => Key::Nil,
                    (true, Some(_)) => return None,
                }
            }
            TermKind::Sexp(Datum::Inserted(_)) | TermKind::Wildcard => return None,
            _ if !is_plain(pattern) && pattern.children().is_empty() => return None,
            _ => Key::Unknown,
        };
        Some((var, key))
    }

    /// A variant of `Sexp` may be the same as a list or a number.
    fn excludes(&self, other: &Key) -> bool {
        self != other && matches!(self, Key::Variant(_)) == matches!(other, Key::Variant(_))
    }
}

/// The clauses that look at one term, each with its test. Sets of clauses are bits.
#[derive(Default)]
pub struct Index {
    /// At most one of these tests passes.
    exclusive: Vec<(Key, TokenStream, u32)>,
    others: Vec<TokenStream>,
    tested: u32,
}

impl Index {
    pub fn add(&mut self, clause: u32, key: Key, test: TokenStream) {
        self.tested |= clause;
        if let Some((.., clauses)) = self.exclusive.iter_mut().find(|(known, ..)| *known == key) {
            *clauses |= clause;
        } else if key != Key::Unknown && self.exclusive.iter().all(|(it, ..)| it.excludes(&key)) {
            self.exclusive.push((key, test, clause));
        } else {
            self.others.push(quote!(if #test { #clause } else { 0 }));
        }
    }

    /// A block for those of `all` the clauses that the term may match, if it is bound.
    pub fn look_up(&self, all: u32) -> TokenStream {
        let untested = all & !self.tested;
        let mut chain = TokenStream::new();
        // Two names for one variant are those of a struct, through an alias or `Self`.
        if let [(Key::Variant(_), first, _), (_, second, _), ..] = &self.exclusive[..] {
            chain.extend(quote!(if #first && #second { #all } else));
        }
        for (_, test, clauses) in &self.exclusive {
            let clauses = clauses | untested;
            chain.extend(quote!(if #test { #clauses } else));
        }
        let others = &self.others;
        quote!({ (#chain { #untested }) #(| #others)* })
    }
}

/// Whether it runs none of the user's Rust code.
fn is_plain(term: &Term) -> bool {
    match &term.kind {
        TermKind::Rust(rust) => matches!(rust.role, Role::Constant | Role::Literal),
        _ => term.children().into_iter().all(is_plain),
    }
}

/// Whether running `goal` in a clause that goes on to fail can have no effect, nor give an error.
pub fn is_inert(goal: &Goal) -> bool {
    matches!(goal, Goal::Unify(left, right) | Goal::Differ(left, right) if is_plain(left) && is_plain(right))
}
