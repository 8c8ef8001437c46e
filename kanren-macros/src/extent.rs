//! Stretches of the user's source, and how generated code is made to stand for them.
//!
//! rustc underlines an expression from its first token to its last, while an editor takes every
//! token that covers a name for a use of that name. So generated tokens get the empty spans at an
//! extent's two ends: rustc joins those, and go-to-definition does not see them.

use crate::collecting::CollectVec;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};

/// The first and last token of some source text. Stable Rust cannot join spans.
#[derive(Clone, Copy)]
pub struct Extent {
    pub first: Span,
    pub last: Span,
}

impl From<Span> for Extent {
    fn from(span: Span) -> Extent {
        Extent { first: span, last: span }
    }
}

impl Extent {
    pub fn of(tokens: &dyn ToTokens) -> Extent {
        match &trees(tokens.to_token_stream())[..] {
            [] => Span::call_site().into(),
            [only] => only.span().into(),
            [first, .., last] => Extent { first: first.span(), last: last.span() },
        }
    }

    /// The empty span before it.
    pub fn start(self) -> Span {
        of_compiler(self.first).map_or(self.first, |span| span.start().into())
    }

    /// The empty span after it.
    pub fn end(self) -> Span {
        of_compiler(self.last).map_or(self.last, |span| span.end().into())
    }

    /// Binds a generated value to `name`. Returns the binding, and an expression for the value that
    /// stands at this extent, for rustc to blame. That needs two ends, so it is a tuple's field.
    pub fn blamed(self, name: &str, value: &dyn ToTokens) -> (TokenStream, TokenStream) {
        let name = Ident::new(name, self.start());
        (quote!(let #name = (#value,);), self.placed(quote!(#name.0)))
    }

    /// `tokens`, with their ends moved so that rustc underlines this extent for them.
    pub fn placed(self, tokens: TokenStream) -> TokenStream {
        let mut tokens = trees(tokens);
        if let Some(last) = tokens.len().checked_sub(1) {
            tokens[0].set_span(self.start());
            tokens[last].set_span(self.end());
        }
        tokens.into_iter().collect()
    }

    /// `function(arguments)`, placed so that rustc underlines this extent for it. The middle of
    /// the path stays generated, which keeps lints off it.
    pub fn call(self, function: TokenStream, arguments: TokenStream) -> TokenStream {
        let mut call = Extent::from(self.first).placed(function);
        call.extend(quote_spanned!(self.last=> (#arguments)));
        call
    }
}

/// The line and the column at which `span` starts.
pub fn position(span: Span) -> (usize, usize) {
    of_compiler(span).map_or((0, 0), |span| (span.line(), span.column()))
}

pub fn file(span: Span) -> String {
    of_compiler(span).map_or_else(String::new, |span| span.file())
}

/// `None` in a unit test, where there is no compiler.
fn of_compiler(span: Span) -> Option<proc_macro::Span> {
    proc_macro::is_available().then(|| span.unwrap())
}

fn trees(tokens: TokenStream) -> Vec<TokenTree> {
    tokens.into_iter().collect_vec()
}
