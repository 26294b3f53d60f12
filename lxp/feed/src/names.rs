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
pub(crate) fn strip_prefix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (head, rest) = text.split_at_checked(prefix.len())?;
    (head == prefix || head.eq_ignore_ascii_case(prefix)).then_some(rest)
}

/// The trimmed value, unless it is blank, of the attribute with this name in any case.
pub(crate) fn attribute<'a>(element: Element<'a>, name: &str) -> Option<&'a str> {
    let found = element
        .attributes()
        .find(|attribute| attribute.name.eq_ignore_ascii_case(name));
    Some(found?.value.trim()).filter(|value| !value.is_empty())
}

/// The same for an attribute in any namespace.
pub(crate) fn any_attribute<'a>(element: Element<'a>, local: &str) -> Option<&'a str> {
    attribute(element, local).or_else(|| {
        let is_it = |name: &str| name.split_once(':').is_some_and(|(_, own)| own == local);
        attribute(
            element,
            element
                .attributes()
                .find(|attribute| is_it(attribute.name))?
                .name,
        )
    })
}
