//! Checks the syntax of Rust's types and bounds, which are otherwise passed on as tokens. Given a
//! broken one, rustc would refuse the whole expansion, in terms of generated code.

use super::{Cursor, Mistake};
use crate::name;
use proc_macro2::{Delimiter, TokenStream, TokenTree};

type Checked = Result<(), Mistake>;

/// The words that start a function pointer.
pub const FUNCTION_WORDS: [&str; 4] = ["fn", "unsafe", "extern", "for"];

pub fn check_type(written: &TokenStream) -> Checked {
    whole(Cursor::of(written), any_type)
}

pub fn check_bounds(written: &TokenStream) -> Checked {
    whole(Cursor::of(written), bounds)
}

/// One of those of a `where` clause.
pub fn check_predicate(written: &TokenStream) -> Checked {
    whole(Cursor::of(written), |input| {
        if !eat_lifetime(input) {
            eat_binder(input);
            any_type(input)?;
        }
        require(input.eat(":").is_some(), input, "expected `:` and a bound")?;
        bounds(input)
    })
}

/// A generic argument that is a lifetime or a constant, or else no token at all.
pub fn eat_non_type(input: &mut Cursor) -> bool {
    if let Some(fragment) = input.group_at(0, Delimiter::None) {
        return eat_non_type(&mut Cursor::inside(fragment)) && input.advance().is_some();
    }
    let sign = usize::from(input.has("-"));
    if matches!(input.peek_at(sign), Some(TokenTree::Literal(_)))
        || input.has_any_word(&["true", "false"])
    {
        input.position += sign + 1;
        return true;
    }
    eat_lifetime(input) || input.eat_group(Delimiter::Brace).is_some()
}

/// `for<'a>`
pub fn eat_binder(input: &mut Cursor) {
    if input.eat_word("for").is_some() {
        input.eat_angle_brackets();
    }
}

fn eat_lifetime(input: &mut Cursor) -> bool {
    input.eat("'").is_some() && input.eat_ident().is_some()
}

fn require(holds: bool, input: &Cursor, message: &str) -> Checked {
    if holds { Ok(()) } else { Err((input.span().into(), message.to_owned())) }
}

fn whole(mut input: Cursor, part: fn(&mut Cursor) -> Checked) -> Checked {
    part(&mut input)?;
    require(!input.has(":"), &input, "write `::` between the parts of a path")?;
    require(input.is_empty(), &input, "expected `,`, since the type ends before this")
}

/// Some `part`s, with commas.
fn list(input: &mut Cursor, part: fn(&mut Cursor) -> Checked) -> Checked {
    while !input.is_empty() {
        part(input)?;
        if input.eat(",").is_none() {
            break;
        }
    }
    Ok(())
}

fn any_type(input: &mut Cursor) -> Checked {
    if input.eat("&").or_else(|| input.eat("*")).is_some() {
        eat_lifetime(input);
        input.position += usize::from(input.has_any_word(&["mut", "const"]));
        return any_type(input);
    }
    if input.has_any_word(&["impl", "dyn"]) {
        input.advance();
        require(!input.is_empty(), input, "expected a trait after this")?;
        return bounds(input);
    }
    if input.has_any_word(&FUNCTION_WORDS) {
        while input.eat_group(Delimiter::Parenthesis).is_none() {
            require(input.advance().is_some(), input, "expected the function's parameters")?;
        }
        return result_type(input);
    }
    if let Some(group) = input.eat_group(Delimiter::Bracket) {
        return check_type(&Cursor::inside(&group).type_until(&[";"])).map_err(|mistake| {
            if group.stream().is_empty() { (group.span().into(), mistake.1) } else { mistake }
        });
    }
    if let Some(group) = input.eat_group(Delimiter::Parenthesis) {
        return whole(Cursor::inside(&group), |input| list(input, any_type));
    }
    if input.eat("!").is_some() {
        return Ok(());
    }
    path(input)?;
    if input.has("!") && matches!(input.peek_at(1), Some(TokenTree::Group(_))) {
        input.position += 2;
    }
    Ok(())
}

fn result_type(input: &mut Cursor) -> Checked {
    if input.eat("->").is_some() { any_type(input) } else { Ok(()) }
}

fn path(input: &mut Cursor) -> Checked {
    if input.eat_angle_brackets().is_some() {
        require(input.has("::"), input, "expected `::` and a name")?;
    }
    input.eat("::");
    loop {
        // rustc has checked what `macro_rules!` has put in an invisible group.
        let is_segment = input.group_at(0, Delimiter::None).is_some()
            || input.has_any_word(&["_", "Self", "self", "super", "crate"])
            || matches!(input.peek(), Some(TokenTree::Ident(name)) if !name::is_keyword(name));
        require(is_segment, input, "expected a type")?;
        input.advance();
        if input.has_at(2, "<") {
            input.eat("::");
        }
        if let Some(arguments) = input.eat_angle_brackets() {
            whole(Cursor::of(&arguments), |input| list(input, argument))?;
        } else if input.group_at(0, Delimiter::Parenthesis).is_some() {
            any_type(input)?;
            result_type(input)?;
        }
        require(!input.has("<"), input, "this `<` has no closing `>`")?;
        if input.eat("::").is_none() {
            return Ok(());
        }
    }
}

fn argument(input: &mut Cursor) -> Checked {
    if eat_non_type(input) {
        return Ok(());
    }
    any_type(input)?;
    if input.eat("=").is_some() {
        argument(input)
    } else if input.eat(":").is_some() {
        bounds(input)
    } else {
        Ok(())
    }
}

fn bounds(input: &mut Cursor) -> Checked {
    while !input.is_empty() && !input.has(",") {
        if let Some(group) = input.eat_group(Delimiter::Parenthesis) {
            whole(Cursor::inside(&group), bounds)?;
        } else if input.eat_word("use").is_some() {
            input.eat_angle_brackets();
        } else if !eat_lifetime(input) {
            eat_binder(input);
            input.eat("?");
            path(input)?;
        }
        if input.eat("+").is_none() {
            break;
        }
    }
    Ok(())
}
