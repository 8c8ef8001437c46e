//! A term without its types: what unification needs to know of it.

use super::checks::{evaluated, witness};
use super::{Emitter, number};
use crate::name;
use crate::term::{Datum, Fields, Term, TermKind, Var};
use proc_macro2::TokenStream;
use quote::quote;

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
        fields: Vec<(TokenStream, Pattern)>,
    },
    /// At least one item.
    List {
        items: Vec<Pattern>,
        tail: Box<Pattern>,
    },
}

impl Pattern {
    pub fn parts(&self) -> Vec<&Pattern> {
        match self {
            Pattern::Compound { fields, .. } => fields.iter().collect(),
            Pattern::Record { fields, .. } => fields.iter().map(|(_, field)| field).collect(),
            Pattern::List { items, tail } => items.iter().chain([&**tail]).collect(),
            _ => Vec::new(),
        }
    }

    pub fn functor(&self) -> Option<TokenStream> {
        match self {
            Pattern::Compound { functor, .. } | Pattern::Record { functor, .. } => {
                Some(functor.clone())
            }
            Pattern::List { .. } => Some(quote!(__k::Functor::PAIR)),
            _ => None,
        }
    }

    pub fn size(&self) -> usize {
        1 + self.parts().into_iter().map(Pattern::size).sum::<usize>()
    }

    pub fn holds(&self, var: Var) -> bool {
        matches!(self, Pattern::Variable(own) if *own == var)
            || self.parts().into_iter().any(|part| part.holds(var))
    }

    /// A list as nested pairs, which suits a short one.
    pub fn into_pairs(self) -> Pattern {
        let Pattern::List { items, tail } = self else { return self };
        items.into_iter().rfold(*tail, |tail, head| Pattern::Compound {
            functor: quote!(__k::Functor::PAIR),
            fields: vec![head, tail],
        })
    }

    fn positional(functor: TokenStream, fields: Vec<Pattern>) -> Pattern {
        if fields.len() <= WIDEST_UNROLLED {
            return Pattern::Compound { functor, fields };
        }
        let indices = (0..fields.len()).map(number).map(|index| quote!(#index));
        Pattern::Record { functor, fields: indices.zip(fields).collect() }
    }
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
                let nil = Pattern::Constant(quote!(__k::Word::NIL));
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
                self.constructor(term, name::key(&path.last), fields)
            }
            TermKind::Sexp(Datum::Symbol(name)) => {
                let cache = self.symbol_cache(name);
                Pattern::Constant(quote!(#cache.word(#name)))
            }
            TermKind::Sexp(Datum::Boolean(true)) => Pattern::Constant(quote!(__k::Word::SEXP_TRUE)),
            TermKind::Sexp(Datum::Boolean(false)) => {
                Pattern::Constant(quote!(__k::Word::SEXP_FALSE))
            }
            TermKind::Sexp(Datum::Integer(value))
                if value.unsigned_abs() < crate::syntax::SMALL_INTEGERS =>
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
        terms.iter().map(|term| self.pattern(term)).collect()
    }

    fn constructor(&mut self, term: &Term, key: u64, fields: &Fields) -> Pattern {
        let of = witness(term);
        let functor = term.at.call(quote!(__k::functor::<#key, _>), quote!(#of));
        match fields {
            Fields::Positional(parts) => Pattern::positional(functor, self.patterns(parts)),
            Fields::Named { fields, .. } => {
                let locate = |(field, value): &(_, Term)| {
                    let field = name::key(field);
                    (
                        term.at.call(quote!(__k::field_index::<#key, #field, _>), quote!(#of)),
                        self.pattern(value),
                    )
                };
                Pattern::Record { functor, fields: fields.iter().map(locate).collect() }
            }
        }
    }
}
