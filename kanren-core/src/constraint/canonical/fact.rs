//! Constraints as plain values, which can be compared, sorted and rewritten.

use super::sum::{Linear, Sense, Sum};
use crate::collecting::CollectVec;
use crate::constraint::numeric::{Comparison, Operator};
use crate::constraint::{Kind, TypeIndex};
use crate::sorting;
use crate::word::Word;

/// Two constants unify only if they are equal. Variables sort first.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Term {
    Variable(usize),
    Integer(i128),
    /// Its bits.
    Float(u64),
    Text(String),
    Symbol(&'static str, Word),
    /// Any other constant that fits in a word.
    Other(Word),
    /// Only in a formula, and with at most [`Term::MOST_NODES`].
    Expression(Operator, Box<[Term; 2]>),
}

/// How the values of a type without domains are ordered.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scale {
    /// Totally, but for NaN.
    Floats,
    Strings,
    Symbols,
    /// Not even transitively, as a large integer is rounded to be compared with a float.
    Mixed,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Formula {
    pub sides: [Term; 2],
    pub comparison: Comparison,
    pub of: TypeIndex,
    pub scale: Scale,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fact {
    Kind(Term, Kind),
    /// The two operands, and the result.
    Function(Operator, [Term; 3]),
    /// A propagator, by its index among the solver's.
    Custom(Word, Vec<Term>),
    AllDifferent(Vec<Term>),
    Linear(Linear),
    Formula(Formula),
    /// Not all of these pairs are equal. Each is a variable that is in no other pair, and its value.
    Disequality(Vec<[Term; 2]>),
}

impl Term {
    /// Bounds each recursion over an expression.
    pub const MOST_NODES: usize = 256;

    pub fn variable(&self) -> Option<usize> {
        if let Term::Variable(variable) = *self { Some(variable) } else { None }
    }

    pub fn nodes(&self) -> usize {
        match self {
            Term::Expression(_, operands) => 1 + operands[0].nodes() + operands[1].nodes(),
            _ => 1,
        }
    }

    pub fn visit(&self, visit: &mut dyn FnMut(usize)) {
        match self {
            Term::Variable(variable) => visit(*variable),
            Term::Expression(_, operands) => operands.iter().for_each(|term| term.visit(visit)),
            _ => {}
        }
    }

    fn map(&self, value: &dyn Fn(usize) -> Term) -> Term {
        match self {
            Term::Variable(variable) => value(*variable),
            Term::Expression(operator, operands) => {
                let mut operands = operands.each_ref().map(|operand| operand.map(value));
                // Of two zeros, `min` and `max` may give either, so their order matters.
                if matches!(operator, Operator::Add | Operator::Mul) {
                    put_in_order(&mut operands);
                }
                Term::Expression(*operator, Box::new(operands))
            }
            constant => constant.clone(),
        }
    }
}

fn put_in_order(terms: &mut [Term]) {
    if terms[1] < terms[0] {
        terms.swap(0, 1);
    }
}

/// The sum of some multiples of integer terms.
pub(super) fn sum_of<'a>(terms: impl IntoIterator<Item = (i128, &'a Term)>) -> Option<Sum> {
    let mut sum = Sum::default();
    for (coefficient, term) in terms {
        match *term {
            Term::Variable(variable) => sum.add_variable(coefficient, variable)?,
            Term::Integer(value) => sum.add_number(coefficient, value)?,
            _ => return None,
        }
    }
    Some(sum)
}

pub(super) fn difference(left: &Term, right: &Term) -> Option<Sum> {
    sum_of([(1, left), (-1, right)])
}

impl Fact {
    pub const TRUE: Fact = Fact::Linear((Sense::Zero, Sum { terms: Vec::new(), constant: 0 }));

    pub fn linear(sense: Sense, sum: Sum) -> Fact {
        Fact::Linear(sum.reduced(sense))
    }

    pub fn as_linear(&self) -> Option<&Linear> {
        if let Fact::Linear(linear) = self { Some(linear) } else { None }
    }

    /// Whether it is a propagator over domains.
    pub fn is_numeric(&self) -> bool {
        !matches!(self, Fact::Kind(..) | Fact::Formula(_) | Fact::Disequality(_))
    }

    /// Visits each occurrence of a variable.
    pub fn visit(&self, visit: &mut dyn FnMut(usize)) {
        let terms = match self {
            Fact::Linear((_, sum)) => return sum.terms.iter().for_each(|term| visit(term.0)),
            Fact::Kind(term, _) => std::slice::from_ref(term),
            Fact::Function(_, terms) => terms,
            Fact::Custom(_, terms) | Fact::AllDifferent(terms) => terms,
            Fact::Formula(formula) => &formula.sides,
            Fact::Disequality(pairs) => pairs.as_flattened(),
        };
        terms.iter().for_each(|term| term.visit(visit));
    }

    pub fn variables(&self) -> Vec<usize> {
        let mut variables = Vec::new();
        self.visit(&mut |variable| variables.push(variable));
        variables
    }

    pub fn occurrences(&self, variable: usize) -> usize {
        let mut count = 0;
        self.visit(&mut |other| count += usize::from(other == variable));
        count
    }

    pub fn mentions(&self, variable: usize) -> bool {
        self.occurrences(variable) > 0
    }

    /// Whether it holds, if its form alone shows that.
    pub fn verdict(&self) -> Option<bool> {
        match self {
            Fact::Linear((sense, sum)) => sum.verdict(*sense),
            Fact::Disequality(pairs) if pairs.is_empty() => Some(false),
            Fact::AllDifferent(terms) if terms.windows(2).any(|pair| pair[0] == pair[1]) => {
                Some(false)
            }
            _ => None,
        }
    }

    pub fn replace(&self, variable: usize, term: &Term) -> Option<Fact> {
        self.map(&|other| if other == variable { term.clone() } else { Term::Variable(other) })
    }

    /// The fact about each variable's `value`, in the one form that it shares with its mirror images.
    pub fn map(&self, value: &dyn Fn(usize) -> Term) -> Option<Fact> {
        let all = |terms: &[Term]| terms.iter().map(|term| term.map(value)).collect_vec();
        let both = |pair: &[Term; 2]| pair.each_ref().map(|term| term.map(value));
        Some(match self {
            Fact::Kind(term, kind) => Fact::Kind(term.map(value), *kind),
            Fact::Function(operator, terms) => {
                let mut terms = terms.each_ref().map(|term| term.map(value));
                if matches!(operator, Operator::Mul | Operator::Min | Operator::Max) {
                    put_in_order(&mut terms);
                }
                Fact::Function(*operator, terms)
            }
            Fact::Custom(index, terms) => Fact::Custom(*index, all(terms)),
            Fact::AllDifferent(terms) => {
                let mut terms = all(terms);
                sorting::sort(&mut terms);
                Fact::AllDifferent(terms)
            }
            Fact::Linear((sense, sum)) => {
                let values: Vec<Term> = sum.terms.iter().map(|term| value(term.0)).collect_vec();
                let mut mapped = sum_of(sum.terms.iter().map(|term| term.1).zip(&values))?;
                mapped.add_number(1, sum.constant)?;
                Fact::linear(*sense, mapped)
            }
            Fact::Formula(formula) => {
                let mut sides = both(&formula.sides);
                if matches!(formula.comparison, Comparison::Equal | Comparison::Unequal) {
                    put_in_order(&mut sides);
                }
                Fact::Formula(Formula { sides, ..*formula })
            }
            Fact::Disequality(pairs) => {
                solved(pairs.iter().map(both)).map_or(Fact::TRUE, Fact::Disequality)
            }
        })
    }
}

/// What `variable` is, once the solved `pairs` are equal.
pub(super) fn value_among(pairs: &[[Term; 2]], variable: usize) -> Term {
    let pair = pairs.iter().find(|pair| pair[0].variable() == Some(variable));
    pair.map_or(Term::Variable(variable), |pair| pair[1].clone())
}

/// The unifier of `pairs`, if they have one. It binds each variable to the greatest term that it
/// must equal.
fn solved(pairs: impl Iterator<Item = [Term; 2]>) -> Option<Vec<[Term; 2]>> {
    let mut unifier: Vec<[Term; 2]> = Vec::new();
    for pair in pairs {
        let mut pair = pair.map(|term| term.map(&|variable| value_among(&unifier, variable)));
        if pair[0] == pair[1] {
            continue;
        }
        put_in_order(&mut pair);
        pair[0].variable()?;
        for earlier in unifier.iter_mut().filter(|earlier| earlier[1] == pair[0]) {
            earlier[1] = pair[1].clone();
        }
        unifier.insert(unifier.partition_point(|earlier| *earlier < pair), pair);
    }
    Some(unifier)
}
