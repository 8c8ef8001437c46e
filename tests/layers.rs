//! Each module of the engine imports only earlier ones. `docs/architecture.md` gives the reasons.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&[&str]; 11] = [
    &[
        "word",
        "collecting",
        "sorting",
        "slab",
        "spare",
        "slots",
        "float_sum",
        "disposal",
        "symbol",
        "sexp",
        "error",
        "footprint",
        "limits",
        "random",
        "reads",
        "site",
        "trace_event",
    ],
    &["heap"],
    &["logic"],
    &["constraint", "answer"],
    &["machine"],
    &["control"],
    &["monad", "choice", "interleaving", "search"],
    &["goal", "fd", "facts", "maps", "nominal", "text", "grammar", "unknowns"],
    &["query", "stream"],
    &["debug"],
    &["runtime"],
];

fn place(module: &str) -> Option<usize> {
    LAYERS.concat().iter().position(|listed| *listed == module)
}

fn files(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(&path) {
        Ok(entries) => entries.flat_map(|entry| files(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

/// What follows each `crate::` outside comments, as far as the first name.
fn imports(source: &str) -> Vec<&str> {
    let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    let paths = code.flat_map(|line| line.split("crate::").skip(1));
    paths.filter_map(|path| path.split(|c: char| !c.is_alphanumeric() && c != '_').next()).collect()
}

#[test]
fn each_module_imports_only_earlier_ones() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("kanren-core/src");
    let mut faults = Vec::new();
    let mut checked = 0;
    for file in files(root.clone()).into_iter().filter(|file| !file.ends_with("lib.rs")) {
        let within = file.strip_prefix(&root).unwrap().with_extension("");
        let module = within.iter().next().unwrap().to_str().unwrap();
        let own = place(module).unwrap_or_else(|| panic!("`{module}` is in no layer"));
        for import in imports(&fs::read_to_string(&file).unwrap()) {
            checked += 1;
            // A re-export from the root, or a group in braces, would hide which module is meant.
            if place(import).is_none_or(|imported| imported > own) {
                faults.push(format!("{} imports `crate::{import}`", within.display()));
            }
        }
    }
    assert!(checked > 0 && faults.is_empty(), "{faults:#?}");
}
