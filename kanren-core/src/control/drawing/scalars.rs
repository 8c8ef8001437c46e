//! Floats, texts and the leaves of a `Sexp`, each made from a code. A lower code is a simpler value.

use crate::constraint::Store;
use crate::constraint::numeric::has_formula;
use crate::heap::Heap;
use crate::logic::Form;
use crate::random::Random;
use crate::symbol::Symbol;
use crate::word::Word;

const LETTERS: [char; 32] = [
    'a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i', 'j', 'k', 'l', 'm', 'n', 'o', 'p', 'q', 'r', 's',
    't', 'u', 'v', 'w', 'x', 'y', 'z', 'A', 'Z', '0', ' ', 'é', '🦀',
];

/// A value of this form for `variable`.
pub(super) fn scalar(store: &mut Store, variable: Word, form: Form, code: u64) -> Word {
    if has_formula(&store.heap, variable)
        && let Some(value) = near_guesses(store, variable, form, code)
    {
        return value;
    }
    let heap = &mut store.heap;
    match form {
        Form::Single | Form::Double => float(heap, form, signed(code) as f64 / 16.0),
        Form::String => heap.text(&text(code, &LETTERS)),
        Form::Symbol => symbol(code),
        _ => sexp_leaf(heap, code),
    }
}

/// Few values may satisfy an order, but the solver's guesses lie at its bounds and between them.
fn near_guesses(store: &mut Store, variable: Word, form: Form, code: u64) -> Option<Word> {
    let mut random = Random::new(code);
    let guesses = store.solver().guesses(variable);
    let mut guess = || guesses.get(random.below(guesses.len() as u64) as usize).copied();
    let first = guess()?;
    let second = guess()?;
    let heap = &mut store.heap;
    match (random.below(4), form) {
        (0, _) => None,
        (1, _) => Some(first),
        (_, Form::String) => {
            let longer = heap.reader().text(first)? + &text(code, &LETTERS);
            Some(heap.text(&longer))
        }
        _ => {
            let part = random.below(1 << 24) as f64 / f64::from(1 << 24);
            let value =
                heap.reader().float(first)? * part + heap.reader().float(second)? * (1.0 - part);
            (!value.is_nan()).then(|| float(heap, form, value))
        }
    }
}

fn signed(code: u64) -> i64 {
    (code >> 1) as i64 ^ -((code & 1) as i64)
}

fn float(heap: &mut Heap, form: Form, value: f64) -> Word {
    heap.float(if let Form::Single = form { (value as f32).into() } else { value })
}

/// The texts in order of length, from the empty one.
fn text(mut code: u64, letters: &[char]) -> String {
    let base = letters.len() as u64;
    let next = || {
        let rest = code.checked_sub(1)?;
        code = rest / base;
        Some(letters[(rest % base) as usize])
    };
    std::iter::from_fn(next).collect()
}

/// Symbols are never freed, so only those of up to three letters are drawn.
fn symbol(code: u64) -> Word {
    const COUNT: u64 = 26 + 26 * 26 + 26 * 26 * 26;
    Symbol::new(&text(code % COUNT + 1, &LETTERS[..26])).to_word()
}

fn sexp_leaf(heap: &mut Heap, code: u64) -> Word {
    let rest = code / 8;
    match code % 8 {
        0 => Word::NIL,
        1 | 2 => symbol(rest),
        3 | 4 => heap.integer(i128::from(signed(rest)).into()),
        5 => heap.text(&text(rest, &LETTERS)),
        6 => [Word::SEXP_FALSE, Word::SEXP_TRUE][(rest % 2) as usize],
        _ => heap.float(signed(rest) as f64 / 16.0),
    }
}
