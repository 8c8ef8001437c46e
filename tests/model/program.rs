//! Programs over `Sexp` as data, a seeded generator of them, and their Rust source.

use fastrand::Rng;
use kanren::Sexp;
use std::fmt::{self, Display};
use std::sync::Arc;

/// In a program a variable is an index into its scope; in the interpreter, into the substitution.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Variable(usize),
    Atom(Sexp),
    Pair(Arc<Term>, Arc<Term>),
}

#[derive(Clone, Debug)]
pub enum Goal {
    Unify(Term, Term),
    Differ(Term, Term),
    Absent(Term, Term),
    /// `symbolo`, `numbero` or `stringo`, by name.
    Kind(&'static str, Term),
    All(Vec<Goal>),
    Any(Vec<Goal>),
    /// New variables, numbered from the size of the scope so far.
    Fresh(std::ops::Range<usize>, Box<Goal>),
    Call(usize, Vec<Term>),
    Committed {
        first_only: bool,
        clauses: Vec<(Goal, Goal)>,
    },
    Once(Box<Goal>),
}

#[derive(Clone, Debug)]
pub struct Program {
    /// Each with its arity.
    pub relations: Vec<(usize, Goal)>,
    /// Over the variables 0 and 1.
    pub query: Goal,
}

#[derive(Clone, Copy)]
pub struct Features {
    pub committed_choice: bool,
    /// Without it, every search ends.
    pub recursion: bool,
}

struct Generator {
    rng: Rng,
    features: Features,
    /// The arities of the relations that may be called.
    callable: Vec<usize>,
}

impl Program {
    pub fn random(seed: u64, features: Features) -> Program {
        let mut rng = Rng::with_seed(seed);
        let arities: Vec<usize> = (0..3).map(|_| [1, 2, 2, 3, 8][rng.usize(..5)]).collect();
        let mut generator = Generator { rng, features, callable: Vec::new() };
        let relation = |(index, &arity): (usize, &usize)| {
            generator.callable = arities[..if features.recursion { 3 } else { index }].to_vec();
            (arity, Goal::Any(generator.goals(2..4, 2, arity)))
        };
        let relations = arities.iter().enumerate().map(relation).collect();
        generator.callable = arities;
        Program { relations, query: Goal::All(vec![generator.call(2), generator.goal(2, 2)]) }
    }

    /// The same program with the goals of every conjunction and disjunction shuffled.
    pub fn shuffled(&self, seed: u64) -> Program {
        fn shuffle(goal: &mut Goal, rng: &mut Rng) {
            match goal {
                Goal::All(goals) | Goal::Any(goals) => {
                    rng.shuffle(goals);
                    goals.iter_mut().for_each(|goal| shuffle(goal, rng));
                }
                Goal::Fresh(_, goal) => shuffle(goal, rng),
                _ => {}
            }
        }
        let mut program = self.clone();
        let mut rng = Rng::with_seed(seed);
        program.relations.iter_mut().for_each(|(_, body)| shuffle(body, &mut rng));
        shuffle(&mut program.query, &mut rng);
        program
    }
}

impl Generator {
    fn term(&mut self, depth: usize, scope: usize) -> Term {
        const ATOMS: [&str; 7] = ["()", "a", "b", "1", "2.5", "\"s\"", "\"a longer string\""];
        match self.rng.usize(..10) {
            0..=2 if depth > 0 => Term::Pair(
                Arc::new(self.term(depth - 1, scope)),
                Arc::new(self.term(depth - 1, scope)),
            ),
            3 | 4 => Term::Atom(ATOMS[self.rng.usize(..ATOMS.len())].parse().unwrap()),
            _ => Term::Variable(self.rng.usize(..scope)),
        }
    }

    fn goals(&mut self, count: std::ops::Range<usize>, depth: usize, scope: usize) -> Vec<Goal> {
        (0..self.rng.usize(count)).map(|_| self.goal(depth, scope)).collect()
    }

    fn call(&mut self, scope: usize) -> Goal {
        let relation = self.rng.usize(..self.callable.len());
        Goal::Call(relation, (0..self.callable[relation]).map(|_| self.term(1, scope)).collect())
    }

    fn goal(&mut self, depth: usize, scope: usize) -> Goal {
        let variable = Term::Variable(self.rng.usize(..scope));
        match self.rng.usize(..if depth == 0 { 11 } else { 26 }) {
            0 => Goal::Differ(self.term(2, scope), self.term(2, scope)),
            1 if self.rng.bool() => Goal::Absent(self.term(1, scope), self.term(2, scope)),
            1 => Goal::Kind(["symbolo", "numbero", "stringo"][self.rng.usize(..3)], variable),
            2 => Goal::Unify(self.term(2, scope), self.term(2, scope)),
            3..=6 if !self.callable.is_empty() => self.call(scope),
            11..=14 => Goal::All(self.goals(0..4, depth - 1, scope)),
            15..=18 => Goal::Any(self.goals(1..4, depth - 1, scope)),
            19..=22 => {
                let inner = scope + self.rng.usize(1..4);
                Goal::Fresh(scope..inner, Box::new(Goal::All(self.goals(1..4, depth - 1, inner))))
            }
            23 | 24 if self.features.committed_choice => {
                let clauses = 0..self.rng.usize(1..4);
                let clauses =
                    clauses.map(|_| (self.goal(depth - 1, scope), self.goal(depth - 1, scope)));
                Goal::Committed { clauses: clauses.collect(), first_only: self.rng.bool() }
            }
            25 if self.features.committed_choice => {
                Goal::Once(Box::new(self.goal(depth - 1, scope)))
            }
            _ => Goal::Unify(variable, self.term(2, scope)),
        }
    }
}

fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

fn binders(variables: std::ops::Range<usize>) -> String {
    joined(variables.map(|index| format!("v{index}: Sexp")), ", ")
}

impl Term {
    fn datum(&self) -> String {
        match self {
            Term::Variable(index) => format!(",v{index}"),
            Term::Atom(atom) => atom.to_string(),
            Term::Pair(head, tail) => format!("({} . {})", head.datum(), tail.datum()),
        }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Variable(index) => write!(f, "v{index}"),
            _ => write!(f, "sexp!({})", self.datum()),
        }
    }
}

impl Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Goal::Unify(left, right) => write!(f, "{left} == {right}"),
            Goal::Differ(left, right) => write!(f, "{left} != {right}"),
            Goal::Absent(part, whole) => write!(f, "absento({part}, {whole})"),
            Goal::Kind(kind, term) => write!(f, "{kind}({term})"),
            Goal::All(goals) => write!(f, "{{ {} }}", joined(goals, "; ")),
            Goal::Any(goals) => write!(f, "conde!({})", joined(goals, ", ")),
            Goal::Fresh(variables, goal) => {
                write!(f, "fresh!(|{}| {goal})", binders(variables.clone()))
            }
            Goal::Call(relation, arguments) => {
                write!(f, "r{relation}({})", joined(arguments, ", "))
            }
            Goal::Committed { first_only, clauses } => {
                let clauses = clauses.iter().map(|(test, goal)| format!("{test} => {goal}"));
                write!(
                    f,
                    "{}!({})",
                    if *first_only { "condu" } else { "conda" },
                    joined(clauses, ", ")
                )
            }
            Goal::Once(goal) => write!(f, "once!({goal})"),
        }
    }
}

/// The relations, and a function `query`.
impl Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, (arity, body)) in self.relations.iter().enumerate() {
            writeln!(f, "defrel! {{ fn r{index}({}) {{ {body} }} }}", binders(0..*arity))?;
        }
        let query = format!("run!(|{}| {})", binders(0..2), self.query);
        writeln!(f, "pub fn query() -> Query<'static, (Sexp, Sexp)> {{ {query} }}")
    }
}
