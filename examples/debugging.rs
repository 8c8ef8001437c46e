//! A wrong relation, and the tools that find the mistake. With a file name as its argument, it
//! also writes a search tree there as HTML.

use kanren::lists::permutationo;
use kanren::prelude::*;

defrel! {
    /// The mistake is `<` for `<=`.
    fn ascending(items: Vec<u8>) {
        matche!(items {
            [] | [_] => {},
            [first, second, ..rest] => {
                first < second;
                ascending([second, ..rest])
            }
        })
    }

    fn sort(items: Vec<u8>) -> Vec<u8> {
        fresh!(|sorted| { permutationo(items, sorted); ascending(sorted); sorted })
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let query = || run!(|sorted| sorted == sort([2, 1, 2]));
    println!("[2, 3, 1] sorts to {:?}", run!(|sorted| sorted == sort([2, 3, 1])).to_vec()?);
    println!("[2, 1, 2] sorts to {:?}, which is wrong.", query().to_vec()?);

    println!("\nWhich relation has calls but no answers?");
    let mut counted = query().with_statistics();
    counted.by_ref().for_each(drop);
    for row in counted.statistics() {
        println!("{:>14}: {} calls, {} answers", row.relation, row.calls, row.answers);
    }

    println!("\nWhat does it do with a list that is in order?");
    run!(|| ascending([1, 2, 2])).trace(&["ascending"], |event| println!("{event}")).holds()?;

    println!("\nWhich failure came closest?");
    query().why_not()?.iter().flatten().take(1).for_each(|failure| println!("{failure}"));

    if let Some(file) = std::env::args_os().nth(1) {
        let tree = run!(|sorted| {
            permutationo([2, 1, 3], sorted);
            ascending(sorted)
        })
        .search_tree(60)?;
        std::fs::write(file, tree.to_html())?;
    }
    Ok(())
}
