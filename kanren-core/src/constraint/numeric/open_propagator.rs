//! The propagators that an answer leaves open, and how they are written.

use super::extremes::Extreme;
use super::formula::Formula;
use super::global::Signature;
use super::linear::Summand;
use super::records::{Arithmetic, linked_propagators};
use super::{Comparison, Domain, Operator, Rule, Solver};
use crate::constraint::doubt::Doubt;
use crate::constraint::interface::{Piece, Residual, Stage, Written};
use crate::constraint::portable::Exported;
use crate::constraint::shown::{Shapes, Showing};
use crate::constraint::watching::obligations;
use crate::constraint::{Store, TypeIndex};
use crate::logic::LogicField;
use crate::word::{Sort, Word};

pub(in crate::constraint) struct OpenPropagator {
    constraint: Word,
}

/// Whether a propagator says more than the domains of its variables do.
pub(super) fn is_open(solver: &mut Solver<'_>, constraint: Word) -> bool {
    if !Rule::of(constraint).is_sum() {
        return solver.heap.reader().first_variable(constraint).is_some();
    }
    if let Some(extreme) = Extreme::of_sum(solver.heap, Rule::of(constraint), constraint) {
        return solver.truth_of_extreme(extreme).is_none();
    }
    let mut summands = Vec::new();
    solver.read_sum(constraint, &mut summands).is_some() && summands.len() > 1
}

impl Residual for OpenPropagator {
    fn stage() -> Stage {
        Stage::Revealing
    }

    /// Those that are linked to the answer, and those that wait or are in doubt anywhere.
    fn gather(store: &mut Store, showing: &mut Showing<'_>) -> Vec<OpenPropagator> {
        let mut open = Vec::new();
        if !store.numeric.is_in_use() {
            return open;
        }
        let mut seeds = showing.variables().to_vec();
        for record in obligations(&store.heap, showing.since) {
            let formula = record.get().map(|Arithmetic { constraint, .. }| constraint);
            if let Some(term) = formula.or(record.get().map(|Doubt { variables }| variables)) {
                seeds.extend(store.heap.reader().variables(term));
            }
        }
        for constraint in linked_propagators(&store.heap, seeds) {
            if !is_open(&mut store.solver(), constraint) {
                continue;
            }
            open.push(OpenPropagator { constraint });
            let formula_type = Formula::of(&store.heap, constraint).map(|formula| formula.of);
            for variable in store.heap.reader().variables(constraint) {
                let own_type = Domain::on(&store.heap, variable).map(|domain| domain.typed.of);
                if let Some(of) = formula_type.or(own_type) {
                    showing.reveal((variable, of));
                }
            }
        }
        open
    }

    fn sort_terms(&self) -> Vec<Word> {
        vec![self.constraint]
    }

    fn write(&self, store: &mut Store, _shapes: &Shapes) -> Vec<Written> {
        vec![Written::Text(store.solver().write_propagator(self.constraint))]
    }

    fn export(&self, _store: &mut Store, _shapes: &Shapes) -> Exported {
        Exported::untyped([self.constraint, Word::NIL])
    }

    fn import(store: &mut Store, Exported { terms: [constraint, _], .. }: Exported) -> bool {
        store.solver().repost(constraint);
        true
    }
}

type Pieces = Vec<Piece>;

pub(super) fn text(text: &str) -> Piece {
    Piece::Text(text.to_owned())
}

fn write_call(signature: &Signature<'_>, terms: &[Word], of: TypeIndex, pieces: &mut Pieces) {
    let write_each = |terms: &[Word], first_lead: &str, pieces: &mut Pieces| {
        for (index, &term) in terms.iter().enumerate() {
            pieces.push(text(if index == 0 { first_lead } else { ", " }));
            // The types of variants are not known here.
            let position = term.payload(Sort::Unit).map(|it| Word::small_integer(it as i64));
            pieces.push(Piece::Term((position.unwrap_or(term), of)));
        }
    };
    let (listed, singles) = terms.split_at(terms.len() - signature.singles);
    let length = listed.len() / signature.lists;
    pieces.push(text(signature.name));
    for list in 0..signature.lists {
        pieces.push(text(if list == 0 { "([" } else { ", [" }));
        write_each(&listed[list * length..][..length], "", pieces);
        pieces.push(text("]"));
    }
    write_each(singles, ", ", pieces);
    pieces.push(text(")"));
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

impl Solver<'_> {
    fn write_propagator(&mut self, constraint: Word) -> Pieces {
        let mut pieces = Vec::new();
        let wide = self.types.index_of(<i128 as LogicField>::shape());
        match Rule::of(constraint) {
            Rule::Formula => {
                let Formula { comparison, left, right, of } = Formula::read(self.heap, constraint);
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
                let terms = self.heap.items(self.heap.cell(constraint.cell())).unwrap_or_default();
                write_call(&Signature::of_list("all_different"), &terms, wide, &mut pieces);
            }
            Rule::Custom => {
                let (custom, terms) = self.custom(constraint);
                write_call(&Signature::of_list(custom.name()), &terms, wide, &mut pieces);
            }
            Rule::Global => {
                let (global, terms) = self.global(constraint);
                write_call(&global.signature(), &terms, wide, &mut pieces);
            }
            Rule::Reified => {
                let [truth, sum] = self.heap.cells(constraint.cell());
                pieces.extend([Piece::Term((truth, wide)), text(" == (")]);
                self.write_comparison(Rule::of(sum), sum, wide, &mut pieces);
                pieces.push(text(")"));
            }
            rule => self.write_comparison(rule, constraint, wide, &mut pieces),
        }
        pieces
    }

    /// Puts the positive terms on the left and the negative ones on the right.
    fn write_comparison(
        &mut self,
        rule: Rule,
        constraint: Word,
        of: TypeIndex,
        pieces: &mut Pieces,
    ) {
        if let Some(Extreme { comparison, sides }) = Extreme::of_sum(self.heap, rule, constraint) {
            let [left, right] = sides.map(|side| Piece::Term((side, of)));
            return pieces.extend([left, text(comparison.symbol()), right]);
        }
        let mut summands = Vec::new();
        let constant = self.read_sum(constraint, &mut summands).unwrap_or(0);
        let (comparison, constant) = match rule {
            Rule::Zero | Rule::Conversion => (Comparison::Equal, constant),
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
