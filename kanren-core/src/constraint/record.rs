//! A constraint's layout in the heap.

use super::TypeIndex;
use crate::heap::Heap;
use crate::word::Word;

/// A constraint, as one link of an immutable list: a header, then two words. A variable has such
/// a list, and so has the branch: its obligations, which are looked at again before an answer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Record {
    /// The type matters only among the obligations.
    Disequality {
        left: Word,
        right: Word,
        of: TypeIndex,
    },
    Absence {
        part: Word,
        part_type: TypeIndex,
        whole: Word,
        whole_type: TypeIndex,
    },
    /// The variable must never hold this constant of `eigen!`.
    Hidden {
        constant: Word,
    },
    /// A goal that runs once the list of terms `pending` is ground, or at the next binding if
    /// that is [`Word::NONE`].
    Waiting {
        goal: Word,
        pending: Word,
    },
    /// A goal that runs once the variable is bound or constrained.
    Lazy {
        goal: Word,
    },
    /// Read by the `numeric` module. Among the obligations, `words[0]` is a variable that has one.
    Domain {
        of: TypeIndex,
        flags: u16,
        words: [Word; 2],
    },
    Propagator {
        constraint: Word,
        is_eager: bool,
    },
    /// Among the obligations: two lists that must differ, with the types of their items.
    Disequalities {
        described: Word,
    },
    /// On a variable: a constraint on these terms mentions it, but watches another. Among the
    /// obligations: a test has touched the constraints on them.
    Mention([Word; 2]),
    /// Among the obligations: no values were found for this list of variables, but some may exist.
    Doubt {
        variables: Word,
    },
}

/// Cells are numbered below 2³⁰. The kind of record and two small fields fill the header.
const LINK_BITS: u32 = 30;
const FIELD_SHIFTS: [u32; 2] = [34, 49];
pub(super) const FIELD_MASK: u16 = (1 << 15) - 1;

impl Record {
    /// Puts this record before the list at `next`, and returns the longer list.
    #[inline(always)]
    pub fn write(self, heap: &mut Heap, next: u32) -> u32 {
        let (kind, fields, [first, second]) = match self {
            Record::Disequality { left, right, of } => (0, [of.0, 0], [left, right]),
            Record::Absence { part, part_type, whole, whole_type } => {
                (1, [part_type.0, whole_type.0], [part, whole])
            }
            Record::Hidden { constant } => (2, [0, 0], [constant, Word::NONE]),
            Record::Waiting { goal, pending } => (3, [0, 0], [goal, pending]),
            Record::Lazy { goal } => (4, [0, 0], [goal, Word::NONE]),
            Record::Domain { of, flags, words } => (5, [of.0, flags], words),
            Record::Propagator { constraint, is_eager } => {
                (6, [is_eager.into(), 0], [constraint, Word::NONE])
            }
            Record::Disequalities { described } => (8, [0, 0], [described, Word::NONE]),
            Record::Mention(terms) => (7, [0, 0], terms),
            Record::Doubt { variables } => (9, [0, 0], [variables, Word::NONE]),
        };
        let fields =
            u64::from(fields[0]) << FIELD_SHIFTS[0] | u64::from(fields[1]) << FIELD_SHIFTS[1];
        let header = Word::from_bits(fields | kind << LINK_BITS | u64::from(next));
        heap.store(&[header, first, second]) as u32
    }

    /// The first record of `list`, which moves on to the next.
    #[inline(always)]
    pub fn read(heap: &Heap, list: &mut u32) -> Option<Record> {
        if *list == 0 {
            return None;
        }
        let [header, first, second] = heap.cells(*list as usize);
        let header = header.bits();
        let of = TypeIndex((header >> FIELD_SHIFTS[0]) as u16 & FIELD_MASK);
        let other = TypeIndex((header >> FIELD_SHIFTS[1]) as u16 & FIELD_MASK);
        *list = header as u32 % (1 << LINK_BITS);
        Some(match (header >> LINK_BITS) % 16 {
            0 => Record::Disequality { left: first, right: second, of },
            1 => Record::Absence { part: first, part_type: of, whole: second, whole_type: other },
            2 => Record::Hidden { constant: first },
            3 => Record::Waiting { goal: first, pending: second },
            4 => Record::Lazy { goal: first },
            5 => Record::Domain { of, flags: other.0, words: [first, second] },
            6 => Record::Propagator { constraint: first, is_eager: of.0 == 1 },
            7 => Record::Mention([first, second]),
            9 => Record::Doubt { variables: first },
            _ => Record::Disequalities { described: first },
        })
    }

    /// The records of `list` up to its tail `until`, newest first.
    #[inline]
    pub fn list(heap: &Heap, mut list: u32, until: u32) -> impl Iterator<Item = Record> {
        std::iter::from_fn(move || if list == until { None } else { Record::read(heap, &mut list) })
    }
}
