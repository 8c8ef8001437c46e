//! What makes the machine look up from its loop, and the line between an inner search's own
//! variables and those of the search round it.

use super::{Change, Heap, Mark, Phase, Registers};
use crate::word::{Sort, Word};

/// The bits of the register `attention`: a constraint or a goal has woken; the arena has grown by
/// much; goals may be put off; and above those, [`Heap::fence`] plus one.
const WOKEN: u32 = 1;
const GROWN: u32 = 2;
const REORDERING: u32 = 4;
const FENCE_SHIFT: u32 = 3;

impl Heap {
    #[inline(always)]
    pub fn needs_attention(&self) -> bool {
        self.registers.attention != 0
    }

    /// Whether the machine must look up before a choice is made. Growth does not count, since it
    /// depends on what other branches have freed, and must not change a branch's steps.
    #[inline(always)]
    pub fn is_unsettled(&self) -> bool {
        self.registers.attention & !(GROWN | REORDERING) != 0
    }

    #[inline]
    pub fn call_attention(&mut self) {
        self.registers.attention |= WOKEN;
    }

    pub(super) fn note_growth(&mut self) {
        self.registers.attention |= GROWN;
    }

    /// Says that this step has taken some memory outside the arena. If that is much, the limits are
    /// looked at before the next.
    #[inline]
    pub fn note_bytes(&mut self, bytes: usize) {
        if bytes > 1 << 12 {
            self.note_growth();
        }
    }

    /// Clears the call for attention, and returns whether the arena has grown by much.
    #[inline]
    pub fn attended(&mut self) -> bool {
        let has_grown = self.registers.attention & GROWN != 0;
        self.registers.attention &= !(WOKEN | GROWN);
        has_grown
    }

    #[inline(always)]
    pub fn phase(&self) -> Phase {
        self.registers.phase
    }

    #[inline]
    pub fn set_phase(&mut self, phase: Phase) {
        let reordering = if phase.reorders() { REORDERING } else { 0 };
        self.registers.attention = self.registers.attention & !REORDERING | reordering;
        self.registers.phase = phase;
    }

    /// Whether a control form must see every step, as in an inner search or under reordering.
    #[inline]
    pub fn is_controlled(&self) -> bool {
        self.registers.attention & !(WOKEN | GROWN) != 0
    }

    /// In an inner search, the ordinal of its first variable.
    #[inline]
    pub fn fence(&self) -> Option<u32> {
        (self.registers.attention >> FENCE_SHIFT).checked_sub(1)
    }

    pub fn next_ordinal(&self) -> u32 {
        self.registers.variables
    }

    /// Starts an inner search. The latest mark must be its own, so that every change to an outer
    /// variable is trailed.
    pub fn raise_fence(&mut self) {
        let Registers { variables, private_from, attention, .. } = self.registers;
        debug_assert!(private_from == variables, "the latest mark is the inner search's own");
        self.registers.attention =
            (variables + 1) << FENCE_SHIFT | attention & (GROWN | REORDERING);
        self.trail_checked = self.trail.len();
    }

    #[inline]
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

    /// The branch is about to fail, so it no longer matters what it has bound.
    pub fn pass_over_trail(&mut self) {
        self.trail_checked = self.trail.len();
    }

    /// The branch is about to go back to `mark`, or to end.
    pub fn recheck_from(&mut self, mark: Option<&Mark>) {
        self.trail_checked = mark.map_or(0, |mark| mark.trail as usize);
    }

    /// A constant that differs from every other term of this branch.
    pub fn eigen(&mut self) -> Word {
        let ordinal = self.fresh().ordinal();
        self.floors.eigens = self.floors.eigens.max(ordinal + 1);
        Word::constant(Sort::Eigen, ordinal.into())
    }
}
