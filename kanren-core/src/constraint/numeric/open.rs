//! The arithmetic constraints that an answer leaves open, and how they are written.

use super::domain::{DECLARED, STATED_MAX, STATED_MIN, values_of};
use super::linear::Summand;
use super::{Comparison, Operator, Ranges, Rule};
use crate::constraint::{Record, Store, TypeIndex};
use crate::heap::Wide;
use crate::word::Word;
use rustc_hash::FxHashSet;

/// A part of a constraint as it is written.
#[derive(Clone)]
pub(crate) enum Piece {
    Text(String),
    Term((Word, TypeIndex)),
}

type Pieces = Vec<Piece>;

fn text(text: &str) -> Piece {
    Piece::Text(text.to_owned())
}

fn write_call(name: &str, terms: &[Word], of: TypeIndex, pieces: &mut Pieces) {
    pieces.push(text(&format!("{name}([")));
    for (index, &term) in terms.iter().enumerate() {
        pieces.push(text(if index == 0 { "" } else { ", " }));
        pieces.push(Piece::Term((term, of)));
    }
    pieces.push(text("])"));
}

/// The parts of a sum that have this `sign`.
fn write_side(
    sign: i128,
    constant: i128,
    summands: &[Summand],
    of: TypeIndex,
    pieces: &mut Pieces,
) {
    let mut plus = "";
    for &(coefficient, variable) in summands {
        if coefficient.signum() == sign {
            pieces.push(text(std::mem::replace(&mut plus, " + ")));
            if coefficient != sign {
                pieces.push(text(&format!("{} * ", coefficient.abs())));
            }
            pieces.push(Piece::Term((variable, of)));
        }
    }
    if constant.signum() == sign {
        pieces.push(text(&format!("{plus}{}", constant.abs())));
    } else if plus.is_empty() {
        pieces.push(text("0"));
    }
}

impl Comparison {
    fn symbol(self) -> &'static str {
        [" == ", " != ", " < ", " <= "][self as usize]
    }
}

impl Store {
    /// The propagators that can be reached from unbound `variables`, nearest first.
    pub fn linked_propagators(&self, variables: &[Word]) -> Vec<Word> {
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        let mut variables = variables.to_vec();
        let mut next = 0;
        while let Some(&variable) = variables.get(next) {
            next += 1;
            if !seen.insert(variable) {
                continue;
            }
            for &record in &self.records_from_oldest(variable) {
                if let Record::Propagator { constraint, .. } = record
                    && seen.insert(constraint)
                {
                    found.push(constraint);
                    variables.append(&mut self.heap.reader().all_variables(constraint));
                }
            }
        }
        found
    }

    /// Whether a propagator says more than the domains of its variables do.
    pub fn is_open(&mut self, constraint: Word) -> bool {
        let rule = Rule::of(constraint);
        let mut summands = Vec::new();
        if !matches!(rule, Rule::Zero | Rule::NonZero | Rule::NonPositive) {
            return self.heap.reader().first_variable(constraint).is_some();
        }
        self.read_sum(constraint, &mut summands).is_some() && summands.len() > 1
    }

    /// The type of the terms of a formula. Other propagators' variables have theirs in a domain.
    pub fn formula_type(&self, constraint: Word) -> Option<TypeIndex> {
        (Rule::of(constraint) == Rule::Formula).then(|| self.formula(constraint).3)
    }

    /// An unbound variable's domain as a list of integers: its type, its flags, and its ranges.
    pub(in crate::constraint) fn domain_as_term(&mut self, variable: Word) -> Option<Word> {
        let domain = self.domain(variable)?;
        let flags = domain.flags & (DECLARED | STATED_MIN | STATED_MAX);
        let mut words = vec![domain.of.to_word(), Word::small_integer(flags.into())];
        for &(min, max) in &domain.ranges(&self.heap).0 {
            words.extend_from_slice(&[self.integer(min), self.integer(max)]);
        }
        Some(self.list(&words))
    }

    pub(in crate::constraint) fn restore_domain(&mut self, variable: Word, term: Word) -> bool {
        let words = self.items(term).unwrap_or_default();
        let reader = self.heap.reader();
        let mut ranges = Ranges::default();
        let number =
            |index: usize| reader.integer(words[index]).and_then(Wide::to_i128).unwrap_or(0);
        for pair in 1..words.len() / 2 {
            ranges.push((number(2 * pair), number(2 * pair + 1)));
        }
        let of = TypeIndex::from_word(words[0]);
        let flags = number(1) as u16;
        self.give_domain(variable, of) && self.restrict_as(variable, &ranges, flags)
    }

    /// The constraints that say what an unbound variable's domain does, beyond its type.
    pub fn write_domain(&mut self, variable: Word) -> Vec<Pieces> {
        let Some(domain) = self.domain(variable) else { return Vec::new() };
        let whole = values_of(self.types.shape(domain.of).form).unwrap_or_default();
        let ranges = domain.ranges(&self.heap);
        let (Some((min, max)), Some(extremes)) = (ranges.bounds(), whole.bounds()) else {
            return Vec::new();
        };
        let is_explained = !domain.is_finite(&self.heap)
            && self.records_from_oldest(variable).iter().any(|&record| matches!(record, Record::Propagator { constraint, .. } if self.is_open(constraint)));
        let shows = |flag: u16| !is_explained || domain.flags & flag != 0;
        let subject = Piece::Term((variable, domain.of));
        let mut number = |value: i128| Piece::Term((self.integer(value), domain.of));
        let mut written = Vec::new();
        if min > extremes.0 && shows(STATED_MIN) {
            written.push(vec![subject.clone(), text(" >= "), number(min)]);
        }
        if max < extremes.1 && shows(STATED_MAX) {
            written.push(vec![subject.clone(), text(" <= "), number(max)]);
        }
        let mut gaps = Ranges::default();
        for index in 1..ranges.0.len() {
            gaps.push((ranges.0[index - 1].1 + 1, ranges.0[index].0 - 1));
        }
        for &(first, last) in &gaps.intersection(&whole).0 {
            written.push(match first == last {
                true => vec![subject.clone(), text(" != "), number(first)],
                false => vec![
                    subject.clone(),
                    text(" not in "),
                    number(first),
                    text("..="),
                    number(last),
                ],
            });
        }
        written
    }

    pub fn write_propagator(&mut self, constraint: Word) -> Pieces {
        let mut pieces = Vec::new();
        let wide = self.types.index_of(<i128 as crate::logic::LogicField>::shape());
        match Rule::of(constraint) {
            Rule::Formula => {
                let (comparison, left, right, of) = self.formula(constraint);
                self.write_expression(left, of, false, &mut pieces);
                pieces.push(text(comparison.symbol()));
                self.write_expression(right, of, false, &mut pieces);
            }
            Rule::Operation => {
                let (operator, [left, right, result]) = self.operation(constraint);
                let node = self.heap.compound(operator.functor(), &[left, right]);
                self.write_expression(node, wide, false, &mut pieces);
                pieces.push(text(" == "));
                pieces.push(Piece::Term((result, wide)));
            }
            Rule::AllDifferent => {
                let terms = self.items(self.heap.cell(constraint.cell())).unwrap_or_default();
                write_call("all_different", &terms, wide, &mut pieces);
            }
            Rule::Custom => {
                let (custom, terms) = self.custom(constraint);
                write_call(custom.name(), &terms, wide, &mut pieces);
            }
            rule => self.write_sum(rule, constraint, wide, &mut pieces),
        }
        pieces
    }

    /// Puts the positive terms on the left and the negative ones on the right.
    fn write_sum(&mut self, rule: Rule, constraint: Word, of: TypeIndex, pieces: &mut Pieces) {
        let mut summands = Vec::new();
        let constant = self.read_sum(constraint, &mut summands).unwrap_or(0);
        let (comparison, constant) = match rule {
            Rule::Zero => (Comparison::Equal, constant),
            Rule::NonZero => (Comparison::Unequal, constant),
            _ if constant == 1 => (Comparison::Less, 0),
            _ => (Comparison::AtMost, constant),
        };
        write_side(1, constant, &summands, of, pieces);
        pieces.push(text(comparison.symbol()));
        write_side(-1, constant, &summands, of, pieces);
    }

    fn write_expression(
        &self,
        expression: Word,
        of: TypeIndex,
        is_operand: bool,
        pieces: &mut Pieces,
    ) {
        let node = self.heap.walk(expression);
        let Some(operator) = Operator::of(node) else {
            return pieces.push(Piece::Term((node, of)));
        };
        let (open, close) = if is_operand { ("(", ")") } else { ("", "") };
        let (before, between, after) = match operator {
            Operator::Min => ("min(", Some(", "), ")"),
            Operator::Max => ("max(", Some(", "), ")"),
            Operator::Abs => ("abs(", None, ")"),
            Operator::Neg => ("-", None, ""),
            _ => (open, Some([" + ", " - ", " * ", " / ", " % "][operator as usize]), close),
        };
        let [left, right] = self.heap.cells(node.cell());
        let needs_brackets = before.len() < 2;
        pieces.push(text(before));
        self.write_expression(left, of, needs_brackets, pieces);
        if let Some(between) = between {
            pieces.push(text(between));
            self.write_expression(right, of, needs_brackets, pieces);
        }
        pieces.push(text(after));
    }
}
