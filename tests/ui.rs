//! One small program for each mistake, with the compiler's message beside it.
//! To accept a new message, read it, and run with `TRYBUILD=overwrite`.

use std::io::Write;
use std::process::Command;

/// The version whose wording the snapshots under `ui/rustc` record.
const RECORDED_RUSTC: &str = "rustc 1.95.";

#[test]
fn mistakes_get_these_messages() {
    let cases = trybuild::TestCases::new();
    cases.compile_fail("tests/ui/*.rs");
    let rustc = std::env::var_os("RUSTC").unwrap_or_else(|| "rustc".into());
    let version = Command::new(rustc).arg("--version").output().unwrap().stdout;
    let version = String::from_utf8_lossy(&version);
    if version.starts_with(RECORDED_RUSTC) {
        cases.compile_fail("tests/ui/rustc/*.rs");
    } else {
        // The test harness would hide what `eprintln!` writes.
        writeln!(
            std::io::stderr(),
            "note: skipping the snapshots in tests/ui/rustc, which record the wording of \
             {RECORDED_RUSTC}x; this is {}",
            version.trim()
        )
        .unwrap();
    }
}

#[test]
fn no_message_shows_a_generated_name() {
    let folders = ["tests/ui", "tests/ui/rustc"].map(|folder| std::fs::read_dir(folder).unwrap());
    let paths = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    let snapshots: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|end| end == "stderr")).collect();
    assert!(snapshots.len() >= 60);
    for path in snapshots {
        let message = std::fs::read_to_string(&path).unwrap();
        for internal in ["__", "kanren-core/", "kanren_core", "Member<", "Machine"] {
            assert!(!message.contains(internal), "{} shows `{internal}`", path.display());
        }
    }
}
