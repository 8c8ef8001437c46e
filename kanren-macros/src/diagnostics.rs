//! Collects every error and warning of one expansion, so that they are reported together.

use crate::extent::Extent;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

/// Proof that an error has been recorded.
#[derive(Clone, Copy)]
pub struct Reported(());

#[derive(Clone)]
struct Warning {
    span: Span,
    subject: String,
    message: String,
}

#[derive(Clone, Default)]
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
