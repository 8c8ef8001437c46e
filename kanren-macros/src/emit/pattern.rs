//! A term without its types: what unification needs to know of it.

use super::checks::evaluated;
use super::{Emitter, logic, number};
use crate::engine;
use crate::term::{Datum, Fields, Term, TermKind, Var};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// A wider compound is matched field by field.
const WIDEST_UNROLLED: usize = 16;

pub enum Pattern {
    Variable(Var),
    Wildcard,
    /// A word that costs nothing to name.
    Constant(TokenStream),
    /// A word that [`Emitter::evaluate`] has computed.
    Evaluated(TokenStream),
    Compound {
        functor: TokenStream,
        fields: Vec<Pattern>,
    },
    /// A compound whose fields are known by their positions, and may not all be given.
    Record {
        functor: TokenStream,
        positions: Vec<TokenStream>,
        fields: Vec<Pattern>,
    },
    /// A derived constructor, whose fields may have rules. `of` witnesses its type.
    Derived {
        of: TokenStream,
        constructor: Box<Pattern>,
    },
    /// At least one item.
    List {
        items: Vec<Pattern>,
        tail: Box<Pattern>,
    },
}

impl Pattern {
    pub fn parts(&self) -> Vec<&Pattern> {
        let mut parts = Vec::new();
        match self {
            Pattern::Compound { fields, .. } | Pattern::Record { fields, .. } => {
                parts.extend(fields)
            }
            Pattern::List { items, tail } => {
                parts.extend(items);
                parts.push(tail);
            }
            Pattern::Derived { constructor, .. } => return constructor.parts(),
            _ => {}
        }
        parts
    }

    pub fn functor(&self) -> Option<TokenStream> {
        match self {
            Pattern::Compound { functor, .. } | Pattern::Record { functor, .. } => {
                Some(functor.clone())
            }
            Pattern::List { .. } => Some(quote!(__k::PAIR)),
            Pattern::Derived { constructor, .. } => constructor.functor(),
            _ => None,
        }
    }

    pub fn size(&self) -> usize {
        let mut size = 1;
        for part in self.parts() {
            size += part.size();
        }
        size
    }

    pub fn holds(&self, var: Var) -> bool {
        matches!(self, Pattern::Variable(own) if *own == var)
            || self.parts().iter().any(|part| part.holds(var))
    }

    /// A list as nested pairs, which suits a short one.
    pub fn into_pairs(self) -> Pattern {
        let Pattern::List { mut items, tail } = self else { return self };
        let mut pairs = *tail;
        while let Some(head) = items.pop() {
            pairs = Pattern::Compound { functor: quote!(__k::PAIR), fields: vec![head, pairs] };
        }
        pairs
    }

    fn positional(functor: TokenStream, fields: Vec<Pattern>) -> Pattern {
        if fields.len() <= WIDEST_UNROLLED {
            return Pattern::Compound { functor, fields };
        }
        let mut positions = Vec::new();
        for index in 0..fields.len() {
            positions.push(number(index).into_token_stream());
        }
        Pattern::Record { functor, positions, fields }
    }
}

/// The functor of the constructor `term`, whose variant has `key` and whose type is that of `of`.
pub fn functor(term: &Term, key: u64, of: &TokenStream) -> TokenStream {
    term.at.call(quote!(__k::functor::<#key, _>), of.clone())
}

impl Emitter<'_> {
    pub(super) fn pattern(&mut self, term: &Term) -> Pattern {
        match &term.kind {
            TermKind::Variable(var, _) => Pattern::Variable(*var),
            TermKind::Integer(value, _) => {
                Pattern::Constant(quote!(__k::Word::small_integer(#value)))
            }
            TermKind::List { items, rest } | TermKind::Sexp(Datum::List { items, tail: rest }) => {
                let items = self.patterns(items);
                let nil = Pattern::Constant(quote!(__k::NIL));
                let tail = rest.as_ref().map_or(nil, |rest| self.pattern(rest));
                if items.is_empty() { tail } else { Pattern::List { items, tail: Box::new(tail) } }
            }
            TermKind::Tuple(parts) if parts.is_empty() => {
                Pattern::Constant(quote!(__k::Word::unit(0)))
            }
            TermKind::Tuple(parts) => {
                let arity = parts.len();
                Pattern::positional(
                    quote!(const { __k::Functor::new(0, #arity) }),
                    self.patterns(parts),
                )
            }
            TermKind::Constructor { path, fields } => {
                let constructor = self.constructor(term, engine::key(&path.last), fields);
                if path.is_standard_variant() {
                    return constructor;
                }
                let of = logic(&self.unknown_type(term).witness);
                Pattern::Derived { of, constructor: Box::new(constructor) }
            }
            TermKind::Sexp(Datum::Symbol(name)) => {
                let cache = self.symbol_cache();
                Pattern::Constant(quote!(#cache.word(#name)))
            }
            TermKind::Sexp(Datum::Boolean(true)) => Pattern::Constant(quote!(__k::Word::SEXP_TRUE)),
            TermKind::Sexp(Datum::Boolean(false)) => {
                Pattern::Constant(quote!(__k::Word::SEXP_FALSE))
            }
            TermKind::Sexp(Datum::Integer(value))
                if value.unsigned_abs() < engine::SMALL_INTEGERS =>
            {
                Pattern::Constant(quote!(__k::Word::small_integer(#value)))
            }
            TermKind::Sexp(Datum::Inserted(inserted)) => self.pattern(inserted),
            TermKind::Text(_) | TermKind::Rust(_) | TermKind::Sexp(_) => {
                let evaluated = evaluated(term);
                Pattern::Evaluated(quote!(__k::word(#evaluated)))
            }
            _ => Pattern::Wildcard,
        }
    }

    fn patterns(&mut self, terms: &[Term]) -> Vec<Pattern> {
        let mut patterns = Vec::new();
        for term in terms {
            patterns.push(self.pattern(term));
        }
        patterns
    }

    fn constructor(&mut self, term: &Term, key: u64, fields: &Fields) -> Pattern {
        let of = logic(&self.unknown_type(term).witness);
        let functor = functor(term, key, &of);
        match fields {
            Fields::Positional(parts) => Pattern::positional(functor, self.patterns(parts)),
            Fields::Named { fields, .. } => {
                let mut positions = Vec::new();
                let mut patterns = Vec::new();
                for (field, value) in fields {
                    let field = engine::key(field);
                    positions.push(
                        term.at.call(quote!(__k::field_index::<#key, #field, _>), quote!(#of)),
                    );
                    patterns.push(self.pattern(value));
                }
                Pattern::Record { functor, positions, fields: patterns }
            }
        }
    }
}
