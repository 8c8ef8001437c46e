//! How far through the program a branch has come, to rank its failures.

/// The way from the query to a goal: a 0 for each call that is open round it and a 1 for each that
/// has finished before it, outermost first, and then a final 1. Past 63 of them only `length` grows.
#[derive(Clone, Copy)]
pub(super) struct Position {
    bits: u64,
    length: u64,
}

impl Position {
    pub const START: Position = Position { bits: 1 << 63, length: 0 };

    #[inline]
    pub fn inside_call(self) -> Position {
        self.then(false)
    }

    #[inline]
    pub fn after_call(self) -> Position {
        self.then(true)
    }

    #[inline]
    fn then(self, bit: bool) -> Position {
        let end = self.bits & self.bits.wrapping_neg();
        let bits = if end == 1 { self.bits } else { self.bits - end * u64::from(!bit) + end / 2 };
        Position { bits, length: self.length + 1 }
    }

    /// Greater for a position that is further on.
    #[inline]
    pub fn rank(self) -> u128 {
        u128::from(self.bits & (self.bits - 1)) << 64 | u128::from(self.length)
    }
}
