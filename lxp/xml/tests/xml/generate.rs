//! Makes well-formed documents at random, and damages them.

use fastrand::Rng;

const NAMES: &[&str] = &[
    "a",
    "b",
    "item",
    "img",
    "p:x",
    "q:x",
    "é",
    "a-name.of_more_than_16_bytes",
    "日本",
];
const TEXTS: &[&str] = &[
    "x",
    " ",
    "\n",
    "\t",
    "plain text of some length, ",
    "é",
    "😀",
    "&amp;",
    "&lt;",
    "&#233;",
    "&#x1F600;",
    "&#10;",
    "]x",
    "]]x",
    "=",
    "/",
];
/// Pieces on which xml-rs and the standard part ways.
const MORE_TEXTS: &[&str] = &["\r\n", "\r", "&e;", "&#13;"];
const SUBSET: &str = "<!DOCTYPE r [<!ELEMENT r (a|(b,item?)+)*><!ENTITY e 'one &f; two'>\r\n\
    <!ENTITY f \"&#38;#60;\"><!ENTITY m '<b k=\"&e;\">&e;</b>'><!ENTITY x SYSTEM 'x'><!-- c -->\
    <!ATTLIST a d CDATA '&f;' b NMTOKENS #IMPLIED item (u|v) 'u'><!NOTATION n PUBLIC 'n'>]>";
const DAMAGE: &[&[u8]] = &[
    b"<",
    b">",
    b"&",
    b";",
    b"\"",
    b"'",
    b"=",
    b"/",
    b"!",
    b"?",
    b"-",
    b"[",
    b"]",
    b"%",
    b"#",
    b":",
    b" ",
    b"\r",
    b"\0",
    b"\x08",
    b"\xE9",
    b"\xFF",
    b"\xEF\xBF\xBF",
    b"]]>",
    b"<br>",
    b"</a>",
    b"<!--",
    b"<![CDATA[",
    b"<![cdata[",
    b"<item>",
    b"</img>",
    "’".as_bytes(),
    b"&nbsp;",
    b"&#0;",
    b"<?xml version='1.0'?>",
];

pub struct Generator {
    rng: Rng,
    /// Whether to use a DTD and carriage returns.
    rich: bool,
}

impl Generator {
    pub fn new(seed: u64, rich: bool) -> Generator {
        Generator {
            rng: Rng::with_seed(seed),
            rich,
        }
    }

    /// `Rng::usize` would give a 32-bit machine other documents for the same seed.
    fn below(&mut self, end: usize) -> usize {
        self.rng.u64(..end as u64) as usize
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn text(&mut self) -> String {
        // Now and then, a token long enough to be awaited rather than read again.
        let count = if self.rng.u8(..40) == 0 {
            120
        } else {
            self.below(4)
        };
        let piece = |_| {
            let rare = self.rich && self.rng.u8(..5) == 0;
            self.pick(if rare { MORE_TEXTS } else { TEXTS })
        };
        (0..count).map(piece).collect()
    }

    fn element(&mut self, depth: usize) -> String {
        let name = self.pick(NAMES);
        let mut xml = format!("<{name}");
        for attribute in NAMES {
            if self.rng.u8(..6) == 0 {
                let (space, quote) = (self.pick(&[" ", " ", "\n\t "]), self.pick(&['"', '\'']));
                xml += &format!("{space}{attribute}={quote}{}{quote}", self.text());
            }
        }
        xml += self.pick(&[
            "",
            "",
            "",
            " ",
            " xmlns='urn:d'",
            " xmlns=''",
            " xmlns:p='urn:other'",
        ]);
        if self.rng.u8(..4) == 0 {
            return xml + "/>";
        }
        xml + ">" + &self.content(depth) + "</" + name + self.pick(&[">", ">", " >"])
    }

    fn content(&mut self, depth: usize) -> String {
        let count = self.below(5);
        let node = |_| match self.rng.u8(..12) {
            0 => format!("<!--{}-->", self.text()),
            1 => format!("<?target x{}?>", self.text()),
            2 => format!("<![CDATA[<{}]]>", self.text()),
            3 if self.rich => self.pick(&["&m;", "&x;"]).to_owned(),
            4..9 if depth > 0 => self.element(depth - 1),
            _ => self.text(),
        };
        (0..count).map(node).collect()
    }

    pub fn document(&mut self) -> String {
        let declaration = self.pick(&[
            "",
            "<?xml version='1.0'?>",
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n",
        ]);
        let subset = if self.rich { SUBSET } else { "" };
        let (content, epilog) = (self.content(3), self.pick(&["", "\n", "<!-- end -->"]));
        format!("{declaration}{subset}<r xmlns:p='urn:p' xmlns:q='urn:q'>{content}</r>{epilog}")
    }

    /// A document, sometimes in another encoding, with a few bytes changed or its end cut off.
    pub fn damaged_document(&mut self) -> Vec<u8> {
        let document = self.document();
        let label = self.pick(&[
            "UTF-8",
            "UTF-8",
            "ISO-8859-1",
            "Shift_JIS",
            "gb18030",
            "ISO-2022-JP",
            "US-ASCII",
        ]);
        let mut bytes = match self.rng.u8(..10) {
            0 => document
                .replace("UTF-8", "UTF-16")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect(),
            _ => document.replace("UTF-8", label).into_bytes(),
        };
        for _ in 0..1 + self.below(3) {
            let at = self.below(bytes.len() + 1);
            let end = if self.rng.u8(..10) == 0 {
                bytes.len()
            } else {
                bytes.len().min(at + self.below(2))
            };
            let damage = if self.rng.u8(..5) == 0 {
                &[]
            } else {
                self.pick(DAMAGE)
            };
            bytes.splice(at..end, damage.iter().copied());
        }
        bytes
    }

    /// Pieces of markup in no order, which meet recovery's rules in combination.
    pub fn soup(&mut self) -> Vec<u8> {
        const STARTS: &str = "|<r>|<r><a>|<r><item>|<r><a><![CDATA[|<br/>|<b>\
            |<?xml version='1.0' encoding='latin1'?><r>|<?xml version='1.0' encoding='gbk'?><r>";
        const MARKUP: &str = "<a>|</a>|</r>|</x>|</item>|<p>|</p>|</br>|<rss>|</b>|-->|<?|?>\
            |<?xml |<a b='|<a xmlns='u'>|<![|x|é|中文";
        let [starts, markup] = [STARTS, MARKUP].map(|list| Vec::from_iter(list.split('|')));
        let mut bytes = self.pick(&starts).as_bytes().to_vec();
        for _ in 0..self.below(14) {
            match self.rng.u8(..40) {
                0 => bytes.extend([b'x'; 300]),
                1..20 => bytes.extend(self.pick(DAMAGE)),
                _ => bytes.extend(self.pick(&markup).as_bytes()),
            }
        }
        bytes
    }

    pub fn chunk_sizes(&mut self) -> Vec<usize> {
        let most = self.pick(&[1, 4, 40, 400]);
        (0..5).map(|_| 1 + self.below(most)).collect()
    }
}
