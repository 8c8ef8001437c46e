//! The untyped term: one tagged machine word.

/// A term, or a handle to one in the heap.
///
/// | Bits 0–1 | Kind | Bits 2–31 | Bit 32 | Bits 33–63 |
/// | --- | --- | --- | --- | --- |
/// | 0 | variable | constrained flag, ordinal | 0 | its cell |
/// | 1 | compound | arity, variant | known to be ground | its first field's cell |
/// | 2 | integer | value | value | value |
/// | 3 | constant | sort, payload | payload | payload |
///
/// Every value has one encoding, so integers and constants are equal only if their words are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Word(u64);

const TAG: u64 = 0b11;
const VARIABLE: u64 = 0;
const COMPOUND: u64 = 1;
const INTEGER: u64 = 2;
const CONSTANT: u64 = 3;
const CONSTRAINED: u64 = 0b100;
const GROUND: u64 = 1 << 32;
const CELL_SHIFT: u32 = 33;

/// What a constant's payload means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sort {
    /// The index of a variant that has no fields.
    Unit,
    /// An index into the symbol table.
    Symbol,
    /// A string of up to seven bytes, after its length.
    ShortText,
    /// An index into the atom table.
    Atom,
    /// The number of an unknown, in a term that has left the heap.
    Unknown,
    /// A constant that `eigen!` has made, by the ordinal that it took.
    Eigen,
    /// An index into a table of the query's own, which says nothing of what it names.
    Private,
    /// A bound name, by the number of binders between it and its own.
    Bound,
}

impl Word {
    /// No term. Cell 0 never holds a variable, so this is no term's encoding.
    pub const NONE: Word = Word(0);
    /// The empty list, of `Vec` and `Sexp` alike.
    pub const NIL: Word = Word::unit(0);
    /// Scheme's `#f`.
    pub const SEXP_FALSE: Word = Word::unit(1);
    /// Scheme's `#t`.
    pub const SEXP_TRUE: Word = Word::unit(2);

    /// Integers below this in magnitude are held in the word itself.
    pub const SMALL_INTEGERS: u64 = 1 << 61;

    /// The variant at `index`, which has no fields.
    #[inline]
    pub const fn unit(index: u32) -> Word {
        Word::constant(Sort::Unit, index as u64)
    }

    /// An integer that fits in 62 bits.
    #[inline]
    pub const fn small_integer(value: i64) -> Word {
        Word((value << 2) as u64 | INTEGER)
    }

    /// Exactly `N` words. `array::from_fn` would give a debug build a dozen functions for each use.
    #[inline(always)]
    pub(crate) fn array<const N: usize>(words: &[Word]) -> [Word; N] {
        let mut array = [Word::NONE; N];
        array.copy_from_slice(words);
        array
    }

    #[inline]
    pub(crate) const fn constant(sort: Sort, payload: u64) -> Word {
        Word(payload << 5 | (sort as u64) << 2 | CONSTANT)
    }

    #[inline]
    pub(crate) const fn variable(cell: usize, ordinal: u32) -> Word {
        Word((cell as u64) << CELL_SHIFT | (ordinal as u64) << 3)
    }

    #[inline]
    pub(crate) const fn constrained_variable(cell: usize, ordinal: u32) -> Word {
        Word(Word::variable(cell, ordinal).0 | CONSTRAINED)
    }

    #[inline]
    pub(crate) const fn compound(functor: Functor, cell: usize, ground: bool) -> Word {
        Word((cell as u64) << CELL_SHIFT | (ground as u64) << 32 | functor.0 as u64)
    }

    /// Bookkeeping that lives in a heap cell and is never read as a term.
    #[inline]
    pub(crate) const fn from_bits(bits: u64) -> Word {
        Word(bits)
    }

    #[inline]
    pub(crate) const fn bits(self) -> u64 {
        self.0
    }

    /// A number as two cells of bookkeeping, the low half first.
    #[inline]
    pub(crate) const fn halves(value: i128) -> [Word; 2] {
        [Word(value as u64), Word((value >> 64) as u64)]
    }

    #[inline]
    pub(crate) const fn join([low, high]: [Word; 2]) -> i128 {
        low.0 as i128 | (high.0 as i128) << 64
    }

    #[inline]
    pub(crate) const fn is_variable(self) -> bool {
        self.0 & TAG == VARIABLE
    }

    #[inline]
    pub(crate) const fn is_compound(self) -> bool {
        self.0 & TAG == COMPOUND
    }

    /// An integer or a constant.
    #[inline]
    pub(crate) const fn is_immediate(self) -> bool {
        self.0 & INTEGER != 0
    }

    /// Whether the word itself shows that no unbound variable can be reached from it.
    #[inline]
    pub(crate) const fn is_ground(self) -> bool {
        self.0 & (INTEGER | GROUND) != 0
    }

    /// This compound, now known to be ground.
    #[inline]
    pub(crate) const fn grounded(self) -> Word {
        Word(self.0 | GROUND)
    }

    /// This word, without what was known about its groundness.
    #[inline]
    pub(crate) const fn ungrounded(self) -> Word {
        if self.is_compound() { Word(self.0 & !GROUND) } else { self }
    }

    /// What stands before this variable's cell while it is in no compound. It is no term.
    #[inline]
    pub(crate) const fn as_loose(self) -> Word {
        Word(self.0 | GROUND)
    }

    /// Whether this variable has attributes.
    #[inline]
    pub(crate) const fn is_constrained(self) -> bool {
        self.0 & CONSTRAINED != 0
    }

    /// How many variables its branch made before this one.
    #[inline]
    pub(crate) const fn ordinal(self) -> u32 {
        self.0 as u32 >> 3
    }

    #[inline]
    pub(crate) const fn cell(self) -> usize {
        (self.0 >> CELL_SHIFT) as usize
    }

    /// Whether it is a variable, attributes or a compound with fields.
    #[inline]
    pub(crate) const fn has_cells(self) -> bool {
        self.is_variable() || (self.is_compound() && self.functor().arity() > 0)
    }

    /// This word, once its cells have moved to `cell`.
    #[inline]
    pub(crate) const fn at(self, cell: usize) -> Word {
        Word((cell as u64) << CELL_SHIFT | self.0 & ((1 << CELL_SHIFT) - 1))
    }

    #[inline]
    pub(crate) const fn with_ordinal(self, ordinal: u32) -> Word {
        Word(Word::variable(self.cell(), ordinal).0 | self.0 & CONSTRAINED)
    }

    /// Equal to a real functor only if this word is a compound of it.
    #[inline]
    pub(crate) const fn functor(self) -> Functor {
        Functor(self.0 as u32)
    }

    /// The cells of this compound's fields.
    #[inline]
    pub(crate) const fn fields(self) -> std::ops::Range<usize> {
        self.cell()..self.cell() + self.functor().arity()
    }

    #[inline]
    pub(crate) const fn as_small_integer(self) -> Option<i64> {
        if self.0 & TAG == INTEGER { Some(self.0 as i64 >> 2) } else { None }
    }

    /// The order of two small integers, which is that of their words.
    #[inline(always)]
    pub(crate) fn order_as_small_integer(self, other: Word) -> Option<std::cmp::Ordering> {
        (self.0 & TAG == INTEGER && other.0 & TAG == INTEGER)
            .then(|| (self.0 as i64).cmp(&(other.0 as i64)))
    }

    #[inline]
    pub(crate) const fn payload(self, sort: Sort) -> Option<u64> {
        if self.0 & 0b1_1111 == Word::constant(sort, 0).0 { Some(self.0 >> 5) } else { None }
    }

    /// Which variant of its type this walked word is, unless it is unknown.
    #[inline]
    pub const fn variant(self) -> Option<usize> {
        if self.is_compound() {
            return Some(self.functor().variant());
        }
        match self.payload(Sort::Unit) {
            Some(index) => Some(index as usize),
            None => None,
        }
    }

    /// A clause guard: whether this walked word could unify with a compound of `functor`.
    #[inline]
    pub const fn may_be(self, functor: Functor) -> bool {
        self.is_variable() | (self.0 as u32 == functor.0)
    }

    /// A clause guard: whether two walked words could unify, judged by the words alone.
    #[inline]
    pub const fn may_equal(self, other: Word) -> bool {
        self.is_variable()
            | other.is_variable()
            | (self.0 == other.0)
            | (other.is_compound() & (self.0 as u32 == other.0 as u32))
    }

    /// [`Self::may_equal`], for where neither word is a constant of the program.
    #[inline(always)]
    pub const fn may_unify(self, other: Word) -> bool {
        if self.0 as u32 != other.0 as u32 {
            return self.is_variable() || other.is_variable();
        }
        !self.is_immediate() || self.0 == other.0
    }

    /// A clause guard: whether two walked words could differ, judged by the words alone.
    #[inline]
    pub const fn may_differ(self, other: Word) -> bool {
        self.0 != other.0
    }
}

/// A compound's variant and arity. It says nothing of the type, which the compiler has checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Functor(u32);

impl Functor {
    /// A list cell, of `Vec` and `Sexp` alike.
    pub const PAIR: Functor = Functor::new(1, 2);
    pub(crate) const MAX_ARITY: usize = (1 << 14) - 1;

    // Scalars too wide for a word are compounds of integers, so unification needs no case for them.
    const FIRST_SCALAR: usize = 0xFFF0;
    pub(crate) const FLOAT: Functor = Functor::pack(Self::FIRST_SCALAR, 2);
    pub(crate) const WIDE_INTEGER: Functor = Functor::pack(Self::FIRST_SCALAR + 1, 3);
    pub(crate) const TEXT_VARIANT: usize = Self::FIRST_SCALAR + 2;
    /// The variants from here on are the operators of an arithmetic expression.
    pub(crate) const FIRST_OPERATOR: usize = Self::FIRST_SCALAR + 3;

    /// The functor of a user's variant. Evaluated at compile time, where the limits are reported.
    pub const fn new(variant: usize, arity: usize) -> Functor {
        assert!(variant < Self::FIRST_SCALAR, "a logic type has at most 65,520 variants");
        assert!(arity <= Self::MAX_ARITY, "a logic type has at most 16,383 fields");
        Functor::pack(variant, arity)
    }

    #[inline]
    pub(crate) const fn pack(variant: usize, arity: usize) -> Functor {
        Functor((variant as u32) << 16 | (arity as u32) << 2 | COMPOUND as u32)
    }

    /// The word of a variant that is written with brackets but has no fields.
    #[inline]
    pub const fn as_unit(self) -> Word {
        Word::unit(self.variant() as u32)
    }

    #[inline]
    pub(crate) const fn arity(self) -> usize {
        (self.0 as usize >> 2) & Self::MAX_ARITY
    }

    #[inline]
    pub(crate) const fn variant(self) -> usize {
        self.0 as usize >> 16
    }

    /// Whether the fields are the pieces of a number or a string, and not terms.
    #[inline]
    pub(crate) const fn is_scalar(self) -> bool {
        self.variant() >= Self::FIRST_SCALAR
    }
}

/// What an unbound, constrained variable carries: flags, and a list of constraint records.
///
/// As a word it has a variable's tag and the ground bit, which no variable has.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Attributes {
    /// The code of a `Kind` in the low two bits, and then each [`Flag`].
    flags: u8,
    /// The cell of the newest record; 0 for none.
    pub records: u32,
}

/// What a variable's attributes say of its records, so that those need not be searched.
#[derive(Clone, Copy)]
pub(crate) enum Flag {
    /// A lazy call waits to give the variable its value.
    Lazy = 1 << 2,
    /// The first record is the variable's domain.
    Domain = 1 << 3,
    /// Some propagator runs at every change of the domain, and not only on binding.
    Eager = 1 << 4,
    /// Goals that were put off watch the variable, and nothing constrains it.
    OnlyWatched = 1 << 5,
}

impl Attributes {
    const KIND: u8 = 0b11;

    #[inline(always)]
    pub fn has(self, flag: Flag) -> bool {
        self.flags & flag as u8 != 0
    }

    #[inline(always)]
    pub fn with(self, flag: Flag) -> Attributes {
        Attributes { flags: self.flags | flag as u8, ..self }
    }

    #[inline(always)]
    pub fn without(self, flag: Flag) -> Attributes {
        Attributes { flags: self.flags & !(flag as u8), ..self }
    }

    /// The number of the `Kind` that the variable must take; 0 for any.
    #[inline(always)]
    pub fn kind_code(self) -> u8 {
        self.flags & Attributes::KIND
    }

    #[inline(always)]
    pub fn with_kind_code(self, code: u8) -> Attributes {
        debug_assert!(self.kind_code() == 0 && code <= Attributes::KIND, "a variable has one kind");
        Attributes { flags: self.flags | code, ..self }
    }

    #[inline]
    pub fn to_word(self) -> Word {
        Word(u64::from(self.records) << CELL_SHIFT | GROUND | u64::from(self.flags) << 3)
    }

    #[inline]
    pub fn from_word(word: Word) -> Option<Attributes> {
        (word.0 & (TAG | GROUND) == GROUND)
            .then_some(Attributes { flags: word.ordinal() as u8, records: word.cell() as u32 })
    }
}
