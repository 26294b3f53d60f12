//! The key of an entry that has no identifier. Users store it, so it must never change.

/// 128-bit FNV-1a of the parts, each ended by a zero byte, as 32 hexadecimal digits.
pub(crate) fn hash(parts: &[&str]) -> String {
    const OFFSET: u128 = 0x6C62_272E_07BB_0142_62B8_2175_6295_C58D;
    const PRIME: u128 = (1 << 88) + 0x13B;
    let bytes = parts.iter().flat_map(|part| part.bytes().chain([0]));
    let hash = bytes.fold(OFFSET, |hash, byte| {
        (hash ^ u128::from(byte)).wrapping_mul(PRIME)
    });
    format!("{hash:032x}")
}
