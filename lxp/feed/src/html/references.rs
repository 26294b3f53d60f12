//! HTML's character references: writing them and reading them.

use std::borrow::Cow;

/// Appends text so that HTML shows it as it is.
pub(crate) fn escape(text: &str, html: &mut String) {
    let mut from = 0;
    for at in memchr::memchr3_iter(b'&', b'<', b'>', text.as_bytes()) {
        html.push_str(&text[from..at]);
        html.push_str(match text.as_bytes()[at] {
            b'&' => "&amp;",
            b'<' => "&lt;",
            _ => "&gt;",
        });
        from = at + 1;
    }
    html.push_str(&text[from..]);
}

/// Appends an attribute's value, with its quotes.
pub(crate) fn quote(value: &str, html: &mut String) {
    html.push('"');
    for (index, part) in value.split('"').enumerate() {
        html.push_str(if index > 0 { "&quot;" } else { "" });
        escape(part, html);
    }
    html.push('"');
}

/// Replaces the references. One without its `;` stays, for `?a=1&copy=2` is not meant as one.
pub(crate) fn unescape(html: &str) -> Cow<'_, str> {
    let (mut text, mut from) = (String::new(), 0);
    for at in memchr::memchr_iter(b'&', html.as_bytes()) {
        let rest = &html[at + 1..];
        let length = rest
            .bytes()
            .take_while(|&b| b.is_ascii_alphanumeric() || b == b'#')
            .count();
        let (name, buffer) = (&rest[..length], &mut [0; 4]);
        if rest[length..].starts_with(';')
            && let Some(meaning) = meaning(name, buffer)
        {
            text.push_str(&html[from..at]);
            text.push_str(meaning);
            from = at + length + 2;
        }
    }
    if from == 0 {
        Cow::Borrowed(html)
    } else {
        Cow::Owned(text + &html[from..])
    }
}

fn meaning<'a>(name: &str, buffer: &'a mut [u8; 4]) -> Option<&'a str> {
    let Some(number) = name.strip_prefix('#') else {
        return perilune_xml::html_entity(name);
    };
    let number = match number.strip_prefix(['x', 'X']) {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => number.parse(),
    };
    // What XML forbids must not come in through a second layer of escaping.
    let c = char::from_u32(number.ok()?).unwrap_or(char::REPLACEMENT_CHARACTER);
    Some(if perilune_xml::is_char(c) {
        c.encode_utf8(buffer)
    } else {
        ""
    })
}

/// Reads C1 controls as windows-1252, as HTML does: `&#146;` is meant as an apostrophe.
pub(crate) fn replace_c1(text: String) -> String {
    let bytes = text.as_bytes();
    if !memchr::memchr_iter(0xC2, bytes).any(|at| bytes[at + 1] < 0xA0) {
        return text;
    }
    let meant = |c: char| match c {
        '\u{80}'..='\u{9F}' => {
            let byte = [c as u8];
            let (meant, _) = encoding_rs::WINDOWS_1252.decode_without_bom_handling(&byte);
            meant.chars().find(|c| !c.is_control())
        }
        _ => Some(c),
    };
    text.chars().filter_map(meant).collect()
}

/// Keeps the lines of escaped plain text, which a page would run together.
pub(crate) fn break_lines(text: String) -> String {
    if memchr::memchr(b'\n', text.as_bytes()).is_none() {
        return text;
    }
    let lines = text.trim().lines().map(str::trim_ascii);
    lines.collect::<Vec<_>>().join("<br>")
}
