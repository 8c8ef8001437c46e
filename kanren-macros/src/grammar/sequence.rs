//! The goals for a rule's alternatives, with the places between their items.

use super::{variables, with_comma};
use crate::collecting::CollectVec;
use crate::crate_path;
use crate::syntax::grammar::{Item, Kind, Rule, Sequence};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};

/// The variables for the places before and after some items.
pub struct Stretch {
    pub from: Ident,
    pub to: Ident,
}

pub struct Lowering<'r> {
    rule: &'r Rule,
    kanren: TokenStream,
    /// The user's names that are in scope.
    known: Vec<Ident>,
    variables: usize,
}

/// Where a method takes a `value`, it is the variable for that, if it is wanted.
impl<'r> Lowering<'r> {
    pub fn new(rule: &'r Rule, parameters: Vec<Ident>) -> Self {
        Lowering { rule, kanren: crate_path::kanren(), known: parameters, variables: 0 }
    }

    pub fn variable(&mut self) -> Ident {
        self.variables += 1;
        format_ident!("__part{}", self.variables)
    }

    pub fn choice(
        &mut self,
        alternatives: &[Sequence],
        stretch: &Stretch,
        value: Option<&Ident>,
    ) -> TokenStream {
        let mut clauses =
            alternatives.iter().map(|it| self.sequence(it, stretch, value)).collect_vec();
        let kanren = &self.kanren;
        match clauses.len() {
            1 => clauses.remove(0),
            _ => quote!(#kanren::conde!(#(#clauses),*)),
        }
    }

    fn sequence(
        &mut self,
        sequence: &Sequence,
        stretch: &Stretch,
        value: Option<&Ident>,
    ) -> TokenStream {
        self.declaring(&sequence.items, |lowering| {
            let implicit = value.filter(|_| sequence.value.is_none());
            let (mut new, items) = lowering.items(&sequence.items, stretch, implicit);
            let Some((value, term)) = value.zip(sequence.value.as_ref()) else {
                return (new, items);
            };
            if variables::is_pattern(term) {
                return (new, quote!(#value == #term; #items));
            }
            // A value is computed from what has been read, and taken apart before anything is written.
            let mode = lowering.variable();
            let kanren = &lowering.kanren;
            let steps = quote!(#kanren::__private::steps);
            let from = &stretch.from;
            let reads = quote!(#mode == #steps::mode::READ);
            let writes = quote!(#mode != #steps::mode::READ);
            let goals = quote! {
                #steps::mode_at(#from, #mode);
                #kanren::conde!(#reads, { #writes; #value == #term });
                #items;
                #kanren::conde!({ #reads; #value == #term }, #writes)
            };
            new.push(mode);
            (new, goals)
        })
    }

    /// The goals that `build` gives, with its new variables and those of `items`.
    fn declaring(
        &mut self,
        items: &[Item],
        build: impl FnOnce(&mut Self) -> (Vec<Ident>, TokenStream),
    ) -> TokenStream {
        let outer = self.known.len();
        variables::declare(items, &mut self.known);
        let (mut new, goals) = build(self);
        new.extend(self.known.drain(outer..));
        self.fresh(&new, &goals)
    }

    fn fresh(&self, variables: &[Ident], goals: &TokenStream) -> TokenStream {
        let kanren = &self.kanren;
        match variables {
            [] => quote!({ #goals }),
            _ => quote!(#kanren::fresh!(|#(#variables),*| { #goals })),
        }
    }

    /// The places between `items`, and their goals. Only a single item is given a `value`.
    fn items(
        &mut self,
        items: &[Item],
        stretch: &Stretch,
        value: Option<&Ident>,
    ) -> (Vec<Ident>, TokenStream) {
        let is_goal = |item: &&Item| matches!(item.kind, Kind::Goal(_));
        let count = items.len() - items.iter().filter(is_goal).count();
        let (places, stretches) = self.divide(stretch, count);
        let mut stretches = stretches.iter();
        let mut goals = Vec::new();
        for item in items {
            let own = if is_goal(&item) { None } else { stretches.next() };
            goals
                .extend(value.zip(item.name.as_ref()).map(|(value, name)| quote!(#value == #name)));
            goals.push(match (&item.kind, own) {
                (Kind::Goal(goal), _) => goal.to_token_stream(),
                (_, own) => self.item(item, own.unwrap_or(stretch), item.name.as_ref().or(value)),
            });
        }
        goals.extend((count == 0).then(|| nothing(stretch)));
        (places, quote!(#(#goals);*))
    }

    /// New places, and the `count` stretches into which they divide one.
    fn divide(&mut self, stretch: &Stretch, count: usize) -> (Vec<Ident>, Vec<Stretch>) {
        let places: Vec<Ident> = (1..count).map(|_| self.variable()).collect_vec();
        let starts = [&stretch.from].into_iter().chain(&places).cloned();
        let ends = places.iter().chain([&stretch.to]).cloned();
        let stretches = starts.zip(ends).map(|(from, to)| Stretch { from, to }).collect_vec();
        (places, stretches)
    }

    fn item(&mut self, item: &Item, stretch: &Stretch, value: Option<&Ident>) -> TokenStream {
        let kanren = self.kanren.clone();
        let Stretch { from, to } = stretch;
        let result = value.map_or_else(|| quote!(_), ToTokens::to_token_stream);
        let unit = value.map(|value| quote!(#value == ();));
        match &item.kind {
            Kind::Text(text) => {
                let expected = self.expected(format!("{:?}", text.value()));
                quote!({ #unit #kanren::__private::steps::characters(#from, #to, #text, #expected) })
            }
            Kind::Range(least, greatest) => {
                let expected = self.expected(format!("{least}..={greatest}"));
                quote!(#kanren::__private::steps::token_between(#from, #to, #result, #least, #greatest, #expected))
            }
            Kind::Position => quote!(#kanren::__private::steps::position(#from, #to, #result)),
            Kind::Tokens(terms) => self.tokens(terms, stretch, value),
            Kind::Call { path, arguments } => {
                let arguments = with_comma(arguments);
                let result = value.map_or_else(|| quote!(_), |value| placed(value, item.at));
                let [from, to] = [from, to].map(|place| placed(place, item.at));
                quote_spanned!(item.at=> #path(#arguments #from, #to, #result))
            }
            Kind::Goal(goal) => {
                let nothing = nothing(stretch);
                quote!({ #goal; #nothing })
            }
            Kind::Choice(alternatives) => self.choice(alternatives, stretch, value),
            Kind::Optional(inner) => {
                let nothing = nothing(stretch);
                let Some(value) = value else {
                    let present = self.item(inner, stretch, None);
                    return quote!(#kanren::conde!(#nothing, #present));
                };
                let some = self.variable();
                let present = self.item(inner, stretch, Some(&some));
                let option = quote!(#kanren::__private::Option);
                let present = self.fresh(
                    std::slice::from_ref(&some),
                    &quote!(#value == #option::Some(#some); #present),
                );
                quote!(#kanren::conde!({ #value == #option::None; #nothing }, #present))
            }
            Kind::Repeated { item, needs_one } => self.repeated(item, *needs_one, stretch, value),
        }
    }

    fn tokens(
        &mut self,
        terms: &[TokenStream],
        stretch: &Stretch,
        value: Option<&Ident>,
    ) -> TokenStream {
        let (places, stretches) = self.divide(stretch, terms.len());
        let kanren = &self.kanren;
        let goals = terms.iter().zip(&stretches).map(|(term, Stretch { from, to })| {
            let expected = self.expected(self.described(term));
            let step = |token: &dyn ToTokens| quote!(#kanren::__private::steps::token(#from, #to, #token, #expected));
            let Some(value) = value else { return step(term) };
            let step = step(value);
            quote!(#value == #term; #step)
        });
        let goals = goals.chain(terms.is_empty().then(|| nothing(stretch))).collect_vec();
        self.fresh(&places, &quote!(#(#goals);*))
    }

    fn repeated(
        &mut self,
        item: &Item,
        needs_one: bool,
        stretch: &Stretch,
        value: Option<&Ident>,
    ) -> TokenStream {
        let own = Stretch { from: self.variable(), to: self.variable() };
        let each = self.variable();
        let once = |lowering: &mut Self, stretch: &Stretch, value: Option<&Ident>| {
            let items = std::slice::from_ref(item);
            lowering.declaring(items, |lowering| (Vec::new(), lowering.item(item, stretch, value)))
        };
        let mut body = once(self, &own, value.and(Some(&each)));
        let mut start = stretch.from.clone();
        let mut first = None;
        match value {
            Some(value) => first = needs_one.then(|| quote!(#value == [_, ..];)),
            None => body = quote!({ #each == (); #body }),
        }
        let mut new = Vec::new();
        if needs_one && value.is_none() {
            start = self.variable();
            new.push(start.clone());
            let goal = once(self, &Stretch { from: stretch.from.clone(), to: start.clone() }, None);
            first = Some(quote!(#goal;));
        }
        let kanren = &self.kanren;
        let Stretch { from, to } = own;
        let end = &stretch.to;
        let is_wanted = value.is_some();
        let values = value.map_or_else(|| quote!(_), ToTokens::to_token_stream);
        let goals = quote! {
            #first #kanren::__private::repeated(|#from, #to, #each| #body, #is_wanted, #start, #end, #values)
        };
        self.fresh(&new, &goals)
    }

    /// A token as it is written, unless it is a variable that any token would do for.
    fn described(&self, term: &TokenStream) -> String {
        let text = term.to_string().replace(" :: ", "::");
        let is_specific = text.contains(|it: char| it.is_uppercase() || "'\"([".contains(it))
            || text.starts_with(|it: char| it.is_ascii_digit())
            || ["true", "false"].contains(&text.as_str())
            || self.rule.header.parameters.iter().any(|it| it.binder.name == text);
        if is_specific { text } else { "any token".to_owned() }
    }

    /// What an error calls a terminal that is `written` so.
    fn expected(&self, written: String) -> Literal {
        Literal::string(&self.rule.expected.as_ref().map_or(written, syn::LitStr::value))
    }
}

fn nothing(Stretch { from, to }: &Stretch) -> TokenStream {
    quote!(#from == #to)
}

/// A variable of ours, where the compiler is to report a mismatch of its type.
fn placed(variable: &Ident, at: Span) -> TokenStream {
    let mut variable = variable.clone();
    if variable.to_string().starts_with("__part") {
        variable.set_span(variable.span().located_at(at));
    }
    variable.to_token_stream()
}
