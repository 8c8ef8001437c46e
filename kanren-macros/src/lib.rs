//! The compiler of `kanren`. Depend on that crate, which documents these macros.
//!
//! Data flows one way: `syntax` parses tokens, `resolve` finds each name's meaning and lowers sugar
//! to `core_goal`s, `lint` warns, and `emit` writes Rust. `expand` joins the stages for each macro.

mod core_goal;
mod crate_path;
mod derive;
mod diagnostics;
mod emit;
mod expand;
mod lint;
#[cfg(test)]
mod mutations;
mod name;
mod resolve;
#[cfg(feature = "rfml")]
mod rfml;
mod syntax;
mod term;

use proc_macro::TokenStream;

macro_rules! goal_macros {
    ($($name:ident),*) => {$(
        #[allow(missing_docs, reason = "documented where `kanren` exports it")]
        #[proc_macro]
        pub fn $name(input: TokenStream) -> TokenStream {
            expand::goal(stringify!($name), input.into()).into()
        }
    )*};
}

goal_macros!(
    goal,
    conde,
    fresh,
    matche,
    conda,
    condu,
    once,
    in_order,
    not,
    forall,
    project,
    predicate,
    one_of,
    eigen,
    fails,
    forget,
    peek,
    each_once,
    branch,
    branch_once,
    branch_forget,
    branch_peek,
    trace_vars,
    findall,
    count,
    sum,
    min,
    max,
    distinct,
    sorted_set
);

#[allow(missing_docs, reason = "documented where `kanren` exports it")]
#[proc_macro]
pub fn defrel(input: TokenStream) -> TokenStream {
    expand::defrel(input.into()).into()
}

#[allow(missing_docs, reason = "documented where `kanren` exports it")]
#[proc_macro]
pub fn run(input: TokenStream) -> TokenStream {
    expand::run(input.into()).into()
}

#[allow(missing_docs, reason = "documented where `kanren` exports it")]
#[proc_macro]
pub fn sexp(input: TokenStream) -> TokenStream {
    expand::sexp(input.into()).into()
}

#[allow(missing_docs, reason = "documented where `kanren` exports it")]
#[proc_macro_derive(Logic, attributes(logic))]
pub fn derive_logic(input: TokenStream) -> TokenStream {
    derive::logic(input.into()).into()
}

#[allow(missing_docs, reason = "documented where `kanren` exports it")]
#[cfg(feature = "rfml")]
#[proc_macro]
pub fn rfml(input: TokenStream) -> TokenStream {
    rfml::module(input.into()).into()
}
