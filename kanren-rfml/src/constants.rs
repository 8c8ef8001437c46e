//! The text of a `<con>`.

use kanren_core::Sexp;

/// A number; a string, in double quotes; the empty list, as `nil`; or a symbol, in bars if it would
/// otherwise be one of those. Quotes and bars take Scheme's escapes.
pub fn read(text: &str) -> Result<Sexp, String> {
    let text = text.trim();
    let is_quoted = text.starts_with(['"', '|']);
    let is_number =
        || text.trim_start_matches(['+', '-']).bytes().all(|byte| byte.is_ascii_digit());
    match text.parse::<Sexp>() {
        _ if text.is_empty() => Err("a `<con>` needs a name or a number".to_owned()),
        _ if text == "nil" => Ok(Sexp::Nil),
        Ok(quoted) if is_quoted => Ok(quoted),
        Ok(number @ (Sexp::Integer(_) | Sexp::Float(_))) if !text.contains([';', '#']) => {
            Ok(number)
        }
        Err(error) if is_quoted || is_number() => {
            Err(format!("the constant `{text}` is malformed at {error}"))
        }
        _ => Ok(Sexp::symbol(text)),
    }
}

/// The text that [`read`] takes for `constant`, escaped for XML.
pub fn write(constant: &Sexp) -> Option<String> {
    let text = match constant {
        Sexp::Symbol(name)
            if !name.as_str().contains(char::is_control)
                && read(name.as_str()).as_ref() == Ok(constant) =>
        {
            name.to_string()
        }
        Sexp::Symbol(name) if !constant.to_string().starts_with('|') => {
            format!("|{}|", name.as_str().replace('\\', "\\\\"))
        }
        Sexp::Symbol(_) | Sexp::Integer(_) | Sexp::Float(_) | Sexp::String(_) => {
            constant.to_string()
        }
        _ => return None,
    };
    (!text.contains(['\u{fffe}', '\u{ffff}']))
        .then(|| xml::escape::escape_str_pcdata(&text).replace('>', "&gt;"))
}
