//! Feeds that are not well-formed, and feeds made to be large.

use crate::{atom, check, invariants, read, rss};

fn outline(feed: perilune_feed::Feed) -> Option<String> {
    assert!(!feed.warnings.is_empty());
    let entries = feed.entries.into_iter().map(|entry| {
        [entry.title, entry.link, entry.summary]
            .map(Option::unwrap_or_default)
            .join(",")
    });
    Some(entries.collect::<Vec<_>>().join(" "))
}

#[test]
fn a_missing_end_tag_costs_no_field_and_no_entry() {
    let whole = "<item><title>t</title><link>l</link><description>d</description></item>";
    let rows = [
        "<item><title>t</title><link>l</link><description>d</description>",
        "<item><title>t<link>l</link><description>d</description></item>",
        "<item><title>t\n<link>l\n<description>d\n",
        "<item><link>l <title>t</title> <description>d</description></item>",
        "<item><guid>g <link>l</link> <title>t</title> <description>d</description></item>",
        "<item><pubDate>2024 <title>t</title> <link>l</link> <description>d</description></item>",
        "<item><description>d\n <link>l</link><title>t</title></item>",
        "<item><author>Jo\n<title>t</title><link>l</link><description>d</description></item>",
        "<item><enclosure url='e'><title>t</title><br><link>l</link><description>d</description></item>",
        "<item><comments>c\n<title>t</title><link>l</link><description>d</description></item>",
        "<item><title>t</title><link>l</link><description>d</description><comments>c</item>",
        "<item><title>t</title></i><link>l</LINK><description>d</description></item></channel>",
        "<item><x:a>b<title>t</title><link>l</link><description>d</description></item>",
        "<item><weight>1 <x:a><title>t</title><x:b>2<link>l</link><description>d</description>",
        "<item><x:a><x:b><title>x</title></x:b><title>t</title><link>l</link><description>d",
        "<item><description>d</description><itunes:summary>s <title>t</title><link>l</link></item>",
        "<item><dc:rights>r <title>t</title> <link>l</link> <description>d</description></item>",
        "<item><itunes:duration>\n<title>t</title><link>l</link><description>d</description></item>",
        "<item><source>s <title>t</title><link>l</link><description>d</description></item>",
        "<item><source url='s'><title>t</title><link>l</link><description>d</description></item>",
        "<item><image>i <title>t</title><link>l</link><description>d</description></item>",
        "<item><enclosure><title>t</title><link>l</link><description>d</description></item>",
    ];
    check(&rows.map(|row| (row, "t,l,d t,l,d")), |first| {
        outline(rss(&format!("{first}{whole}")))
    });
    let rows = [
        "<atom:link href='a' rel='self'>",
        "<image><url>a</url>",
        "<generator>g",
        "<title>T\n",
    ];
    check(&rows.map(|row| (row, "t,l,d")), |head| {
        outline(rss(&format!("{head}{whole}")))
    });
    assert_eq!(
        outline(atom("<entry><link href='l'><title>t</title></entry>")).unwrap(),
        "t,l,"
    );
}

#[test]
fn an_unclosed_element_in_a_channel_costs_none_of_its_fields() {
    let rows = [
        "<x:a>b",
        "<skipHours><hour>1</hour>",
        "<image><url>i</url>",
        "<webMaster>w ",
    ];
    check(&rows.map(|row| (row, "T")), |open| {
        rss(&format!("{open}<title>T</title><item/>")).title
    });
}

#[test]
fn a_feed_tag_in_a_sentence_is_text() {
    let rows = [
        (
            "<item><title>The <item> tag</title><link>l</link></item>",
            "The <item> tag,l,",
        ),
        (
            "<item><description>An <author> is</description></item>",
            ",,An <author> is</author>",
        ),
    ];
    check(&rows, |item| outline(rss(item)));
}

#[test]
fn what_came_before_a_cut_is_kept() {
    let feed = read(
        "<rss><channel><item><title>a</title></item><item><title>b</title><description><![CDATA[<p>c",
    );
    assert_eq!(outline(feed).unwrap(), "a,, b,,<p>c");
}

#[test]
fn warnings_are_in_order_and_capped() {
    let feed = rss(&"\n<item><pubDate>never</pubDate><title>&</title></item>".repeat(200));
    assert_eq!((feed.entries.len(), feed.warnings.len()), (200, 100));
    let start = feed.warnings[..3]
        .iter()
        .map(|warning| (warning.position.line, &warning.message[..4]));
    assert_eq!(
        start.collect::<Vec<_>>(),
        [(2, "date"), (2, "'&' "), (3, "date")]
    );
}

#[test]
fn nothing_long_is_copied_into_every_entry() {
    let long = "a".repeat(3000);
    let feed = atom(&format!(
        "<author><name>{long}</name></author><entry xml:base='http://{long}/'><link href='x'/></entry>"
    ));
    assert_eq!(
        (
            feed.entries[0].authors.len(),
            feed.entries[0].link.as_deref()
        ),
        (0, Some("x"))
    );
    assert_eq!(
        feed.warnings[0].message,
        "xml:base that is too long was ignored"
    );
}

#[test]
fn deep_nesting_needs_no_stack() {
    let feed = rss(&format!("<item><description>{}", "<b>".repeat(20_000)));
    assert_eq!(
        feed.entries[0].summary.as_ref().unwrap().len(),
        20_000 * "<b></b>".len()
    );
}

#[test]
fn any_jumble_of_feed_parts_gives_a_tidy_feed_in_any_chunks() {
    let parts: Vec<&str> = include_str!("parts.txt")
        .split(['|', '\n'])
        .chain(["\n", "\r\n"])
        .collect();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..1500 {
        let mut document = random
            .choice([
                "<rss><channel><item>",
                "<feed xml:base='http://e.org/a'><entry>",
                "<RDF>",
                "<html><body>",
            ])
            .unwrap()
            .to_owned();
        document.extend((0..random.usize(..30)).map(|_| parts[random.usize(..parts.len())]));
        let mut document = document.into_bytes();
        if random.u8(..4) == 0 {
            let at = random.usize(..document.len());
            document[at] = random.u8(..);
        }
        invariants::check(&document, &[random.usize(1..9), random.usize(1..40)]);
    }
}
