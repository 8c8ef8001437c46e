//! Builds the goal of a call, from arguments that are terms, plain values and closures.

use super::checks::borrow;
use super::places::{Places, register};
use super::{Emitter, hidden, label, machine, number};
use crate::core_goal::{Call, Goal, Origin};
use crate::diagnostics::Extent;
use crate::resolve::Host;
use crate::term::{Role, Rust, Term, TermKind, Var};
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};

/// A Rust value as an argument or as a term. `heap` is the expression for the heap.
pub fn converted(rust: &Rust, at: Extent, heap: &TokenStream) -> TokenStream {
    let (tokens, borrowed) = (&rust.tokens, borrow(rust, at));
    match rust.role {
        Role::Verbatim => tokens.clone(),
        Role::Reference => at.call(quote!(__k::FromReference::pass), quote!(#tokens, #heap)),
        Role::Argument => {
            let passed =
                at.call(quote!((&__k::Argument(#borrowed)).pass_as_argument), heap.clone());
            quote!({ use __k::{AsPlain as _, AsTerm as _}; #passed })
        }
        _ => at.call(quote!(__k::ToTerm::to_term), quote!(#borrowed, #heap)),
    }
}

impl Emitter<'_> {
    /// The code that calls the relation's function, and the local that then holds its goal.
    pub(super) fn build_call(&mut self, call: &Call, places: &mut Places) -> (TokenStream, Ident) {
        let (mut code, mut arguments, mut checks) =
            (TokenStream::new(), Vec::new(), TokenStream::new());
        for argument in &call.arguments {
            arguments.push(match &argument.kind {
                TermKind::Rust(rust)
                    if rust.role == Role::Verbatim && rust.projected.is_empty() =>
                {
                    // It stays in the call, where a closure of Rust's learns its parameters' types.
                    let (allocations, value) =
                        self.with_variables(rust, places, |value| value.tokens.clone());
                    code.extend(allocations);
                    value
                }
                TermKind::Rust(rust)
                    if matches!(rust.role, Role::Verbatim | Role::Argument | Role::Reference) =>
                {
                    let (machine, name) = (
                        machine(),
                        Ident::new(&self.local("argument").to_string(), argument.at.first),
                    );
                    let (allocations, value) = self.with_variables(rust, places, |value| {
                        converted(value, argument.at, &quote!(#machine.heap()))
                    });
                    code.extend(quote!(#allocations let #name = #value;));
                    quote!(#name)
                }
                TermKind::Lambda { index, captured } => {
                    let (name, lambda) = (
                        Ident::new(&self.local("argument").to_string(), argument.at.first),
                        self.lambda(*index, captured, places, &mut code),
                    );
                    code.extend(quote!(let #name = #lambda;));
                    quote!(#name)
                }
                _ => self.term_argument(argument, places, &mut code, &mut checks),
            });
        }
        let (built, relation) = (Ident::new("__goal", call.at.first), &call.relation.tokens);
        let goal = match call.callee.map(|callee| self.variables[callee.0].origin) {
            Some(Origin::Plain { is_relation: true, .. }) => {
                let terms = quote_spanned!(call.at.last=> (#(#arguments,)*));
                let applied = call.at.call(quote!(#relation.apply), terms);
                quote!({ use __k::Relation as _; #applied })
            }
            _ => quote_spanned!(call.at.last=> #relation(#(#arguments),*)),
        };
        (quote!(#code let #built = #goal; if false { #checks }), built)
    }

    /// A term is checked after the call has given it the type that it expects.
    fn term_argument(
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
        let pattern = self.pattern(argument);
        let (of, word) = (&expected.witness, self.build(pattern, places, code));
        argument.at.call(quote!(__k::typed), quote!(#of, #word))
    }

    fn lambda(
        &mut self,
        index: usize,
        captured: &[Var],
        places: &mut Places,
        code: &mut TokenStream,
    ) -> TokenStream {
        let (lambda, machine) = (&self.lambdas[index], machine());
        let input = |&var: &Var| {
            let (name, allocation) = (&self.variables[var.0].name, places.allocate(var));
            code.extend(allocation);
            let word = places.word(var);
            if self.variables[var.0].is_plain() {
                quote!(__k::Clone::clone(&#name))
            } else {
                quote!(__k::typed(#name, #word))
            }
        };
        let inputs: Vec<TokenStream> = captured.iter().map(input).collect();
        // The parameters' types reach the closure as one more input.
        let (types, given) = (self.local("parameters"), hidden("inputs", 0));
        let witnesses: Vec<Ident> =
            lambda.parameters.iter().map(|_| self.local("parameter")).collect();
        let mut head = self.take_inputs(captured, &quote!(#given.0));
        let (declarations, declared) = self.declaring(|this| {
            lambda.parameters.iter().map(|&var| this.declare(var)).collect::<TokenStream>()
        });
        let names = lambda.parameters.iter().map(|var| &self.variables[var.0].name);
        head.extend(quote!(#declarations #declared let (#(#witnesses,)*) = #given.1; #(__k::like(#witnesses, #names);)*));
        let body = self.entry_point(&lambda.body, captured, &lambda.parameters);
        let capture = (self.host == Host::Macro).then(|| quote!(move));
        let children = hidden("children", 0);
        quote!({
            #(let #witnesses = __k::witness();)*
            let #types = __k::witness();
            if false { *__k::check::place(#types) = (#(__k::check::plain(#witnesses),)*); }
            __k::lambda(#types, ((#(#inputs,)*), (#(#witnesses,)*)), #capture |#machine, #children, #given| { #head #body })
        })
    }

    /// Brings the variables that a closure was given, as the tuple `given`, into its scope.
    pub(super) fn take_inputs(&self, inputs: &[Var], given: &TokenStream) -> TokenStream {
        let take = |(index, &var): (usize, &Var)| {
            let (variable, index, word) = (&self.variables[var.0], number(index), register(var));
            let name = &variable.name;
            match variable.is_plain() {
                true => quote!(let #name = __k::Clone::clone(&#given.#index); let _ = &#name;),
                false => quote!(let #name = #given.#index; let mut #word = __k::word(#name);),
            }
        };
        inputs.iter().enumerate().map(take).collect()
    }

    /// The body of a function that the machine enters. `parameters`, whose words must have been
    /// declared, come in its task.
    pub(super) fn entry_point(
        &mut self,
        goal: &Goal,
        inputs: &[Var],
        parameters: &[Var],
    ) -> TokenStream {
        let (outer_labels, outer_witnesses) =
            (std::mem::take(&mut self.labels), std::mem::take(&mut self.witnesses));
        let (declarations, code) = self.declaring(|this| {
            let mut places = Places::default();
            inputs.iter().for_each(|&var| places.pin(var));
            parameters.iter().for_each(|&var| _ = places.assign(var, &quote!()));
            // The machine passes arguments just as `save` lays them out.
            let arguments = this.save(&places, &|_| true);
            this.conjunction(std::slice::from_ref(goal), arguments.places, arguments.load)
        });
        (self.labels, self.witnesses) = (outer_labels, outer_witnesses);
        let (machine, label) = (machine(), label());
        quote!(let #label = #machine.label(); #declarations #code)
    }
}
