//! `#[logic(skip)]`: a field that terms do not hold.

use super::model::Model;
use crate::diagnostics::Diagnostics;
use crate::extent::Extent;
use crate::syntax::options::LogicOptions;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{Expr, Type};

pub struct Skip {
    at: Extent,
    /// What answers get in place of the type's default.
    given: Option<Expr>,
}

impl Skip {
    pub fn read(options: LogicOptions, diagnostics: &mut Diagnostics) -> Option<Skip> {
        let at = options.skip?;
        if options.atom.is_some() {
            diagnostics.error(at, "a field cannot be both skipped and an `atom`; keep one");
        }
        Some(Skip { at, given: options.skipped_value })
    }

    pub fn needs_default(&self) -> bool {
        self.given.is_none()
    }

    /// The field's value in an answer.
    pub fn value(&self, declared: &Type) -> TokenStream {
        match &self.given {
            Some(given) => given.to_token_stream(),
            None => quote!(<#declared as __k::SkippedDefault>::skipped()),
        }
    }
}

/// Reports `skip` among the options of a type or a variant.
pub fn refuse(options: &LogicOptions, name: &Ident, diagnostics: &mut Diagnostics) {
    if let Some(at) = options.skip {
        diagnostics.error(at, format!("`skip` belongs on a field, not on the whole of `{name}`"));
    }
}

pub fn refuse_in_atom(model: &Model, diagnostics: &mut Diagnostics) {
    let name = &model.name;
    for skip in model.fields().filter_map(|field| field.skip.as_ref()) {
        let message = format!(
            "`{name}` is an `atom`, which its own `Eq` compares, so no field can be skipped; remove `skip` or `atom`"
        );
        diagnostics.error(skip.at, message);
    }
}
