//! Finds the end of a run of ordinary bytes, 16 or 32 at a time with SSE2, AVX2 or NEON.
//!
//! Every scan stops at a NUL, and the parser's buffer ends in [`PADDING`], so no scan needs to
//! know where the input ends. Loads are bounds-checked all the same. Builds with debug assertions
//! compare each vector scan with the scalar one.

use crate::chars::{is_name_byte, is_space};

/// What follows the text in a buffer that is scanned.
pub(crate) const PADDING: &str = "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0";

/// A kind of run, named for the bytes that belong to it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Run {
    /// Text: all but `<`, `&`, `]`, CR and forbidden control characters.
    Text,
    /// An attribute value that needs no change: all but this quote, `<`, `&` and controls.
    Value(u8),
    /// All but this byte, CR and forbidden control characters.
    Until(u8),
    /// ASCII name characters.
    Name { colon: bool },
    /// White space.
    Space,
}

impl Run {
    /// The offset of the first byte from `at` on that does not belong to the run.
    #[inline(always)]
    pub fn end(self, bytes: &[u8], at: usize) -> usize {
        let end = vector::end(self, bytes, at);
        debug_assert_eq!(end, self.scalar_end(bytes, at));
        end
    }

    #[inline(always)]
    fn scalar_end(self, bytes: &[u8], mut at: usize) -> usize {
        while self.holds(bytes[at]) {
            at += 1;
        }
        at
    }

    #[inline(always)]
    fn holds(self, byte: u8) -> bool {
        let printable = byte >= b' ' || byte == b'\t' || byte == b'\n';
        match self {
            Run::Text => printable && !matches!(byte, b'<' | b'&' | b']'),
            Run::Value(quote) => byte >= b' ' && byte != quote && !matches!(byte, b'<' | b'&'),
            Run::Until(stop) => printable && byte != stop,
            Run::Name { colon } => is_name_byte(byte) || (colon && byte == b':'),
            Run::Space => is_space(byte),
        }
    }
}

/// These bytes as text, if they are all ASCII. That is quicker to tell than valid UTF-8.
#[inline]
pub(crate) fn ascii_text(bytes: &[u8]) -> Option<&str> {
    // SAFETY: ASCII is valid UTF-8.
    is_ascii(bytes).then(|| unsafe { str::from_utf8_unchecked(bytes) })
}

/// Unlike the standard library's, it takes the last bytes as one block too.
#[inline(always)]
pub(crate) fn is_ascii(bytes: &[u8]) -> bool {
    let Some(last) = bytes.last_chunk::<16>() else {
        return bytes.is_ascii();
    };
    let merge = |all: [u8; 16], block: &[u8; 16]| std::array::from_fn(|at| all[at] | block[at]);
    let all = bytes.as_chunks().0.iter().fold(*last, merge);
    u128::from_ne_bytes(all) & u128::from_ne_bytes([0x80; 16]) == 0
}

/// Whether the `len` bytes at `name`, which hold no NUL, stand at `at` too.
#[inline(always)]
pub(crate) fn repeats(bytes: &[u8], name: usize, at: usize, len: usize) -> bool {
    let same = vector::repeats(bytes, name, at, len);
    debug_assert_eq!(same, scalar_repeats(bytes, name, at, len));
    same
}

fn scalar_repeats(bytes: &[u8], name: usize, at: usize, len: usize) -> bool {
    bytes[at..].starts_with(&bytes[name..name + len])
}

#[cfg(not(any(
    all(target_arch = "x86_64", target_feature = "sse2"),
    all(
        target_arch = "aarch64",
        target_feature = "neon",
        target_endian = "little"
    ),
)))]
mod vector {
    #[inline(always)]
    pub(super) fn end(run: super::Run, bytes: &[u8], at: usize) -> usize {
        run.scalar_end(bytes, at)
    }

    #[inline(always)]
    pub(super) fn repeats(bytes: &[u8], name: usize, at: usize, len: usize) -> bool {
        super::scalar_repeats(bytes, name, at, len)
    }
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod vector {
    use super::Run;
    use std::arch::x86_64::*;

    #[inline(always)]
    fn load(bytes: &[u8], at: usize) -> __m128i {
        assert!(bytes.len() >= 16 && at <= bytes.len() - 16);
        // SAFETY: the assertion keeps all 16 bytes inside the slice, the load needs no alignment,
        // and this module is compiled only with SSE2.
        unsafe { _mm_loadu_si128(bytes.as_ptr().add(at).cast()) }
    }

    /// One bit for each byte of the block that ends the run.
    #[inline(always)]
    fn stops(run: Run, block: __m128i) -> u32 {
        // SAFETY: these intrinsics touch no memory, and this module is compiled only with SSE2.
        unsafe {
            let all = |byte: u8| _mm_set1_epi8(byte as i8);
            let is = |byte| _mm_cmpeq_epi8(block, all(byte));
            let or = |a, b| _mm_or_si128(a, b);
            let bits = |lanes| _mm_movemask_epi8(lanes) as u32;
            // Shifts the range to the bottom of the signed bytes, where one comparison finds it.
            let within = |lanes, low: u8, high: u8| {
                let shifted = _mm_add_epi8(lanes, all(0x80u8.wrapping_sub(low)));
                _mm_cmplt_epi8(shifted, all(0x81 + (high - low)))
            };
            let control = _mm_cmpeq_epi8(_mm_min_epu8(block, all(0x1F)), block);
            let unprintable = _mm_andnot_si128(or(is(b'\t'), is(b'\n')), control);
            match run {
                Run::Text => bits(or(or(is(b'<'), is(b'&')), or(is(b']'), unprintable))),
                Run::Value(quote) => bits(or(or(is(b'<'), is(b'&')), or(is(quote), control))),
                Run::Until(stop) => bits(or(is(stop), unprintable)),
                Run::Name { colon } => {
                    let letter = within(or(block, all(0x20)), b'a', b'z');
                    let last = if colon { b':' } else { b'9' };
                    let other = _mm_andnot_si128(is(b'/'), within(block, b'-', last));
                    bits(or(or(letter, other), is(b'_'))) ^ 0xFFFF
                }
                Run::Space => bits(or(or(is(b' '), is(b'\t')), or(is(b'\n'), is(b'\r')))) ^ 0xFFFF,
            }
        }
    }

    #[inline(always)]
    pub(super) fn end(run: Run, bytes: &[u8], at: usize) -> usize {
        match run {
            Run::Text => in_block(run, bytes, at)
                .or_else(|| in_block(run, bytes, at + 16))
                .unwrap_or_else(|| long_text_end(bytes, at + 32)),
            _ => in_blocks(run, bytes, at),
        }
    }

    /// The end of the run, if it is among these 16 bytes.
    #[inline(always)]
    fn in_block(run: Run, bytes: &[u8], at: usize) -> Option<usize> {
        let stops = stops(run, load(bytes, at));
        (stops != 0).then(|| at + stops.trailing_zeros() as usize)
    }

    #[inline(always)]
    pub(super) fn in_blocks(run: Run, bytes: &[u8], mut at: usize) -> usize {
        loop {
            if let Some(end) = in_block(run, bytes, at) {
                return end;
            }
            at += 16;
        }
    }

    #[inline(never)]
    fn long_text_end(bytes: &[u8], at: usize) -> usize {
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the processor has AVX2.
            unsafe { wide_text_end(bytes, at) }
        } else {
            in_blocks(Run::Text, bytes, at)
        }
    }

    /// The end of a text, found 32 bytes at a time, for which the padding is long enough.
    #[target_feature(enable = "avx2")]
    fn wide_text_end(bytes: &[u8], mut at: usize) -> usize {
        // A shuffle finds each of `&`, tab, LF, `<` and `]` at the place of its low four bits, and
        // matches no other byte. Text stops at one that is listed or a control character, but not both.
        // The first place must not be 0, or NUL would be both.
        const _: () = assert!(super::PADDING.len() >= 32);
        const LISTED: [u8; 16] = *b"\x80\0\0\0\0\0&\0\0\t\n\0<]\0\0";
        let table = _mm256_broadcastsi128_si256(load(&LISTED, 0));
        loop {
            let block = &bytes[at..at + 32];
            // SAFETY: the block has 32 bytes, and the load needs no alignment.
            let block = unsafe { _mm256_loadu_si256(block.as_ptr().cast()) };
            let listed = _mm256_cmpeq_epi8(_mm256_shuffle_epi8(table, block), block);
            let control = _mm256_cmpeq_epi8(_mm256_min_epu8(block, _mm256_set1_epi8(0x1F)), block);
            let stops = _mm256_movemask_epi8(_mm256_xor_si256(listed, control));
            if stops != 0 {
                return at + stops.trailing_zeros() as usize;
            }
            at += 32;
        }
    }

    #[inline(always)]
    pub(super) fn repeats(bytes: &[u8], name: usize, at: usize, len: usize) -> bool {
        if len > 16 {
            return super::scalar_repeats(bytes, name, at, len);
        }
        let (a, b) = (load(bytes, name), load(bytes, at));
        // SAFETY: these intrinsics touch no memory, and this module is compiled only with SSE2.
        let equal = unsafe { _mm_movemask_epi8(_mm_cmpeq_epi8(a, b)) };
        equal.trailing_ones() as usize >= len
    }
}

#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little"
))]
mod vector {
    use super::Run;
    use std::arch::aarch64::*;

    #[inline(always)]
    fn load(bytes: &[u8], at: usize) -> uint8x16_t {
        assert!(bytes.len() >= 16 && at <= bytes.len() - 16);
        // SAFETY: the assertion keeps all 16 bytes inside the slice, the load needs no alignment,
        // and this module is compiled only with NEON.
        unsafe { vld1q_u8(bytes.as_ptr().add(at)) }
    }

    /// Four bits for each lane of a comparison. NEON has no instruction that takes just one.
    #[inline(always)]
    fn nibbles(lanes: uint8x16_t) -> u64 {
        // SAFETY: these intrinsics touch no memory, and this module is compiled only with NEON.
        unsafe {
            let narrowed = vshrn_n_u16::<4>(vreinterpretq_u16_u8(lanes));
            vget_lane_u64::<0>(vreinterpret_u64_u8(narrowed))
        }
    }

    /// Four bits for each byte of the block that ends the run.
    #[inline(always)]
    fn stops(run: Run, block: uint8x16_t) -> u64 {
        // SAFETY: these intrinsics touch no memory, and this module is compiled only with NEON.
        unsafe {
            let all = |byte| vdupq_n_u8(byte);
            let is = |byte| vceqq_u8(block, all(byte));
            let or = |a, b| vorrq_u8(a, b);
            let within =
                |lanes, low: u8, high: u8| vcleq_u8(vsubq_u8(lanes, all(low)), all(high - low));
            let control = vcltq_u8(block, all(b' '));
            let tab_or_line_feed = within(block, b'\t', b'\n');
            let unprintable = vbicq_u8(control, tab_or_line_feed);
            match run {
                Run::Text => nibbles(or(or(is(b'<'), is(b'&')), or(is(b']'), unprintable))),
                Run::Value(quote) => nibbles(or(or(is(b'<'), is(b'&')), or(is(quote), control))),
                Run::Until(stop) => nibbles(or(is(stop), unprintable)),
                Run::Name { colon } => {
                    let letter = within(or(block, all(0x20)), b'a', b'z');
                    let last = if colon { b':' } else { b'9' };
                    let other = vbicq_u8(within(block, b'-', last), is(b'/'));
                    !nibbles(or(or(letter, other), is(b'_')))
                }
                Run::Space => !nibbles(or(or(is(b' '), is(b'\r')), tab_or_line_feed)),
            }
        }
    }

    #[inline(always)]
    pub(super) fn end(run: Run, bytes: &[u8], mut at: usize) -> usize {
        loop {
            let stops = stops(run, load(bytes, at));
            if stops != 0 {
                return at + stops.trailing_zeros() as usize / 4;
            }
            at += 16;
        }
    }

    #[inline(always)]
    pub(super) fn repeats(bytes: &[u8], name: usize, at: usize, len: usize) -> bool {
        if len > 16 {
            return super::scalar_repeats(bytes, name, at, len);
        }
        let (a, b) = (load(bytes, name), load(bytes, at));
        // SAFETY: this intrinsic touches no memory, and this module is compiled only with NEON.
        let equal = nibbles(unsafe { vceqq_u8(a, b) });
        equal.trailing_ones() as usize / 4 >= len
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vector_and_scalar_agree_on_every_byte_in_every_lane() {
        agrees_with_scalar(vector::end);
    }

    /// Where there is AVX2, nothing else scans long text with SSE2.
    #[test]
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    fn so_does_sse2_alone() {
        agrees_with_scalar(vector::in_blocks);
    }

    fn agrees_with_scalar(end: fn(Run, &[u8], usize) -> usize) {
        let runs = [
            (Run::Text, b'a'),
            (Run::Value(b'"'), b'a'),
            (Run::Value(b'\''), 0xC3),
            (Run::Until(b'-'), b'a'),
            (Run::Name { colon: true }, b'a'),
            (Run::Name { colon: false }, b'Z'),
            (Run::Space, b' '),
        ];
        for (run, filler) in runs {
            for byte in 0..=255 {
                for lane in 0..96 {
                    let mut bytes = [&[filler; 96], PADDING.as_bytes()].concat();
                    bytes[lane] = byte;
                    let expected = if run.holds(byte) { 96 } else { lane };
                    assert_eq!(end(run, &bytes, 0), expected, "{run:?} {byte}");
                }
            }
        }
    }

    #[test]
    fn a_byte_beyond_ascii_is_found_at_any_offset() {
        for len in 0..50 {
            assert!(ascii_text(&vec![0x7F; len]).is_some());
            for at in 0..len {
                let mut bytes = vec![b'a'; len];
                bytes[at] = 0x80;
                assert_eq!(ascii_text(&bytes), None, "{at} of {len}");
            }
        }
    }

    #[test]
    fn names_are_compared_to_their_last_byte_and_no_further() {
        for len in 1..40 {
            for changed in 0..40 {
                let mut bytes = [&[b'n'; 80], PADDING.as_bytes()].concat();
                bytes[40 + changed] = b'x';
                assert_eq!(vector::repeats(&bytes, 0, 40, len), changed >= len);
            }
        }
    }
}
