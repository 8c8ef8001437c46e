//! The arithmetic constraints that an answer leaves open, and how they are written.

use super::domain::{DECLARED, STATED_MAX, STATED_MIN, values_of};
use super::{Comparison, Operator, Ranges, Rule};
use crate::constraint::{Record, Store, TypeIndex};
use crate::word::Word;
use rustc_hash::FxHashSet;

/// A part of a constraint as it is written.
#[derive(Clone)]
pub(crate) enum Piece {
    Text(String),
    Term((Word, TypeIndex)),
}

type Pieces = Vec<Piece>;

fn text(text: impl ToString) -> Piece {
    Piece::Text(text.to_string())
}

impl Comparison {
    fn symbol(self) -> &'static str {
        [" == ", " != ", " < ", " <= "][self as usize]
    }
}

impl Store {
    /// The propagators that can be reached from unbound `variables`, nearest first.
    pub fn linked_propagators(&self, variables: &[Word]) -> Vec<Word> {
        let (mut seen, mut found): (FxHashSet<Word>, _) =
            (variables.iter().copied().collect(), Vec::new());
        let (mut variables, mut next) = (variables.to_vec(), 0);
        while let Some(&variable) = variables.get(next) {
            next += 1;
            let records: Vec<Record> = self.records(variable).collect();
            for record in records.into_iter().rev() {
                if let Record::Propagator { constraint, .. } = record
                    && seen.insert(constraint)
                {
                    found.push(constraint);
                    variables.extend(
                        self.heap
                            .reader()
                            .variables(constraint)
                            .filter(|&other| seen.insert(other)),
                    );
                }
            }
        }
        found
    }

    /// Whether a propagator says more than the domains of its variables do.
    pub(in crate::constraint) fn is_open(&mut self, constraint: Word) -> bool {
        let (rule, mut summands) = (Rule::of(constraint), Vec::new());
        if !matches!(rule, Rule::Zero | Rule::NonZero | Rule::NonPositive) {
            return self.heap.reader().variables(constraint).next().is_some();
        }
        self.read_sum(constraint, &mut summands).is_some() && summands.len() > 1
    }

    /// The type of the terms of a formula. Other propagators' variables have theirs in a domain.
    pub(in crate::constraint) fn formula_type(&self, constraint: Word) -> Option<TypeIndex> {
        (Rule::of(constraint) == Rule::Formula).then(|| self.formula(constraint).3)
    }

    /// An unbound variable's domain as a list of integers: its type, its flags, and its ranges.
    pub(in crate::constraint) fn domain_as_term(&mut self, variable: Word) -> Option<Word> {
        let domain = self.domain(variable)?;
        let flags = domain.flags & (DECLARED | STATED_MIN | STATED_MAX);
        let ends = domain.ranges(&self.heap).0.into_iter().flat_map(|(min, max)| [min, max]);
        let numbers = [domain.of.0.into(), flags.into()].into_iter().chain(ends);
        let words: Vec<Word> = numbers.map(|number| self.integer(number)).collect();
        Some(self.list(&words))
    }

    pub(in crate::constraint) fn restore_domain(&mut self, variable: Word, term: Word) -> bool {
        let words = self.items(term).unwrap_or_default();
        let numbers = words.iter().filter_map(|&word| self.heap.reader().integer(word)?.to_i128());
        let [of, flags, ref ends @ ..] = numbers.collect::<Vec<_>>()[..] else { return false };
        let ranges = Ranges(ends.chunks(2).map(|range| (range[0], range[1])).collect());
        self.give_domain(variable, TypeIndex(of as u16))
            && self.restrict_as(variable, &ranges, flags as u16)
    }

    /// The constraints that say what an unbound variable's domain does, beyond its type.
    pub fn write_domain(&mut self, variable: Word) -> Vec<Pieces> {
        let Some(domain) = self.domain(variable) else { return Vec::new() };
        let whole = values_of(self.types.shape(domain.of).form).unwrap_or_default();
        let ranges = domain.ranges(&self.heap);
        let (Some((min, max)), Some(extremes)) = (ranges.bounds(), whole.bounds()) else {
            return Vec::new();
        };
        let records: Vec<Record> = self.records(variable).collect();
        let is_explained = !domain.is_finite(&self.heap)
            && records.into_iter().any(|record| matches!(record, Record::Propagator { constraint, .. } if self.is_open(constraint)));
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
        let gaps = Ranges(ranges.0.windows(2).map(|pair| (pair[0].1 + 1, pair[1].0 - 1)).collect());
        written.extend(gaps.intersection(&whole).0.into_iter().map(|(first, last)| {
            match first == last {
                true => vec![subject.clone(), text(" != "), number(first)],
                false => vec![
                    subject.clone(),
                    text(" not in "),
                    number(first),
                    text("..="),
                    number(last),
                ],
            }
        }));
        written
    }

    pub fn write_propagator(&mut self, constraint: Word) -> Pieces {
        let mut pieces = Vec::new();
        let wide = self.types.index_of(<i128 as crate::LogicField>::shape());
        match Rule::of(constraint) {
            Rule::Formula => {
                let (comparison, left, right, of) = self.formula(constraint);
                self.write_expression(left, of, false, &mut pieces);
                pieces.push(text(comparison.symbol()));
                self.write_expression(right, of, false, &mut pieces);
            }
            Rule::Operation => {
                let [operator, left, right, result] = self.heap.cells(constraint.cell());
                let operator = Operator::ALL[operator.as_small_integer().unwrap_or(0) as usize];
                let node = self.heap.compound(operator.functor(), &[left, right]);
                self.write_expression(node, wide, false, &mut pieces);
                pieces.extend([text(" == "), Piece::Term((result, wide))]);
            }
            rule @ (Rule::AllDifferent | Rule::Custom) => {
                let (name, terms) = match rule {
                    Rule::Custom => Some(self.custom(constraint))
                        .map(|(custom, terms)| (custom.name().to_owned(), terms)),
                    _ => self
                        .items(self.heap.cell(constraint.cell()))
                        .ok()
                        .map(|terms| ("all_different".to_owned(), terms)),
                }
                .unwrap_or_default();
                for (index, term) in terms.into_iter().enumerate() {
                    pieces.extend([
                        text(if index == 0 { format!("{name}([") } else { ", ".to_owned() }),
                        Piece::Term((term, wide)),
                    ]);
                }
                pieces.push(text("])"));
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
        for sign in [1, -1] {
            let start = pieces.len();
            for &(coefficient, variable) in
                summands.iter().filter(|summand| summand.0.signum() == sign)
            {
                pieces.extend((pieces.len() > start).then(|| text(" + ")));
                pieces.extend(
                    (coefficient != sign).then(|| text(format!("{} * ", coefficient.abs()))),
                );
                pieces.push(Piece::Term((variable, of)));
            }
            match (pieces.len() > start, constant.signum() == sign) {
                (true, true) => pieces.push(text(format!(" + {}", constant.abs()))),
                (false, is_here) => pieces.push(text(if is_here { constant.abs() } else { 0 })),
                (true, false) => {}
            }
            pieces.extend((sign == 1).then(|| text(comparison.symbol())));
        }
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
        let ([left, right], needs_brackets) = (self.heap.cells(node.cell()), before.len() < 2);
        pieces.push(text(before));
        self.write_expression(left, of, needs_brackets, pieces);
        if let Some(between) = between {
            pieces.push(text(between));
            self.write_expression(right, of, needs_brackets, pieces);
        }
        pieces.push(text(after));
    }
}
