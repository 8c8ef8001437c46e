//! What makes the machine look up from its loop, and the line between an inner search's own
//! variables and those of the search round it.

use super::{Change, Heap, Mark};
use crate::word::{Sort, Word};

impl Heap {
    #[inline(always)]
    pub fn needs_attention(&self) -> bool {
        self.registers.attention != 0
    }

    #[inline]
    pub fn call_attention(&mut self) {
        self.registers.attention |= 1;
    }

    #[inline]
    pub fn attended(&mut self) {
        self.registers.attention &= !1;
    }

    /// In an inner search, the ordinal of its first variable.
    #[inline]
    pub fn fence(&self) -> Option<u32> {
        (self.registers.attention >> 1).checked_sub(1)
    }

    pub fn next_ordinal(&self) -> u32 {
        self.registers.variables
    }

    /// Starts an inner search. The latest mark must be its own, so that every change to an outer
    /// variable is trailed.
    pub fn raise_fence(&mut self) {
        self.registers.attention = (self.registers.variables + 1) << 1;
        self.trail_checked = self.trail.len();
    }

    pub fn is_outer(&self, variable: Word) -> bool {
        self.fence().is_some_and(|fence| variable.ordinal() < fence)
    }

    /// The outer variables that have been bound or constrained since the last call, with any
    /// that they were bound to.
    pub fn trespasses(&mut self) -> Vec<Word> {
        let start = std::mem::replace(&mut self.trail_checked, self.trail.len());
        let mut trespasses = Vec::new();
        for &Change { variable, .. } in self.trail.get(start..).unwrap_or_default() {
            if self.is_outer(variable) {
                trespasses.push(variable);
                let partner = self.walk(variable);
                if partner.is_variable() && self.is_outer(partner) {
                    trespasses.push(partner);
                }
            }
        }
        trespasses
    }

    /// The branch is about to go back to `mark`, or to end.
    pub fn recheck_from(&mut self, mark: Option<&Mark>) {
        self.trail_checked = mark.map_or(0, |mark| mark.trail as usize);
    }

    /// A constant that differs from every other term of this branch.
    pub fn eigen(&mut self) -> Word {
        Word::constant(Sort::Eigen, self.fresh().ordinal().into())
    }
}
