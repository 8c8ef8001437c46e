//! Finds the name under which the user's package depends on `kanren`.
//!
//! A TOML parser would double the time of a clean build, and one key is all that is needed.

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use std::path::{Path, PathBuf};

/// The absolute path of the `kanren` crate.
pub fn kanren() -> TokenStream {
    let package = std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let name = package.and_then(|folder| renamed_in_package(&folder));
    let name = name.and_then(|name| syn::parse_str(&name.replace('-', "_")).ok());
    let name: Ident = name.unwrap_or_else(|| Ident::new("kanren", Span::call_site()));
    quote!(::#name)
}

fn renamed_in_package(folder: &Path) -> Option<String> {
    let read = |folder: &Path| std::fs::read_to_string(folder.join("Cargo.toml")).ok();
    let own = read(folder)?;
    let mut inherited =
        folder.ancestors().filter_map(read).take_while(|_| own.contains("workspace"));
    let is_inherited = |name: &String| {
        entries(&own).any(|(path, _)| path.ends_with(&format!("dependencies.{name}.workspace")))
    };
    renames(&own).find(|(table, _)| !table.starts_with("workspace.")).map(|(_, name)| name).or_else(
        || inherited.find_map(|root| renames(&root).map(|(_, name)| name).find(is_inherited)),
    )
}

/// Each dependency with `package = "kanren"`, as its table and its name.
fn renames(manifest: &str) -> impl Iterator<Item = (String, String)> {
    entries(manifest).filter(|(_, value)| value == "kanren").filter_map(|(path, _)| {
        let (table, name) = path.strip_suffix(".package")?.rsplit_once('.')?;
        table.ends_with("dependencies").then(|| (table.to_owned(), name.to_owned()))
    })
}

/// Each key as a dotted path with its value, without quotes or spaces.
fn entries(manifest: &str) -> impl Iterator<Item = (String, String)> {
    let (mut table, mut inline_table) = (String::new(), None::<String>);
    manifest.lines().flat_map(move |line| {
        let code = line.chars().take_while(|&character| character != '#');
        let mut line: String =
            code.filter(|&c| !c.is_whitespace() && !matches!(c, '"' | '\'' | '\u{feff}')).collect();
        if line.starts_with('[') {
            table = line.trim_matches(['[', ']']).to_owned();
        } else if let Some((key, fields)) = line.split_once("={") {
            (inline_table, line) = (Some(format!("{table}.{key}")), fields.to_owned());
        }
        let prefix = inline_table.clone().unwrap_or_else(|| table.clone());
        if line.contains('}') {
            inline_table = None;
        }
        let fields =
            line.trim_end_matches('}').split(',').filter_map(|field| field.split_once('='));
        fields.map(|(key, value)| (format!("{prefix}.{key}"), value.to_owned())).collect::<Vec<_>>()
    })
}

#[cfg(test)]
mod tests {
    use super::renames;

    #[test]
    fn every_way_to_write_a_rename_is_found() {
        for manifest in [
            "[dependencies]\nlogic = { package = \"kanren\", path = \"..\" }",
            "\u{feff}[dependencies] # ours\r\nlogic={version='1',package='kanren'}\r\n",
            "[dev-dependencies.logic]\npath = \"..\"\npackage = \"kanren\"",
            "[dependencies]\nlogic.package = \"kanren\"",
            "[target.'cfg(unix)'.dependencies]\nlogic = { features = [\n\"a\",\n], package = \"kanren\" }",
        ] {
            let names: Vec<String> = renames(manifest).map(|(_, name)| name).collect();
            assert_eq!(names, ["logic"], "{manifest}");
        }
    }

    #[test]
    fn other_mentions_are_not_renames() {
        let manifest = "[package]\nname = \"kanren\"\n[dependencies]\nkanren = \"1\"\n\
            # old = { package = \"kanren\" }\ncore = { package = \"kanren-core\" }";
        assert_eq!(renames(manifest).count(), 0);
    }
}
