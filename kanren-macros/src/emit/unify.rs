//! Unification, specialised to the shape of a term.
//!
//! Each compound becomes one call that reads it from a bound term or writes it into an unbound
//! one. A variable's first occurrence takes its word from there, and is never unified.

use super::pattern::Pattern;
use super::places::Places;
use super::{Emitter, machine, number};
use crate::term::Var;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

/// A larger term is built and then unified, which takes less code.
const LARGEST_MATCHED: usize = 48;
const LONGEST_UNROLLED_LIST: usize = 8;

/// The fields of one compound, as the machine takes them.
struct Fields {
    given: Vec<TokenStream>,
    /// The fields that the machine is to supply, and what becomes of each.
    taken: Vec<(usize, Pattern)>,
}

impl Fields {
    fn new(patterns: Vec<Pattern>, places: &Places) -> Fields {
        let (mut given, mut taken) = (Vec::new(), Vec::new());
        for (index, field) in patterns.into_iter().enumerate() {
            given.push(match field {
                Pattern::Constant(word) | Pattern::Evaluated(word) => word,
                Pattern::Variable(var) if places.has(var) => places.word(var),
                field => {
                    taken.push((index, field));
                    quote!(__k::Word::NONE)
                }
            });
        }
        Fields { given, taken }
    }

    /// The const arguments: the arity, and a bit for each field that is taken.
    fn generics(&self) -> TokenStream {
        let (arity, new) = (
            number(self.given.len()),
            number(self.taken.iter().map(|(index, _)| 1 << index).sum()),
        );
        quote!(<#arity, #new>)
    }
}

impl Emitter<'_> {
    pub(super) fn unify(
        &mut self,
        left: Pattern,
        right: Pattern,
        places: &mut Places,
    ) -> TokenStream {
        // The subject is the side that has a word already, if either does.
        let rank = |side: &Pattern, other: &Pattern| match side {
            Pattern::Wildcard => 0,
            Pattern::Variable(var) if !places.has(*var) && !other.holds(*var) => 1,
            Pattern::Variable(_) => 4,
            Pattern::Evaluated(_) | Pattern::Constant(_) => 3,
            _ => 2,
        };
        let (subject, pattern) =
            if rank(&left, &right) >= rank(&right, &left) { (left, right) } else { (right, left) };
        if let Pattern::Wildcard = pattern {
            return quote!();
        }
        let mut code = TokenStream::new();
        let word = self.build(subject, places, &mut code);
        code.extend(self.match_word(&word, pattern, places));
        code
    }

    fn match_word(
        &mut self,
        subject: &TokenStream,
        pattern: Pattern,
        places: &mut Places,
    ) -> TokenStream {
        let (machine, mut code, failure) = (machine(), TokenStream::new(), self.failure.clone());
        if pattern.size() > LARGEST_MATCHED {
            let built = self.build(pattern, places, &mut code);
            code.extend(self.require(quote!(#machine.unify(#subject, #built))));
            return code;
        }
        match pattern.into_pairs() {
            Pattern::Wildcard | Pattern::List { .. } => quote!(),
            Pattern::Variable(var) if !places.has(var) => places.assign(var, subject),
            Pattern::Variable(var) => {
                let word = places.word(var);
                self.require(quote!(#machine.unify(#subject, #word)))
            }
            Pattern::Constant(word) | Pattern::Evaluated(word) => {
                self.require(quote!(#machine.unify_value(#subject, #word)))
            }
            Pattern::Compound { fields, functor } if fields.is_empty() => {
                self.require(quote!(#machine.unify_value(#subject, #functor.as_unit())))
            }
            Pattern::Compound { functor, fields: patterns } => {
                let fields = Fields::new(patterns, places);
                let (read, generics, given) =
                    (self.local("fields"), fields.generics(), &fields.given);
                let call =
                    quote!(#machine.unify_compound::#generics(#subject, #functor, [#(#given),*]));
                let rest = self.match_taken(&read, fields, places);
                quote!(let __k::Some(#read) = #call else { return #failure }; #rest)
            }
            Pattern::Record { functor, fields } => {
                let record = self.local("record");
                let rest = self.match_record(&record, fields, places);
                quote!(let __k::Some(#record) = #machine.open(#subject, #functor) else { return #failure }; #rest)
            }
        }
    }

    fn match_taken(
        &mut self,
        read: &Ident,
        mut fields: Fields,
        places: &mut Places,
    ) -> TokenStream {
        // Variables come first, so that a nested compound finds them known.
        fields.taken.sort_by_key(|(_, field)| field.functor().is_some());
        let match_one = |(index, field)| {
            let index = number(index);
            self.match_word(&quote!(#read[#index]), field, places)
        };
        fields.taken.into_iter().map(match_one).collect()
    }

    fn match_record(
        &mut self,
        record: &Ident,
        fields: Vec<(TokenStream, Pattern)>,
        places: &mut Places,
    ) -> TokenStream {
        let machine = machine();
        let match_one = |(index, field)| {
            self.match_word(&quote!(#machine.field(#record, #index)), field, places)
        };
        fields.into_iter().map(match_one).collect()
    }

    /// Adds the code that builds `pattern`, and returns its word.
    pub(super) fn build(
        &mut self,
        pattern: Pattern,
        places: &mut Places,
        code: &mut TokenStream,
    ) -> TokenStream {
        let (machine, built) = (machine(), self.local("term"));
        let statements = match pattern {
            Pattern::Constant(word) | Pattern::Evaluated(word) => return word,
            Pattern::Variable(var) => {
                code.extend(places.allocate(var));
                return places.word(var);
            }
            Pattern::Wildcard => quote!(let #built = #machine.fresh();),
            Pattern::List { items, tail } if items.len() > LONGEST_UNROLLED_LIST => {
                let items: Vec<_> =
                    items.into_iter().map(|item| self.build(item, places, code)).collect();
                let tail = self.build(*tail, places, code);
                quote!(let #built = #machine.list(&[#(#items),*], #tail);)
            }
            Pattern::List { .. } => return self.build(pattern.into_pairs(), places, code),
            Pattern::Compound { functor, fields } if fields.is_empty() => {
                return quote!(#functor.as_unit());
            }
            Pattern::Compound { functor, fields } => {
                let fields = self.build_fields(fields, places, code);
                let (read, generics, given) =
                    (self.local("fields"), fields.generics(), &fields.given);
                let call = quote!(#machine.build::#generics(#functor, [#(#given),*]));
                let rest = self.match_taken(&read, fields, places);
                quote!(let (#built, #read) = #call; #rest)
            }
            Pattern::Record { functor, fields } => {
                // Its fields are new, so matching them cannot fail.
                let failure = std::mem::replace(&mut self.failure, quote!(__k::Flow::Fail));
                let rest = self.match_record(&built, fields, places);
                self.failure = failure;
                quote!(let #built = #machine.blank(#functor); #rest)
            }
        };
        code.extend(statements);
        built.into_token_stream()
    }

    fn build_fields(
        &mut self,
        patterns: Vec<Pattern>,
        places: &mut Places,
        code: &mut TokenStream,
    ) -> Fields {
        // Nested compounds come first, and may give this one's variables their words.
        let build_nested = |field: Pattern| match field.functor() {
            Some(_) => Pattern::Evaluated(self.build(field, places, code)),
            None => field,
        };
        let patterns: Vec<Pattern> = patterns.into_iter().map(build_nested).collect();
        let count = |var: Var| patterns.iter().filter(|field| field.holds(var)).count();
        for field in &patterns {
            if let Pattern::Variable(var) = *field
                && count(var) > 1
            {
                code.extend(places.allocate(var));
            }
        }
        Fields::new(patterns, places)
    }
}
