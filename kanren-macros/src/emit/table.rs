//! The code with which a tabled relation consults its table.

use super::{Emitter, hidden, machine};
use crate::collecting::CollectVec;
use crate::extent::Extent;
use crate::name;
use crate::syntax::{Receiver, Signature, Table};
use crate::term::Var;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::Type;

impl Emitter<'_> {
    /// `result` is the type of the last parameter.
    pub(super) fn consult_table(
        &self,
        signature: &Signature,
        plain: &[Var],
        result: Option<&Type>,
    ) -> Option<TokenStream> {
        let mode = mode(signature.table.as_ref()?, result);
        let machine = machine();
        let inputs = hidden("described", 0);
        let is_reference = |var: &&Var| self.variables[var.0].is_reference();
        let references = plain.iter().filter(is_reference).map(|var| &self.variables[var.0].name);
        let receiver = signature.receiver.iter().map(|Receiver { keyword, .. }| keyword);
        let arguments: Vec<&Ident> = receiver.chain(references).collect_vec();
        let names = arguments.iter().map(|argument| name::text(argument));
        Some(quote! {
            if __k::must_consult(#machine) {
                let __identity: &[[_; 2]] = &[#(__k::identity(#arguments)),*];
                return __k::consult_table(#machine, #mode, __identity.as_flattened(), |#inputs| {
                    use __k::{HashedInput as _, OpaqueInput as _};
                    #((&__k::Input(#arguments)).describe(#inputs, #names);)*
                });
            }
        })
    }
}

/// Each mode first states what it needs in plain Rust, so that a mistake is reported there, and its
/// message names nothing of the engine's.
fn mode(table: &Table, result: Option<&Type>) -> TokenStream {
    match table {
        Table::Every => quote!(__k::Mode::Every),
        Table::Lazy => quote!(__k::Mode::Lazy),
        Table::Extreme(name) => {
            let variant = if name == "min" { quote!(Least) } else { quote!(Greatest) };
            quote!({
                let _ = <#result as ::core::cmp::PartialOrd>::partial_cmp;
                __k::Mode::#variant(__k::compare_results::<#result>)
            })
        }
        Table::Joined(join) => {
            let [heap, left, right, function] = [0, 1, 2, 3].map(|index| hidden("joined", index));
            let expected = Extent::of(&result).placed(quote!(fn(#result, #result) -> #result));
            quote!(__k::Mode::Joined(|#heap, #left, #right| {
                let #function: #expected = #join;
                __k::join_results(#heap, #left, #right, #function)
            }))
        }
    }
}
