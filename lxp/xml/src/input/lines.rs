//! Counts lines and columns, only when someone asks.

/// The line and column, from 0, at an offset of the text.
#[derive(Clone, Copy, Default)]
pub(super) struct LineMark {
    pub at: usize,
    pub line: u64,
    pub column: u64,
    /// An LF here would only complete a CRLF.
    pub after_cr: bool,
}

impl LineMark {
    /// The mark at a later offset.
    pub fn advanced(self, text: &str, to: usize) -> LineMark {
        let text = &text[self.at..to];
        let bytes = text.as_bytes();
        let after_cr = bytes.last().map_or(self.after_cr, |&byte| byte == b'\r');
        let Some(last_end) = memchr::memrchr2(b'\n', b'\r', bytes) else {
            return LineMark {
                at: to,
                column: self.column + characters(text),
                after_cr,
                ..self
            };
        };
        let feeds = memchr::memchr_iter(b'\n', bytes).count()
            - usize::from(self.after_cr && bytes[0] == b'\n');
        let returns = memchr::memchr(b'\r', bytes).map_or(0, |at| lone_returns(&bytes[at..]));
        LineMark {
            at: to,
            line: self.line + (feeds + returns) as u64,
            column: characters(&text[last_end + 1..]),
            after_cr,
        }
    }
}

fn characters(text: &str) -> u64 {
    match crate::scan::is_ascii(text.as_bytes()) {
        true => text.len() as u64,
        false => text.chars().count() as u64,
    }
}

/// How many CRs have no LF after them. The parts are small enough to be counted in vector lanes.
fn lone_returns(bytes: &[u8]) -> usize {
    let of_part = |(part, next): (&[u8], &[u8])| {
        let count = |count: u8, (&byte, &next): (&u8, &u8)| {
            count.wrapping_add(u8::from((byte == b'\r') & (next != b'\n')))
        };
        usize::from(part.iter().zip(next).fold(0, count))
    };
    let parts = bytes.chunks(224).zip(bytes[1..].chunks(224));
    parts.map(of_part).sum::<usize>() + usize::from(bytes.ends_with(b"\r"))
}
