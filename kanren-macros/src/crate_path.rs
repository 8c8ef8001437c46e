//! Finds the name under which the user's package depends on `kanren`.
//!
//! A TOML parser would double the time of a clean build, and one key is all that is needed.

use crate::name;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use std::path::Path;
use std::sync::Mutex;

/// The absolute path of the `kanren` crate.
pub fn kanren() -> TokenStream {
    let package = std::env::var_os("CARGO_MANIFEST_DIR");
    let name = package.and_then(|folder| renamed(Path::new(&folder)));
    let name = name.and_then(|key| name::parse(&key.replace('-', "_")));
    let name = name.unwrap_or_else(|| Ident::new("kanren", Span::call_site()));
    quote!(::#name)
}

/// A key as a dotted path, and its value, without quotes or spaces.
struct Entry {
    key: String,
    value: String,
}

impl Entry {
    /// The name of a dependency, if this is its key `field`.
    fn dependency(&self, field: &str) -> Option<&str> {
        let (table, name) = self.key.strip_suffix(field)?.rsplit_once('.')?;
        table.ends_with("dependencies").then_some(name)
    }

    fn renames(&self) -> Option<&str> {
        self.dependency(".package").filter(|_| self.value == "kanren")
    }
}

fn manifest_in(folder: &Path) -> String {
    std::fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default()
}

/// Every relation asks, so the answer is kept for as long as the manifest stays the same. It may
/// not, since an editor keeps the macros loaded.
fn renamed(folder: &Path) -> Option<String> {
    static LATEST: Mutex<(String, Option<String>)> = Mutex::new((String::new(), None));
    let manifest = manifest_in(folder);
    let mut latest = LATEST.lock().ok()?;
    if latest.0 != manifest {
        latest.1 = renamed_in_package(&manifest, folder);
        latest.0 = manifest;
    }
    latest.1.clone()
}

fn renamed_in_package(manifest: &str, folder: &Path) -> Option<String> {
    let own = entries(manifest);
    let mut inherited = Vec::new();
    for entry in &own {
        match (entry.renames(), entry.dependency(".workspace")) {
            (Some(name), _) if !entry.key.starts_with("workspace.") => {
                return Some(name.to_owned());
            }
            (_, Some(name)) => inherited.push(name),
            _ => {}
        }
    }
    if inherited.is_empty() || inherited.contains(&"kanren") {
        return None;
    }
    for root in folder.ancestors() {
        for entry in &entries(&manifest_in(root)) {
            if let Some(name) = entry.renames()
                && inherited.contains(&name)
            {
                return Some(name.to_owned());
            }
        }
    }
    None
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
    fn renames(manifest: &str) -> Vec<String> {
        super::entries(manifest)
            .iter()
            .filter_map(|entry| entry.renames().map(str::to_owned))
            .collect()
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
            assert_eq!(renames(manifest), ["logic"], "{manifest}");
        }
    }

    #[test]
    fn other_mentions_are_not_renames() {
        let manifest = "[package]\nname = \"kanren\"\n[dependencies]\nkanren = \"1\"\n\
            # old = { package = \"kanren\" }\ncore = { package = \"kanren-core\" }";
        assert_eq!(renames(manifest).len(), 0);
    }
}
