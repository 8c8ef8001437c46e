//! Likely values for a variable that has formulas but no domain: a float, a text or a `Sexp`.
//!
//! They come from the constants of its formulas. One that works is a witness, but if none does,
//! that proves nothing.

use super::formula::Formula;
use super::records::{Arithmetic, linked_propagators};
use super::{Comparison, Operator, Solver};
use crate::collecting::CollectVec;
use crate::constraint::Kind;
use crate::constraint::watching::records;
use crate::heap::Heap;
use crate::logic::Form;
use crate::symbol::Symbol;
use crate::word::Word;

/// Pairs of constants give guesses too, so their number is bounded.
const MOST_PAIRED: usize = 6;

#[derive(Default)]
struct Constants {
    numbers: Vec<f64>,
    texts: Vec<String>,
}

pub(super) fn formulas_on(heap: &Heap, variable: Word) -> impl Iterator<Item = Formula> {
    records(heap, variable)
        .filter_map(|record| Formula::of(heap, record.get::<Arithmetic>()?.constraint))
}

pub(crate) fn has_formula(heap: &Heap, variable: Word) -> bool {
    formulas_on(heap, variable).next().is_some()
}

/// Whether a formula will give `variable` its value, once the others have theirs.
pub(crate) fn is_computed(heap: &Heap, variable: Word) -> bool {
    formulas_on(heap, variable).any(|Formula { comparison, left, right, .. }| {
        comparison == Comparison::Equal
            && [left, right].iter().any(|&side| heap.walk(side) == variable)
    })
}

impl Solver<'_> {
    /// The values to try for `variable`, the likeliest first.
    pub fn guesses(&mut self, variable: Word) -> Vec<Word> {
        let Some(Formula { of, .. }) = formulas_on(self.heap, variable).next() else {
            return Vec::new();
        };
        let form = self.types.shape(of).form;
        let constants = self.constants_round(variable);
        let mut guesses = Vec::new();
        if matches!(form, Form::Single | Form::Double | Form::Sexp) {
            for number in numbers_near(&constants.numbers, form) {
                if matches!(form, Form::Sexp) && number == (number as i64) as f64 {
                    guesses.push(self.heap.integer((number as i128).into()));
                }
                guesses.push(self.heap.float(number));
            }
        }
        if !matches!(form, Form::Single | Form::Double) {
            for text in texts_near(&constants.texts) {
                if !matches!(form, Form::Symbol) {
                    guesses.push(self.heap.text(&text));
                }
                if matches!(form, Form::Symbol) || Kind::on(self.heap, variable).is_some() {
                    guesses.push(Symbol::new(&text).to_word());
                }
            }
        }
        guesses
    }

    /// Those of the formulas that are linked to `variable`, the nearest first.
    fn constants_round(&self, variable: Word) -> Constants {
        let reader = self.heap.reader();
        let mut constants = Constants::default();
        for constraint in linked_propagators(self.heap, vec![variable]) {
            let Some(Formula { left, right, .. }) = Formula::of(self.heap, constraint) else {
                continue;
            };
            let mut pending = vec![right, left];
            while let Some(node) = pending.pop().map(|node| reader.walk(node)) {
                if Operator::of(node).is_some() {
                    pending.extend_from_slice(&reader.cells[node.fields()]);
                }
                let name = Symbol::from_word(node).map(|symbol| symbol.as_str().to_owned());
                constants.texts.extend(name.or_else(|| reader.text(node)));
                let integer = reader.integer(node).map(|integer| integer.to_float());
                constants.numbers.extend(integer.or_else(|| reader.float(node)));
            }
        }
        constants
    }
}

fn numbers_near(constants: &[f64], form: Form) -> Vec<f64> {
    let mut near = vec![0.0, 1.0];
    let paired = &constants[..constants.len().min(MOST_PAIRED)];
    for &first in paired {
        for &second in paired {
            let sum = first + second;
            let product = first * second;
            near.extend([sum / 2.0, first - second, sum, first / second, product]);
            near.extend(paired.iter().map(|third| (first - second) / third));
        }
    }
    for &constant in constants {
        near.extend([constant, constant + 1.0, constant - 1.0, -constant, constant.sqrt()]);
        near.extend(match form {
            Form::Single => {
                [(constant as f32).next_up().into(), (constant as f32).next_down().into()]
            }
            _ => [constant.next_up(), constant.next_down()],
        });
    }
    near.extend([-1.0, 2.0, 0.5, f64::INFINITY, f64::NEG_INFINITY, -0.0, f64::NAN]);
    let round = |number: f64| if let Form::Single = form { (number as f32).into() } else { number };
    let mut seen = rustc_hash::FxHashSet::default();
    near.into_iter().map(round).filter(|number: &f64| seen.insert(number.to_bits())).collect_vec()
}

fn texts_near(constants: &[String]) -> Vec<String> {
    let mut near = vec!["m".to_owned()];
    for constant in constants {
        let mut start = constant.clone();
        let before = start.pop().and_then(|last| char::from_u32(u32::from(last).checked_sub(1)?));
        near.push(format!("{constant}m"));
        near.extend(before.map(|before| format!("{start}{before}")));
        near.extend([constant.clone(), format!("{constant}\0"), start]);
    }
    near.push(String::new());
    let mut seen = rustc_hash::FxHashSet::default();
    near.retain(|text| seen.insert(text.clone()));
    near
}
