//! Decides when a long unfinished token is worth reading again, so that time stays linear.
//!
//! The search for the token's end resumes where it stopped. The token is read again when that end
//! has come, or when it has doubled in size, which finds a fault in a token that never ends.

use crate::chars::is_name_byte;

/// A shorter token is simply read again with each chunk.
const SHORT: usize = 256;

pub(crate) struct Wait {
    end: End,
    searched: usize,
    /// The token's length when it was last read.
    tried: usize,
}

enum End {
    /// A `>` outside quotes. This is the quote that is open.
    Tag(Option<u8>),
    Closer(&'static [u8]),
    /// This quote, and one more byte.
    Literal(u8),
    Name,
    /// What looked like the end was not: only doubling counts now.
    Missed,
}

impl Wait {
    /// A wait for the token that starts with these bytes, unless they are few.
    pub fn new(token: &[u8]) -> Option<Wait> {
        if token.len() < SHORT {
            return None;
        }
        let (end, searched) = match token {
            [b'<', b'!', b'-', ..] => (End::Closer(b"-->"), 4),
            [b'<', b'?', ..] => (End::Closer(b"?>"), 2),
            [b'<', next, ..] if *next != b'!' => (End::Tag(None), 1),
            [quote @ (b'"' | b'\''), ..] => (End::Literal(*quote), 1),
            _ => (End::Name, 2),
        };
        Some(Wait {
            end,
            searched,
            tried: token.len(),
        })
    }

    /// Whether to read the token again, given all of it that has come.
    pub fn is_over(&mut self, token: &[u8]) -> bool {
        if self.has_ended(token) {
            self.end = End::Missed;
        } else if token.len() < 2 * self.tried {
            return false;
        }
        self.tried = token.len();
        true
    }

    fn has_ended(&mut self, token: &[u8]) -> bool {
        let mut fresh = &token[self.searched..];
        self.searched = token.len();
        match &mut self.end {
            End::Tag(open) => loop {
                let found = match *open {
                    Some(quote) => memchr::memchr(quote, fresh),
                    None => memchr::memchr3(b'>', b'"', b'\'', fresh),
                };
                match found {
                    None => return false,
                    Some(at) if fresh[at] == b'>' => return true,
                    Some(at) => {
                        *open = open.xor(Some(fresh[at]));
                        fresh = &fresh[at + 1..];
                    }
                }
            },
            End::Closer(closer) => {
                self.searched -= closer.len() - 1;
                memchr::memmem::find(fresh, closer).is_some()
            }
            End::Literal(quote) => {
                self.searched -= 1;
                memchr::memchr(*quote, fresh).is_some_and(|at| at + 1 < fresh.len())
            }
            End::Name => fresh
                .iter()
                .any(|&byte| byte.is_ascii() && byte != b':' && !is_name_byte(byte)),
            End::Missed => false,
        }
    }
}
