//! The typed side of a term: Rust values to evaluate, and code that makes rustc check the types.
//!
//! Checks never run. They assign plain Rust values to places of the expected type, so that a
//! mismatch is rustc's own "expected `i32`, found `String`", on the user's token.

use super::places::Places;
use super::{Emitter, declared_witness, hidden, machine};
use crate::collecting::CollectVec;
use crate::core_goal::Origin;
use crate::engine;
use crate::extent::Extent;
use crate::program::Host;
use crate::term::{Datum, Fields, Path, Role, Rust, Term, TermKind, Var};
use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};

/// The local that holds a Rust value as a term.
pub fn evaluated(term: &Term) -> Ident {
    hidden("value", term.id)
}

/// A type that a term must have, and the source text that says so.
#[derive(Clone)]
pub struct Expected {
    pub witness: Ident,
    pub at: Extent,
}

impl Expected {
    fn assign(&self, value: &TokenStream) -> TokenStream {
        let witness = &self.witness;
        let place = self.at.call(quote!(__k::place), quote!(#witness));
        quote_spanned!(self.at.start()=> *#place = #value;)
    }

    fn agree(&self, found: &Ident, at: Extent) -> TokenStream {
        self.assign(&at.call(quote!(__k::plain), quote!(#found)))
    }
}

pub fn never_run(checks: TokenStream) -> TokenStream {
    if checks.is_empty() { checks } else { quote!(if false { #checks }) }
}

pub fn borrow(rust: &Rust, at: Extent) -> TokenStream {
    let tokens = rust.without_braces();
    let inner = quote_spanned!(at.last=> (#tokens));
    quote_spanned!(at.start()=> &#inner)
}

fn may_return_error(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Punct(punct) => punct.as_char() == '?',
        TokenTree::Group(group) => may_return_error(group.stream()),
        _ => false,
    })
}

/// An expression with `_` for each of its integer literals, which are added to `literals`.
fn without_literals(term: Term, literals: &mut Vec<TokenStream>) -> Term {
    let kind = match term.kind {
        TermKind::Integer(_, tokens) => {
            literals.push(tokens);
            TermKind::Wildcard
        }
        TermKind::Operation(operator, operands) => {
            let operands = operands.into_iter().map(|term| without_literals(term, literals));
            TermKind::Operation(operator, operands.collect_vec())
        }
        other => other,
    };
    Term { kind, ..term }
}

impl Emitter<'_> {
    /// Declares the witness of `term`, whose type is not known yet.
    pub(super) fn unknown_type(&mut self, term: &Term) -> Expected {
        let witness = hidden("type", term.id);
        self.witnesses.resize(self.witnesses.len().max(term.id + 1), false);
        if !std::mem::replace(&mut self.witnesses[term.id], true) {
            let unknown = term.at.call(quote!(__k::witness), quote!());
            self.new_witnesses.extend(quote!(let #witness = #unknown;));
        }
        Expected { witness, at: term.at }
    }

    /// Declares logic variables.
    pub(super) fn declare(&mut self, vars: &[Var]) -> TokenStream {
        let mut code = TokenStream::new();
        for &var in vars {
            code.extend(self.declare_one(var));
        }
        code
    }

    fn declare_one(&mut self, var: Var) -> TokenStream {
        self.declare_word(var);
        let variable = &self.variables[var.0];
        let name = &variable.name;
        match &variable.declared_type {
            Some(declared) => {
                let witness = declared_witness(declared);
                quote!(let #name = #witness;)
            }
            // If the type cannot be inferred, rustc suggests annotating the plainest `let`.
            None if variable.is_inferred() => quote! {
                let #name = __k::witness();
                if false { let #name = __k::check::value(#name); let _ = #name; }
            },
            None => quote!(let #name = __k::witness::<()>();),
        }
    }

    /// The expression that `wrap` makes of some Rust code, with the variables that the code names
    /// in scope, as terms or as values. Also returns what must run before it.
    pub(super) fn with_variables(
        &self,
        rust: &Rust,
        places: &mut Places,
        wrap: &dyn Fn(&Rust) -> TokenStream,
    ) -> (TokenStream, TokenStream) {
        let machine = machine();
        let mut allocations = TokenStream::new();
        let mut bindings = TokenStream::new();
        for &var in &rust.mentions {
            if self.variables[var.0].is_plain() {
                continue;
            }
            allocations.extend(places.allocate(&[var]));
            let name = &self.variables[var.0].name;
            let word = places.word(var);
            bindings.extend(match rust.projected.contains(&var) {
                true => quote!(let __k::Some(#name) = #name.witnessed_value(#word, #machine) else { return __k::Fail }; let _ = &#name;),
                false => quote!(let #name = __k::typed(#name, #word, #machine); let _ = #name;),
            });
        }
        let mut rust = rust.clone();
        if may_return_error(rust.tokens.clone()) {
            let value = rust.without_braces();
            let attempted = hidden("attempted", 0);
            bindings.extend(quote! {
                let #attempted = (|| -> __k::Attempt<_> { __k::Ok(#value) })();
                let __k::Some(#attempted) = __k::attempt(#attempted, #machine) else { return __k::Fail };
            });
            rust.tokens = quote!(#attempted);
        }
        let code = wrap(&rust);
        (
            allocations,
            if bindings.is_empty() {
                code
            } else {
                let (binding, value) = Extent::of(&rust.tokens).blamed("__value", &code);
                quote!({ #bindings #binding #value })
            },
        )
    }

    /// Turns the Rust values in `term` into terms.
    pub(super) fn evaluate(&mut self, term: &Term, places: &mut Places) -> TokenStream {
        let machine = machine();
        let evaluated = evaluated(term);
        let sexp_value = |value: TokenStream| quote!(__k::value(#machine, &#value));
        let (before, value) = match &term.kind {
            TermKind::Rust(rust) if matches!(rust.role, Role::Constant | Role::Literal) => {
                (quote!(), self.constant(term, rust))
            }
            TermKind::Rust(rust) => {
                let heap = quote!(#machine.heap());
                self.with_variables(rust, places, &|value| {
                    super::calls::converted(value, term.at, &heap)
                })
            }
            TermKind::Text(text) => {
                (quote!(), self.text_method("literal", term, text, &quote!(#machine.heap())))
            }
            TermKind::Sexp(Datum::String(text)) => {
                (quote!(), quote!(__k::value::<__k::String>(#machine, #text)))
            }
            TermKind::Sexp(Datum::Float(value)) => (quote!(), sexp_value(quote!(#value))),
            TermKind::Sexp(Datum::Integer(value))
                if value.unsigned_abs() >= engine::SMALL_INTEGERS =>
            {
                (quote!(), sexp_value(quote!(#value)))
            }
            _ => {
                let mut code = TokenStream::new();
                for child in term.children() {
                    code.extend(self.evaluate(child, places));
                }
                return code;
            }
        };
        let mut code = quote!(#before let #evaluated = #value;);
        // A `Term` from outside may be of any type, and no signature of ours has checked that.
        if self.host == Host::Macro
            && matches!(&term.kind, TermKind::Rust(rust) if rust.role != Role::Literal)
        {
            let (binding, of) = term.at.blamed("__blamed", &evaluated);
            let is_logic = term.at.call(quote!(__k::Logic::required), of);
            code.extend(quote!(#binding #is_logic;));
        }
        code
    }

    /// Calls a method of `ToTerm` on a text literal.
    pub(super) fn text_method(
        &mut self,
        method: &str,
        term: &Term,
        text: &str,
        argument: &TokenStream,
    ) -> TokenStream {
        let cache = self.symbol_cache();
        let of = self.unknown_type(term).witness;
        let method = Ident::new(method, Span::call_site());
        let mut text = Literal::string(text);
        text.set_span(term.at.first);
        let (binding, of) = term.at.blamed("__blamed", &of);
        let call =
            term.at.call(quote!(__k::ToTerm::#method), quote!(#text, #of, #argument, &#cache));
        quote!({ #binding #call })
    }

    pub(super) fn constant(&mut self, term: &Term, rust: &Rust) -> TokenStream {
        let machine = machine();
        let value = borrow(rust, term.at);
        let converted = term.at.call(quote!(__k::ToTerm::to_term), quote!(#value, #machine.heap()));
        // A guard evaluates a constant too, and learns its type from the witness.
        let of = self.unknown_type(term).witness;
        match rust.role {
            Role::Literal if rust.tokens.to_string() == "None" => {
                quote!({ use __k::OtherNone as _; __k::WrittenNone(#value).none_as_term(#machine, #of) })
            }
            Role::Literal => term.at.call(quote!(__k::constant), quote!(#machine, #of, #value)),
            _ => quote!(__k::like(#of, #converted)),
        }
    }

    /// Checks that two terms have one type, and returns its witness too.
    pub(super) fn check_pair(&mut self, left: &Term, right: &Term) -> (TokenStream, Ident) {
        let (first, second) = self.leading_side(left, right);
        let (checks, expected) = match &first.kind {
            TermKind::Variable(_, name) => {
                (quote!(), Expected { witness: name.clone(), at: first.at })
            }
            _ => {
                let expected = self.unknown_type(first);
                (self.check(first, &expected), expected)
            }
        };
        let rest = self.check(second, &expected);
        (never_run(quote!(#checks #rest)), expected.witness)
    }

    /// [`Self::check_pair`] for the sides of arithmetic or of an order, where an integer literal may
    /// also stand for a `#[logic(number)]` struct. Literals come last, when the type may be known.
    pub(super) fn check_operands(&mut self, left: &Term, right: &Term) -> (TokenStream, Ident) {
        let mut literals = Vec::new();
        let [left, right] = [left, right].map(|side| without_literals(side.clone(), &mut literals));
        let (checks, of) = self.check_pair(&left, &right);
        if literals.is_empty() {
            return (checks, of);
        }
        let at = self.leading_side(&left, &right).0.at;
        let expected = Expected { witness: self.local("literal"), at };
        let witness = &expected.witness;
        let literals = literals.iter().map(|literal| expected.assign(literal));
        let literals = never_run(quote! {
            use __k::{LiteralOfField as _, LiteralOfOther as _};
            let #witness = #of.literal_type();
            #(#literals)*
        });
        (quote!(#checks #literals), of)
    }

    /// The two sides, with the one first that is likelier to have the intended type: a variable, or
    /// a function's result, rather than a literal.
    fn leading_side<'t>(&self, left: &'t Term, right: &'t Term) -> (&'t Term, &'t Term) {
        let is_users = |term: &Term| {
            term.as_variable().is_some_and(|var| {
                self.is_named(var) || self.variables[var.0].declared_type.is_some()
            })
        };
        if is_users(right) && !is_users(left) { (right, left) } else { (left, right) }
    }

    pub(super) fn is_named(&self, var: Var) -> bool {
        self.variables[var.0].origin != Origin::Temporary
    }

    pub(super) fn check(&mut self, term: &Term, expected: &Expected) -> TokenStream {
        let at = term.at;
        match &term.kind {
            TermKind::Variable(_, name) => expected.agree(name, at),
            TermKind::Integer(_, tokens) => expected.assign(tokens),
            TermKind::Text(_) | TermKind::Rust(_) => expected.agree(&evaluated(term), at),
            TermKind::List { items, rest } => {
                let (declare, item) = self.part_of(expected, at);
                let list = expected
                    .assign(&at.call(quote!(__k::check::list), item.witness.to_token_stream()));
                let items = self.check_each(items, &item);
                let rest = rest.as_ref().map(|rest| self.check(rest, expected));
                quote!(#declare #list #items #rest)
            }
            TermKind::Tuple(parts) => {
                let mut declare = TokenStream::new();
                let mut witnesses = Vec::new();
                let mut checks = TokenStream::new();
                for part in parts {
                    let (declaration, of) = self.part_of(expected, at);
                    declare.extend(declaration);
                    checks.extend(self.check(part, &of));
                    witnesses.push(of.witness);
                }
                let tuple = quote!(__k::check::type_of((#(__k::plain(#witnesses),)*)));
                let tuple = expected.assign(&at.call(quote!(__k::plain), tuple));
                quote!(#declare #tuple #checks)
            }
            TermKind::Constructor { path, fields } => {
                self.check_constructor(term, path, fields, expected)
            }
            TermKind::Sexp(_) => {
                let (declare, sexp) = self.inner_type(at);
                let is_sexp = sexp.assign(&quote!(__k::check::sexp()));
                let agrees = expected.agree(&sexp.witness, at);
                let inserted = self.check_inserted(term, &sexp);
                quote!(#declare #is_sexp #agrees #inserted)
            }
            TermKind::Operation(_, operands) => self.check_each(operands, expected),
            _ => quote!(),
        }
    }

    fn check_each(&mut self, terms: &[Term], expected: &Expected) -> TokenStream {
        let mut checks = TokenStream::new();
        for term in terms {
            checks.extend(self.check(term, expected));
        }
        checks
    }

    pub(super) fn inner_type(&mut self, at: Extent) -> (TokenStream, Expected) {
        let witness = self.local("part");
        let unknown = at.call(quote!(__k::witness), quote!());
        (quote!(let #witness = #unknown;), Expected { witness, at })
    }

    /// [`Self::inner_type`], which is in error if `whole` is.
    fn part_of(&mut self, whole: &Expected, at: Extent) -> (TokenStream, Expected) {
        let witness = self.local("part");
        let whole = &whole.witness;
        let unknown = at.call(quote!(__k::check::beside), quote!(#whole));
        (quote!(let #witness = #unknown;), Expected { witness, at })
    }

    fn check_inserted(&mut self, term: &Term, sexp: &Expected) -> TokenStream {
        if !matches!(term.kind, TermKind::Sexp(_)) {
            return self.check(term, sexp);
        }
        let mut checks = TokenStream::new();
        for child in term.children() {
            checks.extend(self.check_inserted(child, sexp));
        }
        checks
    }

    /// A constructor is checked as a Rust pattern, which lets its fields be boxed.
    fn check_constructor(
        &mut self,
        term: &Term,
        path: &Path,
        fields: &Fields,
        expected: &Expected,
    ) -> TokenStream {
        let is_standard = path.is_standard_variant();
        let whole = &expected.witness;
        let own = self.unknown_type(term).witness;
        let variant = engine::key(&path.last);
        let path = &path.tokens;
        let mut bound = TokenStream::new();
        let mut members = TokenStream::new();
        for (index, part) in term.children().into_iter().enumerate() {
            let of = self.local("part");
            let mut key = index as u64;
            if let Fields::Named { fields, .. } = fields {
                let field = &fields[index].0;
                key = engine::key(field);
                bound.extend(quote_spanned!(term.at.last=> #field:));
            }
            // A binding would borrow from a packed struct, or move out of one that has a `Drop`.
            bound.extend(quote_spanned!(part.at.first=> _));
            bound.extend(quote_spanned!(term.at.last=> ,));
            let member = quote!(__k::field_of::<#variant, #key, _, _>(#own).field_witness());
            let check = self.check(part, &Expected { witness: of.clone(), at: term.at });
            members.extend(quote!(let #of = #member; #check));
        }
        let pattern = match fields {
            Fields::Positional(_) => quote_spanned!(term.at.last=> #path(#bound)),
            Fields::Named { rest, .. } => quote_spanned!(term.at.last=> #path { #bound #rest }),
        };
        let agrees = expected.agree(&own, term.at);
        let (binding, blamed) =
            Extent::from(term.at.first).blamed("__blamed", &quote!(__k::check::beside(#whole)));
        let matched = self.local("matched");
        // `Option` and `Result` are logic types if their parts are, and those are checked elsewhere.
        let logic = match is_standard {
            true => blamed.clone(),
            false => Extent::from(term.at.first).call(quote!(__k::Logic::itself), blamed.clone()),
        };
        let is_logic = Expected { witness: own, at: term.at }.agree(&matched, term.at);
        quote!({
            #binding
            match __k::plain(#blamed) {
                #pattern if true => { let #matched = #logic; #is_logic #agrees #members }
                _ => {}
            }
        })
    }
}
