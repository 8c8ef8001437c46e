//! Writes core goals as Rust.
//!
//! A relation becomes one function, which the machine enters at a numbered label: 0 to start, and
//! one for each place where a conjunction goes on or another clause is tried. The function nests
//! as the source does, and labels are numbered in source order, so each goal owns a range of them.
//!
//! A logic variable appears twice. Under the user's name it is a witness of its type, which serves
//! the type checker and the editor. Under a generated name it is a bare word, which does the work.

mod arithmetic;
mod calls;
mod checks;
mod control;
mod guards;
mod immediate;
mod items;
mod pattern;
mod places;
mod relation;
mod resumable;
mod unify;

pub use items::{query, sexp_value, stand_alone};
pub use relation::{Modifiers, relation};

use crate::core_goal::{Lambda, Site, Variable};
use crate::diagnostics::Extent;
use crate::name;
use crate::resolve::{Host, Resolver};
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

struct Emitter<'a> {
    variables: &'a [Variable],
    lambdas: &'a [Lambda],
    host: Host,
    /// The highest label so far.
    labels: usize,
    locals: usize,
    /// Words and witnesses to declare before the nearest disjunction, whose guards may name them.
    declarations: TokenStream,
    /// The terms whose witnesses have been declared.
    witnesses: HashSet<usize>,
    symbols: HashMap<String, usize>,
    sites: Vec<TokenStream>,
    /// The flow that the immediate goal being written returns if it fails.
    failure: TokenStream,
}

impl<'a> Emitter<'a> {
    fn new(Resolver { variables, lambdas, host, .. }: &'a Resolver) -> Self {
        Emitter {
            variables,
            lambdas,
            host: *host,
            sites: Vec::new(),
            failure: TokenStream::new(),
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

    fn site(&mut self, text: &str, at: Span, names: &[String]) -> TokenStream {
        let (line, index) = (at.start().line as u32, number(self.sites.len()));
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        self.sites.push(quote!(__k::Site::new(#text, __file, #line, &[#(#names),*])));
        quote!(&__KANREN_SITES[#index])
    }

    fn site_of(&mut self, Site { text, at, variables }: &Site) -> TokenStream {
        let names: Vec<String> =
            variables.iter().map(|var| name::text(&self.variables[var.0].name)).collect();
        self.site(text, *at, &names)
    }

    /// Says what the debugger is told if the goal `text` fails: its `terms`, of the type `of`.
    fn set_failure(
        &mut self,
        text: &str,
        at: Extent,
        of: impl quote::ToTokens,
        terms: &[(String, TokenStream)],
    ) {
        let (names, words): (Vec<_>, Vec<_>) = terms.iter().cloned().unzip();
        let (machine, site) = (machine(), self.site(text, at.first, &names));
        self.failure = quote!(__k::clash(#site, #of, [#(#words),*], #machine));
    }

    fn set_plain_failure(&mut self, text: &str, at: Extent) {
        self.set_failure(text, at, quote!(__k::witness::<()>()), &[]);
    }

    fn require(&self, condition: TokenStream) -> TokenStream {
        let failure = &self.failure;
        quote!(if !#condition { return #failure; })
    }

    /// The `static`s that the code has named.
    fn statics(&self) -> TokenStream {
        let (symbols, sites, site_count) = (self.symbols.len(), &self.sites, self.sites.len());
        let symbols = (symbols > 0).then(|| quote! {
            static __KANREN_SYMBOLS: [__k::SymbolCache; #symbols] = [const { __k::SymbolCache::empty() }; #symbols];
        });
        let sites = (site_count > 0).then(|| {
            quote! {
                static __KANREN_SITES: [__k::Site; #site_count] = {
                    let __file = __k::file!();
                    [#(#sites),*]
                };
            }
        });
        quote!(#symbols #sites)
    }
}
