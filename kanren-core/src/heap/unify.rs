//! Unification. It is a loop, so depth costs no stack.

use super::{Heap, Revisits};
use crate::word::{Functor, Word};
use std::hash::Hash;

impl Heap {
    /// On failure some bindings may remain, for the caller to undo.
    #[inline]
    pub fn unify(&mut self, left: Word, right: Word) -> bool {
        left == right || self.unify_unequal(left, right)
    }

    #[inline(never)]
    fn unify_unequal(&mut self, left: Word, right: Word) -> bool {
        let left = self.walk(left);
        let right = self.walk(right);
        match self.unify_leaves(left, right) {
            Some(unified) => unified,
            None if left.functor() == Functor::PAIR => self.unify_lists(left, right),
            None => self.unify_fields(left, right),
        }
    }

    /// Unifies two walked words, unless they are distinct compounds of one functor.
    #[inline(always)]
    fn unify_leaves(&mut self, left: Word, right: Word) -> Option<bool> {
        Some(if left == right {
            true
        } else if left.is_variable() {
            if right.is_variable() { self.alias(left, right) } else { self.assign(left, right) }
        } else if right.is_variable() {
            self.assign(right, left)
        } else if left.is_compound() && left.functor() == right.functor() {
            return (left.cell() == right.cell()).then_some(true);
        } else {
            false
        })
    }

    /// [`Self::unify_fields`] for two pairs. Until both heads are compounds, nothing need be put off.
    #[inline(never)]
    fn unify_lists(&mut self, mut left: Word, mut right: Word) -> bool {
        loop {
            let [left_head, left_tail] = self.cells(left.cell());
            let [right_head, right_tail] = self.cells(right.cell());
            match self.unify_leaves(self.walk(left_head), self.walk(right_head)) {
                Some(true) => {}
                Some(false) => return false,
                None => return self.unify_fields(left, right),
            }
            (left, right) = (self.walk(left_tail), self.walk(right_tail));
            match self.unify_leaves(left, right) {
                Some(unified) => return unified,
                None if left.functor() == Functor::PAIR => {}
                None => return self.unify_fields(left, right),
            }
        }
    }

    #[inline(never)]
    fn unify_fields(&mut self, mut left: Word, mut right: Word) -> bool {
        let mut revisits = self.revisits();
        self.pairs_to_unify.clear();
        loop {
            if left.functor().arity() > 2 && self.have_clashing_constants(left, right) {
                return false;
            }
            // The last pair of compounds comes next, so a list never touches the stack.
            let mut next = None;
            for (left_cell, right_cell) in left.fields().zip(right.cell()..) {
                let fields = (self.walk(self.cell(left_cell)), self.walk(self.cell(right_cell)));
                match self.unify_leaves(fields.0, fields.1) {
                    Some(true) => {}
                    Some(false) => return false,
                    None if revisits.is_new(fields) => {
                        if let Some(earlier) = next.replace(fields) {
                            self.pairs_to_unify.push(earlier);
                        }
                    }
                    None => {}
                }
            }
            match next.or_else(|| self.pairs_to_unify.pop()) {
                Some(next) => (left, right) = next,
                None => return true,
            }
        }
    }

    /// A glance at two compounds of one functor, which saves binding fields only to undo that.
    #[inline(always)]
    fn have_clashing_constants(&self, left: Word, right: Word) -> bool {
        let cells = &self.arena.cells;
        let mut fields = cells[left.fields()].iter().zip(&cells[right.cell()..]);
        fields.any(|(left, right)| left.is_immediate() & right.is_immediate() & (left != right))
    }

    /// Of two distinct unbound variables, the one that unification binds and the one that stays.
    ///
    /// A plain variable yields to a constrained one, which wakes nothing. Otherwise the younger
    /// yields, since it is the likelier to need no trail.
    #[inline(always)]
    pub fn orient(left: Word, right: Word) -> (Word, Word) {
        let rank = |variable: Word| (!variable.is_constrained(), variable.ordinal());
        if rank(left) > rank(right) { (left, right) } else { (right, left) }
    }

    #[inline(always)]
    fn alias(&mut self, left: Word, right: Word) -> bool {
        let (yielding, staying) = Heap::orient(left, right);
        self.enclose(staying);
        self.bind(yielding, staying);
        true
    }

    #[inline(always)]
    fn assign(&mut self, variable: Word, value: Word) -> bool {
        let value = if value.is_ground() { value } else { self.scan_for(variable, value) };
        value != Word::NONE && {
            self.bind(variable, value);
            true
        }
    }

    /// Unifies `term` with a word that is not a variable.
    #[inline(always)]
    pub fn unify_value(&mut self, term: Word, value: Word) -> bool {
        if !value.is_immediate() {
            return self.unify(term, value);
        }
        let term = self.walk(term);
        if term.is_variable() {
            self.bind(term, value);
            return true;
        }
        term == value
    }

    /// Unifies `term` with a compound of `given` fields, and returns the fields.
    ///
    /// A field whose bit is set in `NEW` is a variable's first occurrence. If `term` is bound it
    /// is simply read; if not, it becomes a variable inside the new compound. Either way it needs
    /// no unification and no occurs check.
    #[inline(always)]
    pub fn unify_compound<const N: usize, const NEW: u32>(
        &mut self,
        term: Word,
        functor: Functor,
        mut given: [Word; N],
    ) -> Option<[Word; N]> {
        let is_new = |index: usize| NEW >> index & 1 == 1;
        let term = self.walk(term);
        if term.functor() == functor {
            let fields = self.cells::<N>(term.cell());
            for index in 0..N {
                if !is_new(index) && !self.unify(fields[index], given[index]) {
                    return None;
                }
            }
            return Some(fields);
        }
        if !term.is_variable() {
            return None;
        }
        for (index, field) in given.iter_mut().enumerate() {
            if !is_new(index) {
                *field = self.without(term, *field);
                if *field == Word::NONE {
                    return None;
                }
            }
        }
        let (compound, fields) = self.build::<N, NEW>(functor, given);
        self.bind(term, compound);
        Some(fields)
    }

    /// Unifies `term` with a compound of new variables, and returns the compound.
    #[inline]
    pub fn open(&mut self, term: Word, functor: Functor) -> Option<Word> {
        let term = self.walk(term);
        if term.is_variable() {
            let compound = self.blank_compound(functor);
            self.bind(term, compound);
            return Some(compound);
        }
        (term.variant() == Some(functor.variant())).then_some(term)
    }

    /// The bindings, as `[variable, value]`, that would make two terms equal. Nothing stays bound
    /// and nothing wakes.
    pub fn unifier(&mut self, left: Word, right: Word) -> Option<Vec<[Word; 2]>> {
        let mark = self.mark();
        let woken = self.woken.len();
        let mut bindings = Vec::new();
        let unifies = self.unify(left, right);
        if unifies {
            let changed = self.trail[mark.trail as usize..].iter().map(|change| change.variable);
            // The only newer variables are tokens.
            for variable in changed.filter(|it| it.ordinal() < mark.registers.variables) {
                // A value may be ground only by the other bindings, which are about to be undone.
                bindings.push([variable, self.cell(variable.cell()).ungrounded()]);
            }
        }
        self.undo_bindings(&mark);
        self.woken.truncate(woken);
        unifies.then_some(bindings)
    }

    /// Whether two terms are equal with no further binding.
    pub fn identical(&mut self, left: Word, right: Word) -> bool {
        let left = self.walk(left);
        let right = self.walk(right);
        left == right
            || (left.is_compound()
                && left.functor() == right.functor()
                && self.unifier(left, right).is_some_and(|bindings| bindings.is_empty()))
    }

    #[inline]
    pub fn revisits<K: Eq + Hash>(&self) -> Revisits<K> {
        Revisits::new(self.arena.cells.len())
    }
}
