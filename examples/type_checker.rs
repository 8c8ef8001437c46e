//! Principal types for a small ML with let-polymorphism, recursion and records, and errors that
//! point at their place. `type_checker/rules.rs` has the rules.

#[path = "type_checker/display.rs"]
mod display;
#[path = "type_checker/rules.rs"]
mod rules;
#[path = "type_checker/syntax.rs"]
mod syntax;

use display::Written;
use rules::TypeError;

const PROGRAMS: [&str; 8] = [
    "let id = fun x -> x in { flag = id true, count = id 1 }",
    "fun f -> fun g -> fun x -> f (g x)",
    "let rec times = fun n -> fun f -> fun x -> if zero n then x else times (less n) f (f x) in times",
    "fun point -> if point.shown then point.x else 0",
    "fun f -> { flag = f true, count = f 1 }",
    "let origin = { x = 0 } in origin.y",
    "fun x -> x x",
    "let one = 1 in uno",
];

fn main() -> Result<(), kanren::Error> {
    for text in PROGRAMS {
        println!("{text}");
        let (program, places) = syntax::parse(text)?;
        let labels = &program.labels();
        let (span, message) = match rules::principal_type(&program)? {
            Ok(principal) => {
                println!("  : {}", Written(&principal, labels));
                continue;
            }
            Err(TypeError::Unbound { span, name }) => (span, format!("`{name}` is not defined")),
            Err(TypeError::Mismatch { span, expected, found }) => {
                let [expected, found] = [&expected, &found].map(|it| Written(it, labels));
                (span, format!("expected {expected}, found {found}"))
            }
        };
        let columns = places[span.0].start..places[span.1 - 1].end;
        println!("{}{} {message}", " ".repeat(columns.start), "^".repeat(columns.len()));
    }
    Ok(())
}
