//! What the compiler must know of the engine.
//!
//! These are copies, because depending on `kanren-core` would build it twice. A test compares them.

use crate::name;
use proc_macro2::Ident;

/// How many words a task holds.
pub const TASK_WORDS: usize = 6;

/// Integers below this in magnitude fit in a word.
pub const SMALL_INTEGERS: u64 = 1 << 61;

/// A name as a const generic argument: its FNV-1a hash.
pub fn key(name: &Ident) -> u64 {
    name::text(name).bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}

#[cfg(test)]
mod tests {
    use kanren_core::__private as core;

    #[test]
    fn the_copies_equal_the_engines_own() {
        assert_eq!(super::TASK_WORDS, core::TASK_WORDS);
        assert_eq!(super::SMALL_INTEGERS, core::Word::SMALL_INTEGERS);
        for (written, name) in [("Some", "Some"), ("r#type", "type"), ("Größe", "Größe")] {
            let written = crate::name::parse(written).unwrap();
            assert_eq!(super::key(&written), core::Variant::key(name));
        }
    }
}
