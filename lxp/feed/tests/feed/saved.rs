//! A document reads the same however it was saved.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use perilune_feed::{Error, Warning};
use perilune_xml::GzipError;

use crate::invariants::{list_in_any_chunks, read_in_any_chunks};

const TITLE: &str = "Café “Crème” à 5 €";
const FEEDS: [&str; 3] = [
    "<rss>\n<channel><title>…</title>\n<item><summary type='text'>…\nb</summary></item></channel></rss>\n",
    "<feed>\n<title>…</title>\n<entry><summary>…\nb</summary></entry></feed>\n",
    "{\n\"version\": \"jsonfeed.org\", \"title\": \"…\",\n\"items\": [{\"summary\": \"…\\nb\"}]}\n",
];
const OPML: &str =
    "<opml>\n<body><outline text='…'>\n<outline\ntext='…' xmlUrl='a'/></outline></body></opml>\n";

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// The document in each encoding, with and without a byte-order mark, with each line end, and packed.
fn variants(document: &str) -> Vec<Vec<u8>> {
    let mut all = Vec::new();
    for line_end in ["\n", "\r\n", "\r"] {
        let text = document.replace('…', TITLE).replace('\n', line_end);
        all.push(encoding_rs::WINDOWS_1252.encode(&text).0.into_owned());
        for text in [format!("\u{FEFF}{text}"), text] {
            let (units, codes) = (text.encode_utf16(), text.chars().map(u32::from));
            all.push(units.clone().flat_map(u16::to_le_bytes).collect());
            all.push(units.flat_map(u16::to_be_bytes).collect());
            all.push(codes.clone().flat_map(u32::to_le_bytes).collect());
            all.push(codes.flat_map(u32::to_be_bytes).collect());
            all.push(text.into_bytes());
        }
    }
    let packed: Vec<_> = all.iter().step_by(4).map(|bytes| gzip(bytes)).collect();
    [all, packed].concat()
}

#[test]
fn rss_atom_and_json_read_the_same() {
    for document in FEEDS {
        let read = |bytes: &[u8]| {
            let feed = read_in_any_chunks(bytes, &[1], true);
            let mut feed = feed.unwrap_or_else(|error| panic!("{error}: {}", bytes.escape_ascii()));
            feed.warnings.clear();
            feed
        };
        let plain = read(document.replace('…', TITLE).as_bytes());
        assert_eq!(plain.title.as_deref(), Some(TITLE));
        assert_eq!(plain.entries[0].summary, Some(format!("{TITLE}<br>b")));
        for variant in variants(document) {
            assert_eq!(read(&variant), plain, "{}", variant.escape_ascii());
        }
    }
}

#[test]
fn opml_reads_the_same() {
    for variant in variants(OPML) {
        let [feed] = list_in_any_chunks(&variant, &[1])
            .unwrap()
            .feeds
            .try_into()
            .unwrap();
        assert_eq!(
            (feed.title.unwrap(), feed.folders),
            (TITLE.into(), vec![TITLE.into()])
        );
    }
}

#[test]
fn cut_or_damaged_gzip_gives_a_warning_or_a_refusal() {
    for document in FEEDS {
        let packed = gzip(document.as_bytes());
        let is_of_gzip = |warning: &Warning| warning.message.contains("gzip");
        let whole = read_in_any_chunks(&packed, &[3], true);
        for at in 2..packed.len() {
            let cut = read_in_any_chunks(&packed[..at], &[3], true);
            assert!(cut.is_err() || cut.is_ok_and(|feed| feed.warnings.iter().any(is_of_gzip)));
            let strict = read_in_any_chunks(&packed[..at], &[3], false);
            assert_eq!(strict, Err(Error::Gzip(GzipError::CutOff)));
            let mut damaged = packed.clone();
            damaged[at] ^= 4;
            match read_in_any_chunks(&damaged, &[3], true) {
                same if same == whole => {}
                Ok(feed) => assert!(feed.warnings.iter().any(is_of_gzip)),
                Err(error) => assert!(error.to_string().starts_with("gzip data is"), "{error}"),
            }
        }
    }
}
