//! Unification, specialised to the shape of a term.
//!
//! Each compound becomes one call that reads it from a bound term or writes it into an unbound
//! one. A variable's first occurrence takes its word from there, and is never unified.

use super::pattern::Pattern;
use super::places::Places;
use super::{Emitter, machine, number};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

/// A larger term is built and then unified, which takes less code.
const LARGEST_MATCHED: usize = 48;
const LONGEST_UNROLLED_LIST: usize = 8;

/// The fields of one compound, as the machine takes them and gives them back.
#[derive(Default)]
struct Fields {
    given: Vec<TokenStream>,
    /// A bit for each field that the machine is to supply.
    supplied: usize,
    /// The Rust pattern for each field that the machine gives back.
    bindings: Vec<TokenStream>,
    /// Each supplied field's local, and what becomes of it. Variables come first, so that a nested
    /// compound finds them known.
    taken: Vec<(TokenStream, Pattern)>,
}

impl Fields {
    /// A call of `method` on `leading` and the fields, and the pattern for the fields that it gives.
    fn call(&self, method: &TokenStream, leading: &TokenStream) -> (TokenStream, TokenStream) {
        let Fields { given, bindings, .. } = self;
        let machine = machine();
        let arity = number(given.len());
        let supplied = number(self.supplied);
        (
            quote!(#machine.#method::<#arity, #supplied>(#leading, [#(#given),*])),
            quote!([#(#bindings),*]),
        )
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
        let machine = machine();
        let mut code = TokenStream::new();
        let failure = self.failure.clone();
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
                let fields = self.fields(patterns, places);
                let (call, read) =
                    fields.call(&quote!(unify_compound), &quote!(#subject, #functor));
                let rest = self.match_taken(fields, places);
                quote!(let __k::Some(#read) = #call else { return #failure }; #rest)
            }
            Pattern::Derived { of, constructor } => {
                let whole = self.local("whole").into_token_stream();
                let matched = self.match_word(&whole, *constructor, places);
                let fits = self.require(quote!(__k::fields_fit(#of, #whole, #machine)));
                quote!(let #whole = #subject; #matched #fits)
            }
            Pattern::Record { functor, positions, fields } => {
                let record = self.local("record");
                let rest = self.match_record(&record, &positions, fields, places);
                quote!(let __k::Some(#record) = #machine.open(#subject, #functor) else { return #failure }; #rest)
            }
        }
    }

    fn fields(&mut self, patterns: Vec<Pattern>, places: &Places) -> Fields {
        let mut fields = Fields::default();
        let mut variables = 0;
        for field in patterns {
            let mut binding = quote!(_);
            let word = match field {
                Pattern::Constant(word) | Pattern::Evaluated(word) => word,
                Pattern::Variable(var) if places.has(var) => places.word(var),
                field => {
                    binding = self.local("field").into_token_stream();
                    let is_nested = field.functor().is_some();
                    let position = if is_nested { fields.taken.len() } else { variables };
                    variables += usize::from(!is_nested);
                    fields.supplied |= 1 << fields.given.len();
                    fields.taken.insert(position, (binding.clone(), field));
                    quote!(__k::NONE)
                }
            };
            fields.given.push(word);
            fields.bindings.push(binding);
        }
        fields
    }

    fn match_taken(&mut self, fields: Fields, places: &mut Places) -> TokenStream {
        let mut code = TokenStream::new();
        for (word, field) in fields.taken {
            code.extend(self.match_word(&word, field, places));
        }
        code
    }

    fn match_record(
        &mut self,
        record: &Ident,
        positions: &[TokenStream],
        fields: Vec<Pattern>,
        places: &mut Places,
    ) -> TokenStream {
        let machine = machine();
        let mut code = TokenStream::new();
        for (field, position) in fields.into_iter().zip(positions) {
            code.extend(self.match_word(
                &quote!(#machine.field(#record, #position)),
                field,
                places,
            ));
        }
        code
    }

    /// Adds the code that builds `pattern`, and returns its word.
    pub(super) fn build(
        &mut self,
        pattern: Pattern,
        places: &mut Places,
        code: &mut TokenStream,
    ) -> TokenStream {
        let machine = machine();
        let built = self.local("term");
        let statements = match pattern {
            Pattern::Constant(word) | Pattern::Evaluated(word) => return word,
            Pattern::Variable(var) => {
                code.extend(places.allocate(&[var]));
                return places.word(var);
            }
            Pattern::Wildcard => quote!(let #built = #machine.fresh();),
            Pattern::List { items, tail } if items.len() > LONGEST_UNROLLED_LIST => {
                let mut words = Vec::new();
                for item in items {
                    words.push(self.build(item, places, code));
                }
                let tail = self.build(*tail, places, code);
                quote!(let #built = #machine.list(&[#(#words),*], #tail);)
            }
            Pattern::List { .. } => return self.build(pattern.into_pairs(), places, code),
            Pattern::Compound { functor, fields } if fields.is_empty() => {
                return quote!(#functor.as_unit());
            }
            Pattern::Compound { functor, fields } => {
                let fields = self.build_fields(fields, places, code);
                let (call, read) = fields.call(&quote!(build), &functor);
                let rest = self.match_taken(fields, places);
                quote!(let (#built, #read) = #call; #rest)
            }
            Pattern::Derived { of, constructor } => {
                let word = self.build(*constructor, places, code);
                code.extend(quote!(if !__k::fields_fit(#of, #word, #machine) { return __k::Fail }));
                return word;
            }
            Pattern::Record { functor, positions, fields } => {
                // Its fields are new, so matching them cannot fail.
                let failure = std::mem::replace(&mut self.failure, quote!(__k::Fail));
                let rest = self.match_record(&built, &positions, fields, places);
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
        let mut flat = Vec::new();
        let mut seen = Vec::new();
        for field in patterns {
            flat.push(match field.functor() {
                Some(_) => Pattern::Evaluated(self.build(field, places, code)),
                None => field,
            });
        }
        for field in &flat {
            match *field {
                Pattern::Variable(var) if seen.contains(&var) => {
                    code.extend(places.allocate(&[var]))
                }
                Pattern::Variable(var) => seen.push(var),
                _ => {}
            }
        }
        self.fields(flat, places)
    }
}
