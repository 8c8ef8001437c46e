//! What a program means, by trying every value of every variable.

use crate::program::*;
use crate::value::Value;
use std::collections::{BTreeMap, BTreeSet};

type Assignment = Vec<(Variable, Value)>;

pub fn answers(program: &Program) -> BTreeSet<Row> {
    let oracle = Oracle::new(program);
    extensions(&Vec::new(), &program.variables)
        .iter()
        .filter(|known| oracle.holds(&program.goal, known))
        .flat_map(|known| oracle.rows(program.shown.iter().map(|(_, column)| column), known))
        .collect()
}

/// Whether a goal over the query's variables holds for some of their values and not for others.
pub fn is_selective(program: &Program, goal: &Goal) -> bool {
    let oracle = Oracle::new(program);
    let assignments = extensions(&Vec::new(), &program.variables);
    let mut outcomes = assignments.iter().map(|known| oracle.holds(goal, known));
    let first = outcomes.next();
    outcomes.any(|outcome| Some(outcome) != first)
}

struct Oracle<'p> {
    program: &'p Program,
    /// The rows of each recursive relation, as far as they are known.
    derived: BTreeMap<usize, BTreeSet<Row>>,
}

impl<'p> Oracle<'p> {
    fn new(program: &'p Program) -> Self {
        let mut oracle = Oracle { program, derived: BTreeMap::new() };
        for cycle in &program.cycles {
            oracle.derived.extend(cycle.clone().map(|number| (number, BTreeSet::new())));
            // From nothing until nothing changes: the least fixpoint.
            while cycle.clone().any(|number| oracle.derive_more(number)) {}
        }
        oracle
    }

    fn derive_more(&mut self, number: usize) -> bool {
        let Relation { table, parameters, body } = &self.program.relations[number];
        let mut rows: BTreeSet<Row> = extensions(&Vec::new(), parameters)
            .into_iter()
            .filter(|known| self.holds(body, known))
            .map(|known| known.into_iter().map(|(_, value)| value).collect())
            .collect();
        if let Some(Table::Best(keep, result)) = *table {
            rows = best_rows(rows, keep, result);
        }
        let has_changed = rows != self.derived[&number];
        self.derived.insert(number, rows);
        has_changed
    }

    fn holds(&self, goal: &Goal, known: &Assignment) -> bool {
        let some = |terms: &[Expr], test: &dyn Fn(&[Value]) -> bool| {
            self.rows(terms, known).iter().any(|row| test(row))
        };
        match goal {
            Goal::Equal(_, terms) => some(terms, &|row| row[0] == row[1]),
            Goal::Differ(_, terms) => some(terms, &|row| row[0] != row[1]),
            Goal::Less(terms) => some(terms, &|row| row[0].int() < row[1].int()),
            Goal::AtMost(terms) => some(terms, &|row| row[0].int() <= row[1].int()),
            Goal::Linear(terms) => some(terms, &|row| {
                let [a, b, c] = [0, 1, 2].map(|column| i64::from(row[column].int()));
                2 * a - b <= c + 1
            }),
            Goal::InRange(x, low, high) => (*low..=*high).contains(&look_up(x, known).int()),
            Goal::InSet(x, values) => values.contains(&look_up(x, known).int()),
            Goal::OneOf(x, values) | Goal::Member(x, values) => values.contains(look_up(x, known)),
            Goal::AllDifferent(list) => self
                .values(list, known)
                .iter()
                .any(|list| BTreeSet::from_iter(list.items()).len() == list.items().len()),
            Goal::Sum(terms) => {
                some(terms, &|row| row[0].items().iter().sum::<i32>() == row[1].int())
            }
            Goal::Element(terms) => some(terms, &|row| {
                usize::try_from(row[0].int())
                    .is_ok_and(|index| row[1].items().get(index) == Some(&row[2].int()))
            }),
            Goal::Table(list, rows) => {
                self.values(list, known).iter().any(|list| rows.contains(&list.items().to_vec()))
            }
            Goal::Rule(rule, terms) => {
                some(terms, &|row| rule.holds(&Vec::from_iter(row.iter().map(Value::int))))
            }
            Goal::InTruths(_) | Goal::Search(..) => true,
            Goal::Fact(terms) => {
                some(terms, &|row| self.program.pairs.rows.contains(&(row[0].int(), row[1].int())))
            }
            Goal::NestedFact(_, terms) => some(terms, &|row| {
                self.program.nested.rows.contains(&(row[0].int(), row[1].clone()))
            }),
            Goal::Fill(_) => true,
            Goal::Call(number, terms) => some(terms, &|row| match self.derived.get(number) {
                Some(rows) => rows.contains(row),
                None => {
                    let Relation { parameters, body, .. } = &self.program.relations[*number];
                    self.holds(body, &extended(&Vec::new(), parameters, row))
                }
            }),
            Goal::Predicate(x, digest) => look_up(x, known).digest() != *digest,
            Goal::All(goals) => goals.iter().all(|goal| self.holds(goal, known)),
            Goal::Conj(_, goals) => goals.iter().all(|goal| self.holds(goal, known)),
            Goal::Conde(goals) | Goal::Weighted(_, goals) | Goal::Disj(_, goals) => {
                goals.iter().any(|goal| self.holds(goal, known))
            }
            Goal::Match(of, subject, arms) => self.values(subject, known).iter().any(|value| {
                of.constructors().iter().zip(arms).any(|(constructor, arm)| {
                    constructor.take_apart(value).is_some_and(|fields| {
                        self.holds(&arm.goal, &extended(known, &arm.variables, &fields))
                    })
                })
            }),
            Goal::Fresh(binder) => self.solutions(binder, known).next().is_some(),
            Goal::Let(x, term, goal) => self
                .values(term, known)
                .into_iter()
                .any(|value| self.holds(goal, &extended(known, &[*x], &[value]))),
            Goal::Not(goal) | Goal::Fails(goal) => !self.holds(goal, known),
            Goal::Forall(condition, goal) => {
                self.solutions(condition, known).all(|known| self.holds(goal, &known))
            }
            Goal::Project(_, goal) | Goal::Once(goal) => self.holds(goal, known),
            Goal::Conda(test, branches) | Goal::Condu(test, branches) => {
                let [then, otherwise] = &**branches;
                let mut passed = self.solutions(test, known).peekable();
                match passed.peek() {
                    Some(_) => passed.any(|known| self.holds(then, &known)),
                    None => self.holds(otherwise, known),
                }
            }
            Goal::Optimum(direction, binder, then) => {
                let cost = |known: &Assignment| look_up(&binder.variables[0], known).int();
                let candidates: Vec<_> = self.solutions(binder, known).collect();
                let best = match direction {
                    Direction::Minimise => candidates.iter().map(cost).min(),
                    Direction::Maximise => candidates.iter().map(cost).max(),
                };
                candidates.iter().any(|known| Some(cost(known)) == best && self.holds(then, known))
            }
        }
    }

    fn solutions(&self, binder: &Binder, known: &Assignment) -> impl Iterator<Item = Assignment> {
        extensions(known, &binder.variables)
            .into_iter()
            .filter(|known| self.holds(&binder.goal, known))
    }

    fn values(&self, term: &Expr, known: &Assignment) -> Vec<Value> {
        match term {
            Expr::Variable(x) => vec![look_up(x, known).clone()],
            Expr::Constant(value) => vec![value.clone()],
            Expr::Construct(constructor, fields) => {
                self.rows(fields, known).iter().map(|row| constructor.build(row)).collect()
            }
            Expr::Arithmetic(operator, operands) => self
                .rows(operands.iter(), known)
                .iter()
                .filter_map(|row| compute(*operator, row[0].int(), row[1].int()))
                .map(Value::Int)
                .collect(),
            Expr::IsEqual(_, terms) => {
                let rows = self.rows(terms.iter(), known);
                rows.iter().map(|row| Value::Bool(row[0] == row[1])).collect()
            }
            Expr::IsLessOrNot(terms) => {
                let holds = |row: &Row| row[0] < row[1] || row[2] == Value::Bool(false);
                self.rows(terms.iter(), known).iter().map(holds).map(Value::Bool).collect()
            }
            Expr::Cast(truth) => {
                let truths = self.values(truth, known).into_iter();
                truths.map(|truth| Value::Int((truth == Value::Bool(true)).into())).collect()
            }
            Expr::Apply(number, argument) => {
                let Function { parameter, clauses, .. } = &self.program.functions[*number];
                let results = |argument| {
                    let known = vec![(*parameter, argument)];
                    let open = clauses.iter().filter(|(goal, _)| self.holds(goal, &known));
                    open.flat_map(|(_, value)| self.values(value, &known)).collect::<Vec<_>>()
                };
                self.values(argument, known).into_iter().flat_map(results).collect()
            }
            Expr::Digest(x) => vec![Value::Int(look_up(x, known).digest())],
            Expr::Aggregate(aggregate, item, goal) => {
                let items = extensions(known, &[*item])
                    .iter()
                    .filter(|known| self.holds(goal, known))
                    .map(|known| look_up(item, known).int())
                    .collect();
                summarise(*aggregate, items).into_iter().collect()
            }
        }
    }

    /// Each way of choosing one value for each term.
    fn rows<'t>(&self, terms: impl IntoIterator<Item = &'t Expr>, known: &Assignment) -> Vec<Row> {
        product(terms.into_iter().map(|term| self.values(term, known)))
    }
}

/// One row for each value of the column that is not the `result`.
fn best_rows(rows: BTreeSet<Row>, keep: Keep, result: usize) -> BTreeSet<Row> {
    let mut best = BTreeMap::<Value, Row>::new();
    for row in rows {
        let new = row[result].clone();
        let kept = &mut best.entry(row[1 - result].clone()).or_insert(row)[result];
        *kept = match keep {
            Keep::Min => new.min(kept.clone()),
            Keep::Max => new.max(kept.clone()),
            Keep::Join => new.join(kept),
        };
    }
    best.into_values().collect()
}

fn compute(operator: Operator, a: i32, b: i32) -> Option<i32> {
    match operator {
        Operator::Add => a.checked_add(b),
        Operator::Subtract => a.checked_sub(b),
        Operator::Multiply => a.checked_mul(b),
        Operator::Divide => a.checked_div(b),
        Operator::Remainder => a.checked_rem(b),
        Operator::Min => Some(a.min(b)),
        Operator::Max => Some(a.max(b)),
        Operator::Distance => a.abs_diff(b).try_into().ok(),
    }
}

/// `items` rise and do not repeat. Where a repeat would show, the generator allows none.
fn summarise(aggregate: Aggregate, items: Vec<i32>) -> Option<Value> {
    match aggregate {
        Aggregate::Findall | Aggregate::Distinct | Aggregate::SortedSet => Some(Value::List(items)),
        Aggregate::Count => Some(Value::Int(items.len() as i32)),
        Aggregate::Sum => Some(Value::Int(items.iter().sum())),
        Aggregate::Min => items.first().copied().map(Value::Int),
        Aggregate::Max => items.last().copied().map(Value::Int),
    }
}

fn look_up<'a>(variable: &Variable, known: &'a Assignment) -> &'a Value {
    let found = known.iter().find(|(name, _)| name.number == variable.number);
    &found.expect("the variable is in scope").1
}

fn extended(known: &Assignment, variables: &[Variable], values: &[Value]) -> Assignment {
    known.iter().cloned().chain(variables.iter().copied().zip(values.iter().cloned())).collect()
}

fn extensions(known: &Assignment, variables: &[Variable]) -> Vec<Assignment> {
    let rows = product(variables.iter().map(|variable| variable.of.universe()));
    rows.iter().map(|row| extended(known, variables, row)).collect()
}

fn product(columns: impl Iterator<Item = Vec<Value>>) -> Vec<Row> {
    columns.fold(vec![Vec::new()], |rows, column| {
        let longer = |row: &Row, value: &Value| row.iter().chain([value]).cloned().collect();
        rows.iter().flat_map(|row| column.iter().map(|value| longer(row, value))).collect()
    })
}
