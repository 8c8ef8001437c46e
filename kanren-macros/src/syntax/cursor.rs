//! A position in a flat list of token trees.

use crate::extent::Extent;
use crate::{fragment, name};
use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use std::ops::Range;

#[derive(Clone)]
pub struct Cursor {
    /// The tokens as they came, which still know their spacing.
    written: TokenStream,
    tokens: Vec<TokenTree>,
    /// Where the tokens lie of each fragment that was taken out of its group, inner ones first.
    opened: Vec<Range<usize>>,
    pub position: usize,
    /// Where to report that something is missing at the end.
    end: Span,
}

impl Cursor {
    pub fn new(stream: TokenStream, end: Span) -> Cursor {
        let mut cursor = Cursor {
            written: stream.clone(),
            tokens: Vec::new(),
            opened: Vec::new(),
            position: 0,
            end,
        };
        cursor.append(stream);
        cursor
    }

    /// Paths, literals and blocks from `macro_rules!` are taken out of their invisible groups.
    fn append(&mut self, stream: TokenStream) {
        for token in stream {
            let before = self.tokens.last();
            match fragment::of(&token).and_then(|group| fragment::without_group(group, before)) {
                Some(tokens) => {
                    let start = self.tokens.len();
                    self.append(tokens);
                    self.opened.push(start..self.tokens.len());
                }
                None => self.tokens.push(token),
            }
        }
    }

    /// If a fragment comes next, puts its tokens in its place: for where it cannot be an operand.
    pub fn open_fragment(&mut self) -> bool {
        let Some(inside) = self.group_at(0, Delimiter::None).map(Cursor::inside) else {
            return false;
        };
        let at = self.position;
        let moved = |index: usize| if index > at { index + inside.len() - 1 } else { index };
        for range in &mut self.opened {
            *range = moved(range.start)..moved(range.end);
        }
        self.tokens.splice(at..=at, inside.tokens);
        true
    }

    pub fn has_closure(&self) -> bool {
        self.has("|") || self.has_word("move")
    }

    /// Opens the fragment that comes next, if it is a closure.
    pub fn open_closure(&mut self) {
        while let Some(mut inside) = self.group_at(0, Delimiter::None).map(Cursor::inside) {
            inside.open_closure();
            if !(inside.has_closure() && self.open_fragment()) {
                break;
            }
        }
    }

    /// Moves past one whole fragment of `macro_rules!`, and returns it in a group.
    pub fn eat_fragment(&mut self) -> Option<Group> {
        let start = self.position;
        let Some(opened) = self.opened.iter().rfind(|opened| opened.start == start) else {
            return self.eat_group(Delimiter::None);
        };
        self.position = opened.end.min(self.tokens.len());
        let mut group = Group::new(Delimiter::None, self.tokens_since(start));
        group.set_span(self.extent_since(start).first);
        Some(group)
    }

    pub fn of(written: &TokenStream) -> Cursor {
        let mut cursor = Cursor::new(written.clone(), Span::call_site());
        cursor.end = cursor.tokens.last().map_or(cursor.end, TokenTree::span);
        cursor
    }

    pub fn inside(group: &Group) -> Cursor {
        Cursor::new(group.stream(), group.span_close())
    }

    /// How many tokens it has, with those that are behind it.
    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    pub fn is_empty(&self) -> bool {
        self.position >= self.tokens.len()
    }

    pub fn peek_at(&self, offset: usize) -> Option<&TokenTree> {
        self.tokens.get(self.position + offset)
    }

    pub fn peek(&self) -> Option<&TokenTree> {
        self.peek_at(0)
    }

    pub fn advance(&mut self) -> Option<TokenTree> {
        self.peek().cloned().inspect(|_| self.position += 1)
    }

    pub fn pop_last(&mut self) -> Option<TokenTree> {
        self.tokens.pop().inspect(|last| self.end = last.span())
    }

    /// The span of the next token, or of the end.
    pub fn span(&self) -> Span {
        self.span_at(self.position)
    }

    pub fn span_at(&self, position: usize) -> Span {
        self.tokens.get(position).map_or(self.end, TokenTree::span)
    }

    pub fn previous_span(&self) -> Span {
        self.position.checked_sub(1).map_or(self.end, |last| self.tokens[last].span())
    }

    pub fn follows_braces(&self) -> bool {
        matches!(self.tokens[..self.position].last(),
            Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Brace)
    }

    pub fn extent_since(&self, start: usize) -> Extent {
        let first = self.tokens.get(start).map_or(self.end, TokenTree::span);
        Extent { first, last: if start < self.position { self.previous_span() } else { first } }
    }

    pub fn tokens_since(&self, start: usize) -> TokenStream {
        self.tokens[start..self.position].iter().cloned().collect()
    }

    /// The tokens from here to the one before `end`.
    pub fn tokens_before(&self, end: usize) -> TokenStream {
        self.tokens[self.position..end].iter().cloned().collect()
    }

    /// All its tokens, as they are written.
    pub fn text(&self) -> String {
        self.written.to_string()
    }

    /// Whether the punctuation at `offset` starts with `operator`.
    pub fn has_at(&self, offset: usize, operator: &str) -> bool {
        let operator = operator.as_bytes();
        let mut index = 0;
        while index < operator.len()
            && let Some(TokenTree::Punct(punct)) = self.peek_at(offset + index)
            && punct.as_char() == char::from(operator[index])
            && (index + 1 == operator.len() || punct.spacing() == Spacing::Joint)
        {
            index += 1;
        }
        index == operator.len()
    }

    pub fn has(&self, operator: &str) -> bool {
        self.has_at(0, operator)
    }

    pub fn has_any_at(&self, offset: usize, operators: &[&str]) -> bool {
        operators.iter().any(|operator| self.has_at(offset, operator))
    }

    pub fn has_any(&self, operators: &[&str]) -> bool {
        self.has_any_at(0, operators)
    }

    pub fn eat(&mut self, operator: &str) -> Option<Extent> {
        let start = self.position;
        self.has(operator).then(|| {
            self.position += operator.len();
            self.extent_since(start)
        })
    }

    pub fn has_word(&self, word: &str) -> bool {
        matches!(self.peek(), Some(TokenTree::Ident(ident)) if ident == word)
    }

    pub fn has_any_word(&self, words: &[&str]) -> bool {
        matches!(self.peek(), Some(TokenTree::Ident(ident)) if name::is_among(ident, words))
    }

    pub fn eat_word(&mut self, word: &str) -> Option<Ident> {
        if self.has_word(word) { self.eat_ident() } else { None }
    }

    pub fn eat_ident(&mut self) -> Option<Ident> {
        let Some(TokenTree::Ident(ident)) = self.peek().cloned() else { return None };
        self.position += 1;
        Some(ident)
    }

    /// Moves past a string literal, and returns its value.
    pub fn eat_string(&mut self) -> Option<String> {
        let Some(TokenTree::Literal(literal)) = self.peek().cloned() else { return None };
        let syn::Lit::Str(text) = syn::Lit::new(literal) else { return None };
        self.position += 1;
        Some(text.value())
    }

    pub fn group_at(&self, offset: usize, delimiter: Delimiter) -> Option<&Group> {
        match self.peek_at(offset) {
            Some(TokenTree::Group(group)) if group.delimiter() == delimiter => Some(group),
            _ => None,
        }
    }

    pub fn eat_group(&mut self, delimiter: Delimiter) -> Option<Group> {
        self.group_at(0, delimiter).cloned().inspect(|_| self.position += 1)
    }

    /// The tokens before the first of `stops`, which are operators or words, that is outside angle
    /// brackets.
    pub fn tokens_until(&mut self, stops: &[&str]) -> TokenStream {
        let start = self.position;
        let mut depth = 0_usize;
        while !self.is_empty() && (depth > 0 || !(self.has_any(stops) || self.has_any_word(stops)))
        {
            if self.eat("->").is_none() {
                depth = (depth + usize::from(self.has("<"))).saturating_sub(self.has(">").into());
                self.position += 1;
            }
        }
        self.tokens_since(start)
    }

    /// The tokens of a variable's type. It ends before the next variable, even if a `,` or `>` is missing.
    pub fn declared_type(&mut self) -> TokenStream {
        let start = self.position;
        // Where a name must come next, it is the type's own.
        let mut needs_name = true;
        while !self.is_empty()
            && !self.has_any(&[",", "|", ";"])
            && (needs_name || !self.has_declaration())
        {
            needs_name = self.has_any(&[":", "&", "<"]);
            if self.eat_angle_brackets().is_some() {
                needs_name = false;
            } else {
                self.position += 1;
            }
        }
        self.tokens_since(start)
    }

    /// Whether `name:` comes next.
    pub fn has_declaration(&self) -> bool {
        matches!(self.peek(), Some(TokenTree::Ident(_)))
            && self.has_at(1, ":")
            && !self.has_at(1, "::")
    }

    /// Moves past `<…>`, and returns what is inside.
    pub fn eat_angle_brackets(&mut self) -> Option<TokenStream> {
        let start = self.position;
        self.eat("<")?;
        let inside = self.tokens_until(&[">"]);
        if self.eat(">").is_none() {
            self.position = start;
            return None;
        }
        Some(inside)
    }

    /// Whether an operator of goals stands outside any brackets.
    pub fn holds_goals(&self) -> bool {
        let mut has_opened = false;
        for offset in 0..self.tokens.len() {
            has_opened |= self.has_at(offset, "<");
            if self.has_any_at(offset, &["==", "!=", ";", "&&", "||", "<=", ">="])
                || (self.has_at(offset + 1, "<") && !self.has_at(offset, ":"))
                || (self.has_at(offset, ">") && !has_opened)
                || matches!(self.peek_at(offset), Some(TokenTree::Ident(word)) if word == "in")
            {
                return true;
            }
        }
        false
    }

    /// The tokens that are left.
    pub fn take_rest(&mut self) -> (TokenStream, Extent) {
        let start = self.position;
        self.skip_all();
        if self.tokens[start..].last().is_some_and(|last| last.to_string() == ",") {
            self.position -= 1;
        }
        let rest = (self.tokens_since(start), self.extent_since(start));
        self.skip_all();
        rest
    }

    pub fn skip_all(&mut self) {
        self.position = self.tokens.len();
    }

    pub fn skip_until(&mut self, operator: &str) {
        self.skip_until_any(&[operator]);
    }

    pub fn skip_until_any(&mut self, operators: &[&str]) {
        while !self.is_empty() && !self.has_any(operators) {
            self.position += 1;
        }
    }
}
