//! Grammars: rules over characters or any other tokens, which parse and print.
//!
//! `use kanren::grammar;` brings in this module and the macro [`grammar!`](crate::grammar!).
//! `docs/grammars.md` describes both.

pub use kanren_core::parsing::{Place, Rule, parse, parse_within, phrase, print, print_within};
