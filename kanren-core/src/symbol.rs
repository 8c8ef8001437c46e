//! Interned names.

use crate::word::{Sort, Word};
use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{LazyLock, PoisonError, RwLock};

/// An interned name: `Copy`, and compared in one instruction.
///
/// A name stays in memory until the process ends, so for text from outside the program use `String`,
/// [`Symbol::existing`] or [`Sexp::parse_with`](crate::Sexp::parse_with).
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

#[derive(Default)]
struct Table {
    names: Vec<&'static str>,
    symbols: HashMap<&'static str, Symbol>,
}

static TABLE: LazyLock<RwLock<Table>> = LazyLock::new(RwLock::default);

impl Symbol {
    /// The symbol with this name.
    pub fn new(name: &str) -> Symbol {
        Symbol::existing(name).unwrap_or_else(|| {
            let Table { names, symbols } =
                &mut *TABLE.write().unwrap_or_else(PoisonError::into_inner);
            let name: &'static str = String::leak(name.to_owned());
            *symbols.entry(name).or_insert_with(|| {
                names.push(name);
                Symbol((names.len() - 1) as u32)
            })
        })
    }

    /// The symbol with this name, if one has been made. Unlike [`Symbol::new`], it keeps nothing.
    ///
    /// A name that is written in a relation is made when the relation first runs.
    pub fn existing(name: &str) -> Option<Symbol> {
        TABLE.read().unwrap_or_else(PoisonError::into_inner).symbols.get(name).copied()
    }

    /// Its name.
    pub fn as_str(self) -> &'static str {
        TABLE.read().unwrap_or_else(PoisonError::into_inner).names[self.0 as usize]
    }

    #[inline]
    pub(crate) fn to_word(self) -> Word {
        Word::constant(Sort::Symbol, self.0.into())
    }

    #[inline]
    pub(crate) fn from_word(word: Word) -> Option<Symbol> {
        word.payload(Sort::Symbol).map(|index| Symbol(index as u32))
    }
}

impl From<&str> for Symbol {
    fn from(name: &str) -> Symbol {
        Symbol::new(name)
    }
}

macro_rules! from_text {
    ($($text:ty),*) => {$(
        impl From<$text> for Symbol {
            fn from(name: $text) -> Symbol {
                Symbol::new(&name)
            }
        }
    )*};
}

from_text!(String, &String, Box<str>, Cow<'_, str>);

impl PartialEq<&str> for Symbol {
    fn eq(&self, name: &&str) -> bool {
        self.as_str() == *name
    }
}

/// By name, so that the order does not depend on which symbol was made first.
impl Ord for Symbol {
    fn cmp(&self, other: &Symbol) -> std::cmp::Ordering {
        self.as_str().cmp(other.as_str())
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Symbol) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}

/// Holds a literal's symbol in a `static`, so that it is interned once.
pub struct SymbolCache(AtomicU64);

impl SymbolCache {
    /// A cache that has not been filled.
    pub const fn empty() -> SymbolCache {
        SymbolCache(AtomicU64::new(0))
    }

    /// The symbol `name`, which must be the same at every call.
    #[inline(always)]
    pub fn word(&self, name: &str) -> Word {
        // The table's lock orders the name itself, so the index needs no ordering.
        let index = match self.0.load(Ordering::Relaxed) {
            0 => self.fill(name),
            cached => cached,
        };
        Symbol(index as u32).to_word()
    }

    #[cold]
    fn fill(&self, name: &str) -> u64 {
        const FILLED: u64 = 1 << 32;
        let cached = FILLED | u64::from(Symbol::new(name).0);
        self.0.store(cached, Ordering::Relaxed);
        cached
    }
}
