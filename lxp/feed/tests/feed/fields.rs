//! Which element gives each field.

use perilune_feed::{Person, Reader};

use crate::{atom, check, entry, item, read, rss};

fn names(authors: &[Person]) -> Option<String> {
    let written = authors.iter().map(|person| {
        let [name, email] = [&person.name, &person.email].map(|part| part.as_deref().unwrap_or(""));
        format!("{name}|{email}")
    });
    written.reduce(|all, next| format!("{all}, {next}"))
}

#[test]
fn the_link_is_the_page_of_the_entry() {
    let rows = [
        (
            "<link>\n http://e.org/a\n   b c </link>",
            "http://e.org/ab c",
        ),
        (
            "<link>http://e.org/?a=1&copy=2</link>",
            "http://e.org/?a=1&copy=2",
        ),
        (
            "<link><![CDATA[http://e.org/?a&amp;b&#038;c]]></link>",
            "http://e.org/?a&b&c",
        ),
        ("<link href='http://e.org/a'/>", "http://e.org/a"),
        (
            "<atom:link href='http://e.org/a'/><link>http://e.org/b</link>",
            "http://e.org/b",
        ),
        ("<atom:link rel='self' href='http://e.org/a'/>", ""),
        ("<link/><guid>http://e.org/a</guid>", "http://e.org/a"),
        (
            "<guid>http://e.org/a</guid><link>http://e.org/b</link>",
            "http://e.org/b",
        ),
        ("<guid ispermalink='False'>http://e.org/a</guid>", ""),
        ("<guid>1234</guid>", ""),
    ];
    check(&rows, |fields| item(fields).link);
    let rows = [
        (
            "<link rel='edit' href='a'/><link type='application/pdf' href='b'/><link href='c'/><link href='d'/>",
            "c",
        ),
        (
            "<link rel='http://www.iana.org/assignments/relation/alternate' href='a'/>",
            "a",
        ),
        (
            "<link type='application/pdf' href='a'/><link type='Text/HTML' href='b'/>",
            "b",
        ),
        ("<source><link href='a'/></source>", ""),
        ("<id>https://e.org/1</id>", "https://e.org/1"),
    ];
    check(&rows, |fields| entry(fields).link);
}

#[test]
fn links_are_resolved_against_xml_base_and_the_url() {
    let rows = [
        ("<link href='x'/>", "https://e.org/a/b/x"),
        ("<link href='../../../x y?é#z'/>", "https://e.org/x y?é#z"),
        ("<link href='//cdn.e.org/x'/>", "https://cdn.e.org/x"),
        ("<link href='?p=1'/>", "https://e.org/a/b/?p=1"),
        (
            "<link href='wiki/Help:Links'/>",
            "https://e.org/a/b/wiki/Help:Links",
        ),
        (
            "<link href='HTTP://Other.org/a/../b'/>",
            "HTTP://Other.org/a/../b",
        ),
        ("<link href='14:30.html'/>", "https://e.org/a/b/14:30.html"),
        (
            "<link href='Über_uns:x/y'/>",
            "https://e.org/a/b/Über_uns:x/y",
        ),
        ("<link href='?t=14:30'/>", "https://e.org/a/b/?t=14:30"),
        ("<link href='x#t=14:30'/>", "https://e.org/a/b/x#t=14:30"),
        (
            "<link xml:base='14:30/' href='x'/>",
            "https://e.org/a/b/14:30/x",
        ),
        ("<link xml:base='/c/d' href='x'/>", "https://e.org/c/x"),
        (
            "<title xml:base='http://other.org/'/><link href='x'/>",
            "https://e.org/a/b/x",
        ),
    ];
    check(&rows, |fields| {
        let mut reader = Reader::new();
        reader.set_url("https://e.org/a/feed.xml?page=2");
        reader
            .feed(format!("<feed><entry xml:base='b/'>{fields}</entry></feed>").as_bytes())
            .unwrap();
        reader.finish().unwrap().entries.remove(0).link
    });
}

#[test]
fn an_author_is_split_into_name_and_address() {
    let rows = [
        ("jo@e.org (Jo Doe)", "Jo Doe|jo@e.org"),
        ("Jo Doe &lt;jo@e.org&gt;", "Jo Doe|jo@e.org"),
        ("Jo Doe <jo@e.org>", "Jo Doe|jo@e.org"),
        ("\"Doe, Jo\" &lt;jo@e.org&gt;", "Doe, Jo|jo@e.org"),
        ("Jo (mailto:jo@e.org)", "Jo|jo@e.org"),
        ("Jo - jo@e.org", "Jo|jo@e.org"),
        ("jo@e.org (jo@e.org)", "|jo@e.org"),
        ("jo@e.org", "|jo@e.org"),
        ("jo@e.org, al@e.org", "|jo@e.org, |al@e.org"),
        (
            "jo@e.org (Doe, Jo); al@e.org (Al)",
            "Doe, Jo|jo@e.org, Al|al@e.org",
        ),
        (
            "\"Doe, Jo\" &lt;jo@e.org&gt;, Roe, Al &lt;al@e.org&gt;",
            "Doe, Jo|jo@e.org, Roe, Al|al@e.org",
        ),
        ("jo@e.org, Jo Doe", "Jo Doe|jo@e.org"),
        ("Doe, Jo", "Doe, Jo|"),
        ("jo@e.org (Jo) (editor)", "(Jo) (editor)|jo@e.org"),
        ("jo@e.org (Jo (editor))", "Jo (editor)|jo@e.org"),
        ("Jo <email>jo@e.org</email>", "Jo|jo@e.org"),
        ("Jo (editor)", "Jo (editor)|"),
        ("@jo@e.org", "@jo@e.org|"),
        ("By <a href='/jo'>Jo</a>", "By Jo|"),
        (
            "<uri>/jo</uri><name>Jo</name><title>Editor</title><email>mailto:jo@e.org</email>",
            "Jo|jo@e.org",
        ),
        ("<name/> ", ""),
    ];
    check(&rows, |author| {
        names(&item(&format!("<author>{author}</author>")).authors)
    });
}

#[test]
fn each_author_is_listed_once() {
    let rows = [
        (
            "<dc:creator>Jo</dc:creator><dc:creator>Al</dc:creator><author>jo@e.org (Jo)</author>",
            "Jo|jo@e.org, Al|",
        ),
        (
            "<itunes:author>The Show</itunes:author><dc:creator>Jo</dc:creator>",
            "Jo|",
        ),
        (
            "<author>jo@e.org</author><itunes:author>The Show</itunes:author>",
            "|jo@e.org, The Show|",
        ),
        (
            "<author>jo@e.org</author><author>jo@e.org (Jo)</author>",
            "Jo|jo@e.org",
        ),
        (
            "<author>no@e.org (Jo)</author><author>no@e.org (Al)</author>",
            "Jo|no@e.org, Al|no@e.org",
        ),
        (
            "<media:credit role='photographer'>Al</media:credit><media:credit role='author'>Jo</media:credit>",
            "Jo|",
        ),
        (
            "<media:content url='a.jpg'><media:credit>Al</media:credit></media:content>",
            "",
        ),
    ];
    check(&rows, |fields| names(&item(fields).authors));
    let owner = "<itunes:owner><itunes:name>Jo</itunes:name><itunes:email>jo@e.org</itunes:email></itunes:owner>";
    assert_eq!(
        names(&rss(&format!("{owner}<itunes:author>Jo</itunes:author>")).authors).unwrap(),
        "Jo|jo@e.org"
    );
}

#[test]
fn the_webmaster_is_the_last_resort_for_an_author() {
    let rows = [
        ("", "Al|al@e.org"),
        ("<managingEditor>jo@e.org</managingEditor>", "|jo@e.org"),
        ("<itunes:author>Jo</itunes:author>", "Jo|"),
    ];
    let webmaster = "<webMaster>al@e.org (Al)</webMaster>";
    check(&rows, |other| {
        names(&rss(&format!("{webmaster}{other}")).authors)
    });
    assert_eq!(item(webmaster).authors, []);
}

#[test]
fn an_atom_entry_inherits_its_authors() {
    let rows = [
        ("", "Jo|"),
        ("<author><name>Al</name></author>", "Al|"),
        (
            "<source><title>x</title><author><name>Al</name></author></source>",
            "Al|",
        ),
        ("<contributor><name>Al</name></contributor>", "Jo|"),
    ];
    check(&rows, |fields| {
        names(
            &atom(&format!(
                "<entry>{fields}</entry><author><name>Jo</name></author>"
            ))
            .entries[0]
                .authors,
        )
    });
    assert_eq!(
        rss("<managingEditor>Jo</managingEditor><item/>").entries[0].authors,
        []
    );
}

#[test]
fn each_enclosure_is_listed_once() {
    let rows = [
        (
            "<enclosure url='a' type='audio/mpeg' length='12'/><enclosure url='b' length=''/>",
            "a audio/mpeg 12, b ? ?",
        ),
        (
            "<enclosure url='a' length='1,234,567'/><enclosure url='b' length='-1'/><enclosure url='c' length='1.5'/>",
            "a ? 1234567, b ? ?, c ? ?",
        ),
        (
            "<enclosure url='a' length='99999999999999999999'/><enclosure url=' '/>",
            "a ? ?",
        ),
        (
            "<media:content url='b'/><media:content url='a' type='x/y' fileSize='5'/><enclosure url='a' length='0'/>",
            "a x/y 5, b ? ?",
        ),
        (
            "<media:group><media:content url='a'/><media:thumbnail url='b'/></media:group>",
            "a ? ?",
        ),
        (
            "<atom:link rel='enclosure' href='a' type='x/y' length='3' xml:base='http://e.org/'/>",
            "http://e.org/a x/y 3",
        ),
        (
            "<enc:enclosure rdf:resource='a' enc:type='x/y' enc:length='3'/>",
            "a x/y 3",
        ),
    ];
    check(&rows, |fields| {
        let written = item(fields).enclosures.into_iter().map(|file| {
            let length = file.length.map(|length| length.to_string());
            [Some(file.url), file.media_type, length]
                .map(|part| part.unwrap_or("?".into()))
                .join(" ")
        });
        Some(written.collect::<Vec<_>>().join(", "))
    });
}

#[test]
fn each_category_is_listed_once() {
    let fields = "<category>R&amp;amp;D</category><category/><dc:subject>b</dc:subject>\
        <atom:category term='c' label='C'/><atom:category label='d'/><category> b </category>\
        <itunes:category text='e'><itunes:category text='f'/></itunes:category>\
        <dc:subject><rdf:Bag><rdf:li>g</rdf:li><rdf:li>h</rdf:li></rdf:Bag></dc:subject>";
    assert_eq!(
        item(fields).categories,
        ["R&D", "b", "c", "d", "e", "f", "g", "h"]
    );
}

#[test]
fn each_date_goes_to_its_field() {
    let rows = [
        ("<pubDate>1970-01-02</pubDate>", "1 -"),
        ("<dc:date>1970-01-02</dc:date>", "1 1"),
        (
            "<dc:date>1970-01-02</dc:date><pubDate>1970-01-03</pubDate>",
            "2 1",
        ),
        ("<dcterms:modified>1970-01-02</dcterms:modified>", "- 1"),
        (
            "<pubDate>soon</pubDate><atom:published>1970-01-03</atom:published>",
            "2 -",
        ),
    ];
    check(&rows, |fields| {
        let item = item(fields);
        let days = |date: Option<i64>| date.map_or("-".into(), |date| (date / 86400).to_string());
        Some([item.published, item.updated].map(days).join(" "))
    });
}

#[test]
fn the_image_is_the_best_that_the_feed_has() {
    let rows = [
        (
            "<itunes:image href='a'/><image><title>t</title><url>b</url></image>",
            "b",
        ),
        ("<media:thumbnail url='a'/><itunes:image href='b'/>", "b"),
        ("<image>a</image>", "a"),
        ("<itunes:image><url>a</url></itunes:image>", "a"),
        ("<item><itunes:image href='a'/></item>", ""),
        ("<media:content url='a'/>", "a"),
        (
            "<media:content url='a' type='image/png'/><atom:icon>b</atom:icon>",
            "b",
        ),
        ("<media:content url='a' type='video/mp4'/>", ""),
        ("<media:content url='a' medium='audio'/>", ""),
    ];
    check(&rows, |fields| rss(fields).image);
}

#[test]
fn the_fields_of_other_things_are_not_taken() {
    let feed = read(
        "<rss xmlns:x='urn:x'><channel><image><title>a</title><link>a</link></image>\
         <textInput><title>a</title><description>a</description></textInput><x:title>a</x:title>\
         <item><x:related><item><title>a</title></item></x:related></item></channel></rss>",
    );
    assert_eq!(
        [feed.title, feed.link, feed.description],
        [None, None, None]
    );
    assert_eq!(feed.entries, rss("<item/>").entries);
}

#[test]
fn a_field_inside_another_element_yields_to_the_one_outside() {
    let inner = "<title>x</title><link>x</link><description>x</description>";
    let own = "<title>t</title><link>l</link><description>d</description>";
    let rows = [
        "<image url='a'>…</image>",
        "<itunes:image href='a'>…</itunes:image>",
        "<media:content url='a'>…</media:content>",
        "<enclosure url='a'>…</enclosure>",
        "<source url='a'>…</source>",
        "<category term='a'>…</category>",
        "<atom:link rel='related' href='a'>…</atom:link>",
        "<generator>…</generator>",
        "<category>a…</category>",
        "<author>Jo…</author>",
    ];
    check(&rows.map(|row| (row, "t,l,d t,l,d")), |other| {
        let fields = other.replace('…', inner) + own;
        let (feed, item) = (rss(&fields), item(&fields));
        let values = [
            [feed.title, feed.link, feed.description],
            [item.title, item.link, item.summary],
        ];
        Some(
            values
                .map(|three| three.map(Option::unwrap_or_default).join(","))
                .join(" "),
        )
    });
    let unclosed = entry("<link type='application/pdf' href='a'><link href='b'>");
    assert_eq!(unclosed.link.as_deref(), Some("b"));
}
