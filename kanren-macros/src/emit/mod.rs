//! Writes core goals as Rust.
//!
//! A relation becomes one function, which the machine enters at a numbered label: 0 to start, and
//! one for each place where a conjunction goes on or another clause is tried. The function nests
//! as the source does, and labels are numbered in source order, so each goal owns a range of them.
//!
//! A logic variable appears twice. Under the user's name it is a witness of its type, which serves
//! the type checker and the editor. Under a generated name it is a bare word, which does the work.

mod checks;
mod control;
mod guards;
mod immediate;
mod items;
mod pattern;
mod places;
mod unify;

pub use items::{query, relation, sexp_value, stand_alone};

use crate::core_goal::Variable;
use crate::term::Var;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};
use std::collections::{HashMap, HashSet};

/// A local that the user's code cannot see.
fn hidden(name: &str, number: usize) -> Ident {
    format_ident!("__{name}{number}", span = Span::mixed_site())
}

fn machine() -> Ident {
    Ident::new("__machine", Span::mixed_site())
}

fn label() -> Ident {
    Ident::new("__label", Span::mixed_site())
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// Fails unless `condition` holds.
fn require(condition: TokenStream) -> TokenStream {
    quote!(if !#condition { return __k::Flow::Fail; })
}

struct Emitter<'a> {
    variables: &'a [Variable],
    /// The highest label so far.
    labels: usize,
    locals: usize,
    /// Words and witnesses to declare before the nearest disjunction, whose guards may name them.
    declarations: TokenStream,
    /// The terms whose witnesses have been declared.
    witnesses: HashSet<usize>,
    symbols: HashMap<String, usize>,
}

impl<'a> Emitter<'a> {
    fn new(variables: &'a [Variable]) -> Self {
        Emitter {
            variables,
            labels: 0,
            locals: variables.len(),
            declarations: TokenStream::new(),
            witnesses: HashSet::new(),
            symbols: HashMap::new(),
        }
    }

    fn new_label(&mut self) -> usize {
        self.labels += 1;
        self.labels
    }

    fn local(&mut self, purpose: &str) -> Ident {
        self.locals += 1;
        hidden(purpose, self.locals)
    }

    /// A word that keeps its value across labels, like a variable's.
    fn new_word(&mut self) -> Var {
        self.locals += 1;
        self.declare_word(Var(self.locals));
        Var(self.locals)
    }

    fn declare_word(&mut self, var: Var) {
        let word = places::register(var);
        self.declarations.extend(quote!(let mut #word = __k::Word::NONE;));
    }

    /// Runs `emit` with declarations of its own, and returns those too.
    fn declaring<T>(&mut self, emit: impl FnOnce(&mut Self) -> T) -> (TokenStream, T) {
        let outer = std::mem::take(&mut self.declarations);
        let emitted = emit(self);
        (std::mem::replace(&mut self.declarations, outer), emitted)
    }

    /// The `static` that caches the symbol `name`.
    fn symbol_cache(&mut self, name: &str) -> TokenStream {
        let next = self.symbols.len();
        let index = number(*self.symbols.entry(name.to_owned()).or_insert(next));
        quote!(__KANREN_SYMBOLS[#index])
    }

    fn symbol_caches(&self) -> Option<TokenStream> {
        let count = self.symbols.len();
        (count > 0).then(|| {
            quote! {
                static __KANREN_SYMBOLS: [__k::SymbolCache; #count] =
                    [const { __k::SymbolCache::empty() }; #count];
            }
        })
    }
}
