//! Reads sizes, counts and lengths of time.

use crate::Decimal;

/// Past this, a Lua number may not hold a whole number exactly.
const LARGEST: u64 = (1 << 53) - 1;

/// Reads `1234567`, also as `1,234,567` or `1234567.0`.
pub(crate) fn byte_count(text: &str) -> Option<u64> {
    if let Ok(count @ ..=LARGEST) = text.parse() {
        return Some(count);
    }
    let mut groups = text
        .strip_suffix(".0")
        .unwrap_or(text)
        .split([',', '.', ' ']);
    let first: u64 = groups.next()?.parse().ok()?;
    let count = groups.try_fold(first, |count, group| {
        let group = group.parse().ok().filter(|_| group.len() == 3)?;
        count.checked_mul(1000)?.checked_add(group)
    });
    count.filter(|&count| count <= LARGEST)
}

/// Reads `12` or `12.5`. Digits past the thousandths are dropped.
pub(crate) fn decimal(text: &str) -> Option<Decimal> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let whole: u32 = whole.parse().ok()?;
    let digits = fraction.bytes().chain([b'0'; 3]).take(3);
    let is_number = fraction.bytes().all(|byte| byte.is_ascii_digit());
    let append = |number, digit| number * 10 + u64::from(digit - b'0');
    is_number.then(|| Decimal(digits.fold(whole.into(), append)))
}

/// Reads seconds from `3723`, `62:03`, `1:02:03.5`, `1h 2m 3s`, `62 min` or `PT1H2M3S`.
pub(crate) fn seconds(text: &str) -> Option<Decimal> {
    if let Ok(whole) = text.parse::<u32>() {
        return Some(Decimal(u64::from(whole) * 1000));
    }
    // With this bound on the parts, no sum overflows.
    if text.len() > 40 {
        return None;
    }
    let mut sum = 0;
    if !text.contains(char::is_alphabetic) {
        let mut parts = text.rsplit(':');
        for (unit, part) in [1, 60, 3600].into_iter().zip(&mut parts) {
            sum += unit * decimal(part.trim())?.0;
        }
        return parts.next().is_none().then_some(Decimal(sum));
    }
    let mut rest = text.strip_prefix("PT").unwrap_or(text);
    loop {
        let (number, tail) = rest.split_at(rest.find(char::is_alphabetic)?);
        let unit = match tail.as_bytes()[0].to_ascii_lowercase() {
            b'h' => 3600,
            b'm' => 60,
            b's' => 1,
            _ => return None,
        };
        sum += unit * decimal(number.trim())?.0;
        rest = tail.trim_start_matches(|c: char| !c.is_ascii_digit());
        if rest.is_empty() {
            return (sum <= LARGEST).then_some(Decimal(sum));
        }
    }
}
