//! HTML as plain text, and the feeds that a page names.

use perilune_feed::{discover, plain_text};

use crate::{check, invariants, row, rows};

#[test]
fn html_becomes_lines_of_text() {
    let cases = [
        (
            " <h1>A</h1>\n<p>b <i> c</i>\n d&nbsp;</p><div><p>e",
            "A\nb c d\ne",
        ),
        ("a<br>b<br/> <br><br>c<br>", "a\nb\n\nc"),
        (
            "<ul><li><p>a<ol><li>b<li>c</ol><li></li></ul>d",
            "- a\n  1. b\n  2. c\nd",
        ),
        ("<table><tr><th>a<th>b<tr><td>c</td><td>d", "a b\nc d"),
        (
            "<pre>if a:\r\n\tb  &lt; c \n</pre>d  e",
            "if a:\n    b  < c\nd e",
        ),
        (
            "<!DOCTYPE html><style>a</style>b<!-- c --><SCRIPT>d<e; '</p>'</SCRIPT >f<script>g",
            "bf",
        ),
        ("a\u{1B}[2J&#27;\u{7}\u{202E}&#x2066;\u{81}&#146;", "a[2J’"),
        (
            "1 < 2 &amp;lt; <jo@e.org><img src=a alt='>'>",
            "1 < 2 &lt; <jo@e.org>",
        ),
    ];
    check(&cases, |html| Some(plain_text(html)));
}

#[test]
fn a_page_names_its_feeds() {
    let cases = [
        (
            "<LINK REL='Alternate home' TYPE='application/RSS+xml; charset=utf-8' title='A &raquo; B' href='f?a&amp;b'>",
            "https://e.org/a/f?a&b application/rss+xml A » B",
        ),
        (
            "<link rel=feed href=f><base href='/b/'><link rel=feed href=/b/f>",
            "https://e.org/b/f - -",
        ),
        (
            "<a type=application/atom+xml href=//f.org/>",
            "https://f.org/ application/atom+xml -",
        ),
        (
            "<link rel=alternate type=application/json href=j>",
            "https://e.org/a/j application/json -",
        ),
        (
            "<link rel=alternate type=application/json href=j><link rel=alternate type=application/feed+json href=k>",
            "https://e.org/a/k application/feed+json -",
        ),
        (
            "<link rel=alternate type=application/json href=/wp-json/wp/v2/posts/1>",
            "",
        ),
        (
            "<link rel=alternate hreflang=fr href=f><link rel=alternate type=text/xml+oembed href=o>",
            "",
        ),
        (
            "<link rel=service.post type=application/atom+xml href=p><link rel=sitemap type=text/xml href=s>",
            "",
        ),
        (
            "<!-- <link rel=feed href=f> --><script>'<link rel=feed href=g>'</script>",
            "",
        ),
        (
            "<link rel=feed href='javascript:a'><link rel=feed href=''>",
            "",
        ),
    ];
    check(&cases, |html| {
        let feeds = discover(html, Some("https://e.org/a/page")).into_iter();
        rows(feeds.map(|link| row([Some(link.url), link.media_type, link.title])))
    });
    assert_eq!(discover("<link rel=feed href=f>", None)[0].url, "f");
}

#[test]
fn any_jumble_of_html_gives_clean_text() {
    let parts = "<p>|</p>|<pre>|</pre>|<ol>|</ol>|<li>|<td>|<br>|<script>|</script|<!--|-->|<|>|'| |\n|\t|é|\u{1B}|\
        &#27;|&#x9B;|<link rel=feed href=|<base href=|javascript:";
    let parts: Vec<&str> = parts.split('|').collect();
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..2000 {
        let html = (0..random.usize(..15)).map(|_| parts[random.usize(..parts.len())]);
        invariants::check_page(&html.collect::<String>());
    }
}
