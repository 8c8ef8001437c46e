//! Warns of what is legal but is probably a slip.

use crate::collecting::CollectVec;
use crate::core_goal::{Goal, Origin, Variable};
use crate::diagnostics::Diagnostics;
use crate::name;
use crate::program::Program;
use crate::term::{Datum, Fields, Role, Term, TermKind, Var};
use crate::var_map::VarMap;

pub fn check(program: &Program, diagnostics: &mut Diagnostics) {
    single_uses(&program.variables, diagnostics);
    impossible_clauses(&program.body, diagnostics);
}

/// rustc itself reports a variable that is never used.
fn single_uses(variables: &[Variable], diagnostics: &mut Diagnostics) {
    for Variable { name, origin, uses, .. } in variables {
        let text = name::text(name);
        if *uses == 1 && matches!(origin, Origin::Fresh | Origin::Pattern) && !text.starts_with('_')
        {
            let message = format!(
                "the variable `{text}` is used only once; check its spelling, or write `_` or `_{text}`"
            );
            diagnostics.warn(name.span(), &text, message);
        }
    }
}

/// Finds unifications that contradict the ones before them, whatever the arguments are.
fn impossible_clauses(goal: &Goal, diagnostics: &mut Diagnostics) {
    Assumptions::default().check(goal, diagnostics);
}

/// A term, as far as its text shows.
#[derive(Clone, Copy)]
enum Known<'a> {
    Term(&'a Term),
    /// The end of a list.
    Items(&'a [Term], Option<&'a Term>),
}

enum Layer<'a> {
    Variable(Var),
    /// A constructor's name or a literal's value, and the parts.
    Node(String, Vec<Known<'a>>),
    Opaque,
}

#[derive(Default)]
struct Assumptions<'a> {
    bound: VarMap<Option<Known<'a>>>,
    trail: Vec<Var>,
    /// How many more nodes the current unification may visit, since terms can share parts.
    effort: usize,
}

impl<'a> Assumptions<'a> {
    /// Returns `false` once the conjunction that holds `goal` is known to fail.
    fn check(&mut self, goal: &'a Goal, diagnostics: &mut Diagnostics) -> bool {
        self.effort = 2_000;
        let (blamed, reason) = match goal {
            Goal::Unify(left, right) => match self.unify(Known::Term(left), Known::Term(right)) {
                Ok(()) => return true,
                Err(reason) => (right, reason),
            },
            Goal::Differ(left, right)
                if left.as_variable().is_some_and(|var| right.as_variable() == Some(var)) =>
            {
                (right, "a term never differs from itself")
            }
            // A negation may be written just because its goal fails.
            Goal::Inner { .. } => return true,
            Goal::All(_) | Goal::Fresh(..) => {
                return goal.subgoals().iter().all(|goal| self.check(goal, diagnostics));
            }
            _ => {
                for branch in goal.subgoals() {
                    let before = self.trail.len();
                    self.check(branch, diagnostics);
                    for &var in &self.trail[before..] {
                        self.bound.insert(var, None);
                    }
                    self.trail.truncate(before);
                }
                return true;
            }
        };
        diagnostics.warn(
            blamed.at.first,
            "clause",
            format!("this clause can never succeed: {reason}"),
        );
        false
    }

    fn unify(&mut self, left: Known<'a>, right: Known<'a>) -> Result<(), &'static str> {
        let is_sexp = |side| matches!(side, Known::Term(Term { kind: TermKind::Sexp(_), .. }));
        let is_sexp = is_sexp(left) || is_sexp(right);
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            match ((self.layer(left), left), (self.layer(right), right)) {
                ((Layer::Variable(first), _), (Layer::Variable(second), _)) if first == second => {}
                ((Layer::Variable(var), _), (_, value))
                | ((_, value), (Layer::Variable(var), _)) => {
                    if self.occurs(var, value) {
                        return Err("a term cannot contain itself");
                    }
                    if self.effort > 0 {
                        self.bound.insert(var, Some(value));
                        self.trail.push(var);
                    }
                }
                ((Layer::Node(first, parts), _), (Layer::Node(second, others), _)) => {
                    // Terms of different sorts are a type error, which rustc reports.
                    if first != second && (is_sexp || sort(&first) == sort(&second)) {
                        return Err("these terms differ; to allow either, use `conde!`");
                    }
                    for index in 0..parts.len().min(others.len()) {
                        pending.push((parts[index], others[index]));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn occurs(&mut self, var: Var, term: Known<'a>) -> bool {
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            match self.layer(term) {
                Layer::Variable(found) if found == var => return true,
                Layer::Node(_, mut parts) => pending.append(&mut parts),
                _ => {}
            }
        }
        false
    }

    fn layer(&mut self, mut known: Known<'a>) -> Layer<'a> {
        let node = |name: String, parts: &'a [Term]| {
            Layer::Node(name, parts.iter().map(Known::Term).collect_vec())
        };
        while self.effort > 0 {
            self.effort -= 1;
            let term = match known {
                Known::Items([], None) => return node("[]".to_owned(), &[]),
                Known::Items([head, items @ ..], rest) => {
                    return Layer::Node(
                        "[_]".to_owned(),
                        vec![Known::Term(head), Known::Items(items, rest)],
                    );
                }
                Known::Term(term) | Known::Items([], Some(term)) => term,
            };
            known = match &term.kind {
                TermKind::Variable(var, _) => match self.bound.get(*var).flatten() {
                    Some(value) => value,
                    None => return Layer::Variable(*var),
                },
                TermKind::List { items, rest }
                | TermKind::Sexp(Datum::List { items, tail: rest }) => {
                    Known::Items(items, rest.as_deref())
                }
                TermKind::Sexp(Datum::Inserted(term)) => Known::Term(term),
                TermKind::Tuple(parts) => return node("()".to_owned(), parts),
                // A path such as `Self` or an alias may rename a struct, but not a variant.
                TermKind::Constructor { path, fields: Fields::Positional(parts) }
                    if !path.is_single || path.is_standard_variant() =>
                {
                    return node(name::text(&path.last), parts);
                }
                kind => return literal(kind).map_or(Layer::Opaque, |value| node(value, &[])),
            };
        }
        Layer::Opaque
    }
}

/// Tells numbers, text, lists and constructors apart by how their names start.
fn sort(name: &str) -> Option<char> {
    name.chars().next().map(|first| match first {
        '-' | '0'..='9' => '0',
        _ if first.is_alphabetic() => 'a',
        _ => first,
    })
}

/// Text that is equal for two literals exactly when their values are.
fn literal(kind: &TermKind) -> Option<String> {
    match kind {
        TermKind::Integer(value, _) | TermKind::Sexp(Datum::Integer(value)) => {
            Some(value.to_string())
        }
        TermKind::Text(text) | TermKind::Sexp(Datum::String(text)) => Some(format!("{text:?}")),
        TermKind::Sexp(Datum::Symbol(name)) => Some(format!("'{name}")),
        TermKind::Sexp(Datum::Boolean(value)) => Some(value.to_string()),
        TermKind::Rust(rust) if rust.role == Role::Literal => Some(rust.tokens.to_string())
            .filter(|text| matches!(text.as_str(), "true" | "false" | "None")),
        _ => None,
    }
}
