//! Which parts of a call are known, and the hash of those parts in a call or in a row.

use super::values::{SEED, Undigested, digest, is_small, mix, outline};
use crate::heap::Reader;
use crate::word::Word;

/// The parts of a row from left to right, in two bits for each, the first lowest. Whatever does not
/// fit counts as unknown, which also bounds the depth of every recursion over a pattern.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Pattern(u128);

/// The other fields of this compound are unknown.
const CLOSE: u8 = 0;
const UNKNOWN: u8 = 1;
const WHOLE: u8 = 2;
/// A compound of a known variant. Its fields follow, and then `CLOSE`.
const OPEN: u8 = 3;

const MOST_CODES: u32 = u128::BITS / 2;
const LOW_BITS: u128 = u128::MAX / 3;

impl Pattern {
    pub const NOTHING: Pattern = Pattern(0);

    /// That of a whole row.
    pub fn everything(width: usize) -> Pattern {
        let unused = (MOST_CODES as usize).saturating_sub(width);
        Pattern(LOW_BITS << 1 >> (2 * unused))
    }

    /// That of a few walked terms, each of which is unknown or ground.
    #[inline(always)]
    pub fn of_columns<const N: usize>(terms: &[Word; N]) -> Pattern {
        let codes = terms.iter().rfold(0_u32, |later, term| match term.is_variable() {
            true if later == 0 => 0,
            true => later << 2 | u32::from(UNKNOWN),
            false => later << 2 | u32::from(WHOLE),
        });
        Pattern(codes.into())
    }

    /// Whether it looks inside a column.
    #[inline]
    pub fn is_nested(self) -> bool {
        self.0 & self.0 >> 1 & LOW_BITS != 0
    }

    #[inline(always)]
    fn take(&mut self) -> u8 {
        let code = self.0 as u8 & 3;
        self.0 >>= 2;
        code
    }

    /// The hash of these parts of a row. `whole` gives the digest of a cell, and `opened` its value.
    #[inline(always)]
    pub fn hash_of_row<'a>(
        mut self,
        cells: &[Word],
        whole: impl Fn(Word) -> u64,
        opened: impl Fn(Word) -> (Reader<'a>, Word),
    ) -> u64 {
        let mut hash = SEED;
        for &cell in cells {
            match self.take() {
                CLOSE => break,
                UNKNOWN => {}
                WHOLE => hash = mix(hash, whole(cell)),
                _ => {
                    let (reader, value) = opened(cell);
                    (self, hash) = self.open(reader, value, hash).unwrap_or((self, hash));
                }
            }
        }
        hash
    }

    /// The hash of these parts of a call, unless some of them are unknown.
    pub fn hash_of_call(self, reader: Reader<'_>, columns: Word) -> Option<u64> {
        Some(self.fields(reader, &reader.cells[columns.fields()], SEED)?.1)
    }

    #[inline(never)]
    fn open(self, reader: Reader<'_>, term: Word, hash: u64) -> Option<(Pattern, u64)> {
        if term.is_variable() {
            return None;
        }
        let fields = if term.is_compound() { &reader.cells[term.fields()] } else { &[] };
        let variant = if reader.atom(term).is_some() { 0 } else { outline(term) };
        self.fields(reader, fields, mix(hash, variant))
    }

    /// Also returns the rest of the pattern. It may be that of another variant, with more fields.
    fn fields(
        mut self,
        reader: Reader<'_>,
        fields: &[Word],
        mut hash: u64,
    ) -> Option<(Pattern, u64)> {
        let mut fields = fields.iter();
        loop {
            let field = fields.next().map_or(Word::NIL, |&field| reader.walk(field));
            match self.take() {
                CLOSE => return Some((self, hash)),
                UNKNOWN => {}
                WHOLE => hash = mix(hash, digest(reader, field, reader.cells.len()).ok()?),
                _ => (self, hash) = self.open(reader, field, hash)?,
            }
        }
    }
}

/// What a call knows.
#[derive(Clone, Copy)]
pub(super) struct Key {
    pub pattern: Pattern,
    pub hash: u64,
    /// Whether a row with this hash may well not match: an unknown is constrained or comes twice, or
    /// a known part has been left out.
    pub is_loose: bool,
}

impl Key {
    /// The key of the fields of `columns`. `None` if one has more than `most_cells`, as no row has.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of(reader: Reader<'_>, columns: Word, most_cells: usize) -> Option<Key> {
        Key::of_flat(reader, columns).or_else(|| Key::of_any(reader, columns, most_cells, true))
    }

    /// The common case, in which each column is a small value or an unknown.
    #[inline(always)]
    fn of_flat(reader: Reader<'_>, columns: Word) -> Option<Key> {
        let terms = &reader.cells[columns.fields()];
        if terms.len() > u64::BITS as usize / 2 {
            return None;
        }
        let mut codes = 0_u64;
        let mut known = 0;
        let mut hash = SEED;
        let mut is_loose = false;
        let mut has_unknown = false;
        for (index, &term) in terms.iter().enumerate() {
            let term = reader.walk(term);
            if term.is_variable() {
                codes |= u64::from(UNKNOWN) << (2 * index);
                is_loose |= term.is_constrained()
                    || has_unknown
                        && terms[..index].iter().any(|&other| reader.walk(other) == term);
                has_unknown = true;
            } else if is_small(term) {
                codes |= u64::from(WHOLE) << (2 * index);
                known = codes;
                hash = mix(hash, term.bits());
            } else {
                return None;
            }
        }
        Some(Key { pattern: Pattern(known.into()), hash, is_loose })
    }

    /// Unless it `opens` them, a column with an unknown part counts as unknown.
    #[inline(never)]
    pub fn of_any(
        reader: Reader<'_>,
        columns: Word,
        most_cells: usize,
        opens: bool,
    ) -> Option<Key> {
        let key = Key { pattern: Pattern::NOTHING, hash: SEED, is_loose: !opens };
        let mut writer = KeyWriter { reader, most_cells, opens, key, length: 0 };
        writer.fields(columns)?;
        Some(writer.key)
    }
}

struct KeyWriter<'a> {
    reader: Reader<'a>,
    most_cells: usize,
    opens: bool,
    key: Key,
    /// The codes so far.
    length: u32,
}

impl KeyWriter<'_> {
    fn fields(&mut self, compound: Word) -> Option<()> {
        let reader = self.reader;
        let fields = &reader.cells[compound.fields()];
        // Unknowns are written only before something known, so that like calls share a pattern.
        let mut unknowns = 0;
        for (index, &field) in fields.iter().enumerate() {
            if self.length + unknowns >= MOST_CODES {
                self.key.is_loose = true;
                break;
            }
            let term = reader.walk(field);
            let (code, bits) = match digest(reader, term, self.most_cells) {
                Ok(digest) => (WHOLE, digest),
                Err(Undigested::TooLarge) => return None,
                Err(Undigested::HasUnknown) if term.is_compound() && self.opens => {
                    (OPEN, outline(term))
                }
                Err(Undigested::HasUnknown) => {
                    self.key.is_loose |= term.is_constrained()
                        || fields[..index].iter().any(|&other| reader.walk(other) == term);
                    unknowns += 1;
                    continue;
                }
            };
            for _ in 0..std::mem::take(&mut unknowns) {
                self.write(UNKNOWN);
            }
            self.write(code);
            self.key.hash = mix(self.key.hash, bits);
            if code == OPEN {
                self.fields(term)?;
                self.length += 1;
            }
        }
        Some(())
    }

    fn write(&mut self, code: u8) {
        self.key.pattern.0 |= u128::from(code) << (2 * self.length);
        self.length += 1;
    }
}
