//! Picks one version of each package that is needed, the newest that fits.

use kanren::lists::{appendo, membero};
use kanren::prelude::*;

/// A package, with the least and the greatest version that will do.
type Need = (Symbol, u32, u32);
/// A package, a version, and what that version needs.
type Registry = Facts<(Symbol, u32, Vec<Need>)>;

defrel! {
    /// `chosen`, with what it takes to meet `needs`.
    fn resolve(registry: &Registry, needs: Vec<Need>, chosen: Vec<(Symbol, u32)>) -> Vec<(Symbol, u32)> {
        matche!(needs {
            [] => chosen,
            [(package, least, greatest), ..rest] => fresh!(|version| {
                version in least..=greatest;
                conde!(
                    { membero((package, version), chosen); resolve(registry, rest, chosen) },
                    fresh!(|own| {
                        not!(membero((package, _), chosen));
                        registry(package, version, own);
                        resolve(registry, appendo(own, rest), [(package, version), ..chosen])
                    }),
                )
            }),
        })
    }
}

fn main() -> Result<(), kanren::Error> {
    let need = |package: &str, least, greatest| (Symbol::new(package), least, greatest);
    // Rows are tried in order, so newer versions come first.
    let releases = [
        ("web", 3, vec![need("http", 5, 5), need("log", 2, 3)]),
        ("web", 2, vec![need("http", 3, 4), need("log", 1, 3)]),
        ("http", 5, vec![need("tls", 2, 2)]),
        ("http", 4, vec![need("tls", 1, 2)]),
        ("database", 7, vec![need("tls", 1, 1), need("log", 1, 2)]),
        ("tls", 2, vec![]),
        ("tls", 1, vec![]),
        ("log", 3, vec![]),
        ("log", 2, vec![]),
    ];
    let registry = &Registry::from_iter(
        releases.map(|(package, version, needs)| (package.into(), version, needs)),
    );
    for needs in [
        vec![need("web", 1, 9)],
        vec![need("web", 1, 9), need("database", 1, 9)],
        vec![need("web", 3, 3), need("database", 1, 9)],
    ] {
        match run!(|chosen| chosen == resolve(registry, needs, [])).depth_first().first()? {
            Some(chosen) => println!("{needs:?}\n    takes {chosen:?}"),
            None => println!("{needs:?}\n    cannot be met"),
        }
    }
    Ok(())
}
