//! Algorithm W in plain Rust, with a substitution and explicit schemes.

use crate::rules::{Expr, Field, Form, Type};
use std::collections::{BTreeMap, BTreeSet};

/// A type, or a field of a record.
#[derive(Clone)]
enum Tree {
    Variable(usize),
    Node(&'static str, Vec<Tree>),
}

type Scheme = (BTreeSet<usize>, Tree);

struct Inference {
    labels: Vec<String>,
    substitution: Vec<Option<Tree>>,
}

fn leaf(name: &'static str) -> Tree {
    Tree::Node(name, Vec::new())
}

fn function(from: Tree, to: Tree) -> Tree {
    Tree::Node("function", vec![from, to])
}

pub fn principal_type(program: &Expr) -> Option<Type> {
    let mut inference = Inference { labels: program.labels(), substitution: Vec::new() };
    let given =
        |name: &str, to| (name.to_owned(), (BTreeSet::new(), function(leaf("int"), leaf(to))));
    let tree = inference.infer(&[given("zero", "bool"), given("less", "int")], program)?;
    Some(Numbering::default().of_type(&inference.replace(&tree, &BTreeMap::new())))
}

impl Inference {
    fn fresh(&mut self) -> Tree {
        self.substitution.push(None);
        Tree::Variable(self.substitution.len() - 1)
    }

    /// Applies the substitution, and then `instances`.
    fn replace(&self, tree: &Tree, instances: &BTreeMap<usize, Tree>) -> Tree {
        match tree {
            Tree::Variable(number) => match &self.substitution[*number] {
                Some(value) => self.replace(value, instances),
                None => instances.get(number).unwrap_or(tree).clone(),
            },
            Tree::Node(name, parts) => {
                Tree::Node(name, parts.iter().map(|part| self.replace(part, instances)).collect())
            }
        }
    }

    fn free(&self, tree: &Tree) -> BTreeSet<usize> {
        match self.replace(tree, &BTreeMap::new()) {
            Tree::Variable(number) => [number].into(),
            Tree::Node(_, parts) => parts.iter().flat_map(|part| self.free(part)).collect(),
        }
    }

    fn unify(&mut self, left: &Tree, right: &Tree) -> Option<()> {
        match [left, right].map(|tree| self.replace(tree, &BTreeMap::new())) {
            [Tree::Variable(a), Tree::Variable(b)] if a == b => Some(()),
            [Tree::Variable(number), other] | [other, Tree::Variable(number)] => {
                (!self.free(&other).contains(&number))
                    .then(|| self.substitution[number] = Some(other))
            }
            [Tree::Node(a, these), Tree::Node(b, those)] => {
                (a == b).then_some(())?;
                these.iter().zip(&those).try_for_each(|(this, that)| self.unify(this, that))
            }
        }
    }

    fn infer(&mut self, names: &[(String, Scheme)], expr: &Expr) -> Option<Tree> {
        let with = |name: &String, scheme: Scheme| [names, &[(name.clone(), scheme)]].concat();
        let labels = self.labels.clone();
        Some(match &expr.form {
            Form::Number(_) => leaf("int"),
            Form::Truth(_) => leaf("bool"),
            Form::Name(name) => {
                let (_, (general, tree)) = names.iter().rfind(|(key, _)| key == name)?;
                let instances = general.iter().map(|&number| (number, self.fresh())).collect();
                self.replace(tree, &instances)
            }
            Form::Function(x, body) => {
                let from = self.fresh();
                function(from.clone(), self.infer(&with(x, (BTreeSet::new(), from)), body)?)
            }
            Form::Call(callee, argument) => {
                let callee = self.infer(names, callee)?;
                let to = self.fresh();
                let wanted = function(self.infer(names, argument)?, to.clone());
                self.unify(&callee, &wanted).map(|()| to)?
            }
            Form::If(test, yes, no) => {
                let [test, yes, no] = [test, yes, no].map(|part| self.infer(names, part));
                self.unify(&test?, &leaf("bool"))?;
                self.unify(yes.as_ref()?, &no?).and(yes)?
            }
            Form::Let { is_recursive, name, value, body } => {
                let own = self.fresh();
                let inside = with(name, (BTreeSet::new(), own.clone()));
                let found = self.infer(if *is_recursive { &inside } else { names }, value)?;
                self.unify(&own, &found)?;
                let mut general = self.free(&own);
                for (_, (bound, tree)) in names {
                    general = &general - &(&self.free(tree) - bound);
                }
                self.infer(&with(name, (general, own)), body)?
            }
            Form::Record(values) => {
                let field = |label: String| match values.iter().find(|(key, _)| *key == label) {
                    Some((_, value)) => {
                        Some(Tree::Node("present", vec![self.infer(names, value)?]))
                    }
                    None => Some(leaf("absent")),
                };
                Tree::Node("record", labels.into_iter().map(field).collect::<Option<_>>()?)
            }
            Form::Select(record, label) => {
                let held = self.fresh();
                let field = |key: String| match key == *label {
                    true => Tree::Node("present", vec![held.clone()]),
                    false => self.fresh(),
                };
                let wanted = Tree::Node("record", labels.into_iter().map(field).collect());
                let found = self.infer(names, record)?;
                self.unify(&wanted, &found).map(|()| held)?
            }
        })
    }
}

/// Numbers the variables of each kind from left to right.
#[derive(Default)]
struct Numbering {
    types: BTreeMap<usize, usize>,
    fields: BTreeMap<usize, usize>,
}

fn number(numbers: &mut BTreeMap<usize, usize>, variable: usize) -> usize {
    let next = numbers.len();
    *numbers.entry(variable).or_insert(next)
}

impl Numbering {
    fn of_type(&mut self, tree: &Tree) -> Type {
        match tree {
            Tree::Variable(variable) => Type::Variable(number(&mut self.types, *variable)),
            Tree::Node("int", _) => Type::Int,
            Tree::Node("bool", _) => Type::Bool,
            Tree::Node("function", parts) => {
                Type::Function(self.of_type(&parts[0]).into(), self.of_type(&parts[1]).into())
            }
            Tree::Node(_, fields) => {
                Type::Record(fields.iter().map(|it| self.of_field(it)).collect())
            }
        }
    }

    fn of_field(&mut self, tree: &Tree) -> Field {
        match tree {
            Tree::Variable(variable) => Field::Variable(number(&mut self.fields, *variable)),
            Tree::Node("absent", _) => Field::Absent,
            Tree::Node(_, parts) => Field::Present(self.of_type(&parts[0])),
        }
    }
}
