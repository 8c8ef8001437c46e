//! What compiled code asks of the machine.

use super::task::TASK_WORDS;
use super::{Alternative, Code, Definition, Flow, Machine, Share, Shared, Task};
use crate::constraint::numeric::Operator;
use crate::heap::Phase;
use crate::logic::{Handle, HeapRef, Shape, Term};
use crate::word::{Functor, Word};

/// What [`Machine::choose`] gives in place of a clause when it has made the whole choice the task.
pub const PUT_OFF: u32 = u32::BITS + 1;

/// Control.
impl<'m> Machine<'m> {
    /// Where the running code is to start.
    #[inline(always)]
    pub fn label(&self) -> u32 {
        self.task.label
    }

    /// What the running code has left to try.
    #[inline(always)]
    pub fn remaining(&self) -> u32 {
        self.task.remaining
    }

    #[inline(always)]
    pub(crate) fn word(&self, index: usize) -> Word {
        self.task.words[index]
    }

    /// The first of the running task's words.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn words<const N: usize>(&self) -> [Word; N] {
        Word::array(&self.task.words[..N])
    }

    #[inline(always)]
    fn load<const N: usize>(&mut self, code: Code<'m>, words: [Word; N]) {
        self.task.code.set(code);
        self.task.label = 0;
        self.task.remaining = 0;
        const { assert!(N <= TASK_WORDS) };
        self.task.words[..N].copy_from_slice(&words);
    }

    /// Makes `code` the task. Arguments that do not fit go first, into a record that comes last.
    #[inline(always)]
    pub(crate) fn load_arguments(&mut self, code: Code<'m>, arguments: &[Word]) {
        self.load(code, []);
        if arguments.len() <= TASK_WORDS {
            return self.task.words[..arguments.len()].copy_from_slice(arguments);
        }
        let (spilled, direct) = arguments.split_at(arguments.len() + 1 - TASK_WORDS);
        self.task.words[..direct.len()].copy_from_slice(direct);
        self.task.words[direct.len()] = self.spill(spilled);
    }

    /// The arguments of the task, which is a call of `relation`, with their types.
    pub(crate) fn arguments(&self, relation: &Definition) -> Vec<(Word, &'static Shape)> {
        let shapes = relation.parameters.iter().map(|shape| shape());
        self.task.arguments(relation, &self.store.heap).zip(shapes).collect()
    }

    #[inline(always)]
    pub(crate) fn call(&mut self, relation: &'static Definition, arguments: &[Word]) -> Flow {
        self.load_arguments(Code::Static(relation), arguments);
        Flow::Call
    }

    #[inline(always)]
    pub(crate) fn jump<const N: usize>(&mut self, code: Code<'m>, words: [Word; N]) -> Flow {
        self.load(code, words);
        Flow::Jump
    }

    /// Whether constraints have woken. They must run before a choice is made.
    #[inline(always)]
    pub fn is_unsettled(&self) -> bool {
        self.store.heap.is_unsettled()
    }

    /// Lets the machine run them, and go on at `label`.
    #[cold]
    pub fn pause<const N: usize>(&mut self, label: u32, words: [Word; N]) -> Flow {
        self.task = self.later(label, 0, words);
        Flow::Jump
    }

    #[inline]
    pub(crate) fn enter(&mut self, program: Shared<'m>) -> Flow {
        self.load(Code::Shared(program), []);
        Flow::Jump
    }

    /// A task that goes on in the running code.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn later<const N: usize>(
        &self,
        label: u32,
        remaining: u32,
        words: [Word; N],
    ) -> Task<'m> {
        Task::new(self.task.code.clone(), label, remaining, words)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn push_frame(&mut self, task: Task<'m>, binds: u32) {
        self.continuation = self.frames.push(task, binds, self.continuation);
    }

    /// Goes on at `label` with each answer of the goal that starts next, which has `binds`
    /// conjuncts after it.
    #[inline(always)]
    pub fn then<const N: usize>(&mut self, label: u32, binds: u32, words: [Word; N]) {
        self.push_frame(self.later(label, 0, words), binds);
    }

    /// Makes `label` an alternative to the goal that starts next.
    #[inline(always)]
    pub fn or<const N: usize>(&mut self, label: u32, remaining: u32, words: [Word; N]) {
        self.push_choice(self.later(label, remaining, words), Alternative::Interleaved);
    }

    /// Takes the first of a set of `clauses`, and leaves any others to be tried at `label`.
    /// Returns 32 for the empty set, or else perhaps [`PUT_OFF`].
    #[inline(always)]
    pub fn choose<const N: usize>(&mut self, label: u32, clauses: u32, words: [Word; N]) -> u32 {
        let others = clauses & clauses.wrapping_sub(1);
        if others != 0 {
            if let Some(clause) = self.divert(label, clauses, words, &[]) {
                return clause;
            }
            self.or(label, others, words);
        }
        clauses.trailing_zeros()
    }

    /// [`Self::choose`], where each clause has turns in proportion to its weight. The last of 32
    /// clauses stands for all that are left.
    #[inline]
    pub fn choose_weighted<const N: usize>(
        &mut self,
        label: u32,
        clauses: u32,
        words: [Word; N],
        weights: &[u32],
    ) -> u32 {
        let others = clauses & clauses.wrapping_sub(1);
        if others != 0 {
            if let Some(clause) = self.divert(label, clauses, words, weights) {
                return clause;
            }
            let share = Share::of_first(clauses, weights);
            self.push_choice(self.later(label, others, words), Alternative::Weighted(share));
        }
        clauses.trailing_zeros()
    }

    /// What a choice gives if it is not simply made. A random search draws it, and under reordering
    /// it is made only when the scheduler has come back to it.
    #[inline(always)]
    fn divert<const N: usize>(
        &mut self,
        label: u32,
        clauses: u32,
        words: [Word; N],
        weights: &[u32],
    ) -> Option<u32> {
        if self.is_plain() {
            return None;
        } else if self.is_drawing() {
            return Some(self.draw(self.later(label, clauses, words), weights));
        } else if self.task.label == label {
            return None;
        }
        self.come_back_to(label, clauses, words);
        Some(PUT_OFF)
    }

    #[cold]
    #[inline(never)]
    fn draw(&mut self, retry: Task<'m>, weights: &[u32]) -> u32 {
        (self.hooks.draw_clause)(self, retry, weights)
    }

    /// Whether the branch neither reorders nor draws.
    #[inline(always)]
    pub(crate) fn is_plain(&self) -> bool {
        self.store.heap.phase() == Phase::Written
    }

    /// Whether the branch makes its choices by chance.
    #[inline(always)]
    pub(crate) fn is_drawing(&self) -> bool {
        self.store.heap.phase() == Phase::Drawing
    }

    /// Makes the task one that goes on at `label`.
    #[inline(always)]
    pub(crate) fn come_back_to<const N: usize>(
        &mut self,
        label: u32,
        remaining: u32,
        words: [Word; N],
    ) {
        self.task.label = label;
        self.task.remaining = remaining;
        self.task.words = [Word::NONE; TASK_WORDS];
        self.task.words[..N].copy_from_slice(&words);
    }

    /// Whether the running goal may be put off.
    #[inline(always)]
    pub fn is_reordering(&self) -> bool {
        self.store.heap.phase().reorders()
    }

    /// [`Self::choose`], where the other clauses wait until the first has no more answers.
    #[inline]
    pub fn choose_in_order<const N: usize>(
        &mut self,
        label: u32,
        clauses: u32,
        words: [Word; N],
    ) -> u32 {
        let others = clauses & clauses.wrapping_sub(1);
        if others != 0 {
            if self.is_drawing() {
                return self.draw(self.later(label, clauses, words), &[]);
            }
            self.push_choice(self.later(label, others, words), Alternative::Sequential);
        }
        clauses.trailing_zeros()
    }

    /// Whether every clause is to be tried, whatever its guards say.
    #[inline(always)]
    pub fn is_unguarded(&self) -> bool {
        self.is_unguarded
    }

    /// Whether a walked word says nothing of which clause to try.
    #[inline(always)]
    pub fn cannot_index(&self, word: Word) -> bool {
        word.is_variable() || self.is_unguarded
    }

    /// Goes on at `label` if the test that starts next has no answer.
    #[inline(always)]
    pub fn otherwise<const N: usize>(&mut self, label: u32, words: [Word; N]) {
        self.push_choice(self.later(label, 0, words), Alternative::Fallback);
    }
}

/// Terms. A method that returns `false` or `None` has failed, and the code must return
/// [`Flow::Fail`].
impl Machine<'_> {
    /// Where Rust values are turned into terms.
    #[inline(always)]
    pub fn heap(&mut self) -> HeapRef<'_> {
        HeapRef(&mut self.store.heap)
    }

    /// The word of a term that Rust code has given.
    #[inline(always)]
    pub fn word_of<T>(&mut self, term: Term<T>) -> Word {
        term.handle().word_in(&mut self.store.heap)
    }

    /// Fills `words` with those of `terms`.
    #[inline(always)]
    pub(crate) fn adopt(&mut self, terms: &[Handle], words: &mut [Word]) {
        for (word, term) in words.iter_mut().zip(terms) {
            *word = term.word_in(&mut self.store.heap);
        }
    }

    /// Follows bindings, to a value or to an unbound variable.
    #[inline(always)]
    pub fn walk(&self, word: Word) -> Word {
        self.store.heap.walk(word)
    }

    /// A new variable.
    #[inline(always)]
    pub fn fresh(&mut self) -> Word {
        self.store.heap.fresh()
    }

    /// A compound of `given` fields, with a new variable for each bit that is set in `NEW`.
    /// Returns the compound and its fields.
    #[inline(always)]
    pub fn build<const N: usize, const NEW: u32>(
        &mut self,
        functor: Functor,
        mut given: [Word; N],
    ) -> (Word, [Word; N]) {
        // A value in place of its variable spares later walks, and may show that the whole is ground.
        for (index, field) in given.iter_mut().enumerate() {
            if NEW >> index & 1 == 0 {
                *field = self.store.heap.value_at_hand(*field);
            }
        }
        self.store.heap.build::<N, NEW>(functor, given)
    }

    /// A node of an arithmetic expression.
    pub fn operation(&mut self, operator: Operator, operands: [Word; 2]) -> Word {
        self.store.heap.compound(operator.functor(), &operands)
    }

    /// A compound whose fields are new variables.
    #[inline]
    pub fn blank(&mut self, functor: Functor) -> Word {
        self.store.heap.blank_compound(functor)
    }

    /// A field of a walked compound.
    #[inline(always)]
    pub fn field(&self, compound: Word, index: usize) -> Word {
        self.store.heap.cell(compound.cell() + index)
    }

    /// The list of `items`, followed by those of `tail`.
    pub fn list(&mut self, items: &[Word], tail: Word) -> Word {
        items.iter().rfold(tail, |tail, &head| self.store.heap.cons(head, tail))
    }

    /// Keeps words that do not fit in a task. [`Self::field`] reads them.
    #[inline]
    pub fn spill(&mut self, words: &[Word]) -> Word {
        let block = self.store.heap.block(words.len());
        self.store.heap.set_cells(block.cell(), words);
        block
    }

    /// Unifies two terms.
    #[inline(always)]
    pub fn unify(&mut self, left: Word, right: Word) -> bool {
        self.store.heap.unify(left, right)
    }

    /// Unifies `term` with a word that is likely to be a constant.
    #[inline(always)]
    pub fn unify_value(&mut self, term: Word, value: Word) -> bool {
        self.store.heap.unify_value(term, value)
    }

    /// Unifies `term` with what [`Self::build`] would build, and returns the fields.
    #[inline(always)]
    pub fn unify_compound<const N: usize, const NEW: u32>(
        &mut self,
        term: Word,
        functor: Functor,
        given: [Word; N],
    ) -> Option<[Word; N]> {
        self.store.heap.unify_compound::<N, NEW>(term, functor, given)
    }

    /// Unifies `term` with a compound of new variables, and returns the compound.
    #[inline]
    pub fn open(&mut self, term: Word, functor: Functor) -> Option<Word> {
        self.store.heap.open(term, functor)
    }
}
