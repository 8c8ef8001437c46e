//! Reads the arguments of `db.name(…)` in a way that suits both a method and a table.
//!
//! Whatever is valid Rust keeps that meaning for a method. The rest is read as terms.

use super::Resolver;
use crate::collecting::CollectVec;
use crate::core_goal::Goal;
use crate::extent::Extent;
use crate::member::{Argument, Form, MemberCall};
use crate::operators::Aggregate;
use crate::syntax::Cursor;
use crate::syntax::member::{
    WrittenCall, constructor, is_field, is_mark, is_place, items, late_term, leading_path,
    member_call,
};
use crate::term::{Role, Rust, Term, TermKind};
use crate::{fragment, name};
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use syn::Lit;

impl Resolver<'_> {
    /// The goal `rust`, if it may be a call of a table.
    pub(super) fn member_goal(&mut self, rust: &Rust, at: Extent) -> Option<Goal> {
        let written = self.written_call(rust)?;
        let (goal, flattened) = self.flattening(|this| this.member_call(rust, written, None, at));
        Some(flattened.before(goal))
    }

    /// Replaces `term` by a variable, if it may be a table as a function of something unknown. With
    /// only Rust values it stays a Rust value, which costs less and which `run!` reads at once.
    pub(super) fn name_member_value(&mut self, term: &mut Term) -> bool {
        let TermKind::Rust(rust) = &term.kind else { return false };
        let Some(written) = self.table_function(rust) else { return false };
        let rust = rust.clone();
        *term = self.stand_in(term);
        let step = self.member_call(&rust, written, Some(term.clone()), term.at);
        self.flattened.steps.push(step);
        true
    }

    pub(super) fn table_function(&self, rust: &Rust) -> Option<WrittenCall> {
        let written = self.written_call(rust)?;
        written.arguments.iter().any(|argument| self.has_unknown(argument, true)).then_some(written)
    }

    fn written_call(&self, rust: &Rust) -> Option<WrittenCall> {
        let is_term = |argument: &TokenStream| self.has_truth_or_conversion(argument);
        let written = member_call(&rust.tokens, &is_term).filter(|_| rust.role == Role::Value)?;
        let root = fragment::opened(written.receiver.clone()).into_iter().next();
        let is_on_variable =
            matches!(&root, Some(TokenTree::Ident(root)) if self.is_logic_variable(root));
        (!is_on_variable).then_some(written)
    }

    fn member_call(
        &mut self,
        rust: &Rust,
        WrittenCall { receiver, member, arguments }: WrittenCall,
        result: Option<Term>,
        at: Extent,
    ) -> Goal {
        let mut whole = rust.clone();
        self.find_mentions(&mut whole);
        let mut receiver = Rust::new(receiver, Role::Value);
        self.find_mentions(&mut receiver);
        let mut terms = Vec::new();
        let arguments = self.member_arguments(&arguments, &mut terms);
        let is_function = result.is_some();
        terms.extend(result);
        Goal::Member(Box::new(MemberCall {
            at,
            whole,
            receiver,
            member,
            arguments,
            terms,
            is_function,
        }))
    }

    fn member_arguments(&mut self, items: &[TokenStream], terms: &mut Vec<Term>) -> Vec<Argument> {
        let read =
            |item: &TokenStream| Argument { at: Extent::of(item), form: self.form(item, terms) };
        items.iter().map(read).collect_vec()
    }

    fn form(&mut self, written: &TokenStream, terms: &mut Vec<Term>) -> Form {
        let tokens: Vec<TokenTree> = fragment::opened(written.clone()).into_iter().collect_vec();
        let code: TokenStream = tokens.iter().cloned().collect();
        if self.is_only_a_term(&tokens, &code) || self.has_truth_or_conversion(written) {
            let term = late_term(written, &mut self.tables, self.diagnostics);
            terms.push(self.term(term));
            return Form::Term(terms.len() - 1);
        }
        let rust = fragment::regrouped(written.clone());
        let structured = match &tokens[..] {
            [TokenTree::Ident(name)] if self.is_unknown(name) => Some(Form::Variable(name.clone())),
            [TokenTree::Ident(name)] if name::is_among(name, &["None", "true", "false"]) => {
                return Form::Constant(rust);
            }
            [TokenTree::Literal(literal)] => match Lit::new(literal.clone()) {
                Lit::Str(_) => return Form::Text(rust),
                Lit::Int(_) | Lit::Float(_) | Lit::Char(_) => return Form::Constant(rust),
                _ => None,
            },
            [sign, TokenTree::Literal(_)] if is_mark(sign, "-") => return Form::Constant(rust),
            [TokenTree::Group(group)] => self.grouped(group, terms),
            _ => self.constructed(&code, terms),
        };
        // A projected value is the call's own, and a constant is made anew.
        let is_owned = |name: &Ident| name::is_capitalised(name) || self.is_logic_variable(name);
        let place: TokenStream =
            tokens.iter().skip_while(|token| is_mark(token, "*")).cloned().collect();
        match structured {
            Some(form) => form,
            None if !is_place(&place) || name::occurs(leading_path(&place), &is_owned) => {
                Form::Value(rust)
            }
            None if is_field(&tokens) => Form::Field(code),
            None => Form::Place(rust),
        }
    }

    fn grouped(&mut self, group: &Group, terms: &mut Vec<Term>) -> Option<Form> {
        let items = items(group)?;
        let has_comma = group.stream().into_iter().last().is_some_and(|last| is_mark(&last, ","));
        match (group.delimiter(), &items[..]) {
            (Delimiter::Bracket, _) => Some(Form::List(self.member_arguments(&items, terms))),
            (Delimiter::Parenthesis, [only]) if !has_comma => Some(self.form(only, terms)),
            (Delimiter::Parenthesis, [_, ..]) => {
                Some(Form::Tuple(self.member_arguments(&items, terms)))
            }
            (Delimiter::Brace, [only]) if is_place(only) => Some(self.form(only, terms)),
            (Delimiter::Brace, _) => {
                let braced = Rust::new(TokenTree::Group(group.clone()).into(), Role::Braced);
                Some(Form::Value(braced.without_braces()))
            }
            _ => None,
        }
    }

    fn constructed(&mut self, code: &TokenStream, terms: &mut Vec<Term>) -> Option<Form> {
        let (path, group) = constructor(code)?;
        let mut values = items(&group).filter(|values| !values.is_empty())?;
        let mut names = Vec::new();
        for value in values.iter_mut().filter(|_| group.delimiter() == Delimiter::Brace) {
            let input = &mut Cursor::of(value);
            names.push(input.eat_ident()?);
            if input.eat(":").is_some() {
                *value = input.take_rest().0;
            }
        }
        Some(Form::Constructor { path, names, fields: self.member_arguments(&values, terms) })
    }

    /// Whether `code` has no meaning in Rust, as far as its outermost form goes.
    fn is_only_a_term(&self, tokens: &[TokenTree], code: &TokenStream) -> bool {
        let last_item = |group| Some(Cursor::of(&items(group)?.pop()?));
        match tokens {
            [TokenTree::Ident(name)] => name == "_",
            [TokenTree::Group(list)] => {
                // `[..n]` is an array of ranges.
                let is_range = Cursor::inside(list).has("..") && !self.has_unknown(code, false);
                list.delimiter() == Delimiter::Bracket
                    && !is_range
                    && last_item(list).is_some_and(|item| item.has(".."))
            }
            [TokenTree::Ident(name), bang, TokenTree::Group(body)] if is_mark(bang, "!") => {
                (name == "sexp" && self.inserts_unknown(body)) || starts_with_aggregate(tokens)
            }
            _ if tokens.iter().any(|token| is_mark(token, "+-*/%")) => {
                self.has_unknown_operand(tokens)
            }
            [.., TokenTree::Group(fields)] => {
                fields.delimiter() == Delimiter::Brace
                    && last_item(fields).is_some_and(|item| item.has("..") && item.len() == 2)
            }
            _ => false,
        }
    }

    pub(super) fn is_unknown(&self, name: &Ident) -> bool {
        self.is_logic_variable(name)
            && self.lookup(name).is_some_and(|var| !self.projected.contains(&var))
    }

    /// Whether an operator applies to an unknown itself, and not to what Rust code makes of one.
    fn has_unknown_operand(&self, tokens: &[TokenTree]) -> bool {
        tokens.split(|token| is_mark(token, "+-*/%")).any(|operand| match operand {
            [TokenTree::Ident(name)] => name == "_" || self.is_unknown(name),
            [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => {
                let inside = fragment::opened(group.stream()).into_iter().collect_vec();
                self.has_unknown_operand(&inside)
            }
            _ => starts_with_aggregate(operand),
        })
    }

    /// Whether a `sexp!` has an unknown after a comma. Any other name in it is a symbol.
    fn inserts_unknown(&self, datum: &Group) -> bool {
        let tokens: Vec<TokenTree> = datum.stream().into_iter().collect_vec();
        (0..tokens.len()).any(|index| match &tokens[index..] {
            [comma, inserted, ..] if is_mark(comma, ",") => {
                self.has_unknown(&inserted.clone().into(), true)
                    || starts_with_aggregate(&tokens[index + 1..])
            }
            [TokenTree::Group(list), ..] => self.inserts_unknown(list),
            _ => false,
        })
    }

    /// Whether `code` has an aggregate, names a logic variable other than as a field, or has a `_`
    /// as an item. In a block or a macro that is a pattern of Rust's, and `may_be_term` is false.
    pub(super) fn has_unknown(&self, code: &TokenStream, may_be_term: bool) -> bool {
        let tokens: Vec<TokenTree> = code.clone().into_iter().collect_vec();
        let follows = |index: usize, back: usize, marks| {
            index.checked_sub(back).is_some_and(|before| is_mark(&tokens[before], marks))
        };
        tokens.iter().enumerate().any(|(index, token)| match token {
            TokenTree::Ident(name) if name == "_" => {
                may_be_term
                    && (index == 0 || follows(index, 1, ",:."))
                    && tokens.get(index + 1).is_none_or(|next| is_mark(next, ","))
            }
            TokenTree::Ident(name) => {
                let is_field = follows(index, 1, ".") && !follows(index, 2, ".")
                    || tokens.get(index + 1).is_some_and(|next| is_mark(next, ":"));
                (!is_field && self.is_unknown(name)) || starts_with_aggregate(&tokens[index..])
            }
            TokenTree::Group(group) => {
                let is_term = match &tokens[..index] {
                    [.., TokenTree::Ident(name), bang] if is_mark(bang, "!") && name == "sexp" => {
                        return self.inserts_unknown(group);
                    }
                    [.., bang] if is_mark(bang, "!") => false,
                    [.., TokenTree::Ident(name)] if name::is_capitalised(name) => true,
                    _ => group.delimiter() != Delimiter::Brace,
                };
                self.has_unknown(&group.stream(), may_be_term && is_term)
            }
            _ => false,
        })
    }
}

fn starts_with_aggregate(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [TokenTree::Ident(name), bang, TokenTree::Group(body), ..]
        if is_mark(bang, "!") && Aggregate::named(name).is_some() && Cursor::inside(body).has("|"))
}
