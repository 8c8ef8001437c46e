//! Tries the values of variables whose types are finite.

use crate::constraint::{TypeIndex, Typed};
use crate::limits::LABELLING_NAME;
use crate::logic::Form;
use crate::machine::{Alternative, Code, Definition, Fallback, Flow, Keep, Machine, Task, code};
use crate::word::{Functor, Word};

/// Its words are a list of typed variables, and whether to go on into their fields.
static CHOOSE: Definition = Definition::work(LABELLING_NAME, choose_value);

/// The goal that gives each of `variables` each of its values.
pub(super) fn choose_values(machine: &mut Machine<'_>, variables: &[Typed]) -> Flow {
    let list = typed_list(machine, variables);
    machine.jump(Code::Static(&CHOOSE), [list, Word::from_bits(1)])
}

/// The goal that gives `variable` each of its variants, with unknown fields.
pub(super) fn choose_variant(machine: &mut Machine<'_>, variable: Typed) -> Flow {
    let list = typed_list(machine, &[variable]);
    machine.jump(Code::Static(&CHOOSE), [list, Word::from_bits(0)])
}

/// The goal that gives each group its first values. No group's choice can help another.
pub(super) fn choose_once_for_each(machine: &mut Machine<'_>, groups: &[Vec<Typed>]) -> Flow {
    for group in groups {
        let list = typed_list(machine, group);
        machine.push_frame(Task::start(code!(choose_once), [list]), 1);
    }
    Flow::Succeed
}

fn choose_once(machine: &mut Machine<'_>) -> Flow {
    let commit =
        code!(|machine| machine.commit(Fallback::from_words(machine.words()), Keep::First));
    machine.push_choice(Task::failing(), Alternative::Fallback);
    machine.push_frame(Task::start(commit, machine.latest_fallback().to_words()), 1);
    machine.jump(Code::Static(&CHOOSE), [machine.word(0), Word::from_bits(1)])
}

fn typed_list(machine: &mut Machine<'_>, variables: &[Typed]) -> Word {
    variables.iter().rfold(Word::NIL, |rest, &typed| prepend(machine, typed, rest))
}

fn prepend(machine: &mut Machine<'_>, (variable, of): Typed, rest: Word) -> Word {
    machine.store.heap.compound(Functor::pack(0, 3), &[variable, of.to_word(), rest])
}

/// Gives the list's first variable the value or variant that the task counts, and goes on.
fn choose_value(machine: &mut Machine<'_>) -> Flow {
    let [list, is_deep] = machine.words();
    if list == Word::NIL {
        return Flow::Succeed;
    }
    let [variable, of, mut rest] = machine.store.heap.cells(list.cell());
    let of = TypeIndex::from_word(of);
    let shape = machine.store.types.shape(of);
    let index = machine.remaining();
    let count = match shape.form {
        Form::Variants(variants) | Form::Derived(variants) => variants.len() as u32,
        _ => machine.store.types.facts(of).and_then(|facts| facts.values).unwrap_or(0),
    };
    if index >= count {
        return Flow::Fail;
    }
    machine.or(0, index + 1, [list, is_deep]);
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
    if is_deep.bits() == 1 {
        shape.push_fields(machine.store.heap.reader(), value, &mut fields);
    }
    while let Some((field, shape)) = fields.pop() {
        let of = machine.store.types.index_of(shape);
        rest = prepend(machine, (field, of), rest);
    }
    if machine.unify(variable, value) { machine.pause(0, [rest, is_deep]) } else { Flow::Fail }
}
