//! Builds the goal of a call, from arguments that are terms, plain values and closures.

use super::checks::{borrow, never_run};
use super::places::{Places, register, registers};
use super::{Emitter, hidden, label, machine, number};
use crate::core_goal::{Call, Goal, Origin};
use crate::extent::Extent;
use crate::program::Host;
use crate::term::{Role, Rust, Term, TermKind, Var};
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use std::mem::take;

/// A Rust value as an argument or as a term. `heap` is the expression for the heap.
pub fn converted(rust: &Rust, at: Extent, heap: &TokenStream) -> TokenStream {
    let tokens = &rust.tokens;
    let borrowed = borrow(rust, at);
    match rust.role {
        Role::Verbatim | Role::ReadArgument => tokens.clone(),
        Role::Argument => {
            let passed = at.call(quote!((&__k::Argument(#borrowed)).pass), heap.clone());
            quote!({ use __k::{AsClone as _, AsParameter as _}; #passed })
        }
        _ => at.call(quote!(__k::ToTerm::to_term), quote!(#borrowed, #heap)),
    }
}

/// `argument`, which rustc checks after `learner` has been given the parameter's type.
fn knowing_parameter(at: Extent, learner: &Ident, argument: &TokenStream) -> TokenStream {
    let parameter = at.call(quote!(#learner.parameter), quote!());
    at.placed(quote!(if false { #parameter } else { #argument }))
}

impl Emitter<'_> {
    /// The code that calls the relation's function, and the local that then holds its goal.
    pub(super) fn build_call(&mut self, call: &Call, places: &mut Places) -> (TokenStream, Ident) {
        let mut code = TokenStream::new();
        let mut arguments = Vec::new();
        let mut checks = TokenStream::new();
        for argument in &call.arguments {
            arguments.push(match &argument.kind {
                TermKind::Rust(rust)
                    if rust.role == Role::Verbatim && rust.projected.is_empty() =>
                {
                    // It stays in the call, where a closure of Rust's learns its parameters' types.
                    let (allocations, value) =
                        self.with_variables(rust, places, &|value| value.tokens.clone());
                    code.extend(allocations);
                    value
                }
                TermKind::Rust(rust) if rust.role == Role::TextArgument => {
                    self.text_argument(argument.at, &rust.tokens, &mut code)
                }
                TermKind::Rust(rust)
                    if matches!(
                        rust.role,
                        Role::Verbatim | Role::Argument | Role::ReadArgument
                    ) =>
                {
                    let machine = machine();
                    let (allocations, value) = self.with_variables(rust, places, &|value| {
                        converted(value, argument.at, &quote!(#machine.heap()))
                    });
                    code.extend(allocations);
                    match rust.role {
                        Role::Verbatim => self.plain_argument(argument.at, &value, &mut code),
                        _ => self.adapted_argument(argument.at, &value, &mut code),
                    }
                }
                TermKind::Lambda { index, captured } => {
                    let lambda = self.lambda(*index, captured, places, &mut code);
                    self.plain_argument(argument.at, &lambda, &mut code)
                }
                _ => self.term_argument(argument, places, &mut code, &mut checks),
            });
        }
        let built = Ident::new("__goal", Extent::from(call.at.first).end());
        let relation = &call.relation.tokens;
        let goal = match call.callee.map(|callee| self.variables[callee.0].origin) {
            Some(Origin::Plain(plain)) if plain.is_relation => {
                let terms = quote_spanned!(call.at.last=> (#(#arguments,)*));
                let applied = call.at.call(quote!(#relation.apply), terms);
                quote!({ use __k::Relation as _; #applied })
            }
            _ => quote_spanned!(call.at.last=> #relation(#(#arguments),*)),
        };
        let checks = never_run(checks);
        (self.with_witnesses(quote!(#code let #built = #goal; #checks)), built)
    }

    fn plain_argument(
        &mut self,
        at: Extent,
        value: &TokenStream,
        code: &mut TokenStream,
    ) -> TokenStream {
        let (binding, argument) = at.blamed(&self.local("argument").to_string(), value);
        code.extend(binding);
        argument
    }

    /// An argument that takes its form from its parameter, as the runtime's `Passed` explains.
    fn adapted_argument(
        &mut self,
        at: Extent,
        passed: &TokenStream,
        code: &mut TokenStream,
    ) -> TokenStream {
        let name = Ident::new(&self.local("argument").to_string(), at.start());
        code.extend(quote!(let #name = #passed;));
        let argument = at.call(quote!(#name.argument), quote!(0));
        knowing_parameter(at, &name, &quote!(use __k::Unchanged as _; #argument))
    }

    fn text_argument(
        &mut self,
        at: Extent,
        text: &TokenStream,
        code: &mut TokenStream,
    ) -> TokenStream {
        let machine = machine();
        let cache = self.symbol_cache();
        let name = Ident::new(&self.local("argument").to_string(), at.start());
        code.extend(quote!(let #name = __k::for_text();));
        let of = self.local("type");
        let (binding, blamed) = at.blamed("__blamed", &of);
        let term =
            at.call(quote!(__k::ToTerm::literal), quote!(#text, #blamed, #machine.heap(), &#cache));
        let argument = at.call(quote!(#name.text), quote!(#text, |#of| { #binding #term }));
        knowing_parameter(at, &name, &quote!(use __k::TextAsTerm as _; #argument))
    }

    /// A term is checked after the call has given it the type that it expects.
    pub(super) fn term_argument(
        &mut self,
        argument: &Term,
        places: &mut Places,
        code: &mut TokenStream,
        checks: &mut TokenStream,
    ) -> TokenStream {
        code.extend(self.evaluate(argument, places));
        let (declare, expected) = self.inner_type(argument.at);
        code.extend(declare);
        checks.extend(self.check(argument, &expected));
        let machine = machine();
        let pattern = self.pattern(argument);
        let of = &expected.witness;
        let word = self.build(pattern, places, code);
        argument.at.call(quote!(__k::typed), quote!(#of, #word, #machine))
    }

    fn lambda(
        &mut self,
        index: usize,
        captured: &[Var],
        places: &mut Places,
        code: &mut TokenStream,
    ) -> TokenStream {
        let lambda = &self.lambdas[index];
        let machine = machine();
        code.extend(places.allocate(captured));
        let mut inputs = Vec::new();
        for &var in captured {
            let variable = &self.variables[var.0];
            let word = places.word(var);
            let name = &variable.name;
            inputs.push(match variable.is_plain() {
                true => quote!(__k::Clone::clone(&#name)),
                false => quote!(__k::typed(#name, #word, #machine)),
            });
        }
        // The parameters' types reach the closure as one more input.
        let types = self.local("parameters");
        let given = hidden("inputs", 0);
        let mut witnesses = Vec::new();
        for _ in &lambda.parameters {
            witnesses.push(self.local("parameter"));
        }
        let mut head = self.take_inputs(captured, &quote!(#given.0));
        head.extend(self.declaring(&mut |this| this.declare(&lambda.parameters)));
        let names = self.names(&lambda.parameters);
        head.extend(quote!(let (#(#witnesses,)*) = #given.1; #(__k::like(#witnesses, #names);)*));
        let body = self.entry_point(&lambda.body, captured, &lambda.parameters);
        let capture = (self.host != Host::Query).then(|| quote!(move));
        let children = hidden("children", 0);
        quote!({
            #(let #witnesses = __k::witness();)*
            let #types = __k::witness();
            if false { *__k::place(#types) = (#(__k::plain(#witnesses),)*); }
            __k::lambda(#types, ((#(#inputs,)*), (#(#witnesses,)*)), #capture |#machine, #children, #given| { #head #body })
        })
    }

    /// Brings the variables that a closure was given, as the tuple `given`, into its scope.
    pub(super) fn take_inputs(&self, inputs: &[Var], given: &TokenStream) -> TokenStream {
        let machine = machine();
        let mut code = TokenStream::new();
        for (index, &var) in inputs.iter().enumerate() {
            let variable = &self.variables[var.0];
            let index = number(index);
            let word = register(var);
            let name = &variable.name;
            code.extend(match variable.is_plain() {
                true => quote!(let #name = __k::Clone::clone(&#given.#index); let _ = &#name;),
                false => {
                    quote!(let #name = #given.#index; let mut #word = #machine.word_of(#name);)
                }
            });
        }
        code
    }

    /// The body of a function that the machine enters. `parameters` come in its task.
    pub(super) fn entry_point(
        &mut self,
        goal: &Goal,
        inputs: &[Var],
        parameters: &[Var],
    ) -> TokenStream {
        let outer = (take(&mut self.labels), take(&mut self.witnesses), take(&mut self.preloaded));
        let machine = machine();
        let label = label();
        let code = self.declaring(&mut |this| {
            // The machine passes arguments just as `save` lays them out.
            let places = this.save(&Places::at_entry(inputs, parameters), &|_| true).places;
            this.preloaded = places.registers();
            let words = registers(&this.preloaded);
            let code = this.goal(goal, places);
            if words.is_empty() {
                code
            } else {
                quote!(let [#(mut #words),*] = #machine.words(); #code)
            }
        });
        (self.labels, self.witnesses, self.preloaded) = outer;
        quote!(let #label = #machine.label(); #code)
    }
}
