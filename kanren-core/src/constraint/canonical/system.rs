//! An answer's variables and facts, and the rewriting that needs no reasoning.

use super::fact::{Fact, Term, difference};
use super::sum::Sense;
use crate::collecting::CollectVec;
use crate::constraint::TypeIndex;
use crate::constraint::numeric::{INFINITY, Ranges};
use crate::sorting;
use crate::word::Word;
use std::cell::Cell;

/// A longer `all_different` stays whole, as its pairs would be too many.
const MOST_PAIRED: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// An unknown of the answer's terms.
    Shown,
    /// Hidden, but a constraint that is not among the facts mentions it, so it must stay.
    Pinned,
    /// It only needs some value.
    Hidden,
    /// It has been given a value, and no fact mentions it.
    Replaced,
}

#[derive(Clone, PartialEq)]
pub(super) struct Variable {
    pub word: Word,
    pub role: Role,
    pub of: TypeIndex,
    /// Never empty. Each variable of a numeric fact has one.
    pub domain: Option<Ranges>,
    /// How many values its type has, up to `u128::MAX`.
    pub type_size: u128,
    /// Whether the user has said that its domain is finite.
    pub is_declared: bool,
}

/// What a variable has turned out to be.
pub(super) enum Value {
    /// Another variable, or a constant.
    Word(Word),
    Integer(i128),
}

/// The work that is left for one row, in units of about one fact made.
pub(super) struct Fuel(Cell<usize>);

impl Fuel {
    const FOR_A_ROW: usize = 100_000;

    /// Returns whether there was enough.
    pub fn spend(&self, amount: usize) -> bool {
        let left = self.0.get().checked_sub(amount);
        self.0.set(left.unwrap_or(0));
        left.is_some()
    }
}

impl Default for Fuel {
    fn default() -> Fuel {
        Fuel(Cell::new(Fuel::FOR_A_ROW))
    }
}

/// Each method that changes it keeps the values that the shown and pinned variables can take
/// together. One that returns `None` has met an overflow or a contradiction, and spoilt it.
#[derive(Default)]
pub(super) struct System {
    /// The shown ones come first, in the order in which the answer has them.
    pub variables: Vec<Variable>,
    pub facts: Vec<Fact>,
    /// The replaced variables, the earliest first.
    pub bindings: Vec<(Word, Value)>,
    /// Whether the facts are known to have a solution.
    pub has_witness: bool,
    pub fuel: Fuel,
}

impl System {
    pub fn domain(&self, variable: usize) -> Option<&Ranges> {
        self.variables[variable].domain.as_ref()
    }

    pub fn bounds(&self, variable: usize) -> (i128, i128) {
        self.domain(variable).and_then(Ranges::bounds).unwrap_or((-INFINITY, INFINITY))
    }

    pub fn is_hidden(&self, variable: usize) -> bool {
        self.variables[variable].role == Role::Hidden
    }

    pub fn hidden(&self) -> Vec<usize> {
        (0..self.variables.len()).filter(|&variable| self.is_hidden(variable)).collect_vec()
    }

    pub fn facts_on(&self, variable: usize) -> impl Iterator<Item = &Fact> {
        self.facts.iter().filter(move |fact| fact.mentions(variable))
    }

    /// `left - right` as a fact, if each is an integer or has a domain.
    pub fn compared(&self, sense: Sense, [left, right]: &[Term; 2]) -> Option<Fact> {
        let mut variables = left.variable().into_iter().chain(right.variable());
        let has_domains = variables.all(|variable| self.domain(variable).is_some());
        Some(Fact::linear(sense, difference(left, right).filter(|_| has_domains)?))
    }

    pub fn restrict(&mut self, variable: usize, allowed: &Ranges) -> Option<()> {
        let domain = self.variables[variable].domain.as_mut()?;
        *domain = domain.intersection(allowed);
        domain.bounds().map(|_| ())
    }

    /// Makes two variables one.
    pub fn merge(&mut self, first: usize, second: usize) -> Option<()> {
        let mut pair = [first, second];
        sorting::sort_by_key(&mut pair, |&variable| (self.variables[variable].role, variable));
        let [kept, replaced] = pair;
        let other = self.variables[replaced].clone();
        if let Some(domain) = &other.domain {
            self.restrict(kept, domain)?;
        }
        let variable = &mut self.variables[kept];
        variable.is_declared |= other.is_declared;
        if variable.role == Role::Hidden && other.type_size < variable.type_size {
            variable.of = other.of;
            variable.type_size = other.type_size;
        }
        self.bindings.push((other.word, Value::Word(variable.word)));
        self.replace(replaced, &Term::Variable(kept))
    }

    /// Gives a variable without a domain a value that fits in a word.
    pub fn bind(&mut self, variable: usize, constant: Word) -> Option<()> {
        self.bindings.push((self.variables[variable].word, Value::Word(constant)));
        self.replace(variable, &Term::Other(constant))
    }

    fn replace(&mut self, variable: usize, term: &Term) -> Option<()> {
        self.variables[variable].role = Role::Replaced;
        for fact in self.facts.iter_mut().filter(|fact| fact.mentions(variable)) {
            *fact = fact.replace(variable, term)?;
        }
        Some(())
    }

    /// Moves into the domains what they can say, replaces the variables that are known or equal
    /// others, and sorts the facts, each once.
    pub fn tidy(&mut self) -> Option<()> {
        loop {
            let mut pending = std::mem::take(&mut self.facts);
            while let Some(fact) = pending.pop() {
                self.absorb(fact, &mut pending)?;
            }
            sorting::sort(&mut self.facts);
            self.facts.dedup();
            let replaced = self.bindings.len();
            self.replace_known()?;
            while let Some([first, second]) = self.facts.iter().find_map(equated_variables) {
                self.merge(first, second)?;
            }
            if replaced == self.bindings.len() {
                return Some(());
            }
        }
    }

    fn absorb(&mut self, fact: Fact, pending: &mut Vec<Fact>) -> Option<()> {
        if let Some(holds) = fact.verdict() {
            return holds.then_some(());
        }
        match &fact {
            Fact::Linear((sense, sum)) => {
                if let Some((variable, allowed)) = sum.as_domain(*sense) {
                    return self.restrict(variable, &allowed);
                }
            }
            Fact::Disequality(pairs) if pairs.len() == 1 => {
                if let Some(linear) = self.compared(Sense::NonZero, &pairs[0]) {
                    pending.push(linear);
                    return Some(());
                }
            }
            Fact::AllDifferent(terms) if terms.len() <= MOST_PAIRED => {
                for (index, term) in terms.iter().enumerate() {
                    for other in &terms[..index] {
                        pending.push(Fact::linear(Sense::NonZero, difference(term, other)?));
                    }
                }
                return Some(());
            }
            _ => {}
        }
        self.facts.push(fact);
        Some(())
    }

    fn replace_known(&mut self) -> Option<()> {
        for variable in 0..self.variables.len() {
            let (min, max) = self.bounds(variable);
            let Variable { word, role, .. } = self.variables[variable];
            if min == max && role != Role::Replaced {
                (min.abs() != INFINITY).then_some(())?;
                self.bindings.push((word, Value::Integer(min)));
                self.replace(variable, &Term::Integer(min))?;
            }
        }
        Some(())
    }

    /// Drops the facts that `is_implied` by the rest, one at a time and from the last. It is asked
    /// of a system that lacks the fact.
    pub fn drop_each(&mut self, is_implied: &mut dyn FnMut(&System, &Fact) -> bool) {
        for index in (0..self.facts.len()).rev() {
            let fact = std::mem::replace(&mut self.facts[index], Fact::TRUE);
            if !is_implied(self, &fact) {
                self.facts[index] = fact;
            }
        }
        self.facts.retain(|fact| *fact != Fact::TRUE);
    }
}

fn equated_variables(fact: &Fact) -> Option<[usize; 2]> {
    fact.as_linear().filter(|linear| linear.0 == Sense::Zero)?.1.as_difference()
}
