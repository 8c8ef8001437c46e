//! Turns the bytes of a document into text.

use crate::{RfmlError, error_after, error_at};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// A byte-order mark decides, since an editor that adds one leaves the declaration as it was.
/// Then comes the XML declaration, and then UTF-8.
pub fn decode(document: &[u8]) -> Result<Cow<'_, str>, RfmlError> {
    const SAVE_AGAIN: &str = "save it again as UTF-8";
    if let [0xff, 0xfe, 0, 0, ..]
    | [0, 0, 0xfe, 0xff, ..]
    | [b'<', 0, 0, 0, ..]
    | [0, 0, 0, b'<', ..] = document
    {
        return Err(error_at(1, "the text is UTF-32, which is not read; save it as UTF-8"));
    }
    if let Some((encoding, mark)) = Encoding::for_bom(document) {
        return strictly(encoding, &document[mark..], SAVE_AGAIN);
    }
    match (document, declared_label(document)) {
        ([1..=0x7f, 0, ..], _) => strictly(UTF_16LE, document, SAVE_AGAIN),
        ([0, 1..=0x7f, ..], _) => strictly(UTF_16BE, document, SAVE_AGAIN),
        (_, Some(label)) => as_declared(document, &String::from_utf8_lossy(label)),
        (_, None) => strictly(
            UTF_8,
            document,
            "save it as that, or name its encoding, as in `<?xml version=\"1.0\" encoding=\"windows-1252\"?>`",
        ),
    }
}

fn declared_label(document: &[u8]) -> Option<&[u8]> {
    const NAME: &[u8] = b"encoding";
    let rest = document.strip_prefix(b"<?xml")?;
    rest.first().filter(|byte| byte.is_ascii_whitespace())?;
    let declaration = rest.split(|&byte| byte == b'>').next()?;
    let name = declaration.windows(NAME.len()).position(|word| word == NAME)?;
    let value = declaration[name + NAME.len()..].trim_ascii_start().strip_prefix(b"=")?;
    let (quote, quoted) = value.trim_ascii_start().split_first()?;
    quoted.split(|byte| byte == quote).next().filter(|_| b"\"'".contains(quote))
}

fn as_declared<'a>(document: &'a [u8], label: &str) -> Result<Cow<'a, str>, RfmlError> {
    const REMEDY: &str = "correct the encoding in the XML declaration, or save the text in it";
    let Some(encoding) = Encoding::for_label_no_replacement(label.as_bytes()) else {
        let problem = format!(
            "the encoding `{label}` is unknown; save the text as UTF-8, and declare `encoding=\"UTF-8\"`"
        );
        return Err(error_at(1, problem));
    };
    if encoding == UTF_16LE || encoding == UTF_16BE {
        return Err(error_at(1, format!("the text is not {label}; {REMEDY}")));
    }
    // Browsers take ASCII and Latin-1 for windows-1252, and so does `encoding_rs`. XML does not.
    if encoding != WINDOWS_1252 || label.contains("1252") {
        return strictly(encoding, document, REMEDY);
    }
    let is_ascii = ["ascii", "us-ascii", "ansi_x3.4-1968"].contains(&&*label.to_lowercase());
    match document.iter().position(|byte| is_ascii && !byte.is_ascii()) {
        Some(at) => Err(misfit(
            &String::from_utf8_lossy(&document[..at]),
            &document[at..=at],
            label,
            REMEDY,
        )),
        None => Ok(encoding_rs::mem::decode_latin1(document)),
    }
}

fn strictly<'a>(
    encoding: &'static Encoding,
    bytes: &'a [u8],
    remedy: &str,
) -> Result<Cow<'a, str>, RfmlError> {
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        return Ok(text);
    }
    // Only a decoder that streams tells where it stopped.
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut before = String::with_capacity(room.unwrap_or_default());
    let wrong = match decoder.decode_to_string_without_replacement(bytes, &mut before, true) {
        (DecoderResult::Malformed(length, after), read) => {
            let end = read.saturating_sub(after.into());
            &bytes[end.saturating_sub(length.into())..end]
        }
        _ => &[],
    };
    Err(misfit(&before, wrong, encoding.name(), remedy))
}

fn misfit(before: &str, wrong: &[u8], encoding: &str, remedy: &str) -> RfmlError {
    let bytes: Vec<String> = wrong.iter().map(|byte| format!("0x{byte:02X}")).collect();
    error_after(before, format!("the text is not {encoding} at {}; {remedy}", bytes.join(" ")))
}
