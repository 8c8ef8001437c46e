//! A service that answers questions about packages from tokio tasks. They share one set of facts
//! and its tables, and a question without an end costs the others nothing once it is given up.

use kanren::asynchronous::{AsyncQuery, Results};
use kanren::prelude::*;
use kanren::{CancelToken, Error, SharedTables};
use std::time::Duration;
use tokio::task::spawn_blocking;
use tokio::time::timeout;

/// A package, and one that it names in its manifest.
type Uses = Facts<(Symbol, Symbol)>;

defrel! {
    #[tabled]
    fn needs(uses: &Uses, package: Symbol, other: Symbol) {
        conde!(
            uses(package, other),
            fresh!(|via| { needs(uses, package, via); uses(via, other) }),
        )
    }

    /// Without a table, it goes round a cycle for ever.
    fn chain(uses: &Uses, from: Symbol, to: Symbol, stops: Vec<Symbol>) {
        conde!(
            { from == to; stops == [to] },
            fresh!(|via, rest| { uses(from, via); stops == [from, ..rest]; chain(uses, via, to, rest) }),
        )
    }
}

/// A clone is a cheap snapshot, so each task has its own.
#[derive(Clone)]
struct Service {
    uses: Uses,
    tables: SharedTables,
    shutdown: CancelToken,
}

impl Service {
    /// A short search, so it borrows a thread from tokio.
    async fn needs(self, package: Symbol) -> Result<Vec<Symbol>, Error> {
        let query = AsyncQuery::over(self, move |Service { uses, tables, shutdown }| {
            run!(|other| needs(uses, package, other)).share_tables(tables).cancel_on(shutdown)
        });
        let mut found = query.spawn_with(spawn_blocking).values();
        let mut others = Vec::new();
        while let Some(other) = found.next().await {
            others.push(other?);
        }
        others.sort_by_key(|other| other.as_str());
        Ok(others)
    }

    /// The client may hold this for long, so it has a thread of its own.
    fn chains(&self, from: Symbol, to: Symbol) -> Results<Vec<Symbol>> {
        let query = AsyncQuery::over(self.clone(), move |Service { uses, shutdown, .. }| {
            run!(|stops| chain(uses, from, to, stops)).cancel_on(shutdown)
        });
        query.values()
    }
}

const USES: [(&str, &str); 6] = [
    ("shop", "web"),
    ("shop", "orders"),
    ("web", "log"),
    ("orders", "billing"),
    ("billing", "orders"),
    ("billing", "log"),
];

fn join(names: &[Symbol], separator: &str) -> String {
    names.iter().map(|name| name.as_str()).collect::<Vec<_>>().join(separator)
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let service = Service {
        uses: Facts::from_iter(USES.map(|(package, other)| (package.into(), other.into()))),
        tables: SharedTables::new(16 << 20),
        shutdown: CancelToken::new(),
    };

    let ask =
        |package: &'static str| (package, tokio::spawn(service.clone().needs(package.into())));
    for (package, task) in ["shop", "web", "orders"].map(ask) {
        println!("{package} needs {}", join(&task.await??, ", "));
    }

    // The chains have no end, but the search waits for its reader, and stops with the stream.
    let mut chains = service.chains("orders".into(), "log".into());
    for _ in 0..3 {
        let stops = chains.next().await.ok_or("the chains have run out")??;
        println!("{}", join(&stops, " > "));
    }
    drop(chains);

    // No chain leads from `orders` to `web`, and the search would never learn that.
    let mut hopeless = service.chains("orders".into(), "web".into());
    let impatient = async move { timeout(Duration::from_millis(20), hopeless.next()).await };
    match tokio::spawn(impatient).await? {
        Ok(item) => return Err(format!("expected a time-out, found {item:?}").into()),
        Err(_) => println!("orders to web: timed out"),
    }

    let mut hopeless = service.chains("orders".into(), "web".into());
    let patient = tokio::spawn(async move { hopeless.next().await });
    service.shutdown.cancel();
    match patient.await? {
        Some(Err(error @ Error::Cancelled)) => println!("orders to web, at shutdown: {error}"),
        item => return Err(format!("expected a cancellation, found {item:?}").into()),
    }
    Ok(())
}
