//! Feeds damaged input to every macro: each must give an error or an expansion, and never panic.

use crate::{derive, expand};
use fastrand::Rng;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

type Macro = fn(TokenStream) -> TokenStream;

const SAMPLES: &[(Macro, &str)] = &[
    (
        expand::defrel,
        r#"/// Doc.
        pub fn a<T>(x: Vec<Box<T>>, y: (i32, Sexp)) where T: Clone {
            conde!({ x == []; y != (1, sexp!((a -1 ,z "s" . ,{ f(y) }))) }, fresh!(|h, t: Vec<T>| { x == [h, ..t]; m::a::<T>(t, _) }))
        }
        fn b(p: Point) { matche!(p { Point { x: 0, y, .. } | E::V(y, {p}) => once!(b(p)), _ => { c.d(1)?; symbolo("t") } }) }"#,
    ),
    (
        expand::run,
        "3, move |a, b: u8| { conda!(a == -2.5 => fail(), _ => g); r(&s[1..], n as u8, 'c', None) }",
    ),
    (
        |input| expand::goal("conde", input),
        "x == 1, { g; h(x) }, condu!(g => {}, succeed() => x != [1, 2])",
    ),
    (
        |input| expand::goal("matche", input),
        "(a, b) { ([], n) => n == MAX, (_, Some(r#type)) => {} }",
    ),
    (|input| expand::goal("fresh", input), "|x, _| goal!(x == (x,); absento(x, _))"),
    (
        expand::defrel,
        r#"#[lazy] fn f(n: u8, c: &C, r: impl Relation<(u8,)>) -> u8 { n in 0..=9; r(n); conda!(n < 3 => g(-n * 2, |x| x + 1), _ => abs(n)) }
        #[tabled] fn t(a: Sexp) { not!(t(a)); sum!(|x| t(x)) >= a; forall!(|y| y in [1] => predicate!(|y| y > 0)) }"#,
    ),
    (
        |input| expand::goal("in_order", input),
        r#"eigen!(|c| project!(|c| one_of!(_, 0..c))), branch_once!(fails!(g), trace_vars!("t"), each_once! { a; b })"#,
    ),
    (
        expand::defrel,
        "#[inline] pub(crate) fn g<'a, F: Fn(u8) -> u8, const N: usize>(f: F, t: &'a T, x: <u8 as A>::B<'a, -1, { N }>) -> m!() where for<'b> F: 'b { Self::h(x) }",
    ),
    (
        expand::defrel,
        "#[cfg_attr(a, tabled)] const fn c<#[cfg(b)] L: M>(&self, #[cfg(b)] x: L::N, t: &'_ [u8; 1 + 2]) { #![allow(d)] x == t as e::F<u8> }",
    ),
    (derive::logic, "#[logic(atom)] pub struct S<'a, T = u8>(pub(crate) T, &'a u8) where T: Eq;"),
    (
        expand::defrel,
        "fn t(a: u8, d: &D) -> bool { r([a < 1, !(a + 1 in [2, 3]) || a in 1..=f(a) && -a as i8 != 0]); d.m(a >= 2, (a) as _); (a == 1) }",
    ),
    (
        |input| expand::goal("goal", input),
        "(a > b.c) as u8 + *d as u8 as i32 == (e >> 1) as i32; (!f) == g",
    ),
    (
        expand::rules,
        r#"type Token = char; #[expected = "x"] pub fn s<V>(n: u8, r: &impl Rule<char, V>) -> E {
            | a: s(n, r) "+" ' '* b: ('0'..='9' | _)+ [c, T::N(d)]? { a != b } => E::A(a, f(b)) | () => E::B
        } #[tabled] fn t() { m::u() p: @ ("," t())? }"#,
    ),
    (derive::logic, "#[logic(number)] struct M { n: u32 }"),
    (expand::sexp, "(let ((set-car! #t)) 'q [1.5 ,x] . ,{ y })"),
    (
        derive::logic,
        "enum E<T, const N: usize> where T: Eq { A, B(Box<Self>, #[logic(atom)] Ip) = 1 << 2, C { d: Vec<(T, u8)> } }",
    ),
];

const STRAYS: &str = r#"self Self crate super _ fn r#fn mut as 'a 0 99999999999999999999999999 1e999 1f32 b"b"
    . .. , ; : :: | < > ! ? = == => - -> & * @ # () [] {}"#;

fn tokens(stream: TokenStream) -> Vec<TokenTree> {
    stream.into_iter().collect()
}

fn mutate(stream: TokenStream, rng: &mut Rng, strays: &[TokenTree]) -> TokenStream {
    let mut tokens = tokens(stream);
    let stray = strays[rng.usize(..strays.len())].clone();
    if tokens.is_empty() {
        return stray.into();
    }
    let groups: Vec<usize> =
        (0..tokens.len()).filter(|&at| matches!(tokens[at], TokenTree::Group(_))).collect();
    let descends = !groups.is_empty() && rng.usize(..4) > 0;
    let at = if descends { groups[rng.usize(..groups.len())] } else { rng.usize(..tokens.len()) };
    match (&tokens[at], rng.usize(..6)) {
        (TokenTree::Group(group), _) if descends => {
            tokens[at] = Group::new(group.delimiter(), mutate(group.stream(), rng, strays)).into();
        }
        (_, 0) => _ = tokens.remove(at),
        (_, 1) => tokens.truncate(at),
        (_, 2) => tokens.insert(at, stray),
        (token, 3) => {
            let delimiters =
                [Delimiter::None, Delimiter::Brace, Delimiter::Bracket, Delimiter::Parenthesis];
            tokens[at] = Group::new(delimiters[rng.usize(..4)], token.clone().into()).into();
        }
        _ => tokens[at] = stray,
    }
    tokens.into_iter().collect()
}

#[test]
fn damaged_input_never_panics() {
    let mut rng = Rng::with_seed(3);
    let strays = tokens(STRAYS.parse().unwrap());
    for (expand, sample) in SAMPLES {
        let sample: TokenStream = sample.parse().unwrap();
        let is_refused = |input| expand(input).to_string().contains("compile_error");
        assert!(!is_refused(sample.clone()), "{}", expand(sample));
        let refusals = (0..600).filter(|_| {
            let input = (0..rng.usize(1..4))
                .fold(sample.clone(), |input, _| mutate(input, &mut rng, &strays));
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
                is_refused(input.clone())
            }));
            outcome.unwrap_or_else(|_| panic!("the macro panicked on: {input}"))
        });
        assert!(refusals.count() > 40, "{sample}");
    }
}
