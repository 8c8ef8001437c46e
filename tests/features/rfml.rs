//! RFML: as a source of relations, and as a format for facts.

use kanren::lists::membero;
use kanren::prelude::*;
use kanren::rfml::{Fact, MAX_BYTES, MAX_DEPTH, read_facts, structure, write_facts};

kanren::rfml!(mod shop = "examples/shop.rfml");
kanren::rfml!(mod every = "tests/features/every_element.rfml");

fn printed<T: Logic>(query: Query<'_, T>) -> Vec<String> {
    query.map(|answer| answer.unwrap().to_string()).collect()
}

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

fn problem(document: impl AsRef<[u8]>) -> String {
    read_facts(document.as_ref()).unwrap_err().to_string()
}

/// `BODY` with `bytes` for its argument, under a declaration of `encoding`.
fn declared(encoding: &str, bytes: &[u8]) -> Vec<u8> {
    let (before, after) = BODY.split_once("café").unwrap();
    let start = format!("<?xml version='1.0' encoding = '{encoding}'?>{before}");
    [start.as_bytes(), bytes, after.as_bytes()].concat()
}

#[test]
fn the_declared_encoding_is_read() {
    let cases: [(&str, &[u8], &str); 7] = [
        ("windows-1252", b"\x80", "€"),
        ("ISO-8859-1", b"a\x80\xe9", "a\u{80}é"),
        ("iso-8859-15", b"\xa4", "€"),
        ("KOI8-R", b"\xc4\xc1", "да"),
        ("Shift_JIS", b"\x95\x5c", "表"),
        ("ISO-2022-JP", b"\x1b$B<!\x1b(B", "次"),
        ("US-ASCII", b"plain", "plain"),
    ];
    for (encoding, bytes, text) in cases {
        let expected = vec![fact(vec![Sexp::symbol(text)])];
        assert_eq!(read_facts(&declared(encoding, bytes)), Ok(expected), "{encoding}");
    }
}

#[test]
fn the_first_bytes_overrule_the_declaration() {
    let text = String::from_utf8(declared("windows-1252", "café".as_bytes())).unwrap();
    let unmarked: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for document in [format!("\u{feff}{text}").into_bytes(), unmarked] {
        assert_eq!(read_facts(&document), read_facts(BODY.as_bytes()));
    }
}

#[test]
fn a_wrong_encoding_is_named() {
    let cases: [(&str, &[u8], &str); 5] = [
        ("UTF-8", b"caf\xe9", "line 3: the text is not UTF-8 at 0xE9"),
        ("US-ASCII", b"caf\xe9", "line 3: the text is not US-ASCII at 0xE9"),
        ("Shift_JIS", b"\xff", "line 3: the text is not Shift_JIS at 0xFF"),
        ("UTF-16", b"a", "line 1: the text is not UTF-16"),
        ("klingon", b"a", "line 1: the encoding `klingon` is unknown"),
    ];
    for (encoding, bytes, expected) in cases {
        let message = problem(declared(encoding, bytes));
        assert!(message.starts_with(expected), "{message}");
    }
    assert!(problem(b"<rfml>\xe9</rfml>").contains("name its encoding"));
    assert!(problem(b"\xff\xfe\0\0<\0\0\0").contains("UTF-32"));
}

/// `BODY` with `argument` for its own, under a DOCTYPE that holds `declarations`.
fn with_entities(declarations: &str, argument: &str) -> String {
    format!("<!DOCTYPE rfml [{declarations}]>{}", BODY.replace("<con>café</con>", argument))
}

#[test]
fn entities_are_expanded() {
    let large = format!("<!ENTITY e '{}'>", "x".repeat(20_000));
    let documents = [
        with_entities("<!ENTITY e 'caf&#xe9;'><!ENTITY c \"<con>&e;</con>\">", "&c;"),
        with_entities("<!ENTITY % p \"<!ENTITY e 'café'>\">%p;", "<con>&e;</con>"),
        with_entities("<!-- <!ENTITY e SYSTEM \"x\"> it's -->", "<con>café</con>"),
        with_entities("<?note <!ENTITY e SYSTEM 'x'> ?>", "<con>café</con>"),
        with_entities("<!ENTITY e \"<!ENTITY f SYSTEM 'x'>\">", "<con>café</con>"),
        with_entities(&large, &format!("<con>café</con><!-- {} -->", "&e;".repeat(1000))),
    ];
    for (index, document) in documents.iter().enumerate() {
        assert_eq!(read_facts(document.as_bytes()), read_facts(BODY.as_bytes()), "{index}");
    }
}

#[test]
fn entities_count_towards_the_size_limit() {
    let uses = "&e;".repeat(2000);
    let entity = |text: &str| format!("<!ENTITY e '{}'>", text.repeat(10_000));
    let doubling = |mark: &str, sign: char| {
        let level = |n: usize| format!("<!ENTITY {mark}e{} '{sign}e{n};{sign}e{n};'>", n + 1);
        format!("<!ENTITY {mark}e0 'x'>{}", (0..30).map(level).collect::<String>())
    };
    let documents = [
        with_entities(&entity("<tup/>"), &uses),
        with_entities(&entity("<!---->"), &uses),
        with_entities(&entity("x"), &format!("<con>{uses}</con>")),
        with_entities(&entity("x"), &format!("<tup a='{uses}'/>")),
        with_entities(&format!("{}<!ENTITY f '&#38;e;'>", entity("x")), &"&f;".repeat(2000)),
        with_entities(&doubling("", '&'), "&e30;"),
        with_entities(&doubling("% ", '%'), ""),
    ];
    for document in documents {
        let message = problem(document);
        assert!(message.contains("entities expand the document beyond the limit"), "{message}");
    }
}

#[test]
fn a_faulty_entity_is_named() {
    assert!(problem(with_entities("<!ENTITY e '&e;'>", "&e;")).contains("`e` refers to itself"));
    assert!(problem(with_entities("<!ENTITY e '<!--'>", "&e;-->")).contains("in the entity `e`"));
    let hidden = with_entities("<!ENTITY % p '&#60;!ENTITY e SYSTEM \"x\">'>\n%p;", "&e;");
    assert!(problem(hidden).starts_with("line 2: the DOCTYPE declares the external entity `e`"));
}

#[test]
fn a_foreign_namespace_is_refused() {
    let under = |attributes: &str| BODY.replace("<rfml>", &format!("<rfml {attributes}>"));
    assert!(problem(under("xmlns='urn:a'")).starts_with("line 1: `<rfml>` is in the namespace"));
    let prefixed = under("xmlns:a='urn:a'").replace("<con>café</con>", "<a:tup/>");
    assert!(problem(prefixed).starts_with("line 3: `<tup>` is in the namespace `urn:a`"));
    assert_eq!(read_facts(under("xmlns:a='urn:a'").as_bytes()), read_facts(BODY.as_bytes()));
    let many: String = (0..33).map(|n| format!(" xmlns:a{n}='urn:a'")).collect();
    assert!(problem(under(&many)).contains("limit of 32 prefixes"));
}
