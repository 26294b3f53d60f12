//! The limits that keep hostile input from exhausting time or memory.

/// Past a limit the parser fails at once, in recovery mode too.
///
/// ```
/// let mut parser = perilune_xml::Parser::new();
/// parser.limits_mut().depth = 1;
/// parser.feed(b"<a><b>");
/// assert!(parser.next_event().is_ok());
/// assert_eq!(parser.next_event().unwrap_err().message(), "limit on element depth breached");
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    /// Elements open at once: 100,000.
    pub depth: usize,
    /// Attributes on one element, with its defaults and namespace declarations: 100,000.
    pub attributes: usize,
    /// Bytes (as UTF-8) of one token that still waits for its end: 256 MiB.
    pub token: usize,
    /// Depth of a content model, or of entities within entities: 1,000.
    pub nesting: usize,
    /// How many times its own size the input may grow by entities and attribute defaults: 100.
    pub amplification: f64,
    /// The size, after growth, below which `amplification` does not apply: 8 MiB.
    pub amplification_threshold: u64,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            depth: 100_000,
            attributes: 100_000,
            token: 256 << 20,
            nesting: 1_000,
            amplification: 100.0,
            amplification_threshold: 8 << 20,
        }
    }
}
