//! Keeps constraints on variables and among the branch's obligations, and finds them there.

use super::interface::Constraint;
use super::record::Record;
use super::{lazy, links};
use crate::collecting::CollectVec;
use crate::heap::Heap;
use crate::word::{Attributes, Flag, Word};

/// Makes `constraint` wake when the unbound `variable` is bound.
#[inline(always)]
pub(super) fn watch(heap: &mut Heap, variable: Word, constraint: impl Constraint) {
    add_record(heap, variable, heap.attributes(variable), Record::of(constraint));
}

/// Gives an unbound variable these `attributes`, and `record` as well.
#[inline]
pub(super) fn add_record(heap: &mut Heap, variable: Word, attributes: Attributes, record: Record) {
    let attributes = with_record(heap, attributes, record);
    constrain(heap, variable, attributes);
}

#[inline(always)]
pub(super) fn with_record(
    heap: &mut Heap,
    mut attributes: Attributes,
    record: Record,
) -> Attributes {
    attributes.records = if attributes.has(Flag::Domain) {
        let (domain, others) = Record::split(heap, attributes.records);
        let others = record.write(heap, others);
        domain.write(heap, others)
    } else {
        record.write(heap, attributes.records)
    };
    attributes
}

/// Sets the attributes of an unbound variable, which demands the lazy call that it stands for.
#[inline]
pub(super) fn constrain(heap: &mut Heap, variable: Word, attributes: Attributes) {
    if attributes.has(Flag::Lazy) {
        lazy::release_calls(heap, attributes.records);
    }
    links::touch(heap, [variable, Word::NIL]);
    heap.set_attributes(variable, attributes.without(Flag::Lazy).without(Flag::OnlyWatched));
}

/// The records of an unbound variable, newest first.
#[inline]
pub(super) fn records(heap: &Heap, variable: Word) -> impl Iterator<Item = Record> {
    Record::list(heap, heap.attributes(variable).records, Record::END)
}

pub(super) fn records_from_oldest(heap: &Heap, variable: Word) -> Vec<Record> {
    let mut records: Vec<Record> = records(heap, variable).collect_vec();
    records.reverse();
    records
}

/// Has `constraint` looked at again before the branch gives an answer.
#[inline]
pub(super) fn oblige(heap: &mut Heap, constraint: impl Constraint) {
    heap.registers.obligations = Record::of(constraint).write(heap, heap.registers.obligations);
}

/// The obligations that are newer than `since`, newest first.
pub(super) fn obligations(heap: &Heap, since: u32) -> impl Iterator<Item = Record> {
    Record::list(heap, heap.registers.obligations, since)
}
