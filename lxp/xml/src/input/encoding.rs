//! Works out an encoding from a label, from a document's first bytes, or from a sample of its text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Encoding {
    #[default]
    Utf8,
    /// UTF-8 in which each stray byte is read as windows-1252. Only recovery chooses it.
    Mixed,
    Ascii,
    Latin1,
    /// UTF-16 or UTF-32, by the bytes in a unit. A label may leave the byte order open.
    Wide {
        unit: usize,
        big_endian: Option<bool>,
    },
    /// An encoding that keeps ASCII as it is, and has no shift states.
    Legacy(&'static encoding_rs::Encoding),
    Iso2022Jp,
}

impl Encoding {
    fn wide(unit: usize, big_endian: bool) -> Encoding {
        Encoding::Wide {
            unit,
            big_endian: Some(big_endian),
        }
    }

    /// The encoding that a byte-order mark or the zeros of an ASCII character give away.
    pub fn from_start(bytes: &[u8]) -> Option<Encoding> {
        match bytes {
            [0xEF, 0xBB, 0xBF, ..] => Some(Encoding::Utf8),
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..0x80, ..] => Some(Encoding::wide(4, true)),
            [0xFF, 0xFE, 0, 0, ..] | [1..0x80, 0, 0, 0, ..] => Some(Encoding::wide(4, false)),
            [0xFE, 0xFF, ..] | [0, _, ..] => Some(Encoding::wide(2, true)),
            [0xFF, 0xFE, ..] | [_, 0, ..] => Some(Encoding::wide(2, false)),
            _ => None,
        }
    }

    pub fn from_label(label: &str) -> Option<Encoding> {
        if label.eq_ignore_ascii_case("utf-8") {
            return Some(Encoding::Utf8);
        }
        let letters = label.chars().filter(|c| !matches!(c, '-' | '_' | ' '));
        let key = letters.collect::<String>().to_ascii_lowercase();
        let standard = match key.as_str() {
            "utf8" | "utf8sig" | "utf8bom" | "cp65001" => "utf-8",
            "utf16" | "ucs2" | "iso10646ucs2" | "unicode" | "csunicode" => {
                return Some(Encoding::Wide {
                    unit: 2,
                    big_endian: None,
                });
            }
            "utf32" | "ucs4" | "iso10646ucs4" => {
                return Some(Encoding::Wide {
                    unit: 4,
                    big_endian: None,
                });
            }
            "utf16be" | "ucs2be" | "unicodefffe" => return Some(Encoding::wide(2, true)),
            "utf16le" | "ucs2le" | "unicodefeff" => return Some(Encoding::wide(2, false)),
            "utf32be" | "ucs4be" => return Some(Encoding::wide(4, true)),
            "utf32le" | "ucs4le" => return Some(Encoding::wide(4, false)),
            // The web reads these two as windows-1252. XML does not.
            "usascii" | "ascii" | "us" | "ansix3.41968" | "iso646us" | "csascii" | "cp367"
            | "ibm367" => {
                return Some(Encoding::Ascii);
            }
            "iso88591" | "iso88591:1987" | "latin1" | "isolatin1" | "l1" | "isoir100"
            | "csisolatin1" | "cp819" | "ibm819" => return Some(Encoding::Latin1),
            "cp932" | "windows932" | "shiftjis" | "windows31j" => "shift_jis",
            "cp936" | "ms936" | "windows936" | "euccn" | "gb2312" => "gbk",
            "cp949" | "ms949" | "uhc" | "euckr" => "euc-kr",
            "cp950" | "ms950" | "windows950" | "big5" | "big5hkscs" => "big5",
            "cp874" | "ms874" | "tis620" => "windows-874",
            "eucjp" | "ujis" | "cp51932" => "euc-jp",
            "iso2022jp" => "iso-2022-jp",
            "maccyrillic" | "macukrainian" | "cp10007" => "x-mac-cyrillic",
            "macroman" | "cp10000" => "macintosh",
            "koi8r" => "koi8-r",
            "koi8u" => "koi8-u",
            "latin7" => "iso-8859-13",
            "latin8" => "iso-8859-14",
            "latin9" => "iso-8859-15",
            "latin10" | "iso885916" => "iso-8859-16",
            _ => label,
        };
        let lookup =
            |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        let code_page = || {
            ["windows", "win", "cp"]
                .iter()
                .find_map(|prefix| key.strip_prefix(prefix))
        };
        let found = lookup(standard)
            .or_else(|| lookup(&key))
            .or_else(|| lookup(&format!("windows-{}", code_page()?)))?;
        Some(match found.name() {
            "UTF-8" => Encoding::Utf8,
            "UTF-16BE" => Encoding::wide(2, true),
            "UTF-16LE" => Encoding::wide(2, false),
            "ISO-2022-JP" => Encoding::Iso2022Jp,
            _ => Encoding::Legacy(found),
        })
    }

    /// The likeliest encoding of text that starts with a byte that is not UTF-8.
    pub fn guess(sample: &[u8]) -> Encoding {
        let (mut valid, mut stray) = (0, 0);
        for chunk in sample.utf8_chunks() {
            valid += chunk
                .valid()
                .bytes()
                .filter(|byte| !byte.is_ascii())
                .count();
            stray += chunk.invalid().len();
        }
        // A few stray bytes tell the detector too little, and are nearly always Western.
        if stray < 8 || valid > 2 * stray {
            return Encoding::Mixed;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(sample, false);
        match detector.guess(None, Utf8Detection::Deny) {
            guess if guess == encoding_rs::WINDOWS_1252 => Encoding::Mixed,
            guess if guess.is_single_byte() && valid_runs(sample) * 8 > stray => Encoding::Mixed,
            guess => Encoding::Legacy(guess),
        }
    }
}

/// The bytes of those runs beyond ASCII that are UTF-8 from end to end. In a single-byte encoding
/// a whole word seldom is so by chance, though in Thai a third of the letters are.
fn valid_runs(sample: &[u8]) -> usize {
    let runs = sample.split(u8::is_ascii);
    runs.filter(|run| str::from_utf8(run).is_ok())
        .map(<[u8]>::len)
        .sum()
}
