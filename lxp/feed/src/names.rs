//! Compares names as publishers write them: in any case.

use perilune_xml::Element;

/// No name that we know is longer.
pub(crate) const LONGEST_NAME: usize = 16;

/// The name in lower case. One that is too long to be known may give nothing.
pub(crate) fn lowercase<'a>(name: &'a str, buffer: &'a mut [u8; LONGEST_NAME]) -> &'a [u8] {
    if !name.bytes().any(|byte| byte.is_ascii_uppercase()) {
        return name.as_bytes();
    }
    let Some(lower) = buffer.get_mut(..name.len()) else {
        return &[];
    };
    lower.copy_from_slice(name.as_bytes());
    lower.make_ascii_lowercase();
    lower
}

/// `str::strip_prefix` in any case.
#[inline]
pub(crate) fn strip_prefix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (head, rest) = text.split_at_checked(prefix.len())?;
    is_same(head.as_bytes(), prefix).then_some(rest)
}

/// Most names that differ do so in their length or first letter, and most others not even in case.
#[inline]
fn is_same(written: &[u8], name: &str) -> bool {
    let (name, first) = (name.as_bytes(), |text: &[u8]| {
        text.first().map(u8::to_ascii_lowercase)
    });
    written.len() == name.len()
        && first(written) == first(name)
        && (written == name || written.eq_ignore_ascii_case(name))
}

/// The trimmed value, unless it is blank, of the attribute with this name in any case.
#[inline]
pub(crate) fn attribute<'a>(element: Element<'a>, name: &str) -> Option<&'a str> {
    // Most elements have none, and need no call.
    (element.attribute_bytes().len() > 0).then(|| find_attribute(element, name))?
}

#[inline(never)]
fn find_attribute<'a>(element: Element<'a>, name: &str) -> Option<&'a str> {
    let mut attributes = element.attribute_bytes();
    value(element, attributes.position(|(it, _)| is_same(it, name))?)
}

/// The same for an attribute in any namespace.
pub(crate) fn any_attribute<'a>(element: Element<'a>, local: &str) -> Option<&'a str> {
    let is_it = |name: &[u8]| {
        name.strip_suffix(local.as_bytes())
            .is_some_and(|it| it.ends_with(b":"))
    };
    attribute(element, local).or_else(|| {
        value(
            element,
            element.attribute_bytes().position(|(it, _)| is_it(it))?,
        )
    })
}

/// `str::trim`, which is quick for text that needs none.
#[inline]
pub(crate) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => text.trim(),
    }
}

fn value(element: Element<'_>, index: usize) -> Option<&str> {
    Some(trim(element.attribute(index)?.value)).filter(|value| !value.is_empty())
}
