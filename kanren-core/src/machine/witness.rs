//! Checks that constrained variables of finite types have some value left, by searching for one.
//! The search binds nothing and calls no relation, so it leaves no trace in the answers' order.

use super::{Alternative, Flow, Machine, Task, code};
use crate::constraint::TypeIndex;
use crate::logic::Form;
use crate::word::{Functor, Word};

impl Machine<'_> {
    /// The goal that the obligations newer than `since` can be met.
    pub(super) fn find_witnesses(&mut self, since: u32) -> Flow {
        for group in &self.store.crowded_variables(since, &|_| false) {
            let list = group.iter().rfold(Word::NIL, |rest, &typed| self.prepend(typed, rest));
            self.push_frame(Task::start(code!(has_values), [list]), 1);
        }
        Flow::Succeed
    }

    fn prepend(&mut self, (variable, of): (Word, TypeIndex), rest: Word) -> Word {
        self.store.heap.compound(Functor::pack(0, 3), &[variable, of.to_word(), rest])
    }
}

fn has_values(machine: &mut Machine<'_>) -> Flow {
    let list: [Word; 1] = machine.words();
    machine.negate();
    machine.negate();
    machine.jump(code!(choose_values), list)
}

/// Gives the list's first variable the value or variant that the task counts, and goes on.
fn choose_values(machine: &mut Machine<'_>) -> Flow {
    let [list] = machine.words();
    if list == Word::NIL {
        return Flow::Succeed;
    }
    let [variable, of, mut rest] = machine.store.heap.cells(list.cell());
    let of = TypeIndex::from_word(of);
    let (shape, index) = (machine.store.types.shape(of), machine.task.remaining);
    let count = match shape.form {
        Form::Variants(variants) | Form::Derived(variants) => variants.len() as u32,
        _ => machine.store.types.facts(of).and_then(|facts| facts.values).unwrap_or(0),
    };
    if index >= count {
        return Flow::Fail;
    }
    let next = Task { remaining: index + 1, ..machine.task.clone() };
    machine.push_choice(next, Alternative::Interleaved);
    let value = match shape.form {
        Form::Integer { min, .. } => Word::small_integer(min as i64 + i64::from(index)),
        // Surrogates are not characters.
        Form::Char => Word::small_integer(i64::from(index) + 0x800 * i64::from(index >= 0xD800)),
        form => {
            let arity = form.variants()[index as usize].fields.len();
            machine.blank(Functor::pack(index as usize, arity))
        }
    };
    let mut fields = Vec::new();
    shape.push_fields(machine.store.heap.reader(), value, &mut fields);
    while let Some((field, shape)) = fields.pop() {
        let of = machine.store.types.index_of(shape);
        rest = machine.prepend((field, of), rest);
    }
    if machine.unify(variable, value) {
        machine.jump(code!(choose_values), [rest])
    } else {
        Flow::Fail
    }
}
