//! Simplifies order and arithmetic on the types that have no domains: floats, text and `Sexp`.

use super::elimination::MOST_RESOLVENTS;
use super::fact::{Fact, Formula, Scale, Term};
use super::system::System;
use crate::collecting::CollectVec;
use crate::constraint::TypeIndex;
use crate::constraint::numeric::Comparison;
use crate::sorting;
use std::cmp::Ordering;

/// How far one term is known to be below another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Below {
    OrEqual,
    Strictly,
}

const LEAST_FLOAT: Term = Term::Float(f64::NEG_INFINITY.to_bits());
const GREATEST_FLOAT: Term = Term::Float(f64::INFINITY.to_bits());

impl Formula {
    fn order(&self) -> Option<Below> {
        match self.comparison {
            Comparison::Less => Some(Below::Strictly),
            Comparison::AtMost => Some(Below::OrEqual),
            Comparison::Equal | Comparison::Unequal => None,
        }
    }

    /// An order on the same type.
    fn ordering(&self, low: &Term, below: Below, high: &Term) -> Fact {
        let comparison =
            if below == Below::Strictly { Comparison::Less } else { Comparison::AtMost };
        Fact::Formula(Formula { sides: [low.clone(), high.clone()], comparison, ..*self })
    }

    fn is_textual(&self) -> bool {
        matches!(self.scale, Scale::Strings | Scale::Symbols)
    }
}

fn as_formula(fact: &Fact) -> Option<&Formula> {
    if let Fact::Formula(formula) = fact { Some(formula) } else { None }
}

/// How two terms compare by their form alone, if neither is NaN.
fn plainly_below(low: &Term, high: &Term, scale: Scale) -> Option<Below> {
    let is_exact_float = |value: &i128| value.unsigned_abs() < 1 << f64::MANTISSA_DIGITS;
    let ordering = match (low, high) {
        (Term::Float(low), Term::Float(high)) => {
            f64::from_bits(*low).partial_cmp(&f64::from_bits(*high))?
        }
        _ if low == high => Ordering::Equal,
        (Term::Integer(low), Term::Integer(high))
            if is_exact_float(low) && is_exact_float(high) =>
        {
            low.cmp(high)
        }
        (Term::Text(low), Term::Text(high)) => low.cmp(high),
        (Term::Symbol(low, _), Term::Symbol(high, _)) => low.cmp(high),
        (Term::Text(low), _) if low.is_empty() && scale == Scale::Strings => Ordering::Equal,
        _ => return None,
    };
    ordering.is_le().then_some(if ordering.is_lt() { Below::Strictly } else { Below::OrEqual })
}

impl System {
    fn orders(&self, of: TypeIndex) -> impl Iterator<Item = (&Formula, Below)> {
        let formulas = self.facts.iter().filter_map(as_formula);
        formulas
            .filter(move |order| order.of == of)
            .filter_map(|order| Some((order, order.order()?)))
    }

    /// What a chain of one order or more says of two terms.
    fn chained_below(&self, low: &Term, high: &Term, of: TypeIndex) -> Option<Below> {
        let mut reached = vec![(low, Below::OrEqual)];
        let mut found = None;
        let mut next = 0;
        while let Some(&(term, so_far)) = reached.get(next)
            && self.fuel.spend(1 + self.facts.len() / 8)
        {
            next += 1;
            for (Formula { sides: [from, to], scale, .. }, step) in self.orders(of) {
                let Some(link) = plainly_below(term, from, *scale) else { continue };
                let below = so_far.max(link).max(step);
                found = found.max(plainly_below(to, high, *scale).map(|last| last.max(below)));
                if *scale != Scale::Mixed && !reached.contains(&(to, below)) {
                    reached.push((to, below));
                }
            }
        }
        found
    }

    /// Whether the orders keep two terms of the type `of` from being equal.
    pub fn orders_apart(&self, [left, right]: &[Term; 2], of: TypeIndex) -> bool {
        [(left, right), (right, left)]
            .iter()
            .any(|(low, high)| self.chained_below(low, high, of) == Some(Below::Strictly))
    }

    fn implies_formula(&self, formula: &Formula) -> bool {
        let Formula { sides: [low, high], of, scale, .. } = formula;
        let Some(needed) = formula.order() else {
            return formula.comparison == Comparison::Unequal
                && self.orders_apart(&formula.sides, *of);
        };
        // Any order on a term shows that it is not NaN.
        let is_ordered = |term: &Term| {
            formula.is_textual()
                || matches!(term, Term::Float(_))
                || self.orders(*of).any(|(order, _)| order.sides.contains(term))
        };
        let plain = plainly_below(low, high, *scale).filter(|_| is_ordered(low));
        plain.max(self.chained_below(low, high, *of)) >= Some(needed)
    }

    pub fn simplify_formulas(&mut self) -> Option<()> {
        for index in 0..self.facts.len() {
            if let Some(plainer) = as_formula(&self.facts[index]).and_then(|one| self.plainer(one))
            {
                self.facts[index] = plainer;
            }
        }
        while let Some([first, second]) = self.equal_variables() {
            self.merge(first, second)?;
        }
        self.tidy()?;
        self.drop_each(&mut |rest, fact| {
            as_formula(fact).is_some_and(|it| rest.implies_formula(it))
        });
        Some(())
    }

    /// The usual way to say an order that there are several ways to say.
    fn plainer(&self, formula: &Formula) -> Option<Fact> {
        let [low, high] = &formula.sides;
        let must_differ = || {
            let mut pair = formula.sides.clone();
            sorting::sort(&mut pair);
            self.facts.contains(&Fact::Disequality(vec![pair]))
        };
        match (formula.order()?, formula.scale) {
            (Below::Strictly, _) => None,
            (_, Scale::Floats) if *low == LEAST_FLOAT && *high != LEAST_FLOAT => {
                Some(formula.ordering(high, Below::OrEqual, high))
            }
            (_, Scale::Floats) if *high == GREATEST_FLOAT => {
                Some(formula.ordering(low, Below::OrEqual, low))
            }
            // Not so for floats, whose two zeros differ.
            _ if formula.is_textual() && must_differ() => {
                Some(formula.ordering(low, Below::Strictly, high))
            }
            _ => None,
        }
    }

    /// Two variables that equal one expression, or two texts that are each at most the other.
    fn equal_variables(&self) -> Option<[usize; 2]> {
        let formulas = || self.facts.iter().filter_map(as_formula);
        formulas().find_map(|formula| {
            let [left, right] = &formula.sides;
            let first = left.variable()?;
            let second = match formula.comparison {
                Comparison::Equal if right.variable().is_none() => formulas()
                    .filter(|other| other.comparison == Comparison::Equal && other.of == formula.of)
                    .filter(|other| other.sides[1] == *right)
                    .find_map(|other| other.sides[0].variable().filter(|&twin| twin != first))?,
                Comparison::AtMost if formula.is_textual() && left != right => {
                    self.chained_below(right, left, formula.of).and(right.variable())?
                }
                _ => return None,
            };
            Some([first, second])
        })
    }

    /// What says that a hidden float or text can satisfy its `own` facts.
    pub fn formulas_in_place_of(&self, variable: usize, own: &[Fact]) -> Option<Vec<Fact>> {
        let formulas: Vec<&Formula> = own.iter().map(as_formula).collect::<Option<_>>()?;
        if formulas.iter().any(|formula| formula.scale == Scale::Mixed) {
            return None;
        }
        inlined(variable, own).or_else(|| bridged(variable, own, &formulas))
    }
}

/// The other facts about the float expression that `variable` equals, which always has a value.
fn inlined(variable: usize, own: &[Fact]) -> Option<Vec<Fact>> {
    let (definition, value) = own.iter().find_map(|fact| {
        let formula = as_formula(fact).filter(|_| fact.occurrences(variable) == 1)?;
        let defines = formula.comparison == Comparison::Equal
            && formula.scale == Scale::Floats
            && formula.sides[0] == Term::Variable(variable);
        defines.then_some((fact, &formula.sides[1]))
    })?;
    let is_small = |fact: &Fact| {
        as_formula(fact)
            .is_some_and(|it| it.sides.iter().all(|side| side.nodes() < Term::MOST_NODES))
    };
    let others = own.iter().filter(|&fact| fact != definition);
    others.map(|fact| fact.replace(variable, value).filter(is_small)).collect()
}

/// Each lower bound of `variable` below each upper one. That is exact if it may equal its tightest
/// bound on one side, as there need be nothing strictly between two floats or two texts.
fn bridged(variable: usize, own: &[Fact], formulas: &[&Formula]) -> Option<Vec<Fact>> {
    let hidden = Term::Variable(variable);
    let model = formulas.first()?;
    let mut lowers = Vec::new();
    let mut uppers = Vec::new();
    for (fact, formula) in own.iter().zip(formulas) {
        let below = formula.order()?;
        match &formula.sides {
            [low, high] if low == high && *low == hidden && below == Below::OrEqual => {}
            _ if fact.occurrences(variable) > 1 => return None,
            [low, high] if *high == hidden => lowers.push((low.clone(), below)),
            [low, high] if *low == hidden => uppers.push((high.clone(), below)),
            _ => return None,
        }
    }
    let (least, greatest) = match model.scale {
        Scale::Floats => (Some(LEAST_FLOAT), Some(GREATEST_FLOAT)),
        Scale::Strings => (Some(Term::Text(String::new())), None),
        Scale::Symbols | Scale::Mixed => (None, None),
    };
    for (side, end) in [(&mut lowers, least), (&mut uppers, greatest)] {
        if side.is_empty() {
            side.extend(end.map(|end| (end, Below::OrEqual)));
        }
    }
    let is_closed = |side: &[(Term, Below)]| side.iter().all(|bound| bound.1 == Below::OrEqual);
    let is_exact = is_closed(&uppers) || (is_closed(&lowers) && !lowers.is_empty());
    if !is_exact || lowers.len() * uppers.len() > MOST_RESOLVENTS {
        return None;
    }
    let pairs = lowers.iter().flat_map(|low| uppers.iter().map(move |high| (low, high)));
    Some(pairs.map(|(low, high)| model.ordering(&low.0, low.1.max(high.1), &high.0)).collect_vec())
}
