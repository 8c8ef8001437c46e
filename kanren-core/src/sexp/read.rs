//! Reads Scheme's notation, in one pass and with no recursion.

use super::Sexp;
use std::str::FromStr;

/// Why some text is not an s-expression, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {problem}")]
pub struct ParseSexpError {
    line: usize,
    column: usize,
    problem: String,
}

impl ParseSexpError {
    /// The line of the fault, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column of the fault in characters, from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

impl FromStr for Sexp {
    type Err = ParseSexpError;

    /// Reads exactly one s-expression. Comments and a byte-order mark are skipped.
    fn from_str(text: &str) -> Result<Sexp, ParseSexpError> {
        Sexp::parse_with(text, |name| Some(Sexp::symbol(name)))
    }
}

impl Sexp {
    /// Reads text as `parse` does, but makes no [`Symbol`](crate::Symbol) of a name in it, since a symbol
    /// is never freed. `read_name` says what each name stands for.
    ///
    /// ```
    /// # use kanren_core::Sexp;
    /// let keywords = ["lambda", "if"];
    /// let read_name = |name: &str| match keywords.contains(&name) {
    ///     true => Some(Sexp::symbol(name)),
    ///     false => Some(Sexp::from(name.to_owned())),
    /// };
    /// let program = Sexp::parse_with("(lambda (x) x)", read_name)?;
    /// assert_eq!(program.to_string(), r#"(lambda ("x") "x")"#);
    /// # Ok::<(), kanren_core::ParseSexpError>(())
    /// ```
    ///
    /// # Errors
    /// If the text is not one s-expression, or `read_name` gives `None`.
    pub fn parse_with(
        text: &str,
        mut read_name: impl FnMut(&str) -> Option<Sexp>,
    ) -> Result<Sexp, ParseSexpError> {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let mut parser = Parser { text, at: 0, read_name: &mut read_name };
        let Some(sexp) = parser.datum()? else {
            return Err(parser.error(parser.at, "expected an s-expression, found no text"));
        };
        parser.skip_blanks()?;
        let second = parser.at;
        match parser.datum()? {
            None => Ok(sexp),
            Some(_) => Err(parser.error(second, "a second s-expression; put them in one list")),
        }
    }
}

/// A form that has started and needs more data.
enum Open {
    List {
        closer: char,
        items: Vec<Sexp>,
        tail: Tail,
    },
    Quote(&'static str),
    /// `#;` comments out the next datum.
    Comment,
}

enum Tail {
    Proper,
    Expected,
    Read(Sexp),
}

enum Token {
    Open(Open),
    Close(char),
    Dot,
    Atom(Sexp),
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    read_name: &'a mut dyn FnMut(&str) -> Option<Sexp>,
}

impl<'a> Parser<'a> {
    fn datum(&mut self) -> Result<Option<Sexp>, ParseSexpError> {
        let mut open: Vec<(usize, Open)> = Vec::new();
        loop {
            self.skip_blanks()?;
            let start = self.at;
            let mut datum = match (self.token()?, open.last_mut()) {
                (None, None) => return Ok(None),
                (None, Some((start, Open::List { closer, .. }))) => {
                    return Err(self.error(*start, format!("this list has no closing `{closer}`")));
                }
                (None, Some((start, _))) => return Err(self.error(*start, "nothing follows this")),
                (Some(Token::Open(form)), _) => {
                    open.push((start, form));
                    continue;
                }
                (
                    Some(Token::Dot),
                    Some((_, Open::List { items, tail: tail @ Tail::Proper, .. })),
                ) if !items.is_empty() => {
                    *tail = Tail::Expected;
                    continue;
                }
                (Some(Token::Dot), _) => {
                    return Err(self.error(start, "a `.` belongs before the last item of a list"));
                }
                (Some(Token::Close(found)), _) => {
                    close(open.pop(), found).map_err(|problem| self.error(start, problem))?
                }
                (Some(Token::Atom(atom)), _) => atom,
            };
            while let Some(&(_, Open::Quote(name))) = open.last() {
                datum = Sexp::from_iter([Sexp::symbol(name), datum]);
                open.pop();
            }
            match open.last_mut() {
                None => return Ok(Some(datum)),
                Some((_, Open::List { items, tail, .. })) => match tail {
                    Tail::Proper => items.push(datum),
                    Tail::Expected => *tail = Tail::Read(datum),
                    Tail::Read(_) => {
                        return Err(self.error(start, "only one item may follow a `.`"));
                    }
                },
                Some(_) => drop(open.pop()),
            }
        }
    }

    fn token(&mut self) -> Result<Option<Token>, ParseSexpError> {
        let start = self.at;
        let Some(first) = self.next_char() else { return Ok(None) };
        let list =
            |closer| Token::Open(Open::List { closer, items: Vec::new(), tail: Tail::Proper });
        Ok(Some(match first {
            '(' => list(')'),
            '[' => list(']'),
            ')' | ']' => Token::Close(first),
            '\'' => Token::Open(Open::Quote("quote")),
            '`' => Token::Open(Open::Quote("quasiquote")),
            ',' if self.eat("@") => Token::Open(Open::Quote("unquote-splicing")),
            ',' => Token::Open(Open::Quote("unquote")),
            '#' if self.eat(";") => Token::Open(Open::Comment),
            '"' => Token::Atom(self.quoted(start, '"')?.into()),
            '|' => {
                let name = self.quoted(start, '|')?;
                self.name(start, &name)?
            }
            _ if first.is_control() => {
                let problem = format!("the control character {first:?}; is the text UTF-8?");
                return Err(self.error(start, problem));
            }
            _ => {
                self.at += self.rest().find(is_delimiter).unwrap_or(self.rest().len());
                match &self.text[start..self.at] {
                    "." => Token::Dot,
                    word => match literal(word) {
                        Some(read) => Token::Atom(read.map_err(|why| self.error(start, why))?),
                        None => self.name(start, word)?,
                    },
                }
            }
        }))
    }

    fn name(&mut self, start: usize, name: &str) -> Result<Token, ParseSexpError> {
        let read = (self.read_name)(name).map(Token::Atom);
        read.ok_or_else(|| self.error(start, format!("the name `{name}` is not known")))
    }

    fn quoted(&mut self, start: usize, quote: char) -> Result<String, ParseSexpError> {
        let mut text = String::new();
        loop {
            match self.next_char() {
                None => return Err(self.error(start, format!("this `{quote}` is never closed"))),
                Some('\\') => {
                    let backslash = self.at - 1;
                    let problem = r#"unknown escape; use \n, \r, \t, \\, \", \| or \x41;"#;
                    text.push(self.escape().ok_or_else(|| self.error(backslash, problem))?);
                }
                Some('\r') if self.eat("\n") => text.push('\n'),
                Some(character) if character == quote => return Ok(text),
                Some(character) => text.push(character),
            }
        }
    }

    fn escape(&mut self) -> Option<char> {
        match self.next_char()? {
            'n' => Some('\n'),
            'r' => Some('\r'),
            't' => Some('\t'),
            'x' => {
                let (digits, _) = self.rest().split_once(';')?;
                self.at += digits.len() + 1;
                char::from_u32(u32::from_str_radix(digits, 16).ok()?)
            }
            plain @ ('\\' | '"' | '|') => Some(plain),
            _ => None,
        }
    }

    fn skip_blanks(&mut self) -> Result<(), ParseSexpError> {
        loop {
            self.at = self.text.len() - self.rest().trim_start().len();
            let start = self.at;
            if self.eat(";") {
                self.at += self.rest().find(['\n', '\r']).unwrap_or(self.rest().len());
            } else if self.eat("#|") {
                let mut depth = 1_usize;
                while depth > 0 {
                    if self.eat("|#") {
                        depth -= 1;
                    } else if self.eat("#|") {
                        depth += 1;
                    } else if self.next_char().is_none() {
                        return Err(self.error(start, "this comment has no closing `|#`"));
                    }
                }
            } else {
                return Ok(());
            }
        }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn next_char(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|character| self.at += character.len_utf8())
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn error(&self, at: usize, problem: impl Into<String>) -> ParseSexpError {
        let before = self.text[..at].replace("\r\n", "\n");
        let lines = before.split(['\n', '\r']);
        let column = lines.clone().next_back().map_or(0, |line| line.chars().count()) + 1;
        ParseSexpError { line: lines.count(), column, problem: problem.into() }
    }
}

fn close(form: Option<(usize, Open)>, found: char) -> Result<Sexp, String> {
    match form.map(|(_, form)| form) {
        None => Err(format!("this `{found}` closes nothing")),
        Some(Open::List { closer, .. }) if closer != found => {
            Err(format!("expected `{closer}`, found `{found}`"))
        }
        Some(Open::List { items, tail: Tail::Proper, .. }) => Ok(Sexp::dotted(items, Sexp::Nil)),
        Some(Open::List { items, tail: Tail::Read(tail), .. }) => Ok(Sexp::dotted(items, tail)),
        Some(_) => Err(format!("expected an s-expression, found `{found}`")),
    }
}

fn is_delimiter(character: char) -> bool {
    character.is_whitespace()
        || character.is_control()
        || matches!(character, '(' | ')' | '[' | ']' | '"' | '|' | ';' | '\'' | '`' | ',')
}

/// The boolean or number that `word` spells, or `None` if it is a symbol.
fn literal(word: &str) -> Option<Result<Sexp, &'static str>> {
    let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word);
    Some(match word {
        "#t" | "#true" => Ok(true.into()),
        "#f" | "#false" => Ok(false.into()),
        "+inf.0" => Ok(f64::INFINITY.into()),
        "-inf.0" => Ok(f64::NEG_INFINITY.into()),
        "+nan.0" => Ok(f64::NAN.into()),
        _ if word.starts_with('#') => Err("unknown `#` syntax; the booleans are `#t` and `#f`"),
        _ if !unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.') => {
            return None;
        }
        _ if unsigned.bytes().all(|byte| byte.is_ascii_digit()) => {
            word.parse().map(Sexp::Integer).or(Err("this integer does not fit in 64 bits"))
        }
        _ => match word.parse::<f64>().ok()? {
            value if value.is_finite() => Ok(value.into()),
            _ => Err("this number is too large for a float"),
        },
    })
}

/// Whether `name` needs no bars round it.
pub(super) fn reads_as_symbol(name: &str) -> bool {
    !matches!(name, "" | ".")
        && !name.starts_with('\u{feff}')
        && !name.contains(is_delimiter)
        && literal(name).is_none()
}
