//! `Sexp`: its macro, its reader and its printer.

use crate::printed;
use kanren::prelude::*;

fn read(text: &str) -> Sexp {
    text.parse().unwrap()
}

#[test]
fn the_macro_agrees_with_the_reader() {
    let text = r#"(let if true set-car! list->vector + - a - b -1 2.5 "s" #t () (quote x) 9223372036854775807 . end)"#;
    let value = sexp!((let if true set-car! list->vector + - a - b -1 2.5 "s" #t () 'x 9223372036854775807 . end));
    assert_eq!((value.to_string().as_str(), &value), (text, &read(text)));
    let query = run!(|x| x
        == sexp!((let if true set-car! list->vector + - a - b -1 2.5 "s" #t () 'x 9223372036854775807 . end)));
    assert_eq!(printed(query), [text]);
}

#[test]
fn terms_and_values_are_inserted() {
    let rest = read("(b c)");
    let n = 4;
    assert_eq!(sexp!((a ,n ,{ n + 1 } . ,rest)), read("(a 4 5 b c)"));
    assert_eq!(
        printed(run!(|q, x| q == sexp!((lambda (,x) ,_ ,rest . ,x)))),
        ["((lambda (_0) _1 (b c) . _0), _0)"]
    );
}

#[test]
fn comments_brackets_and_windows_text_read_as_the_clean_text_does() {
    let untidy = "\u{feff}; heading\r\n[a #| one #| two |# |# #;(skipped list)\t\"x\r\ny\"]\r\n";
    assert_eq!(read(untidy), read("(a \"x\ny\")"));
    assert_eq!(
        read("`(a ,b ,@c)").to_string(),
        "(quasiquote (a (unquote b) (unquote-splicing c)))"
    );
}

#[test]
fn errors_give_the_line_the_column_and_the_cause() {
    for (text, expected) in [
        ("", "line 1, column 1: expected an s-expression, found no text"),
        ("(a\r\n  (é b)", "line 1, column 1: this list has no closing `)`"),
        ("(a\r\n é ]", "line 2, column 4: expected `)`, found `]`"),
        ("a)", "line 1, column 2: this `)` closes nothing"),
        ("a b", "line 1, column 3: a second s-expression; put them in one list"),
        ("(. a)", "line 1, column 2: a `.` belongs before the last item of a list"),
        ("(a . b c)", "line 1, column 8: only one item may follow a `.`"),
        ("(a . )", "line 1, column 6: expected an s-expression, found `)`"),
        ("\n\"abc", "line 2, column 1: this `\"` is never closed"),
        ("9223372036854775808", "line 1, column 1: this integer does not fit in 64 bits"),
        ("1e999", "line 1, column 1: this number is too large for a float"),
        ("#\\a", "line 1, column 1: unknown `#` syntax; the booleans are `#t` and `#f`"),
        ("(\0a\0)", "line 1, column 2: the control character '\\0'; is the text UTF-8?"),
        ("'", "line 1, column 1: nothing follows this"),
    ] {
        assert_eq!(text.parse::<Sexp>().unwrap_err().to_string(), expected, "{text:?}");
    }
}

#[test]
fn whatever_is_printed_reads_back_and_no_text_panics() {
    const PIECES: [&str; 22] = [
        "(", ")", "[", " ", ".", "\"", "|", "\\", "#", ";", "'", ",", "-", "+", "1", "e", "x", "t",
        "é", "\n", "\u{7}", "inf.0",
    ];
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..20_000 {
        let text: String = (0..rng.usize(..6)).map(|_| PIECES[rng.usize(..PIECES.len())]).collect();
        let float = Sexp::Float(f64::from_bits(rng.u64(..)));
        let items =
            [Sexp::symbol(&text), text.as_str().into(), float].into_iter().chain(text.parse());
        let list: Sexp = items.collect();
        assert_eq!(list.to_string().parse(), Ok(list), "{text:?}");
    }
}
