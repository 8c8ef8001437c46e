//! Goals that wait on variables: for a value, for any binding, or to be needed.
//!
//! Here a goal is a compound that only the machine can read, except for its first field: a
//! variable that is bound when the goal is woken, so that it runs once on each branch.

use super::{Record, Store};
use crate::word::{Attributes, Functor, Word};

impl Store {
    /// Takes terms off the list `pending` until it meets an unbound variable, which it returns.
    /// What is left of the list lets a later search go on from there.
    pub fn next_unknown(&mut self, pending: &mut Word) -> Option<Word> {
        let mut parts = Vec::new();
        let mut revisits = self.heap.revisits();
        loop {
            let term = match parts.pop() {
                Some(part) => part,
                None if *pending == Word::NIL => return None,
                None => {
                    let [head, tail] = self.heap.cells(pending.cell());
                    *pending = tail;
                    head
                }
            };
            let term = self.heap.walk(term);
            if term.is_variable() {
                for &part in &parts {
                    *pending = self.cons(part, *pending);
                }
                return Some(term);
            }
            if !term.is_ground() && revisits.is_new(term) {
                parts.extend(self.heap.reader().cells[term.fields()].iter().rev());
            }
        }
    }

    #[inline]
    pub fn cons(&mut self, head: Word, tail: Word) -> Word {
        self.heap.compound(Functor::PAIR, &[head, tail])
    }

    pub fn list(&mut self, items: &[Word]) -> Word {
        items.iter().rfold(Word::NIL, |tail, &head| self.cons(head, tail))
    }

    /// The items of a list, or the unbound variable that it ends in.
    pub fn items(&self, list: Word) -> Result<Vec<Word>, Word> {
        let mut items = Vec::new();
        let mut list = self.heap.walk(list);
        while list.is_compound() {
            items.push(self.heap.reader().field(list, 0));
            list = self.heap.reader().field(list, 1);
        }
        if list.is_variable() { Err(list) } else { Ok(items) }
    }

    pub fn wait_until_ground(&mut self, goal: Word, terms: Word) {
        self.has_waited = true;
        self.oblige(Record::Waiting { goal, pending: Word::NONE });
        self.wake_goal(goal, terms);
    }

    pub fn wait_for_any(&mut self, goal: Word, variables: &[Word]) {
        self.has_waited = true;
        let record = Record::Waiting { goal, pending: Word::NONE };
        self.oblige(record);
        for &variable in variables {
            // Watching one variable can wake a lazy call, and so bind another.
            match self.heap.walk(variable) {
                variable if variable.is_variable() => self.watch(variable, record),
                _ => self.wake_goal(goal, Word::NONE),
            }
        }
    }

    /// `variable` must be unbound, and have no attributes.
    pub fn wait_until_needed(&mut self, goal: Word, variable: Word) {
        debug_assert!(!variable.is_constrained(), "a constraint has demanded the call");
        self.oblige(Record::Lazy { goal });
        let records = Record::Lazy { goal }.write(&mut self.heap, 0);
        self.heap.set_attributes(variable, Attributes { flags: Attributes::LAZY, records });
    }

    fn is_waiting(&self, goal: Word) -> bool {
        self.heap.reader().field(goal, 0).is_variable()
    }

    /// The goals newer than `since` that still wait, newest first.
    pub fn waiting_goals(&self, since: u32) -> impl Iterator<Item = Word> {
        self.obligations(since).filter_map(|record| match record {
            Record::Waiting { goal, .. } if self.is_waiting(goal) => Some(goal),
            _ => None,
        })
    }

    #[inline]
    pub fn oldest_waiting_goal(&self, since: u32) -> Option<Word> {
        // Most queries never make a goal wait, and need not go through their obligations.
        if self.has_waited { self.waiting_goals(since).last() } else { None }
    }

    /// The goals that wait on an unbound variable.
    pub fn goals_on(&self, variable: Word) -> impl Iterator<Item = Word> {
        self.records(variable).filter_map(|record| match record {
            Record::Waiting { goal, .. } if self.is_waiting(goal) => Some(goal),
            _ => None,
        })
    }

    /// Keeps a waiting goal from ever running on this branch.
    pub fn dismiss(&mut self, goal: Word) {
        if self.is_waiting(goal) {
            self.heap.bind(self.heap.reader().field(goal, 0), Word::NIL);
        }
    }

    /// Wakes the lazy calls that the exclusions on an unbound variable mention, and returns whether
    /// there are any.
    pub fn demand_excluded(&mut self, variable: Word) -> bool {
        let mut mentioned = Vec::new();
        for term in
            self.records(variable).filter(|record| record.excludes()).flat_map(Record::terms)
        {
            mentioned.extend(self.heap.reader().variables(term));
        }
        mentioned.into_iter().fold(false, |any, variable| self.demand(variable) | any)
    }

    pub(super) fn wake_goal(&mut self, goal: Word, mut pending: Word) {
        if pending != Word::NONE
            && let Some(variable) = self.next_unknown(&mut pending)
        {
            let pending = self.cons(variable, pending);
            return self.watch(variable, Record::Waiting { goal, pending });
        }
        if self.is_waiting(goal) {
            self.dismiss(goal);
            self.ready.push(goal);
            self.heap.call_attention();
        }
    }

    pub(super) fn wake_lazy_goals(&mut self, mut records: u32) {
        while let Some(record) = Record::read(&self.heap, &mut records) {
            if let Record::Lazy { goal } = record {
                self.wake_goal(goal, Word::NONE);
            }
        }
    }

    /// Wakes the lazy call that an unbound variable stands for, and returns whether there is one.
    pub fn demand(&mut self, variable: Word) -> bool {
        let attributes = self.heap.attributes(variable);
        let is_lazy = attributes.flags & Attributes::LAZY != 0;
        if is_lazy {
            self.constrain(variable, attributes);
        }
        is_lazy
    }

    /// Posts that a constant of `eigen!` occurs nowhere in `term`.
    pub fn hide(&mut self, constant: Word, term: Word) -> bool {
        let mut pending = vec![term];
        let mut revisits = self.heap.revisits();
        while let Some(term) = pending.pop() {
            let term = self.heap.walk(term);
            let record = Record::Hidden { constant };
            if term == constant {
                return false;
            } else if term.is_variable() && !self.records(term).any(|known| known == record) {
                self.watch(term, record);
            } else if term.is_compound() && revisits.is_new(term) {
                pending.extend_from_slice(&self.heap.reader().cells[term.fields()]);
            }
        }
        true
    }
}
