//! Writes `db.name(…)` so that it compiles for a method and for a table. The runtime's module of
//! this name explains how.

use super::checks::never_run;
use super::places::Places;
use super::{Emitter, hidden, machine, site};
use crate::collecting::CollectVec;
use crate::engine;
use crate::extent::Extent;
use crate::member::{Argument, Form, MemberCall};
use crate::term::{Path, Rust};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};

/// How many types are probed for the method: the receiver's, and those that it points to.
const LEVELS: usize = 5;

fn mode() -> Ident {
    hidden("mode", 0)
}

/// A call of one of the mode's functions, for which rustc underlines `at`.
fn of_mode(at: Extent, function: TokenStream, arguments: TokenStream) -> TokenStream {
    let mode = mode();
    at.call(quote!((#mode).#function), arguments)
}

/// `value`, standing at `at`. The expected type does not reach inside, so only the result is coerced
/// or blamed.
fn placed(at: Extent, value: TokenStream) -> TokenStream {
    at.placed(quote!((#value,).0))
}

fn numbered(purpose: &str, count: usize) -> Vec<Ident> {
    (0..count).map(|index| hidden(purpose, index)).collect_vec()
}

/// How the method and the field are reached.
struct Access {
    /// Finds the mode, and makes the stubs.
    setup: TokenStream,
    method: TokenStream,
    table: TokenStream,
}

impl Access {
    fn of(call: &MemberCall, parameters: &[Ident], result: Option<&Ident>) -> Access {
        let mode = mode();
        let receiver = hidden("receiver", 0);
        let stub = hidden("stub", 0);
        let member = &call.member;
        let given = numbered("given", parameters.len());
        // A stub that is not called still needs types.
        let typed = quote!((#(__k::member::Given { of: #parameters, value: #given }.value,)*));
        let last = hidden("last", 0);
        let no_table = match result {
            Some(result) => quote!(|#(#given,)* #last| (#typed, __k::like(#result, #last))),
            None => quote!(|#(#given),*| #typed),
        };
        let at = Extent::of(&call.receiver.tokens);
        let parenthesised = |code: TokenStream| quote_spanned!(at.start()=> (#code));
        let TokenTree::Ident(name) = member else {
            let field = hidden("field", 0);
            let setup = quote! {
                let #field = &#receiver.#member;
                let #mode = { use __k::member::Otherwise as _; __k::member::level(#field).mode_of_position() };
                let #stub = (|#(#given),*| #typed, #no_table);
            };
            let method = parenthesised(quote!(#mode.receiver(#field, &#stub.0)));
            return Access { setup, method, table: quote!(#mode.holder(#field, &#stub.1)) };
        };
        // With a span of the macro's, lints and editors leave these definitions alone.
        let mut defined = name.clone();
        defined.set_span(Span::call_site());
        let types = (0..parameters.len()).map(|index| format_ident!("__A{index}")).collect_vec();
        let probed = Ident::new("__probed", at.start());
        let place = parenthesised(quote!(*#probed));
        let list = quote_spanned!(call.at.last=> (#(__k::check::value(#parameters)),*));
        let used_as = result.map_or(quote!(()), |result| quote!(#result));
        let probe = quote!(.probe(#used_as, |#probed| #place.#name #list));
        let probes = vec![quote!(#probe.screened_level().next_level()); LEVELS];
        let setup = quote! {
            let #mode = {
                use __k::member::{Having as _, Lacking as _, Otherwise as _, Unscreened as _, Unsizing as _};
                trait __Fallback {
                    fn #defined<#(#types),*>(&mut self, #(_: #types),*) -> __k::member::Absent {
                        __k::member::Absent
                    }
                }
                impl<__T: ?__k::Sized> __Fallback for __T {}
                __k::member::level(#receiver) #(#probes)* .mode_of_name()
            };
            let #stub = {
                struct __Stub<__F> { #defined: __F }
                impl<__F> __Stub<__F> {
                    #[inline(always)]
                    fn #defined<#(#types),*>(&self, #(#given: #types),*) -> (#(#types,)*) { (#(#given,)*) }
                }
                __Stub { #defined: #no_table }
            };
        };
        let called_on = parenthesised(quote!(*#mode.receiver(#receiver, &#stub)));
        let holder = parenthesised(quote!(*#mode.holder(#receiver, &#stub)));
        Access { setup, method: quote!(#called_on.#name), table: quote!(&#holder.#name) }
    }
}

impl Emitter<'_> {
    /// An expression that starts the call.
    pub(super) fn member_call(&mut self, call: &MemberCall, places: &mut Places) -> TokenStream {
        let machine = machine();
        let at = call.at;
        let mut code = TokenStream::new();
        let mut checks = TokenStream::new();
        let terms = numbered("term", call.terms.len());
        for (term, local) in call.terms.iter().zip(&terms) {
            let typed = self.term_argument(term, places, &mut code, &mut checks);
            code.extend(quote!(let #local = #typed;));
        }
        let result = terms.last().filter(|_| call.is_function);

        let receiver = hidden("receiver", 0);
        let (allocations, borrowed) = self.with_variables(&call.receiver, places, &|receiver| {
            super::checks::borrow(receiver, Extent::of(&receiver.tokens))
        });
        let parameters = numbered("parameter_of_member", call.arguments.len());
        let Access { setup, method, table } = Access::of(call, &parameters, result);
        let look_up = hidden("look_up", 0);
        let given = numbered("given", parameters.len());
        let extents = call.arguments.iter().map(|argument| argument.at).chain([at]);
        let columns =
            given.iter().chain(result).zip(extents).map(|(column, at)| placed(at, quote!(#column)));
        let (table, callee) = Extent { last: call.member.span(), ..at }.blamed("__table", &table);
        let looked_up = quote_spanned!(at.last=> #callee(#(#columns),*));
        code.extend(quote! {
            #allocations
            let #receiver = #borrowed;
            #(let #parameters = __k::witness();)*
            #setup
            #table
            let #look_up = __k::member::taking(|| (#(__k::check::value(#parameters),)*), |(#(#given,)*)| #looked_up);
        });

        let mut arguments = Vec::new();
        for (argument, of) in call.arguments.iter().zip(&parameters) {
            let value = self.member_argument(argument, &terms);
            arguments.push(quote!(__k::member::Given { of: #of, value: #value }.value));
        }
        let called = quote_spanned!(at.last=> #method(#(#arguments),*));
        let goal = match result {
            Some(result) => {
                of_mode(at, quote!(function), quote!(#called, #look_up, #result, #machine))
            }
            None => of_mode(at, quote!(goal), quote!(#called, #look_up)),
        };
        let text = format!("{}.{}", call.receiver.tokens, call.member).replace(' ', "");
        let site = site(&text, at.first, &[]);
        let arguments = quote_spanned!(at.start()=> &#goal, #machine, #site);
        // One expression, so that the temporaries among the arguments last until the goal has started.
        let start =
            Rust { tokens: at.call(quote!(__k::Goal::start_at), arguments), ..call.whole.clone() };
        let (allocations, start) =
            self.with_variables(&start, places, &|start| start.tokens.clone());
        let flow = hidden("flow", 0);
        let checks = never_run(checks);
        self.with_witnesses(quote!(#code #allocations let #flow = #start; #checks #flow))
    }

    fn member_argument(
        &mut self,
        Argument { at, form }: &Argument,
        terms: &[Ident],
    ) -> TokenStream {
        let machine = machine();
        let converted = |how, value: TokenStream| of_mode(*at, how, quote!(#value, #machine));
        match form {
            Form::Variable(name) => quote!(#name),
            Form::Term(index) => {
                let term = &terms[*index];
                placed(*at, quote!(#term))
            }
            Form::Place(place) => {
                placed(*at, converted(quote!(place), quote_spanned!(at.start()=> &#place)))
            }
            Form::Field(field) => {
                let read = quote!({ use __k::member::Unmoved as _; #field.copied_or_borrowed() });
                placed(*at, converted(quote!(value), placed(*at, read)))
            }
            Form::Constant(value) => placed(*at, converted(quote!(constant), value.clone())),
            Form::Value(value) => converted(quote!(value), value.clone()),
            Form::Text(text) => {
                let cache = self.symbol_cache();
                converted(quote!(text), quote!(#text, &#cache))
            }
            Form::Tuple(parts) => {
                let parts = self.member_arguments(parts, terms);
                converted(quote!(value), quote!((#(#parts,)*)))
            }
            Form::List(items) => {
                let items = self.member_arguments(items, terms);
                converted(quote!(list), quote!([#(#items),*]))
            }
            Form::Constructor { path, names, fields } => {
                let values = self.member_arguments(fields, terms);
                constructed(path, names, &values, *at)
            }
        }
    }

    fn member_arguments(&mut self, arguments: &[Argument], terms: &[Ident]) -> Vec<TokenStream> {
        arguments.iter().map(|argument| self.member_argument(argument, terms)).collect_vec()
    }
}

fn constructed(path: &Path, names: &[Ident], values: &[TokenStream], at: Extent) -> TokenStream {
    let machine = machine();
    let mode = mode();
    let of = hidden("constructed", 0);
    let fields = numbered("field", values.len());
    let variant = engine::key(&path.last);
    let is_named = !names.is_empty();
    let keys = (0..values.len()).map(|index| names.get(index).map_or(index as u64, engine::key));
    let passed = fields.iter().map(|field| quote!(#mode.in_constructor(#field)));
    let path = &path.tokens;
    let constructor = match is_named {
        true => quote_spanned!(at.last=> #path { #(#names: #passed),* }),
        false => quote_spanned!(at.last=> #path(#(#passed),*)),
    };
    at.placed(quote! {
        match (__k::witness(), #(#values),*) {
            (#of, #(#fields),*) => #mode.construct::<#variant, _>(
                #of,
                &[#(#mode.field::<#variant, #keys, #is_named, _, _>(#of, &#fields)),*],
                || #constructor,
                #machine,
            )
        }
    })
}
