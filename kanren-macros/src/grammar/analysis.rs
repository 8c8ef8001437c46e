//! Finds the rules that need a table for parsing to end, and not to take exponential time.
//!
//! A table has a row for each place at which its rule can end, so it is no gain to have more.

use crate::collecting::CollectVec;
use crate::name;
use crate::sorted_set::SortedSet;
use crate::syntax::grammar::{Item, Kind, Rule, Sequence};
use proc_macro2::TokenStream;

/// Rules, by their places in the grammar.
type Rules = SortedSet<usize>;

pub struct Analysis<'g> {
    rules: &'g [Rule],
    /// Those that may take no token.
    nullable: Rules,
    /// For each rule, those that it may call before it has taken a token.
    leading: Vec<Rules>,
    called: Vec<Rules>,
    /// Those that two alternatives may both try at one place.
    retried: Rules,
}

impl<'g> Analysis<'g> {
    pub fn of(rules: &'g [Rule]) -> Self {
        let mut analysis = Analysis {
            rules,
            nullable: Rules::default(),
            leading: Vec::new(),
            called: Vec::new(),
            retried: Rules::default(),
        };
        while let Some(rule) = (0..rules.len()).find(|&rule| {
            !analysis.nullable.contains(rule) && analysis.may_be_empty(&rules[rule].alternatives)
        }) {
            analysis.nullable.insert(rule);
        }
        let calls = |rule: &Rule, is_leading| analysis.in_choice(&rule.alternatives, is_leading);
        let leading = rules.iter().map(|rule| calls(rule, true)).collect_vec();
        let called = rules.iter().map(|rule| calls(rule, false)).collect_vec();
        analysis = Analysis { leading, called, ..analysis };
        for rule in rules {
            analysis.find_retried(&rule.alternatives);
        }
        analysis
    }

    pub fn needs_table(&self, rule: usize) -> bool {
        let Rule { header, is_tabled, .. } = &self.rules[rule];
        let is_in_cycle =
            |calls: &[Rules]| reached(&calls[rule], calls, &Rules::default()).contains(rule);
        let can_have_one =
            header.parameters.iter().all(|it| it.plain.is_none_or(|it| it.is_reference));
        *is_tabled
            || is_in_cycle(&self.leading)
            || (can_have_one && self.retried.contains(rule) && is_in_cycle(&self.called))
    }

    fn may_be_empty(&self, alternatives: &[Sequence]) -> bool {
        alternatives.iter().any(|it| it.items.iter().all(|item| self.is_nullable(item)))
    }

    fn is_nullable(&self, item: &Item) -> bool {
        match &item.kind {
            Kind::Text(text) => text.value().is_empty(),
            Kind::Tokens(tokens) => tokens.is_empty(),
            Kind::Range(..) => false,
            // Nothing is known of a rule from elsewhere.
            Kind::Call { path, .. } => self.named(path).is_none_or(|it| self.nullable.contains(it)),
            Kind::Choice(alternatives) => self.may_be_empty(alternatives),
            Kind::Repeated { item, needs_one: true } => self.is_nullable(item),
            Kind::Position | Kind::Goal(_) | Kind::Optional(_) | Kind::Repeated { .. } => true,
        }
    }

    fn named(&self, path: &TokenStream) -> Option<usize> {
        let text = path.to_string().replace(' ', "");
        let name = text.trim_start_matches("self::").split("::<").next()?.trim_start_matches("r#");
        self.rules.iter().position(|rule| name::text(&rule.header.signature.name) == name)
    }

    fn in_choice(&self, alternatives: &[Sequence], is_leading: bool) -> Rules {
        let add = |all: Rules, it: &Sequence| all.union(&self.in_items(&it.items, is_leading));
        alternatives.iter().fold(Rules::default(), add)
    }

    /// The rules that `items` call; if `is_leading`, only before they have taken a token.
    fn in_items(&self, items: &[Item], is_leading: bool) -> Rules {
        let solid = items.iter().position(|item| is_leading && !self.is_nullable(item));
        let items = &items[..solid.map_or(items.len(), |last| last + 1)];
        let calls = |item: &Item| match &item.kind {
            Kind::Call { path, arguments } => {
                let is_passed = |&rule: &usize| {
                    let own = &self.rules[rule].header.signature.name;
                    name::occurs(arguments.clone(), &|name| name == own)
                };
                (0..self.rules.len()).filter(is_passed).chain(self.named(path)).collect()
            }
            Kind::Choice(alternatives) => self.in_choice(alternatives, is_leading),
            Kind::Optional(item) | Kind::Repeated { item, .. } => {
                self.in_items(std::slice::from_ref(item), is_leading)
            }
            _ => Rules::default(),
        };
        items.iter().fold(Rules::default(), |all, item| all.union(&calls(item)))
    }

    fn find_retried(&mut self, alternatives: &[Sequence]) {
        for (index, sequence) in alternatives.iter().enumerate() {
            for earlier in &alternatives[..index] {
                self.compare(&earlier.items, &sequence.items);
            }
            for (place, item) in sequence.items.iter().enumerate() {
                self.find_retried_in(item, &sequence.items[place + 1..]);
            }
        }
    }

    fn find_retried_in(&mut self, item: &Item, later: &[Item]) {
        match &item.kind {
            Kind::Choice(alternatives) => self.find_retried(alternatives),
            // To take it and to leave it are alternatives too.
            Kind::Optional(inner) | Kind::Repeated { item: inner, .. } => {
                self.compare(std::slice::from_ref(inner), later);
                self.find_retried_in(inner, &[]);
            }
            _ => {}
        }
    }

    /// Notes the first rules that two alternatives may have in common.
    fn compare(&mut self, first: &[Item], second: &[Item]) {
        if let Some((one, other)) = first_literal(first).zip(first_literal(second))
            && !one.starts_with(&other)
            && !other.starts_with(&one)
        {
            return;
        }
        let [one, other] = [first, second].map(|items| self.in_items(items, false));
        let beyond = |direct: &Rules, stops: &Rules| reached(direct, &self.leading, stops);
        let shared =
            beyond(&one, &Rules::default()).intersection(&beyond(&other, &Rules::default()));
        let nearest = beyond(&one, &shared).union(&beyond(&other, &shared));
        self.retried = nearest.intersection(&shared).union(&self.retried);
    }
}

/// The text or the literal token that some items start with.
fn first_literal(items: &[Item]) -> Option<String> {
    match &items.iter().find(|item| !matches!(item.kind, Kind::Position))?.kind {
        Kind::Text(text) => Some(text.value()),
        Kind::Tokens(tokens) => match syn::parse2(tokens.first()?.clone()).ok()? {
            syn::Lit::Str(text) => Some(text.value()),
            syn::Lit::Char(char) => Some(char.value().into()),
            _ => None,
        },
        _ => None,
    }
}

/// `starts`, and the rules that they lead to by `calls` without going through one of `stops`.
fn reached(starts: &Rules, calls: &[Rules], stops: &Rules) -> Rules {
    let mut reached = Rules::default();
    let mut pending = starts.as_slice().to_vec();
    while let Some(rule) = pending.pop() {
        if reached.insert(rule) && !stops.contains(rule) {
            pending.extend_from_slice(calls[rule].as_slice());
        }
    }
    reached
}

/// Whether a rule may print the same value in several ways, or lead back to itself.
pub fn has_ways_to_print(rule: &Rule) -> bool {
    let is_terminal =
        |item: &Item| matches!(item.kind, Kind::Text(_) | Kind::Tokens(_) | Kind::Range(..));
    let mut items = rule.alternatives.iter().flat_map(|sequence| &sequence.items);
    !items.all(is_terminal) || (rule.header.result.is_none() && rule.alternatives.len() > 1)
}
