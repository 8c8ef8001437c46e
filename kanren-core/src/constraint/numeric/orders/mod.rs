//! Decides `<`, `<=` and `!=` among floats, texts and symbols.
//!
//! A formula with arithmetic on an unknown is left out. So a refutation is always right, and the
//! values found are a witness unless such a formula or a waiting goal objects to them.

mod components;
mod placing;
mod scale;

use super::formula::{Formula, Value};
use super::guesses::formulas_on;
use super::{Comparison, Solver};
use crate::collecting::CollectVec;
use crate::constraint::watching::records;
use crate::word::Word;
use placing::{Edge, Placing, Problem, Side};
use rustc_hash::{FxHashMap, FxHashSet};
use scale::{Scale, Stems};

/// What the orders on some variables come to.
pub(crate) enum Orders {
    /// A list of the variables, and a list of values for them.
    Satisfied([Word; 2]),
    Contradictory,
    /// There is no order that can be read, or no budget left.
    Open,
}

enum Operand {
    Unknown(usize),
    Known(Value),
}

/// The constraints as the heap has them, before their constants are ranked.
#[derive(Default)]
struct Stated {
    variables: Vec<(Word, Scale)>,
    numbers: FxHashMap<Word, usize>,
    /// The lesser side, the greater, and whether they must differ in rank.
    orders: Vec<(Operand, Operand, bool)>,
    disequalities: Vec<Vec<(usize, Operand)>>,
}

impl Solver<'_> {
    /// Solves the orders on these unbound `variables`, and on any that they are compared with.
    pub fn solve_orders(&mut self, variables: &[Word]) -> Orders {
        let mut stated = self.read_orders(variables);
        if stated.variables.is_empty() {
            return Orders::Open;
        }
        self.read_disequalities(&mut stated);
        let stems = Stems::of(stated.texts());
        let Some(problem) = stated.ranked(&stems) else { return Orders::Contradictory };
        let (placing, work) = problem.solve();
        self.state.charge(work);
        match placing {
            Placing::Found(points) => {
                let placed = stated.variables.iter().zip(points);
                let (variables, values): (Vec<Word>, Vec<Word>) = placed
                    .map(|(&(variable, scale), point)| {
                        (variable, scale.word(point, &stems, self.heap))
                    })
                    .unzip();
                Orders::Satisfied([self.heap.list(&variables), self.heap.list(&values)])
            }
            Placing::Impossible => Orders::Contradictory,
            Placing::TooHard => Orders::Open,
        }
    }

    fn read_orders(&self, variables: &[Word]) -> Stated {
        let mut stated = Stated::default();
        let mut pending = variables.to_vec();
        let mut seen = FxHashSet::default();
        while let Some(variable) = pending.pop() {
            if !seen.insert(variable) {
                continue;
            }
            for Formula { comparison, left, right, of } in formulas_on(self.heap, variable) {
                let form = self.types.shape(of).form;
                let sides = [left, right].map(|side| self.heap.walk(side));
                let is_plain =
                    |&side: &Word| side.is_variable() || self.compute(side, form).is_ok();
                let Some(scale) = Scale::of(form) else { continue };
                if comparison == Comparison::Equal || !sides.iter().all(is_plain) {
                    continue;
                }
                pending.extend(sides.iter().filter(|side| side.is_variable()));
                // A formula between two variables is on both, and is read from the left one.
                if sides[0].is_variable() && sides[0] != variable {
                    continue;
                }
                let operands = sides.map(|side| match self.compute(side, form) {
                    Ok(value) => Operand::Known(value),
                    Err(_) => Operand::Unknown(stated.number(side, scale)),
                });
                match (comparison, operands) {
                    (
                        Comparison::Unequal,
                        [Operand::Unknown(unknown), partner] | [partner, Operand::Unknown(unknown)],
                    ) => stated.disequalities.push(vec![(unknown, partner)]),
                    (_, [lesser, greater]) => {
                        stated.orders.push((lesser, greater, comparison == Comparison::Less));
                    }
                }
            }
        }
        stated
    }

    /// One that has a variable without an order is left out, as that variable can make it hold.
    fn read_disequalities(&mut self, stated: &mut Stated) {
        for &(variable, _) in &stated.variables {
            for record in Vec::from_iter(records(self.heap, variable)) {
                let Some(bindings) = record.forbidden_bindings(self.heap, variable) else {
                    continue;
                };
                let pair = |&[left, right]: &[Word; 2]| {
                    let right = self.heap.walk(right);
                    let partner = match stated.numbers.get(&right) {
                        Some(&number) => Operand::Unknown(number),
                        None if right.is_variable() => return None,
                        None => Operand::Known(Value::read(self.heap.reader(), right)?),
                    };
                    Some((*stated.numbers.get(&self.heap.walk(left))?, partner))
                };
                let pairs: Option<Vec<_>> = bindings.iter().map(pair).collect();
                stated.disequalities.extend(pairs.filter(|pairs| !pairs.is_empty()));
            }
        }
    }
}

impl Stated {
    fn number(&mut self, variable: Word, scale: Scale) -> usize {
        *self.numbers.entry(variable).or_insert_with(|| {
            self.variables.push((variable, scale));
            self.variables.len() - 1
        })
    }

    fn texts(&self) -> impl Iterator<Item = &str> {
        let sides = self.orders.iter().flat_map(|(lesser, greater, _)| [lesser, greater]);
        let partners = self.disequalities.iter().flatten().map(|(_, partner)| partner);
        sides.chain(partners).filter_map(|operand| match operand {
            Operand::Known(Value::Text(text)) => Some(text.as_str()),
            _ => None,
        })
    }

    /// `None` if an order has NaN, of which it is false.
    fn ranked(&self, stems: &Stems) -> Option<Problem> {
        let scales: Vec<Scale> = self.variables.iter().map(|&(_, scale)| scale).collect_vec();
        let mut bounds = scales.iter().map(|scale| scale.ends()).collect_vec();
        let mut edges = Vec::new();
        for (lesser, greater, is_strict) in &self.orders {
            let gap = i128::from(*is_strict);
            match (lesser, greater) {
                (&Operand::Unknown(lesser), &Operand::Unknown(greater)) => {
                    edges.push(Edge { lesser, greater, gap });
                }
                (&Operand::Unknown(lesser), Operand::Known(limit)) => {
                    let limit = scales[lesser].point(limit, stems)?.rank - gap;
                    bounds[lesser].1 = bounds[lesser].1.min(limit);
                }
                (Operand::Known(limit), &Operand::Unknown(greater)) => {
                    let limit = scales[greater].point(limit, stems)?.rank + gap;
                    bounds[greater].0 = bounds[greater].0.max(limit);
                }
                (Operand::Known(_), Operand::Known(_)) => {}
            }
        }
        // No variable is given NaN, so a disequality with it holds.
        let ranked_pair = |(unknown, partner): &(usize, Operand)| match partner {
            Operand::Unknown(other) => Some((*unknown, Side::Unknown(*other))),
            Operand::Known(value) => {
                Some((*unknown, Side::Known(scales[*unknown].point(value, stems)?)))
            }
        };
        let disequalities = (self.disequalities.iter())
            .filter_map(|pairs| pairs.iter().map(ranked_pair).collect())
            .collect_vec();
        Some(Problem { scales, bounds, edges, disequalities })
    }
}
