//! French antonyms by way of English, after Boley's lecture notes: functions that run both ways.

use kanren::higher_order::compose;
use kanren::prelude::*;

defrel! {
    fn english_antonym(word: Symbol) -> Symbol {
        matche!(word { "black" => "white", "white" => "black", "big" => "small", "small" => "big" })
    }

    fn to_english(mot: Symbol) -> Symbol {
        matche!(mot { "noir" => "black", "blanc" => "white", "grand" => "big", "petit" => "small", "pain" => "bread", "douleur" => "pain" })
    }

    /// No second dictionary is needed.
    fn to_french(word: Symbol) -> Symbol {
        fresh!(|mot| { to_english(mot) == word; mot })
    }

    /// The opposite of a French word.
    pub fn french_antonym(mot: Symbol) -> Symbol {
        to_french(english_antonym(to_english(mot)))
    }

    /// A word that is in both languages has two values.
    pub fn bitranslate(word: Symbol) -> Symbol {
        conde!(to_french(word), to_english(word))
    }
}

fn main() -> Result<(), kanren::Error> {
    println!("The antonym of noir: {:?}", run!(|mot| mot == french_antonym("noir")).to_vec()?);
    println!(
        "The antonym of what is petit: {:?}",
        run!(|mot| french_antonym(mot) == "petit").to_vec()?
    );
    println!(
        "pain, translated either way: {:?}",
        run!(|word| word == bitranslate("pain")).to_vec()?
    );
    let pairs = run!(|mot, word| word == compose(english_antonym, to_english, mot));
    println!("French words with their English opposites: {:?}", pairs.to_vec()?);
    Ok(())
}
