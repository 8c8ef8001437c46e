//! Lists of small leaves in an answer, with half a cell for each item.
//!
//! A packed list is its items, an empty half, and then a cell for its tail. The word of one of its pairs
//! has the number of the item's half above [`FIRST_HALF`], so reading any other compound costs no test.

use crate::word::{Functor, Sort, Word};

/// No term has a cell this high.
const FIRST_HALF: usize = 1 << 30;

/// The pair whose head is the first half of `cell`.
#[inline]
pub(super) fn first_pair(cell: usize) -> Word {
    Word::compound(Functor::PAIR, FIRST_HALF + 2 * cell, false)
}

/// A leaf of a copy as a half, unless it is too wide. No leaf is 0.
#[inline]
pub(super) fn half_of(leaf: Word) -> Option<u32> {
    i32::try_from(leaf.bits() as i64).ok().map(|half| half as u32)
}

#[inline]
pub(super) fn cell_of(first: u32, second: u32) -> Word {
    Word::from_bits(u64::from(second) << 32 | u64::from(first))
}

/// The head or the tail of a packed `pair`.
#[inline]
pub(super) fn field(cells: &[Word], pair: Word, index: usize) -> Word {
    let place = pair.cell() - FIRST_HALF + index;
    match (cells[place / 2].bits() >> (place % 2 * 32)) as i32 {
        0 => cells[place / 2 + 1],
        head if index == 0 => Word::from_bits(i64::from(head) as u64),
        _ => Word::compound(Functor::PAIR, pair.cell() + 1, false),
    }
}

/// Packs items of `list` two by two, for as long as nothing need be walked or renamed. Returns the rest.
#[inline(never)]
pub(super) fn pack_plain(source: &[Word], mut list: Word, cells: &mut Vec<Word>) -> Word {
    // A batch spares each item the vector's bookkeeping.
    let mut batch = [Word::NONE; 32];
    loop {
        for count in 0..batch.len() {
            if let Some((first, rest)) = plain_item(source, list)
                && let Some((second, rest)) = plain_item(source, rest)
            {
                batch[count] = cell_of(first, second);
                list = rest;
            } else {
                cells.extend_from_slice(&batch[..count]);
                return list;
            }
        }
        cells.extend_from_slice(&batch);
    }
}

#[inline(always)]
fn plain_item(source: &[Word], list: Word) -> Option<(u32, Word)> {
    let &[head, tail] = source.get(list.cell()..list.cell() + 2)? else { return None };
    let is_plain = head.is_immediate() && head.payload(Sort::Atom).is_none();
    if list.functor() == Functor::PAIR && is_plain { Some((half_of(head)?, tail)) } else { None }
}
