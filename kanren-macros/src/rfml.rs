//! `rfml!`: translates an RFML file into the language, and compiles that.
//!
//! Each procedure becomes one relation over its operator, the list of its arguments and its value,
//! which suits rest patterns and operators that are structures. `apply` chooses among them.

use crate::diagnostics::Diagnostics;
use crate::{crate_path, expand};
use kanren_rfml::{Clause, MAX_BYTES, Node, RfmlError, Sequence, Sexp, error_at};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{format_ident, quote};
use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, LitStr, Token, Visibility};

/// The operators of the library's `built_in`.
const BUILT_INS: [&str; 20] = [
    ".=", "tup", "cns", "+", "-", "*", "/", "1+", "1-", "sqrt", "<", ">", "<=", ">=", "=", "/=",
    "string<", "string>", "var", "nonvar",
];

pub fn module(input: TokenStream) -> TokenStream {
    let mut diagnostics = Diagnostics::default();
    let Ok(Header { attributes, visibility, name, file, at }) = syn::parse2(input) else {
        diagnostics.error(
            Span::call_site(),
            "expected a module and its file, as in `rfml!(mod shop = \"shop.rfml\")`",
        );
        return diagnostics.into_items();
    };
    let path =
        std::env::var_os("CARGO_MANIFEST_DIR").map_or_else(PathBuf::new, PathBuf::from).join(&file);
    let kanren = crate_path::kanren();
    let absolute = path.to_string_lossy();
    // Including the file is what makes Cargo watch it.
    let watched = path.is_file().then(|| {
        quote!(
            const _: &[::core::primitive::u8] = ::core::include_bytes!(#absolute);
        )
    });
    let items = match read(&path)
        .and_then(|document| translate(&document, &kanren).map_err(|error| error.to_string()))
    {
        Ok(relations) => expand::defrel(relations),
        Err(cause) => {
            diagnostics.error(at, format!("{file}: {cause}"));
            let errors = diagnostics.into_items();
            return quote!(#watched #visibility mod #name { #errors });
        }
    };
    let outer_names = crate_path::is_in_scope().then(|| {
        quote!(
            use super::*;
        )
    });
    quote! {
        #watched
        #(#attributes)*
        #[allow(dead_code, deprecated, unused_imports, non_snake_case, clippy::all, clippy::pedantic)]
        #visibility mod #name {
            #outer_names
            use #kanren::prelude::{Sexp, conde, fail, fresh, sexp};
            #items
        }
    }
}

/// `mod name = "file"`
struct Header {
    attributes: Vec<Attribute>,
    visibility: Visibility,
    name: Ident,
    file: String,
    /// Where the file is named.
    at: Span,
}

impl Parse for Header {
    fn parse(input: ParseStream<'_>) -> syn::Result<Header> {
        let attributes = input.call(Attribute::parse_outer)?;
        let visibility = input.parse()?;
        input.parse::<Token![mod]>()?;
        let name = input.parse()?;
        input.parse::<Token![=]>()?;
        let file: LitStr = input.parse()?;
        input.parse::<Option<Token![;]>>()?;
        Ok(Header { attributes, visibility, name, file: file.value(), at: file.span() })
    }
}

fn read(path: &Path) -> Result<Vec<u8>, String> {
    let mut document = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut document));
    read.map(|_| document)
        .map_err(|error| format!("{error}; the path is relative to the folder of `Cargo.toml`"))
}

/// The clauses whose operators have one name; `None` gathers those whose operators have none.
struct Procedure<'a> {
    name: Option<String>,
    clauses: Vec<&'a Clause>,
}

/// The name of an operator, or of the constructor of one that is a structure.
fn name_of(operator: &Node) -> Option<String> {
    match operator {
        Node::Constant(Sexp::Symbol(name)) => Some(name.to_string()),
        Node::Constant(other) => Some(other.to_string()),
        Node::Structure(structure) => name_of(&structure.items[0]),
        _ => None,
    }
}

fn procedure_name(index: usize) -> Ident {
    format_ident!("__procedure{index}")
}

fn translate(document: &[u8], kanren: &TokenStream) -> Result<TokenStream, RfmlError> {
    let clauses = kanren_rfml::clauses(document)?;
    let mut procedures = Vec::<Procedure<'_>>::new();
    let mut indices = HashMap::new();
    for clause in &clauses {
        let name = name_of(&clause.head.items[0]);
        let index = *indices.entry(name.clone()).or_insert(procedures.len());
        procedures
            .extend((index == procedures.len()).then_some(Procedure { name, clauses: Vec::new() }));
        procedures[index].clauses.push(clause);
    }
    let mut relations = TokenStream::new();
    let mut taken = HashMap::from([("apply".to_owned(), "apply".to_owned())]);
    let mut dispatch = Vec::new();
    for (index, procedure) in procedures.iter().enumerate() {
        let translate = |clause: &&Clause| {
            Translator {
                procedures: &procedures,
                indices: &indices,
                kanren,
                variables: Vec::new(),
                goals: Vec::new(),
            }
            .clause(clause)
        };
        let name = procedure_name(index);
        let clauses = procedure.clauses.iter().map(translate).collect::<Result<Vec<_>, _>>()?;
        relations.extend(quote!(fn #name(_operator: Sexp, _arguments: Sexp, _value: Sexp) { conde!(#(#clauses),*) }));
        relations.extend(entry_points(procedure, &name, &mut taken)?);
        dispatch.push(quote!(#name(operator, arguments)));
    }
    let overridden =
        BUILT_INS.iter().filter(|name| indices.contains_key(&Some((**name).to_owned())));
    Ok(quote! {
        #relations
        /// The value of any operator of the file, or a built-in one, on the list `arguments`. That
        /// of a relation is the symbol `true`. An unknown `operator` ranges over those of the file.
        pub fn apply(operator: Sexp, arguments: Sexp) -> Sexp {
            conde!(#(#dispatch,)* { #(operator != sexp!(|#overridden|);)* #kanren::__private::built_in(operator, arguments) })
        }
    })
}

/// A public relation or function for each number of arguments that the procedure takes.
fn entry_points(
    procedure: &Procedure<'_>,
    target: &Ident,
    taken: &mut HashMap<String, String>,
) -> Result<TokenStream, RfmlError> {
    let named = procedure
        .clauses
        .iter()
        .filter(|clause| matches!(clause.head.items[0], Node::Constant(Sexp::Symbol(_))));
    let arity = |clause: &Clause| clause.head.rest.is_none().then_some(clause.head.items.len() - 1);
    let mut arities: Vec<Option<usize>> = named.clone().map(|clause| arity(clause)).collect();
    arities.sort_unstable();
    arities.dedup();
    let Some(operator) = &procedure.name else { return Ok(quote!()) };
    let mut items = TokenStream::new();
    for &count in &arities {
        let suffix = if arities.len() > 1 {
            count.map_or("_n".to_owned(), |count| format!("_{count}"))
        } else {
            String::new()
        };
        let text = operator.replace(['-', ' ', '.'], "_") + &suffix;
        let is_free =
            !crate::resolve::IMMEDIATE_GOALS.contains(&text.as_str()) && operator != "apply";
        let Some(name) = crate::name::parse(&format!("r#{text}")).filter(|_| is_free) else {
            continue;
        };
        let mut clauses = named.clone().filter(|clause| arity(clause) == count).peekable();
        if let Some(other) = taken.insert(text.clone(), operator.clone()) {
            let line = clauses.peek().map_or(0, |clause| clause.line);
            return Err(error_at(
                line,
                format!("`{operator}` and `{other}` would both be `{text}` in Rust; rename one"),
            ));
        }
        let parameters: Vec<Ident> =
            (0..count.unwrap_or(1)).map(|index| format_ident!("argument{index}")).collect();
        let arguments = if count.is_some() {
            quote!(sexp!((#(,#parameters)*)))
        } else {
            quote!(#(#parameters)*)
        };
        let doc = format!(
            "The operator `{operator}`{}.",
            if count.is_some() { "" } else { ", on the list of its arguments" }
        );
        let (result, ignored) = if clauses.any(|clause| clause.foot.is_some()) {
            (quote!(-> Sexp), quote!())
        } else {
            (quote!(), quote!(_))
        };
        items.extend(quote! {
            #[doc = #doc]
            pub fn #name(#(#parameters: Sexp),*) #result { #target(sexp!(|#operator|), #arguments, #ignored) }
        });
    }
    Ok(items)
}

/// Translates one clause.
struct Translator<'a> {
    procedures: &'a [Procedure<'a>],
    indices: &'a HashMap<Option<String>, usize>,
    kanren: &'a TokenStream,
    /// By their names in the file; a variable for the value of a call has none.
    variables: Vec<Option<&'a str>>,
    goals: Vec<TokenStream>,
}

impl<'a> Translator<'a> {
    fn clause(mut self, clause: &'a Clause) -> Result<TokenStream, RfmlError> {
        let (operator, arguments) = self.operator_and_arguments(&clause.head)?;
        self.goals.push(quote!(_operator == sexp!(#operator); _arguments == sexp!(#arguments)));
        let foot_call = match &clause.foot {
            Some(Node::Call(call, line)) => Some((call, *line)),
            foot => {
                let value = foot.as_ref().map_or(Ok(quote!(true)), |foot| self.datum(foot))?;
                self.goals.push(quote!(_value == sexp!(#value)));
                None
            }
        };
        for premise in &clause.body {
            if matches!(premise, Node::Constant(name) if ["false", "unknown"].map(Sexp::symbol).contains(name))
            {
                self.goals.push(quote!(fail()));
            }
            self.datum(premise)?;
        }
        if let Some((call, line)) = foot_call {
            self.call(call, line, &format_ident!("_value"))?;
        }
        let variables = (0..self.variables.len()).map(|index| format_ident!("_v{index}"));
        let goals = self.goals;
        Ok(quote!(fresh!(|#(#variables: Sexp),*| { #(#goals);* })))
    }

    fn variable(&mut self, name: Option<&'a str>) -> Ident {
        let known = self.variables.iter().position(|other| name.is_some() && *other == name);
        let index = known.unwrap_or(self.variables.len());
        self.variables.extend(known.is_none().then_some(name));
        format_ident!("_v{index}")
    }

    /// The inside of a `sexp!`. Calls become goals.
    fn datum(&mut self, node: &'a Node) -> Result<TokenStream, RfmlError> {
        Ok(match node {
            Node::Constant(constant) => constant_datum(constant),
            Node::Variable(name) => {
                let variable = self.variable(Some(name));
                quote!(,#variable)
            }
            Node::Anonymous => quote!(,_),
            Node::List(Sequence { items, rest }) => self.list(items, rest.as_deref())?,
            Node::Structure(Sequence { items, rest }) => {
                let list = self.list(items, rest.as_deref())?;
                let tag = quote!(,{ Sexp::Boolean(true) });
                quote!((#tag . #list))
            }
            Node::Call(call, line) => {
                let value = self.variable(None);
                self.call(call, *line, &value)?;
                quote!(,#value)
            }
        })
    }

    fn list(
        &mut self,
        items: &'a [Node],
        rest: Option<&'a Node>,
    ) -> Result<TokenStream, RfmlError> {
        let items = items.iter().map(|item| self.datum(item)).collect::<Result<Vec<_>, _>>()?;
        let rest = rest.map_or(Ok(quote!(())), |rest| self.datum(rest))?;
        Ok(if items.is_empty() { rest } else { quote!((#(#items)* . #rest)) })
    }

    fn operator_and_arguments(
        &mut self,
        call: &'a Sequence,
    ) -> Result<(TokenStream, TokenStream), RfmlError> {
        Ok((self.datum(&call.items[0])?, self.list(&call.items[1..], call.rest.as_deref())?))
    }

    fn call(&mut self, call: &'a Sequence, line: u64, value: &Ident) -> Result<(), RfmlError> {
        let name = name_of(&call.items[0]);
        let kanren = self.kanren;
        let target = match (&name, self.indices.get(&name)) {
            _ if name.is_none() || self.indices.contains_key(&None) => quote!(apply),
            (Some(name), Some(&index)) => {
                let takes_these = |clause: &&Clause| {
                    call.rest.is_some()
                        || clause.head.rest.is_some()
                        || clause.head.items.len() == call.items.len()
                };
                if !self.procedures[index].clauses.iter().any(takes_these) {
                    return Err(error_at(
                        line,
                        format!("no clause of `{name}` takes {} arguments", call.items.len() - 1),
                    ));
                }
                let procedure = procedure_name(index);
                quote!(#procedure)
            }
            (Some(name), _) if BUILT_INS.contains(&name.as_str()) => {
                quote!(#kanren::__private::built_in)
            }
            _ => {
                return Err(error_at(
                    line,
                    format!(
                        "`{}` is neither defined in the file nor built in",
                        name.unwrap_or_default()
                    ),
                ));
            }
        };
        let (operator, arguments) = self.operator_and_arguments(call)?;
        self.goals.push(quote!(#target(sexp!(#operator), sexp!(#arguments), #value)));
        Ok(())
    }
}

fn constant_datum(constant: &Sexp) -> TokenStream {
    match constant {
        Sexp::Symbol(name) => {
            let name = name.as_str();
            quote!(|#name|)
        }
        Sexp::String(text) => quote::ToTokens::into_token_stream(Literal::string(text)),
        Sexp::Integer(value) if *value >= 0 => {
            quote::ToTokens::into_token_stream(Literal::i64_unsuffixed(*value))
        }
        Sexp::Integer(value) => quote!(,{ Sexp::Integer(#value) }),
        Sexp::Float(value) => {
            let bits = value.to_bits();
            quote!(,{ Sexp::Float(::core::primitive::f64::from_bits(#bits)) })
        }
        _ => quote!(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_faulty_call_names_its_line_and_cause() {
        let fault = |call: &str| {
            let clause = format!("<hn><pattop><con>f</con></pattop>\n<callop>{call}</callop></hn>");
            translate(format!("<rfml>\n{clause}</rfml>").as_bytes(), &quote!(kanren))
                .unwrap_err()
                .to_string()
        };
        assert_eq!(
            fault("<con>g</con>"),
            "line 3: `g` is neither defined in the file nor built in"
        );
        assert_eq!(
            fault("<con>f</con><anon/><anon/>"),
            "line 3: no clause of `f` takes 2 arguments"
        );
    }
}
