//! Numbers, truth values and strings, as RFC 8259 writes them.

use std::str::{Chars, FromStr};

use super::{FromJson, Value};
use crate::error::{Error, Result};

fn number<T: FromStr>(value: Value, expected: &str) -> Result<T> {
    // Rust would also take "+1", ".5", "1." and "-inf".
    let digits = value.text.strip_prefix('-').unwrap_or(value.text).as_bytes();
    let has_digits_at_ends = matches!(digits, [b'0'..=b'9'] | [b'0'..=b'9', .., b'0'..=b'9']);
    value.text.parse().ok().filter(|_| has_digits_at_ends).ok_or_else(|| value.is_not(expected))
}

impl FromJson for u32 {
    fn from_json(value: Value) -> Result<u32> {
        number(value, "a 32-bit integer from 0 up")
    }
}

impl FromJson for i32 {
    fn from_json(value: Value) -> Result<i32> {
        number(value, "a 32-bit integer")
    }
}

impl FromJson for f64 {
    fn from_json(value: Value) -> Result<f64> {
        number(value, "a number")
    }
}

impl FromJson for bool {
    fn from_json(value: Value) -> Result<bool> {
        value.text.parse().map_err(|_| value.is_not("true or false"))
    }
}

impl FromJson for String {
    fn from_json(value: Value) -> Result<String> {
        let malformed = || value.is_not("a string");
        let inside = value.text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let mut rest = inside.ok_or_else(malformed)?.chars();
        // No escape is shorter than its character, so no push below allocates.
        let mut text = String::new();
        text.try_reserve_exact(rest.as_str().len()).map_err(|_| Error::OUT_OF_MEMORY)?;
        while let Some(c) = rest.next() {
            text.push(match c {
                '\\' => unescape(&mut rest).ok_or_else(malformed)?,
                '"' | ..' ' => return Err(malformed()),
                _ => c,
            });
        }
        Ok(text)
    }
}

/// Reads what follows a backslash.
fn unescape(rest: &mut Chars) -> Option<char> {
    Some(match rest.next()? {
        c @ ('"' | '\\' | '/') => c,
        'b' => '\x08',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'u' => {
            let first = code_unit(rest)?;
            if let Some(c) = char::from_u32(first.into()) {
                return Some(c);
            }
            // A character beyond U+FFFF is two escapes: a surrogate pair.
            *rest = rest.as_str().strip_prefix("\\u")?.chars();
            char::decode_utf16([first, code_unit(rest)?]).next()?.ok()?
        }
        _ => return None,
    })
}

/// Reads four hexadecimal digits.
fn code_unit(rest: &mut Chars) -> Option<u16> {
    (0..4).try_fold(0, |unit, _| Some(unit << 4 | rest.next()?.to_digit(16)? as u16))
}

#[cfg(test)]
mod tests {
    use super::super::Document;
    use crate::budget::{Budget, Task};
    use crate::support::check;

    fn read<T: super::FromJson>(value: &str) -> Option<T> {
        let (budget, text) = (Budget::default(), format!("{{\"key\": {value}}}"));
        let meter = budget.meter(Task::Read);
        Document::new(&text, &meter).and_then(|document| document.get("key", Ok)).ok()
    }

    #[test]
    fn what_serde_json_writes_reads_back() {
        fn property(text: String, number: f64) -> bool {
            let escapes: String =
                text.encode_utf16().map(|unit| format!("\\u{unit:04x}")).collect();
            read(&serde_json::to_string(&text).unwrap()) == Some(text.clone())
                && read(&format!("\"{escapes}\"")) == Some(text)
                && read(&serde_json::to_string(&number).unwrap())
                    == number.is_finite().then_some(number)
        }
        check(1000, property as fn(String, f64) -> bool);
    }

    #[test]
    fn what_json_does_not_allow_is_refused() {
        for number in ["+1", ".5", "1.", "-inf", "NaN", "", "1 2"] {
            assert_eq!(read::<f64>(number), None, "{number}");
        }
        for string in [r#""\ud800""#, r#""\ud800\u0041""#, r#""\x41""#, r#""a" "b""#, "\"\t\""] {
            assert_eq!(read::<String>(string), None, "{string}");
        }
    }
}
