//! XPath's rules for reading, printing and rounding numbers.

use crate::source::is_space;

/// The length of the digits, with at most one point among them, that start the text.
pub fn len_of(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(text);
    let fraction = text[whole..].strip_prefix('.');
    whole + fraction.map_or(0, |fraction| 1 + digits(fraction))
}

/// There is no exponent, plus sign or infinity.
pub fn parse(text: &str) -> f64 {
    let text = text.trim_matches(is_space);
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    match len_of(unsigned) == unsigned.len() {
        true => text.parse().unwrap_or(f64::NAN),
        false => f64::NAN,
    }
}

/// The fewest digits that tell this number from any other, and never an exponent.
pub fn format(number: f64) -> String {
    match number {
        f64::INFINITY => "Infinity".into(),
        f64::NEG_INFINITY => "-Infinity".into(),
        0.0 => "0".into(),
        _ => number.to_string(),
    }
}

pub fn is_true(number: f64) -> bool {
    number != 0.0 && !number.is_nan()
}

/// A half goes towards positive infinity, and a zero keeps the number's sign.
pub fn round(number: f64) -> f64 {
    let floor = number.floor();
    (floor + f64::from(number - floor >= 0.5)).copysign(number)
}
