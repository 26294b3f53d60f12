//! Nothing that can run a script survives `sanitize`, and what a reader wants to see does.

use std::panic::catch_unwind;

use perilune_feed::{Feed, Reader};

use crate::{check, safety};

fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;");
    text.replace('\'', "&apos;")
        .replace('\t', "&#9;")
        .replace('\n', "&#10;")
}

fn read(document: &str) -> Feed {
    let mut reader = Reader::new();
    reader.feed(document.as_bytes()).unwrap();
    reader.finish().unwrap()
}

fn sanitized(html: &str) -> Option<String> {
    let mut feed = read(&format!("<rss><item><description>{}", escaped(html)));
    feed.sanitize();
    feed.entries.remove(0).summary
}

#[test]
fn images_tables_code_and_figures_survive() {
    let rows = [
        "<figure><img src=\"https://e.org/a.png\" srcset=\"b.png 2x\" alt=\"a &amp; b\" width=\"9\"><figcaption>c</figcaption></figure>",
        "<table><thead><tr><th colspan=\"2\">a</th></tr></thead><tbody><tr><td>b</td></tr></tbody></table>",
        "<pre><code>if a &lt; b {\n  c\n}</code></pre>",
        "<blockquote cite=\"http://пример.рф/\"><p dir=\"rtl\"><span lang=\"fr\">a</span><br>b</p></blockquote>",
        "<video controls=\"\" poster=\"a.png\"><source src=\"a.mp4\" type=\"video/mp4\"></video>",
        "<a href=\"magnet:?xt=1\" rel=\"noopener noreferrer\">a</a>",
        "1 > 0 & so on",
    ];
    check(&rows.map(|html| (html, html)), sanitized);
}

#[test]
fn a_reference_gives_no_character_that_xml_forbids() {
    let rows = [
        ("<b>a&#12;b</b>", "<b>a b</b>"),
        ("<b>&#27;[2J&#1&#0;&#xFFFE;&#xFFFF;</b>", "<b>�[2J����</b>"),
        ("<b>\u{FF21}&#9;&#10;</b>", "<b>\u{FF21}\t\n</b>"),
        (
            "<img src='java&#1;script:a'>",
            "<img src=\"java�script:a\">",
        ),
        (
            "<img src='&#xFFFE;javascript:a'>",
            "<img src=\"�javascript:a\">",
        ),
        ("<img src='&#12;javascript:a'>", "<img>"),
    ];
    check(&rows, sanitized);
}

#[test]
fn what_is_active_goes_and_the_rest_is_balanced() {
    let rows = [
        ("<script>a()</script>", ""),
        (
            "a<style>p {}</style><iframe src=x>b</iframe><!-- c -->d<script>e",
            "ad",
        ),
        ("<P onclick=a() style='b' class=c ID=d>e", "<p>e</p>"),
        (
            "<img src='data:image/png,a'><img src=' jav&#x09;ascript:a'>",
            "<img><img>",
        ),
        ("<img srcset='a.png 1x, javascript:b 2x'>", "<img>"),
        ("</div></td>a<b><i>b</b>c", "a<b><i>b</i></b>c"),
        (
            "<span style=a><font>b</font></span> < c <d",
            "b &lt; c &lt;d",
        ),
        (
            "<ul><li>a<li><p>b<p>c</ul>",
            "<ul><li>a</li><li><p>b</p><p>c</p></li></ul>",
        ),
        (
            "<img alt='\"><script>'>",
            "<img alt=\"&quot;&gt;&lt;script&gt;\">",
        ),
    ];
    check(&rows, sanitized);
}

#[test]
fn a_url_keeps_only_a_harmless_scheme() {
    let rows = [
        ("HTTPS://e.org/?a=1&b", "HTTPS://e.org/?a=1&b"),
        ("mailto:jo@e.org", "mailto:jo@e.org"),
        ("a/b:c", "a/b:c"),
        ("http://e.org/\"><b>", "http://e.org/%22%3E%3Cb%3E"),
        ("ftp://e.org/", ""),
        ("file:///a", ""),
        ("Java\tScript:a", ""),
        ("javascript&colon;a", ""),
        ("&#106avascript:a", ""),
    ];
    check(&rows, |url| {
        let mut feed = read(&format!("<rss><link>{}", escaped(url)));
        feed.sanitize();
        feed.link
    });
}

#[test]
fn hostile_nesting_keeps_its_text_and_grows_little() {
    let styles: String = (0..100).map(|n| format!("<b title={n}>")).collect();
    let attributes: String = (0..5000).map(|n| format!(" a{n} title=b")).collect();
    for html in [
        "<div>".repeat(5000),
        "<b><div></b>".repeat(2000),
        format!("<p>{styles}{}", "<div>a</div>".repeat(2000)),
        format!("<p{attributes}>"),
    ] {
        let safe = sanitized(&format!("{html}end")).unwrap();
        assert!(safe.contains("end") && safe.len() < 6 * html.len());
    }
}

/// Every place for a URL (`@`) or for HTML (`…`).
const PLACES: [&str; 3] = [
    "<rss><channel><link>@</link><image><url>@</url></image><itunes:image href='@'/><guid>@</guid>\
     <itunes:new-feed-url>@</itunes:new-feed-url><podcast:guid>@</podcast:guid>\
     <item><guid>@</guid><link>@</link><comments>@</comments><source url='@'/><enclosure url='@'/>\
     <category domain='@'>a</category><media:thumbnail url='@'/><podcast:chapters url='@'/>\
     <podcast:transcript url='@'/><podcast:person href='@'>a</podcast:person>\
     <description>…</description><content:encoded>a…</content:encoded></item>\
     <item xml:base='@'><link>a</link><itunes:summary>…</itunes:summary></item></channel></rss>",
    "<feed><link rel='self' href='@'/><link rel='next' href='@'/><link rel='hub' href='@'/>\
     <author><name>a</name><uri>@</uri><email>@</email></author><category term='a' scheme='@'/>\
     <contributor><name>a</name><uri>@</uri></contributor>\
     <entry><link rel='replies' href='@'/><summary>…</summary><content type='xhtml'>¶",
    r#"{"version": "jsonfeed.org", "icon": @, "next_url": @, "author": {"name": "a", "url": @},
        "items": [{"id": @, "external_url": @, "image": @, "attachments": [{"url": @}],
                   "content_html": …, "summary": …}]}"#,
];

const URLS: &str = "javascript:a()|JaVaScRiPt:a|\u{A0} java\nscript:a|jav&#9;ascript:a|vbscript:a|\
    &#106;avascript:a|&#1;javascript:a|data:text/html,a|file:///a|blob:a|https://e.org/|a.png|#a";

const PIECES: &str = "<script>|</script>|<script src=@>|<style>|</style>|<svg>|</svg>|<svg/onload=a>|\
    <math>|<mtext>|<mglyph>|<annotation-xml encoding=text/html>|<foreignObject>|<noscript>|</noscript>|\
    <template>|<textarea>|</textarea>|<title>|<xmp>|<plaintext>|<select>|<table>|<td>|<form action=@>|\
    <iframe srcdoc='|<object data=@>|<embed src=@>|<base href=@>|<meta http-equiv=refresh>|<p>|</p>|\
    <a href='@'>|<a href=@ |<a title='|<img src='@'>|<img src=a onerror=a>|<img srcset='@ 2x'>|<img |\
    <video poster='@'>|<q cite='@'>|<details open ontoggle=a>|<div style=a>| onclick=a|<!--|-->|--!>|\
    <![CDATA[|]]>|<?|<!|<|</|>|/>|'|\"|`|=|&lt;|&quot;|&#60|\u{C}| |a";

#[test]
fn nothing_that_can_run_a_script_survives_in_any_field() {
    let [urls, pieces] = [URLS, PIECES].map(|list| list.split('|').collect::<Vec<_>>());
    let mut random = fastrand::Rng::with_seed(2);
    for round in 0..900 {
        let url = urls[random.usize(..urls.len())];
        let html = (0..random.usize(1..12)).map(|_| pieces[random.usize(..pieces.len())]);
        let html = html.collect::<String>().replace('@', url);
        let place = PLACES[round % PLACES.len()];
        let [url, text] = [url, &html].map(|text| match place.starts_with('{') {
            true => serde_json::to_string(text).unwrap(),
            false => escaped(text),
        });
        let document = place
            .replace('@', &url)
            .replace('…', &text)
            .replace('¶', &html);
        let mut feed = read(&document);
        feed.sanitize();
        assert!(
            catch_unwind(|| safety::check_feed(&feed)).is_ok(),
            "{document}"
        );
    }
}

#[test]
fn the_judge_of_that_refuses_what_was_not_sanitized() {
    for html in [
        "<svg>",
        "<p onclick=a>",
        "<a href='java&#9;script:a'>",
        "<b ",
    ] {
        assert!(catch_unwind(|| safety::check_html(html)).is_err(), "{html}");
    }
    let feed = read("<rss><item><comments>javascript:a");
    assert!(catch_unwind(|| safety::check_feed(&feed)).is_err());
}
