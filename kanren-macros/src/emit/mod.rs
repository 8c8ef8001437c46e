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
mod conjunction;
mod control;
mod disjunction;
mod drivers;
mod guards;
mod immediate;
mod implied;
mod indexing;
mod items;
mod member;
mod outcomes;
mod pattern;
mod places;
mod purity;
mod relation;
mod resumable;
mod sections;
mod signature;
mod stretches;
mod table;
mod unify;

pub use implied::term_types;
pub use items::{query, sexp_value, stand_alone};
pub use relation::relation;

use crate::core_goal::{Lambda, Site, Variable};
use crate::extent::{Extent, file, position};
use crate::program::{Host, Program};
use crate::term::Var;
use crate::{name, types};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, quote};
use std::mem::take;

/// A local that the user's code cannot see.
fn hidden(name: &str, number: usize) -> Ident {
    Ident::new(&format!("__{name}{number}"), Span::mixed_site())
}

fn machine() -> Ident {
    Ident::new("__machine", Span::mixed_site())
}

fn label() -> Ident {
    Ident::new("__label", Span::mixed_site())
}

/// What generated code needs in scope.
fn imports(kanren: &TokenStream) -> TokenStream {
    quote!(use #kanren::__private::{self as __k, NoField as _, NotLogic as _};)
}

/// The witness of a type that the user has written, which is reported here if it is not `Logic`.
fn declared_witness(declared: &syn::Type) -> TokenStream {
    // Each mention of an unknown type must give the same message, for rustc to print one. So each
    // has the type as a generic argument, as a relation's signature does.
    let at = Extent::of(declared);
    let is_named_term = types::wrapped_in(&["Term"], declared).is_some();
    let declared = types::in_term(declared, &quote!(__k));
    let same = at.placed(quote!(__k::Same<#declared>));
    let itself = at.placed(quote!(<#same as __k::Logic>::Itself));
    let witness = at.call(quote!(__k::Term::<#itself>::declared_witness), quote!());
    if !is_named_term {
        return quote!(__k::spreading(#witness.0));
    }
    let remedy = at.call(quote!(__k::Term::<#same>::declared), quote!());
    quote!({ #remedy; __k::spreading(#witness.0) })
}

/// The witness `of`, for a function of the runtime that needs a logic type.
fn logic(of: &dyn ToTokens) -> TokenStream {
    quote!(#of.of_logic_type())
}

/// The shape of the type that `of` witnesses.
fn shape(of: &dyn ToTokens) -> TokenStream {
    quote!(#of.logic_type())
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// A site, in the form that the runtime's `Site` describes.
fn site(text: &str, at: Span, names: &[String]) -> Literal {
    let mut site = on_one_line(text);
    for name in names {
        site.push('\t');
        site += &on_one_line(name);
    }
    Literal::string(&format!("{site}\n{}\n{}", position(at).0, file(at)))
}

/// Makes one space of each tab, and of each line break with its indentation.
fn on_one_line(text: &str) -> String {
    let mut line = String::new();
    let mut is_indentation = false;
    for character in text.chars() {
        let is_break = matches!(character, '\n' | '\t');
        if !(is_indentation && (is_break || character == ' ')) {
            line.push(if is_break { ' ' } else { character });
            is_indentation = is_break;
        }
    }
    line
}

/// The terms of a goal that the debugger can show, as they are written and as words.
#[derive(Default)]
struct NamedTerms {
    names: Vec<String>,
    words: Vec<TokenStream>,
}

impl NamedTerms {
    fn push(&mut self, name: String, word: TokenStream) {
        self.names.push(name);
        self.words.push(word);
    }
}

struct Emitter<'a> {
    variables: &'a [Variable],
    lambdas: &'a [Lambda],
    host: Host,
    /// The relation that is being written, if it is one.
    relation: Option<drivers::Enclosing<'a>>,
    /// The relations beside it. `None` if the code is not pure, so need not tell what it calls.
    siblings: Option<&'a [Ident]>,
    /// The highest label so far.
    labels: usize,
    locals: usize,
    /// What to declare before the nearest disjunction: words, and the witnesses of its guards.
    declarations: TokenStream,
    /// The witnesses to declare before the goal that is being written.
    new_witnesses: TokenStream,
    /// By each term's id, whether its witness has been declared.
    witnesses: Vec<bool>,
    /// The words that are read from the task at every label.
    preloaded: Vec<Var>,
    symbols: usize,
    /// The flow that the immediate goal being written returns if it fails.
    failure: TokenStream,
}

impl<'a> Emitter<'a> {
    fn new(Program { variables, lambdas, host, .. }: &'a Program) -> Self {
        Emitter {
            variables,
            lambdas,
            host: *host,
            failure: TokenStream::new(),
            relation: None,
            siblings: None,
            labels: 0,
            locals: variables.len(),
            declarations: TokenStream::new(),
            new_witnesses: TokenStream::new(),
            witnesses: Vec::new(),
            preloaded: Vec::new(),
            symbols: 0,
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

    fn names(&self, vars: &[Var]) -> Vec<Ident> {
        let mut names = Vec::new();
        for var in vars {
            names.push(self.variables[var.0].name.clone());
        }
        names
    }

    fn declare_word(&mut self, var: Var) {
        let word = places::register(var);
        self.declarations.extend(quote!(let mut #word = __k::NONE;));
    }

    /// Runs `emit` with declarations of its own, and puts those before its code.
    fn declaring(&mut self, emit: &mut dyn FnMut(&mut Self) -> TokenStream) -> TokenStream {
        let outer = take(&mut self.declarations);
        let outer_witnesses = take(&mut self.new_witnesses);
        let code = emit(self);
        self.new_witnesses = outer_witnesses;
        let declarations = std::mem::replace(&mut self.declarations, outer);
        quote!(#declarations #code)
    }

    /// The statements of one goal, after the witnesses that it is first to name.
    fn with_witnesses(&mut self, code: TokenStream) -> TokenStream {
        let witnesses = take(&mut self.new_witnesses);
        if witnesses.is_empty() { code } else { quote!(#witnesses #code) }
    }

    /// A `static` to cache one symbol.
    fn symbol_cache(&mut self) -> TokenStream {
        let index = number(self.symbols);
        self.symbols += 1;
        quote!(__KANREN_SYMBOLS[#index])
    }

    fn site_of(&self, Site { text, at, variables }: &Site) -> Literal {
        let mut names = Vec::new();
        for var in variables {
            names.push(name::text(&self.variables[var.0].name));
        }
        site(text, *at, &names)
    }

    /// Says what the debugger is told if the goal `text` fails: its `terms`, of the type `of`.
    fn set_failure(&mut self, text: &str, at: Extent, of: &dyn ToTokens, terms: &NamedTerms) {
        let machine = machine();
        let site = site(text, at.first, &terms.names);
        let words = &terms.words;
        let of = shape(of);
        self.failure = quote!(__k::clash(#site, #of, [#(#words),*], #machine));
    }

    fn set_plain_failure(&mut self, text: &str, at: Extent) {
        self.set_failure(text, at, &quote!(__k::witness::<()>()), &NamedTerms::default());
    }

    fn require(&self, condition: TokenStream) -> TokenStream {
        let failure = &self.failure;
        quote!(if !#condition { return #failure; })
    }

    /// The `static` that the code has named.
    fn statics(&self) -> TokenStream {
        match self.symbols {
            0 => TokenStream::new(),
            count => quote! {
                static __KANREN_SYMBOLS: [__k::SymbolCache; #count] = [const { __k::SymbolCache::empty() }; #count];
            },
        }
    }
}
