//! Each format, and each way to spell its namespaces.

use crate::{check, read};

#[test]
fn every_format_gives_the_same_fields() {
    let rss = |version: &str| {
        format!(
            "<rss {version}><channel><title>T</title><link>L</link><description>D</description><language>en</language>\
             <item><title>t</title><link>l</link><description>s</description><guid>i</guid></item></channel></rss>"
        )
    };
    let rdf = |namespace: &str| {
        format!(
            "<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='{namespace}' xml:lang='en'>\
             <channel><title>T</title><link>L</link><description>D</description><items><r:Seq><r:li r:resource='i'/></r:Seq></items></channel>\
             <image><title>x</title></image><item r:about='i'><title>t</title><link>l</link><description>s</description></item></r:RDF>"
        )
    };
    let atom = |namespace: &str, subtitle: &str| {
        format!(
            "<feed {namespace} xml:lang='en'><title>T</title><link href='L'/><{subtitle}>D</{subtitle}>\
             <entry><title>t</title><link href='l'/><summary>s</summary><id>i</id></entry></feed>"
        )
    };
    let prefixed = |document: String| document.replace('<', "<p:").replace("<p:/", "</p:");
    for (format, document) in [
        ("rss0", rss("version='0.91'")),
        (
            "rss0",
            rss("version='0.92'")
                .to_uppercase()
                .replace(
                    ">T</TITLE><LINK>L</LINK><DESCRIPTION>S",
                    ">t</TITLE><LINK>l</LINK><DESCRIPTION>s",
                )
                .replace(">I<", ">i<")
                .replace("EN", "en"),
        ),
        ("rss2", rss("version='2.0'")),
        ("rss2", rss("")),
        ("rss2", rss("xmlns='http://backend.userland.com/rss2'")),
        ("rss2", rss("xmlns='urn:their-own'")),
        (
            "rss2",
            rss("").replace("<channel>", "<channel xmlns='urn:their-own'>"),
        ),
        (
            "rss2",
            rss("").replace("<channel>", "").replace("</channel>", ""),
        ),
        (
            "rss2",
            rss("")
                .replace("<item>", "<items><item>")
                .replace("</item>", "</item></items>"),
        ),
        ("rss0", rdf("http://my.netscape.com/rdf/simple/0.9/")),
        ("rss1", rdf("http://purl.org/rss/1.0/")),
        ("rss1", rdf("https://purl.org/rss/1.0")),
        (
            "atom",
            atom("xmlns='http://purl.org/atom/ns#' version='0.3'", "tagline"),
        ),
        (
            "atom",
            atom("xmlns='http://www.w3.org/2005/Atom'", "subtitle"),
        ),
        (
            "atom",
            atom("xmlns='https://www.w3.org/2005/atom/'", "subtitle"),
        ),
        ("atom", atom("", "subtitle")),
        (
            "atom",
            prefixed(atom("xmlns:p='http://www.w3.org/2005/Atom'", "subtitle")),
        ),
    ] {
        let mut feed = read(&document);
        let entry = feed.entries.pop().expect(&document);
        let fields = [
            feed.title,
            feed.link,
            feed.description,
            feed.language,
            entry.title,
            entry.link,
            entry.summary,
            entry.id,
        ];
        assert_eq!(
            fields.map(Option::unwrap_or_default).join(" "),
            "T L D en t l s i",
            "{document}"
        );
        assert_eq!(
            (feed.format.name(), feed.entries.len(), feed.warnings.len()),
            (format, 0, 0),
            "{document}"
        );
    }
}

#[test]
fn a_lone_atom_entry_is_a_feed_of_one() {
    let feed = read("<entry xmlns='http://www.w3.org/2005/Atom'><title>t</title></entry>");
    assert_eq!(
        (feed.title, feed.entries[0].title.as_deref()),
        (None, Some("t"))
    );
}

#[test]
fn an_extension_is_known_by_its_namespace() {
    let rows = [
        (
            "<x:title xmlns:x='http://purl.org/dc/elements/1.1/'>t</x:title>",
            "t",
        ),
        (
            "<title xmlns='http://purl.org/dc/elements/1.1'>t</title>",
            "t",
        ),
        (
            "<x:title xmlns:x=' https://www.itunes.com/DTDs/Podcast-1.0.dtd'>t</x:title>",
            "t",
        ),
        (
            "<x:title xmlns:x='http://search.yahoo.com/mrss'>t</x:title>",
            "t",
        ),
        ("<dc:title>t</dc:title>", "t"),
        ("<iTunes:title>t</iTunes:title>", "t"),
        ("<dc:title xmlns:dc='urn:other'>t</dc:title>", ""),
        (
            "<x:title xmlns:x='http://purl.org/rss/1.0/modules/prism/'>t</x:title>",
            "",
        ),
        ("<x:title>t</x:title>", ""),
    ];
    check(&rows, |field| {
        read(&format!(
            "<rss><channel><item>{field}</item></channel></rss>"
        ))
        .entries
        .remove(0)
        .title
    });
}

#[test]
fn a_feed_inside_another_document_is_read_with_a_warning() {
    let rss = "<rss><channel><title>T</title><item><title>t</title></item></channel></rss>";
    let atom = "<feed><title>T</title><entry><title>t</title></entry></feed>";
    let rdf = "<RDF><channel><title>T</title></channel><item><title>t</title></item></RDF>";
    let rows = [
        "<html><head><title>x</title></head><body>…</body></html>",
        "<html xmlns='http://www.w3.org/1999/xhtml'><body><pre>…</pre></body></html>",
        "<s:Envelope xmlns:s='urn:s'><s:Body>…</s:Body></s:Envelope>",
        "<response><RDF><title>x</title></RDF>…<item><title>x</title></item>…</response>",
    ];
    for inner in [rss, atom, rdf] {
        let expected = "T t: feed inside another document was read";
        check(&rows.map(|row| (row, expected)), |outer| {
            let feed = read(&outer.replace('…', inner));
            let ([entry], [warning]) = (&feed.entries[..], &feed.warnings[..]) else {
                return None;
            };
            Some(format!(
                "{} {}: {}",
                feed.title?,
                entry.title.as_ref()?,
                warning.message
            ))
        });
    }
}
