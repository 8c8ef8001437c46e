//! Turns facts back into exported constraints.

use super::Entry;
use super::fact::{Fact, Formula, Term};
use super::sum::Sense;
use super::system::System;
use crate::collecting::CollectVec;
use crate::constraint::disequality::Disequality;
use crate::constraint::numeric::{Arithmetic, Rule};
use crate::constraint::portable::Exported;
use crate::constraint::registry::Registered;
use crate::constraint::{Kind, Store};
use crate::heap::Heap;
use crate::word::Word;

impl System {
    pub fn write(&self, store: &mut Store) -> Option<Vec<Entry>> {
        let (mut entries, facts) = self.write_domains(store);
        let words: Vec<Word> = self.variables.iter().map(|variable| variable.word).collect_vec();
        for fact in &facts {
            entries.push(self.entry(&mut store.heap, fact, &words)?);
        }
        Some(entries)
    }

    fn entry(&self, heap: &mut Heap, fact: &Fact, words: &[Word]) -> Option<Entry> {
        Some(match fact {
            Fact::Kind(term, kind) => (Kind::TAG, kind.exported(word_of(heap, term, words))),
            Fact::Disequality(pairs) => {
                let terms =
                    [0, 1].map(|side| list_of(heap, pairs.iter().map(|it| &it[side]), words));
                let types = pairs.iter().map(|pair| Some(self.variables[pair[0].variable()?].of));
                (Disequality::TAG, Exported { terms, types: types.collect::<Option<_>>()? })
            }
            _ => (Arithmetic::TAG, Exported::untyped([propagator(heap, fact, words)?, Word::NIL])),
        })
    }
}

/// The solver's term for a fact that is a propagator, with `words` for its variables.
pub(super) fn propagator(heap: &mut Heap, fact: &Fact, words: &[Word]) -> Option<Word> {
    let (rule, fields) = match fact {
        Fact::Linear((sense, sum)) => {
            let mut fields = vec![heap.integer(sum.constant.into())];
            for &(variable, coefficient) in &sum.terms {
                fields.extend([heap.integer(coefficient.into()), words[variable]]);
            }
            let rule = match sense {
                Sense::Zero => Rule::Zero,
                Sense::NonPositive => Rule::NonPositive,
                Sense::NonZero => Rule::NonZero,
            };
            (rule, fields)
        }
        Fact::Function(operator, terms) => {
            let mut fields = vec![Word::small_integer(*operator as i64)];
            fields.extend(terms.iter().map(|term| word_of(heap, term, words)));
            (Rule::Operation, fields)
        }
        Fact::AllDifferent(terms) => (Rule::AllDifferent, vec![list_of(heap, terms.iter(), words)]),
        Fact::Custom(index, terms) => {
            let rule = if index.as_small_integer().is_some() { Rule::Global } else { Rule::Custom };
            (rule, vec![*index, list_of(heap, terms.iter(), words)])
        }
        Fact::Formula(Formula { sides, comparison, of, .. }) => {
            let mut fields = vec![Word::small_integer(*comparison as i64), of.to_word()];
            fields.extend(sides.iter().map(|side| word_of(heap, side, words)));
            (Rule::Formula, fields)
        }
        Fact::Kind(..) | Fact::Disequality(_) => return None,
    };
    Some(rule.applied_to(heap, &fields))
}

fn list_of<'a>(heap: &mut Heap, terms: impl Iterator<Item = &'a Term>, words: &[Word]) -> Word {
    let items: Vec<Word> = terms.map(|term| word_of(heap, term, words)).collect_vec();
    heap.list(&items)
}

fn word_of(heap: &mut Heap, term: &Term, words: &[Word]) -> Word {
    match term {
        Term::Variable(variable) => words[*variable],
        Term::Integer(value) => heap.integer((*value).into()),
        Term::Float(bits) => heap.float(f64::from_bits(*bits)),
        Term::Text(text) => heap.text(text),
        Term::Symbol(_, word) | Term::Other(word) => *word,
        Term::Expression(operator, operands) => {
            let operands = operands.each_ref().map(|operand| word_of(heap, operand, words));
            heap.compound(operator.functor(), &operands)
        }
    }
}
