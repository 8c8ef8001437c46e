//! Collects every error and warning of one expansion, so that they are reported together.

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

    /// Binds a generated value to a name that stands at this extent, for rustc to blame.
    /// Returns the binding and the name.
    pub fn blamed(self, value: &dyn ToTokens) -> (TokenStream, Ident) {
        let name = Ident::new("__blamed", self.first);
        (quote!(let #name = #value;), name)
    }

    /// `tokens`, with their ends moved so that rustc underlines this extent for them.
    pub fn placed(self, tokens: TokenStream) -> TokenStream {
        let mut tokens = trees(tokens);
        if let Some(last) = tokens.len().checked_sub(1) {
            tokens[0].set_span(self.first);
            tokens[last].set_span(self.last);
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

pub fn trees(tokens: TokenStream) -> Vec<TokenTree> {
    tokens.into_iter().collect()
}

/// Proof that an error has been recorded.
#[derive(Clone, Copy)]
pub struct Reported(());

struct Warning {
    span: Span,
    subject: String,
    message: String,
}

#[derive(Default)]
pub struct Diagnostics {
    errors: Vec<TokenStream>,
    warnings: Vec<Warning>,
}

impl Diagnostics {
    pub fn error(&mut self, at: impl Into<Extent>, message: impl AsRef<str>) -> Reported {
        self.errors.push(compile_error(at.into(), message.as_ref()));
        Reported(())
    }

    /// `subject` is the one word of the user's that the warning is about.
    pub fn warn(&mut self, span: Span, subject: &str, message: String) {
        self.warnings.push(Warning { span, subject: subject.to_owned(), message });
    }

    pub fn count(&self) -> usize {
        self.errors.len()
    }

    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty()
    }

    /// The latest error, to stand where a type belongs. rustc prints it once, and says nothing
    /// more of anything that has that type.
    pub fn latest_in_place(&self) -> TokenStream {
        let error = self.errors.last();
        quote!([(); #error])
    }

    /// The errors, where items belong.
    pub fn into_items(self) -> TokenStream {
        let errors = self.errors;
        quote!(#(#errors;)*)
    }

    /// Statements for the function that the user's code became. An error in it as an expression
    /// tells rustc not to report what merely follows, such as a type that is now unknown.
    pub fn into_statements(self) -> TokenStream {
        if self.has_errors() {
            let errors = self.errors;
            return quote!(#(let _ = #errors;)*);
        }
        // On stable Rust, the only warning with a macro's own text is a deprecation.
        let mut statements = TokenStream::new();
        for Warning { span, subject, message } in &self.warnings {
            let declared = Ident::new_raw(subject, Span::call_site());
            let used = Ident::new_raw(subject, *span);
            statements.extend(quote!({
                #[deprecated(note = #message)]
                macro_rules! #declared { () => {} }
                #used!();
            }));
        }
        statements
    }
}

fn compile_error(at: Extent, message: &str) -> TokenStream {
    let name = quote_spanned!(at.first=> ::core::compile_error!);
    quote_spanned!(at.last=> #name(#message))
}
