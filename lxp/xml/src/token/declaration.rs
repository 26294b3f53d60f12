//! The inside of an XML declaration, or of an external entity's text declaration.

use crate::chars::{is_name_byte, is_space};
use crate::span::Span;

#[derive(Clone, Copy, Default)]
pub(crate) struct XmlDeclaration {
    pub version: Option<Span>,
    pub encoding: Option<Span>,
    pub standalone: Option<bool>,
}

impl XmlDeclaration {
    /// `XMLDecl ::= '<?xml' VersionInfo EncodingDecl? SDDecl? S? '?>'`, or with `external`
    /// `TextDecl ::= '<?xml' VersionInfo? EncodingDecl S? '?>'`.
    ///
    /// `inside` is what stands between `<?xml` and `?>`. The error is the offset of the fault.
    pub fn read(text: &str, inside: Span, external: bool) -> Result<XmlDeclaration, usize> {
        let mut fields = Fields {
            bytes: &text.as_bytes()[..inside.end],
            at: inside.start,
        };
        let mut found = XmlDeclaration::default();
        let mut field = fields.next()?;
        match field {
            Some((name, value)) if name.of(text) == "version" => {
                found.version = Some(value);
                field = fields.next()?;
                if external && field.is_none() {
                    return Err(value.end + 1);
                }
            }
            Some((name, _)) if !external => return Err(name.start),
            None => return Err(fields.at),
            Some(_) => {}
        }
        match field {
            Some((name, value)) if name.of(text) == "encoding" => {
                if !text.as_bytes()[value.start].is_ascii_alphabetic() {
                    return Err(value.start);
                }
                found.encoding = Some(value);
                field = fields.next()?;
            }
            _ => {}
        }
        let Some((name, value)) = field else {
            return Ok(found);
        };
        if external || name.of(text) != "standalone" {
            return Err(name.start);
        }
        found.standalone = match value.of(text) {
            "yes" => Some(true),
            "no" => Some(false),
            _ => return Err(value.start),
        };
        fields.skip_space();
        if fields.at == inside.end {
            Ok(found)
        } else {
            Err(fields.at)
        }
    }

    /// What can be made of a declaration that [`read`](Self::read) refused.
    pub fn salvage(text: &str, inside: Span) -> XmlDeclaration {
        let value = |name: &str| {
            let rest = inside.of(text).split_once(name)?.1;
            let rest = rest.trim_start_matches([' ', '\t', '\r', '\n', '=', '"', '\'', '\\']);
            let start = inside.end - rest.len();
            let len = rest.bytes().take_while(|&byte| is_name_byte(byte)).count();
            (len > 0).then_some(Span::new(start, start + len))
        };
        XmlDeclaration {
            version: value("version"),
            encoding: value("encoding"),
            standalone: None,
        }
    }
}

struct Fields<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Fields<'_> {
    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> Span {
        let start = self.at;
        self.at += self.bytes[start..]
            .iter()
            .take_while(|&&byte| test(byte))
            .count();
        Span::new(start, self.at)
    }

    fn skip_space(&mut self) -> Span {
        self.take_while(is_space)
    }

    fn expect(&mut self, choices: &[u8]) -> Result<u8, usize> {
        let byte = *self
            .bytes
            .get(self.at)
            .filter(|byte| choices.contains(byte))
            .ok_or(self.at)?;
        self.at += 1;
        Ok(byte)
    }

    /// `S name S? '=' S? quote value quote`
    fn next(&mut self) -> Result<Option<(Span, Span)>, usize> {
        let space = self.skip_space();
        if self.at == self.bytes.len() {
            return Ok(None);
        }
        let name = self.take_while(|byte| byte.is_ascii() && byte != b'=' && !is_space(byte));
        if space.len() == 0 || name.len() == 0 {
            return Err(name.start);
        }
        self.skip_space();
        self.expect(b"=")?;
        self.skip_space();
        let quote = self.expect(b"\"'")?;
        let value = self.take_while(is_name_byte);
        self.expect(&[quote])?;
        Ok(Some((name, value)))
    }
}
