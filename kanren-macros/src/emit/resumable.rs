//! Goals that may have to start again later, and so begin at a label of their own.

use super::places::Places;
use super::{Emitter, label, machine, number, shape};
use crate::core_goal::{Gather, Goal, Origin, Site};
use crate::extent::Extent;
use crate::operators::Aggregate;
use crate::program::Host;
use crate::term::Var;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// How a task comes back to a label: the label and the array of its words.
struct Return {
    label: TokenStream,
    words: TokenStream,
}

/// What a goal does at its start.
#[derive(Default)]
struct Start {
    /// When it is reached, and not when it comes back.
    first_time: TokenStream,
    each_time: TokenStream,
}

/// The name of the runtime's function.
fn gather_function(gather: Gather, at: Span) -> Ident {
    let name = match gather {
        Gather::Not => "not",
        Gather::Aggregate(Aggregate::OperandSum) => "operand_sum",
        Gather::Aggregate(aggregate) => aggregate.name(),
    };
    Ident::new(name, at)
}

impl Emitter<'_> {
    /// `start` and then `body`, with a label at which the variables of `goal` are restored.
    fn resumable(
        &mut self,
        (goal, existing): (&Goal, &[Var]),
        mut places: Places,
        start: &dyn Fn(&mut Self, Return, &mut Places) -> Start,
        body: &dyn Fn(&mut Self, Places) -> TokenStream,
    ) -> TokenStream {
        let allocations = places.allocate(existing);
        let used = goal.variables();
        let here = number(self.new_label());
        let label = label();
        let mut saved = self.save(&places, &|var| used.contains(var));
        let Start { first_time, each_time } =
            start(self, Return { label: quote!(#here), words: saved.words }, &mut saved.places);
        let load = saved.load;
        let spill = saved.spill;
        let body = body(self, saved.places);
        quote!({
            if #label <= #here {
                if #label == #here { #load } else { #allocations #spill #first_time }
                #each_time
            }
            #body
        })
    }

    /// The words of all the terms from outside that `goal` has to do with, unless Rust code can
    /// bring others: a macro's surroundings may hold terms, and so may a closure.
    fn reach(&self, goal: &Goal, places: &Places) -> TokenStream {
        let mut is_known = self.host != Host::Macro;
        let mut words = Vec::new();
        for &var in goal.variables().as_slice() {
            match self.variables[var.0].origin {
                Origin::Plain(plain) => is_known &= plain.is_reference,
                Origin::Argument => {}
                _ if places.has(var) => words.push(places.word(var)),
                _ => {}
            }
        }
        if is_known { quote!(__k::Some(&[#(#words),*])) } else { quote!(__k::None) }
    }

    /// The array of the words and shapes of `vars`.
    pub(super) fn typed_words(&self, vars: &[Var], places: &Places) -> TokenStream {
        let words = places.words(vars);
        let shapes = vars.iter().map(|var| shape(&self.variables[var.0].name));
        quote!([#((#words, #shapes)),*])
    }

    /// `goal`, after any constraints that have woken.
    pub(super) fn settled(&mut self, goal: &Goal, places: Places) -> TokenStream {
        let machine = machine();
        let start = |_: &mut Self, Return { label, words }, _: &mut Places| Start {
            first_time: quote!(if #machine.is_unsettled() { return #machine.pause(#label, #words); }),
            ..Start::default()
        };
        self.resumable((goal, &[]), places, &start, &|this, places| this.control(goal, places))
    }

    /// `goal`, which must keep its place when the query reorders its goals.
    pub(super) fn keeping_order(&mut self, goal: &Goal, places: Places) -> TokenStream {
        let machine = machine();
        let start = |_: &mut Self, Return { label, words }, _: &mut Places| Start {
            first_time: quote!(if #machine.is_reordering() { return __k::keep_order(#machine, #label, #words); }),
            ..Start::default()
        };
        self.resumable((goal, &[]), places, &start, &|this, places| this.ordered(goal, places))
    }

    pub(super) fn project(
        &mut self,
        whole: &Goal,
        site: &Site,
        goal: &Goal,
        places: Places,
    ) -> TokenStream {
        let start = |this: &mut Self, Return { label, words }, places: &mut Places| {
            let machine = machine();
            let terms = places.words(&site.variables);
            let site = this.site_of(site);
            let reach = this.reach(whole, places);
            let first_time = quote! {
                let __terms = [#(#terms),*];
                if !__k::ground_or_wait(#machine, #site, &__terms, #reach, #label, #words) { return __k::Succeed; }
            };
            Start { first_time, ..Start::default() }
        };
        self.resumable((whole, &site.variables), places, &start, &|this, places| {
            this.goal(goal, places)
        })
    }

    pub(super) fn inner_search(&mut self, whole: &Goal, places: Places) -> TokenStream {
        let Goal::Inner { gather, site, template, result, goal } = whole else { return quote!() };
        let start = |this: &mut Self, Return { label, words }, places: &mut Places| {
            let machine = machine();
            let named = this.typed_words(&site.variables, places);
            let reach = this.reach(whole, places);
            let of = &this.variables[template.0].name;
            let result_name = &this.variables[result.0].name;
            let result = places.word(*result);
            let at = Extent::from(site.at);
            let gather = gather_function(*gather, site.at);
            let site = this.site_of(site);
            let gathered = at.call(quote!(__k::gather::#gather), quote!(#of));
            let found = at.call(quote!(__k::plain), quote!(__result));
            let of = shape(of);
            let begin = quote!(__k::search_inside(
                #machine,
                __k::Inner { gather: __gather, shape: #of, result: #result, site: #site, named: &#named, reach: #reach },
                #label,
                #words,
            ));
            let begin = places.assign(*template, &begin);
            let each_time = quote! {
                let (__gather, __result) = #gathered;
                if false { *__k::place(#result_name) = #found; }
                #begin
            };
            let first_time = quote!(if #machine.is_reordering() { return __k::put_off_search(#machine, #label, #words); });
            Start { first_time, each_time }
        };
        self.resumable(
            (whole, whole.outer_variables(template.0).as_slice()),
            places,
            &start,
            &|this, places| this.goal(goal, places),
        )
    }
}
