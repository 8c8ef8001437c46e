//! The compiler of `kanren`. Depend on that crate, whose manual explains these macros.
//!
//! Data flows one way: `syntax` parses tokens, `resolve` finds each name's meaning and lowers sugar
//! to a `program` of `core_goal`s, `lint` warns, and `emit` writes Rust. `expand` joins the stages
//! for each macro.

mod collecting;
mod core_goal;
mod crate_path;
mod derive;
mod diagnostics;
mod emit;
mod engine;
mod expand;
mod extent;
mod fragment;
mod generics;
mod grammar;
mod lint;
mod member;
#[cfg(test)]
mod mutations;
mod name;
mod operators;
mod outer_casts;
mod program;
mod resolve;
#[cfg(feature = "rfml")]
mod rfml;
mod sorted_set;
mod syntax;
mod term;
mod types;
mod var_map;
mod verbatim;

use proc_macro::TokenStream;

macro_rules! goal_macros {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[proc_macro]
        pub fn $name(input: TokenStream) -> TokenStream {
            expand::goal(stringify!($name), input.into()).into()
        }
    )*};
}

goal_macros! {
    /// `goal! { a == b; f(a) }`: any goal of the language, as a value in ordinary Rust.
    goal,
    /// `conde!(a, b, c)`: any of the goals, interleaved fairly.
    conde,
    /// `fresh!(|x, y: T| goal)`: new variables.
    fresh,
    /// `matche!(term { pattern => goal, … })`: every arm whose pattern unifies with the term.
    ///
    /// A name in a pattern is a new variable, and `{x}` is the outer variable `x`.
    matche,
    /// `conda!(test => goal, …, _ => goal)`: only the first clause whose test has an answer, with
    /// all of that test's answers.
    conda,
    /// `condu!(test => goal, …)`: `conda!`, with the test's first answer alone.
    condu,
    /// `once!(goal)`: the first answer alone.
    once,
    /// `in_order!(a, b, c)`: all the answers of each goal before any of the next.
    in_order,
    /// `not!(goal)`: the goal has no answer. It waits for the outer variables that this depends on.
    not,
    /// `forall!(|x| condition => goal)`: the goal holds for each answer of the condition. It waits
    /// as `not!` does.
    forall,
    /// `project!(|x, y| goal)`: once they are ground, `x` and `y` are Rust values in the goal.
    project,
    /// `predicate!(|x, y| condition)`: once they are ground, the Rust condition is true of them.
    predicate,
    /// `one_of!(term, iterator)`: the term is each item of a Rust iterator in turn.
    one_of,
    /// `eigen!(|c| goal)`: the goal holds of a new constant, which no outer variable can hold.
    eigen,
    /// `fails!(goal)`: the goal has no answer as things stand. Unlike `not!`, it does not wait.
    fails,
    /// `forget!(goal)`: succeeds once for each answer of the goal, without its bindings.
    forget,
    /// `peek!(goal)`: succeeds once if the goal has an answer, without its bindings.
    peek,
    /// `each_once! { a; b }`: the first answer of each goal in turn, with no going back.
    each_once,
    /// `branch!(test, then, otherwise)`: `then` for each answer of the test, and after those
    /// `otherwise`.
    branch,
    /// `branch_once!(test, then, otherwise)`: `then` for the test's first answer, or if it has
    /// none, `otherwise`.
    branch_once,
    /// `branch_forget!(test, then, otherwise)`: `branch!`, without the test's bindings.
    branch_forget,
    /// `branch_peek!(test, then, otherwise)`: `branch_once!`, without the test's bindings.
    branch_peek,
    /// `trace_vars!("title", x, y)`: succeeds, and shows the variables to the query's trace, or
    /// else on standard error.
    trace_vars,
    /// `findall!(|x| goal)`, a term: the list of the `x` of each answer.
    findall,
    /// `count!(|x| goal)`, a term: the number of answers.
    count,
    /// `sum!(|x| goal)`, a term: the sum of the `x` of each answer.
    sum,
    /// `min!(|x| goal)`, a term: the least `x`. It has no value if there is no answer.
    min,
    /// `max!(|x| goal)`, a term: the greatest `x`. It has no value if there is no answer.
    max,
    /// `distinct!(|x| goal)`, a term: `findall!` without repeats.
    distinct,
    /// `sorted_set!(|x| goal)`, a term: `distinct!` in rising order.
    sorted_set,
}

/// Defines relations, `fn name(x: T) { goals }`, and functions, `fn name(x: T) -> U { goals; value }`.
///
/// Each becomes a Rust function from terms to a goal. `#[tabled]` remembers a relation's answers,
/// with the options `min`, `max`, `join = function` and `lazy`. `#[lazy]` runs a function only when its value is demanded.
#[proc_macro]
pub fn defrel(input: TokenStream) -> TokenStream {
    expand::defrel(input.into()).into()
}

/// Defines the rules of a grammar, over the tokens that its first line names:
///
/// ```text
/// type Token = char;
/// fn sum() -> Expr { a: sum() "+" b: product() => Expr::Add(a, b) | product() }
/// ```
///
/// The module `kanren::grammar` parses and prints by them.
#[proc_macro]
pub fn grammar(input: TokenStream) -> TokenStream {
    expand::rules(input.into()).into()
}

/// `run!(|x, y| goal)`, or `run!(n, |x, y| goal)` for at most `n` answers: a lazy `Query`.
///
/// It reads Rust values by reference, as `format!` does.
#[proc_macro]
pub fn run(input: TokenStream) -> TokenStream {
    expand::run(input.into()).into()
}

/// `sexp!((lambda (,x) 1 "s" . ,rest))`: a `Sexp`, in which `,x` inserts a term or a value.
///
/// `|"any name"|` is a symbol. rustfmt leaves `sexp! { … }` as it is written.
#[proc_macro]
pub fn sexp(input: TokenStream) -> TokenStream {
    expand::sexp(input.into()).into()
}

/// Makes a struct or an enum usable in terms. `Box`, `Rc` and `Arc` are invisible there.
///
/// `#[logic(atom)]` on the type or on a field makes its values opaque: equal or not, and no more.
/// `#[logic(number)]` gives a struct of one integer that integer's arithmetic and order. An enum
/// without fields is ordered as it is declared, and can have a domain.
#[proc_macro_derive(Logic, attributes(logic))]
pub fn derive_logic(input: TokenStream) -> TokenStream {
    derive::logic(input.into()).into()
}

/// `rfml!(mod name = "file.rfml")`: a module of the relations and functions in an RFML file.
///
/// The path is relative to the folder of `Cargo.toml`. The module `kanren::rfml` has the details.
#[cfg(feature = "rfml")]
#[proc_macro]
pub fn rfml(input: TokenStream) -> TokenStream {
    rfml::module(input.into()).into()
}
