//! With `preserve`, an edit changes its own bytes and no others.

use perilune_dom::{Bindings, Content, Document, Node, Place, Query};

use crate::choices::Choices;
use crate::model::written;
use crate::{random_bytes, seeds};

/// An element, as the pieces of its source: what edits change, and the oddities between them.
struct Piece {
    node: Node,
    lead: &'static str,
    name: &'static str,
    /// Before the value, the value, and its quote.
    attribute: [&'static str; 3],
    others: String,
    space: &'static str,
    content: Option<String>,
}

impl Piece {
    fn new(choices: &mut Choices<'_>) -> Piece {
        let contents = [
            None,
            Some(""),
            Some("a&#x26;&e;\r\nb"),
            Some("<![CDATA[<]]>&gt;>"),
            Some("&m;<!--\r\n-->"),
        ];
        Piece {
            node: Document::TOP,
            lead: choices.pick(&["", "\r\n\t", "&#32;", "<?p  q?>", "&m;"]),
            name: "item",
            attribute: choices.pick(&[[" k='", "&#49;", "'"], ["\r\n k = \"", "&e;\t'", "\""]]),
            others: choices
                .pick(&["", "  xmlns:p='urn:p'\tp:o=\"&apos;\""])
                .into(),
            space: choices.pick(&["", " ", "\r\n"]),
            content: choices.pick(&contents).map(Into::into),
        }
    }

    fn text(&self) -> String {
        let Piece {
            lead,
            name,
            others,
            space,
            ..
        } = self;
        let start = format!("{lead}<{name}{}{others}{space}", self.attribute.concat());
        match &self.content {
            _ if name.is_empty() => lead.to_string(),
            Some(content) => format!("{start}>{content}</{name}{space}>"),
            None => format!("{start}/>"),
        }
    }

    fn edit(
        &mut self,
        document: &mut Document,
        choices: &mut Choices<'_>,
    ) -> perilune_dom::Result<()> {
        let node = self.node;
        match choices.below(7) {
            _ if self.name.is_empty() => Ok(()),
            0 if !self.attribute[0].is_empty() => {
                self.attribute[1] = if self.attribute[2] == "'" {
                    "&apos;\""
                } else {
                    "'&quot;"
                };
                document.set_attribute(node, "k", Some("'\""))
            }
            1 => {
                self.attribute = [""; 3];
                document.set_attribute(node, "k", None)
            }
            2 if !self.others.contains("new") => {
                self.others += " new=\"&lt;\"";
                document.set_attribute(node, "new", Some("<"))
            }
            3 => {
                self.name = "renamed";
                document.rename(node, self.name)
            }
            // An empty tag gains an end tag without its white space.
            4 if self.content.is_some() || self.space.is_empty() => {
                self.content = Some("1 &lt; 2".into());
                document.set_text(node, "1 < 2")
            }
            5 if self.content.is_some() => {
                *self.content.get_or_insert_default() += "<!--new-->";
                document
                    .insert(node, Place::Last, Content::Comment("new"))
                    .map(drop)
            }
            6 => {
                self.name = "";
                document.remove(node)
            }
            _ => Ok(()),
        }
    }
}

#[test]
fn each_edit_changes_only_its_own_bytes() {
    const START: &str = "\u{FEFF}<?xml version='1.0'  ?>\r\n<!--c--> <!DOCTYPE r [<!ENTITY e 'v'>\r\n\
        <!ENTITY m 'x<m/>'><!ATTLIST item d CDATA 'default'>]>\r\n<r >";
    for seed in seeds(300) {
        let bytes = random_bytes(seed, 200);
        let choices = &mut Choices(&bytes);
        let mut pieces: Vec<_> = (0..6).map(|_| Piece::new(choices)).collect();
        let source = |pieces: &[Piece]| {
            format!(
                "{START}{}</r\n>\r\n\r\n",
                pieces.iter().map(Piece::text).collect::<String>()
            )
        };
        let mut document = Document::parse(source(&pieces).as_bytes(), true).unwrap();
        let items =
            Query::new("/r/item")
                .unwrap()
                .select(&document, Document::TOP, &Bindings::default());
        pieces
            .iter_mut()
            .zip(items.unwrap())
            .for_each(|(piece, node)| piece.node = node);
        for _ in 0..12 {
            let index = choices.below(pieces.len());
            pieces[index].edit(&mut document, choices).unwrap();
            // A renamed element has to spell out what the DTD gave it.
            let found = written(&document, Document::TOP).replace(" d=\"default\"", "");
            assert_eq!(found, source(&pieces), "seed {seed}");
        }
    }
}

#[test]
fn another_encoding_is_written_as_utf8_with_a_declaration_that_says_so() {
    let utf16: Vec<u8> = "\u{FEFF}<a b='é' />"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let latin1 = b"<?xml version='1.0' encoding='ISO-8859-1'?>\n<a b='\xE9' />";
    for source in [&utf16[..], latin1] {
        let document = Document::parse(source, true).unwrap();
        let expected = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<a b='é' />";
        assert_eq!(written(&document, Document::TOP), expected);
    }
    let ascii = "<?xml version='1.0' encoding='us-ascii'?><a>&#233;</a>";
    let mut document = Document::parse(ascii.as_bytes(), true).unwrap();
    assert_eq!(written(&document, Document::TOP), ascii);
    document
        .set_attribute(document.root(), "b", Some("é"))
        .unwrap();
    let expected = "<?xml version=\"1.0\" encoding=\"UTF-8\"?><a b=\"é\">&#233;</a>";
    assert_eq!(written(&document, Document::TOP), expected);
}
