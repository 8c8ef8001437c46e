//! Relations from an XML file, and answers written back as XML. It needs the feature `rfml`.

use kanren::prelude::*;
use kanren::rfml::{Fact, write_facts};

kanren::rfml!(mod shop = "examples/shop.rfml");

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let john =
        run!(|item, means| means == shop::acquire(sexp!(john), sexp!(fred), item, sexp!(17.95)));
    for (item, means) in john.to_vec()? {
        println!("John gets {item} from Fred, and pays by {means}.");
    }
    let mut facts = Vec::new();
    for answer in run!(|customer, item, price| shop::satisfied(customer, item, price)) {
        facts.push(Fact::of_answer("satisfied", &answer?)?);
    }
    print!("{}", write_facts(&facts)?);
    Ok(())
}
