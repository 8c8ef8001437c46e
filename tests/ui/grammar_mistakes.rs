kanren::grammar! {
    type Token = char;

    fn digit() -> char { '0'..='9' }

    fn bare_name() { digit }

    fn commas() { digit(), digit() }

    fn no_value() -> char { "(" digit() ")" }

    fn needless_value() { d: digit() => d }

    fn named_text() -> char { t: "text" => t }

    fn half_open_range() { 'a'..'z' }

    fn trailing_bar() { digit() | }

    fn bare_token() { Token::Plus }

    #[expected(digit)]
    fn misnamed() { digit() }
}

fn main() {}
