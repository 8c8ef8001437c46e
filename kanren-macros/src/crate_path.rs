//! Finds the name under which the user's package depends on `kanren`.
//!
//! A TOML parser would double the time of a clean build, and one key is all that is needed.

use crate::collecting::CollectVec;
use crate::name;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use std::path::Path;
use std::sync::Mutex;

/// The path of the `kanren` crate.
pub fn kanren() -> TokenStream {
    let Dependency::Named(key) = dependency() else { return quote!(kanren) };
    let name = name::parse(&key.replace('-', "_"));
    let name = name.unwrap_or_else(|| Ident::new("kanren", Span::call_site()));
    quote!(::#name)
}

/// Whether that path is a name in the user's scope, and not an absolute one.
#[cfg(feature = "rfml")]
pub fn is_in_scope() -> bool {
    dependency() == Dependency::Indirect
}

#[derive(Clone, Debug, PartialEq)]
enum Dependency {
    /// By its key in the manifest.
    Named(String),
    /// Through a crate that re-exports it, which brings the name `kanren` into scope.
    Indirect,
}

/// The tables of dependencies, from the one that is surest to be in use.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Table {
    Normal,
    OfTarget,
    Development,
    Build,
}

/// A key as a dotted path, and its value, without quotes or spaces.
struct Entry {
    key: String,
    value: String,
}

impl Entry {
    /// The table and the name of the dependency that this is about, and its field, if any.
    fn dependency(&self) -> Option<(Table, &str, Option<&str>)> {
        let (path, rest) = self.key.split_once("dependencies.")?;
        let table = match path.rsplit_once('.').map_or(path, |(_, kind)| kind) {
            "dev-" | "dev_" => Table::Development,
            "build-" | "build_" => Table::Build,
            _ if path.starts_with("target.") => Table::OfTarget,
            _ => Table::Normal,
        };
        let mut rest = rest.split('.');
        Some((table, rest.next()?, rest.next()))
    }

    fn renames(&self) -> Option<&str> {
        let (_, name, field) = self.dependency()?;
        (field == Some("package") && self.value == "kanren").then_some(name)
    }

    fn is_of_workspace(&self) -> bool {
        self.key.starts_with("workspace.")
    }
}

fn manifest_in(folder: &Path) -> Option<String> {
    std::fs::read_to_string(folder.join("Cargo.toml")).ok()
}

/// Every relation asks, so the answer is kept for as long as the manifest stays the same. It may
/// not, since an editor keeps the macros loaded.
fn dependency() -> Dependency {
    static LATEST: Mutex<Option<(String, Dependency)>> = Mutex::new(None);
    let folder = std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default();
    let folder = Path::new(&folder);
    let Some(manifest) = manifest_in(folder) else { return Dependency::Named("kanren".to_owned()) };
    let mut latest = LATEST.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    latest.take_if(|(known, _)| *known != manifest);
    let (_, found) = latest.get_or_insert_with(|| {
        let found = find(&manifest, &|| folder.ancestors().filter_map(manifest_in).collect_vec());
        (manifest, found)
    });
    found.clone()
}

/// A macro cannot tell which of several versions it belongs to. It takes a plain `kanren` before a
/// renamed one, and a dependency of the library before one of its tests.
fn find(manifest: &str, outer_manifests: &dyn Fn() -> Vec<String>) -> Dependency {
    let own = entries(manifest);
    if own.iter().any(|entry| entry.key == "package.name" && entry.value == "kanren") {
        return Dependency::Named("kanren".to_owned());
    }
    let outer = std::cell::LazyCell::new(|| {
        outer_manifests().iter().flat_map(|manifest| entries(manifest)).collect_vec()
    });
    let is_renamed_by_workspace =
        |name| outer.iter().any(|entry| entry.is_of_workspace() && entry.renames() == Some(name));
    let candidates = own.iter().filter(|entry| !entry.is_of_workspace()).filter_map(|entry| {
        let (table, name, field) = entry.dependency()?;
        let is_kanren = name == "kanren"
            || entry.renames().is_some()
            || (field == Some("workspace") && is_renamed_by_workspace(name));
        is_kanren.then_some((table, name))
    });
    let best =
        candidates.min_by_key(|&(table, name)| (table > Table::OfTarget, name != "kanren", table));
    best.map_or(Dependency::Indirect, |(_, name)| Dependency::Named(name.to_owned()))
}

fn entries(manifest: &str) -> Vec<Entry> {
    let mut entries = Vec::new();
    let mut table = String::new();
    let mut inline_table = None;
    for written in manifest.split('\n') {
        let mut line = String::new();
        for character in written.chars() {
            match character {
                '#' => break,
                ' ' | '\t' | '\r' | '"' | '\'' | '\u{feff}' => {}
                _ => line.push(character),
            }
        }
        let mut fields = line.as_str();
        if let Some(header) = line.strip_prefix('[') {
            header.trim_end_matches(']').clone_into(&mut table);
        } else if let Some((key, inline)) = line.split_once('=')
            && let Some(inline) = inline.strip_prefix('{')
        {
            inline_table = Some(format!("{table}.{key}"));
            fields = inline;
        }
        for field in fields.trim_end_matches('}').split(',') {
            if let Some((key, value)) = field.split_once('=') {
                let key = format!("{}.{key}", inline_table.as_ref().unwrap_or(&table));
                entries.push(Entry { key, value: value.to_owned() });
            }
        }
        if fields.contains('}') {
            inline_table = None;
        }
    }
    entries
}

#[cfg(test)]
mod tests {
    use super::Dependency;

    fn found(manifest: &str) -> Dependency {
        let workspace = "[workspace.dependencies]\nshared = { package = \"kanren\" }";
        super::find(manifest, &|| vec![workspace.to_owned()])
    }

    fn named(name: &str) -> Dependency {
        Dependency::Named(name.to_owned())
    }

    #[test]
    fn every_way_to_write_a_rename_is_found() {
        for manifest in [
            "[dependencies]\nlogic = { package = \"kanren\", path = \"..\" }",
            "\u{feff}[dependencies] # ours\r\nlogic={version='1',package='kanren'}\r\n",
            "[dev-dependencies.logic]\npath = \"..\"\npackage = \"kanren\"",
            "[dependencies]\nlogic.package = \"kanren\"",
            "[target.'cfg(unix)'.dependencies]\nlogic = { features = [\n\"a\",\n], package = \"kanren\" }",
        ] {
            assert_eq!(found(manifest), named("logic"), "{manifest}");
        }
        assert_eq!(found("[dependencies]\nshared.workspace = true"), named("shared"));
    }

    #[test]
    fn a_second_version_does_not_take_over() {
        for table in
            ["dependencies", "dev-dependencies", "build-dependencies", "target.wasm32.dependencies"]
        {
            let old = format!("[{table}]\nold = {{ package = \"kanren\", version = \"0.1\" }}\n");
            assert_eq!(found(&format!("{old}[dependencies]\nkanren = \"1\"")), named("kanren"));
            assert_eq!(
                found(&format!("{old}[dependencies.kanren]\npath = \"..\"")),
                named("kanren")
            );
            assert_eq!(found(&format!("[package]\nname = \"kanren\"\n{old}")), named("kanren"));
        }
        let both = "[dev-dependencies]\nkanren = \"0.1\"\n[dependencies]\nnew.package = \"kanren\"";
        assert_eq!(found(both), named("new"));
    }

    #[test]
    fn other_mentions_are_not_dependencies() {
        let manifest = "[dependencies]\n# old = { package = \"kanren\" }\n\
            core = { package = \"kanren-core\" }\n[workspace.dependencies]\nkanren = \"1\"";
        assert_eq!(found(manifest), Dependency::Indirect);
    }
}
