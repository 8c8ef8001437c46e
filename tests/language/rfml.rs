//! RFML: as a source of relations, and as a format for facts.

use super::*;
use kanren::rfml::{Fact, MAX_BYTES, MAX_DEPTH, read_facts, structure, write_facts};

kanren::rfml!(mod shop = "examples/shop.rfml");
kanren::rfml!(mod every = "tests/language/every_element.rfml");

#[test]
fn acquire_gives_wine_and_cheque() {
    let query =
        run!(|item, means| means == shop::acquire(sexp!(john), sexp!(fred), item, sexp!(17.95)));
    assert_eq!(printed(query), ["(wine, cheque)"]);
}

#[test]
fn every_element_has_its_meaning() {
    let suc = |n: Sexp| structure("suc", [n]);
    assert_eq!(
        run!(|q| q == every::add({ suc(sexp!(0)) }, { suc(sexp!(0)) })).to_vec(),
        Ok(vec![suc(suc(sexp!(0)))])
    );
    assert_eq!(printed(run!(|q| q == every::cat(sexp!((a b)), sexp!((c))))), ["(a b c)"]);
    assert_eq!(printed(run!(|q| q == every::second(sexp!((a b c d))))), ["b"]);
    assert_eq!(printed(run!(|q| q == every::roots(sexp!(((1 4 9) (16 25)))))), ["((1 2 3) (4 5))"]);
    assert_eq!(printed(run!(|q| q == every::countdown(sexp!(3)))), ["(3 2 1)"]);
    assert_eq!(printed(run!(|q| q == every::average(sexp!(1), sexp!(2)))), ["1.5"]);
    assert_eq!(
        printed(run!(|q| {
            membero(q, [sexp!(a), sexp!(z)]);
            every::before(q, sexp!(m))
        })),
        ["a"]
    );
    let features = run!(2, |feature| every::apply(feature, sexp!(("Honda"))) == sexp!("Automatic"));
    assert_eq!(printed(features), ["transmission", "air-conditioning"]);
}

fn fact(arguments: Vec<Sexp>) -> Fact {
    Fact::new("f", arguments, Some(sexp!(ok)))
}

#[test]
fn facts_are_read_back_equal() {
    let texts = ["<b>&amp;]]>", " padded ", "", "12", "nil", "\"", "|", "a\\b", "é\r\n\t\0", "1e3"];
    let mut arguments: Vec<Sexp> =
        texts.iter().flat_map(|&text| [Sexp::symbol(text), Sexp::String(text.into())]).collect();
    arguments.extend([
        sexp!((1 (2.5 a) . b)),
        sexp!(()),
        structure("s", [sexp!(-1)]),
        Sexp::Float(f64::INFINITY),
    ]);
    let facts = [fact(arguments), Fact::new("f", vec![], None)];
    let document = write_facts(&facts).unwrap();
    assert!(!document.contains("<b>"));
    assert_eq!(read_facts(document.as_bytes()).unwrap(), facts);
}

const BODY: &str =
    "<rfml>\n<ft><pattop><con>f</con>\n<con>café</con></pattop><con>ok</con></ft></rfml>";

#[test]
fn every_encoding_reads_as_the_clean_file_does() {
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{BODY}").encode_utf16().flat_map(bytes).collect()
    };
    let latin = format!("<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>{BODY}");
    let documents: [Vec<u8>; 8] = [
        BODY.into(),
        format!("\u{feff}{BODY}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        latin.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        BODY.replace('\n', "\r\n").into(),
        BODY.replace('\n', "<!-- note -->").into(),
        format!("<!DOCTYPE rfml SYSTEM \"absent.dtd\">{BODY}").into(),
    ];
    for (index, document) in documents.iter().enumerate() {
        assert_eq!(
            read_facts(document),
            Ok(vec![fact(vec![Sexp::symbol("café")])]),
            "document {index}"
        );
    }
}

#[test]
fn a_fault_names_its_line_and_cause() {
    let message = |document: String| read_facts(document.as_bytes()).unwrap_err().to_string();
    assert!(message(BODY.replace("café</con>", "café</var>")).starts_with("line 3: malformed XML"));
    assert!(
        message(BODY.replace("<con>café</con>", "<fig/>")).starts_with("line 3: expected `<con>`")
    );
    assert!(message(String::new()).starts_with("line 1"));
    let external = format!(
        "<!DOCTYPE rfml [<!ENTITY e SYSTEM \"absent.txt\">]>{}",
        BODY.replace("café", "&e;")
    );
    assert!(message(external).contains("never loaded"));
    assert!(
        message(BODY.replace("<con>café</con>", &"<tup>".repeat(MAX_DEPTH)))
            .contains("limit of 128")
    );
    assert!(message(" ".repeat(MAX_BYTES) + BODY).contains("limit of 16777216 bytes"));
}
