//! Terms, as the parser builds them and the resolver completes them.

use crate::extent::Extent;
use crate::operators::Operator;
use crate::{fragment, name};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};

/// A logic variable, by its index among those of one relation or macro.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub usize);

#[derive(Clone)]
pub struct Term {
    /// Unique among the terms of one relation or macro; generated names are made from it.
    pub id: usize,
    pub at: Extent,
    pub kind: TermKind,
    /// As it is written, if it is a whole side of a goal. The debugger shows it.
    pub text: String,
}

#[derive(Clone)]
pub enum TermKind {
    /// A lone identifier, until the resolver has looked it up.
    Name(Ident),
    /// A logic variable, and the identifier that names it here.
    Variable(Var, Ident),
    Wildcard,
    /// An integer that fits in a word, and the tokens that spell it.
    Integer(i64, TokenStream),
    Text(String),
    Rust(Rust),
    List {
        items: Vec<Term>,
        rest: Option<Box<Term>>,
    },
    Tuple(Vec<Term>),
    Constructor {
        path: Path,
        fields: Fields,
    },
    /// `function(arguments)`
    Call {
        function: Path,
        arguments: Vec<Term>,
    },
    Operation(Operator, Vec<Term>),
    /// Something that holds goals, by its index in the syntax tree's table, until it is resolved.
    Nested(usize),
    /// A closure, by its index among the program's.
    Lambda {
        index: usize,
        captured: Vec<Var>,
    },
    Sexp(Datum),
    /// Stands for a term whose error has been reported.
    Error,
}

/// A Rust expression.
#[derive(Clone)]
pub struct Rust {
    pub tokens: TokenStream,
    pub role: Role,
    /// The logic variables that it may name.
    pub mentions: Vec<Var>,
    /// Those of them that it sees as Rust values.
    pub projected: Vec<Var>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// `{ … }`
    Braced,
    /// A name, field, index, method call or macro.
    Value,
    /// A path such as `Colour::Red`, which is cheap enough to evaluate in a guard.
    Constant,
    /// A literal or `None`: a constant whose type is the term's own.
    Literal,
    /// An argument that becomes what its parameter needs: a term, a reference or a clone.
    Argument,
    /// Such an argument that `run!` has read already.
    ReadArgument,
    /// A text literal as an argument, which becomes a term or stays a `&str`.
    TextArgument,
    /// An argument that is passed as it is written.
    Verbatim,
}

#[derive(Clone)]
pub struct Path {
    pub tokens: TokenStream,
    pub last: Ident,
    pub is_single: bool,
}

#[derive(Clone)]
pub enum Fields {
    Positional(Vec<Term>),
    /// `rest` is the `..` that leaves the others unknown.
    Named {
        fields: Vec<(Ident, Term)>,
        rest: Option<TokenStream>,
    },
}

/// One layer of a `sexp!`.
#[derive(Clone)]
pub enum Datum {
    Symbol(String),
    Integer(i64),
    Float(f64),
    String(String),
    Boolean(bool),
    /// Its items and tail are data themselves, or inserted terms.
    List {
        items: Vec<Term>,
        tail: Option<Box<Term>>,
    },
    /// `sexp!(,x)`
    Inserted(Box<Term>),
}

/// Gives each term of one relation or macro its id.
#[derive(Default)]
pub struct TermIds(usize);

impl TermIds {
    pub fn term_at(&mut self, at: Extent, kind: TermKind) -> Term {
        self.0 += 1;
        Term { id: self.0, at, kind, text: String::new() }
    }
}

impl Path {
    /// The inside of `(db.table)`, if this is such a field.
    pub fn field(&self) -> Option<TokenStream> {
        match self.tokens.clone().into_iter().next()? {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis => {
                Some(group.stream())
            }
            _ => None,
        }
    }

    /// What the debugger calls it.
    pub fn name(&self) -> String {
        self.field()
            .map_or_else(|| name::text(&self.last), |field| field.to_string().replace(' ', ""))
    }

    pub fn is_among(&self, names: &[Ident]) -> bool {
        self.is_single && names.contains(&self.last)
    }

    pub fn is_standard_variant(&self) -> bool {
        self.is_single && name::is_among(&self.last, &["Some", "Ok", "Err"])
    }
}

impl Rust {
    pub fn new(tokens: TokenStream, role: Role) -> Rust {
        let tokens = fragment::regrouped(tokens);
        Rust { tokens, role, mentions: Vec::new(), projected: Vec::new() }
    }

    /// The braces round a single expression go, or rustc would call them needless.
    pub fn without_braces(&self) -> TokenStream {
        let is_statement_end =
            |token| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ';');
        match self.tokens.clone().into_iter().next() {
            Some(TokenTree::Group(braces))
                if self.role == Role::Braced
                    && !braces.stream().is_empty()
                    && !braces.stream().into_iter().any(is_statement_end)
                    && !fragment::hides_statements(&braces.stream()) =>
            {
                fragment::regrouped(braces.stream())
            }
            _ => self.tokens.clone(),
        }
    }
}

/// The same traversal for shared and for mutable terms.
macro_rules! children {
    ($term:expr, $($mutable:tt)?) => {{
        let mut children = Vec::new();
        match & $($mutable)? $term.kind {
            TermKind::List { items, rest } | TermKind::Sexp(Datum::List { items, tail: rest }) => {
                children.extend(items);
                if let Some(rest) = rest {
                    children.push(rest);
                }
            }
            TermKind::Tuple(terms)
            | TermKind::Operation(_, terms)
            | TermKind::Call { arguments: terms, .. }
            | TermKind::Constructor { fields: Fields::Positional(terms), .. } => children.extend(terms),
            TermKind::Constructor { fields: Fields::Named { fields, .. }, .. } => {
                for (_, term) in fields {
                    children.push(term);
                }
            }
            TermKind::Sexp(Datum::Inserted(term)) => children.push(term),
            _ => {}
        }
        children
    }};
}

impl Term {
    pub fn children(&self) -> Vec<&Term> {
        children!(self,)
    }

    pub fn children_mut(&mut self) -> Vec<&mut Term> {
        children!(self, mut)
    }

    pub fn as_variable(&self) -> Option<Var> {
        match self.kind {
            TermKind::Variable(var, _) => Some(var),
            _ => None,
        }
    }

    pub fn visit_variables(&self, visit: &mut dyn FnMut(Var)) {
        match &self.kind {
            TermKind::Variable(var, _) => visit(*var),
            TermKind::Rust(Rust { mentions: vars, .. })
            | TermKind::Lambda { captured: vars, .. } => {
                for &var in vars {
                    visit(var);
                }
            }
            _ => {
                for child in self.children() {
                    child.visit_variables(visit);
                }
            }
        }
    }
}
