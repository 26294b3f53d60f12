//! Titles as plain text, and summaries and content as HTML.

use perilune_feed::HtmlBase;

use crate::{atom, check, entry, fetched, item, rss};

#[test]
fn an_rss_title_loses_only_what_is_meant_as_markup() {
    let rows = [
        ("\n  One\r\n\ttwo \u{A0}", "One two"),
        ("  ", ""),
        ("Tom &amp; Jerry", "Tom & Jerry"),
        ("Tom &amp;amp; Jerry", "Tom & Jerry"),
        ("<![CDATA[It&#8217;s &eacute;t&#xE9;]]>", "It’s été"),
        ("It&#146;s &amp;#147;so&amp;#148;", "It’s “so”"),
        ("a&amp;#27;b", "ab"),
        ("&lt;![CDATA[Twice]]&gt;", "Twice"),
        ("?a=1&amp;copy=2 R&amp;D; &amp;#;", "?a=1&copy=2 R&D; &#;"),
        ("&lt;b&gt;Bold&lt;/b&gt; move", "Bold move"),
        ("<b>Bold</b> move", "Bold move"),
        ("<b>1 &lt; 2</b> &lt; 3", "1 < 2 < 3"),
        ("One<br>two<BR/>three", "One two three"),
        ("&lt;img src='a>b.png'&gt; Photo", "Photo"),
        ("1 &lt; 2 and 3 &gt; 2", "1 < 2 and 3 > 2"),
        ("The &lt;div&gt; element", "The <div> element"),
        ("The <div> element", "The <div> element"),
        (
            "Is &lt;input type='date'> ready?",
            "Is <input type='date'> ready?",
        ),
        ("Set &lt;meta charset=utf-8>", "Set <meta charset=utf-8>"),
        (
            "On &lt;img loading='lazy'>, again",
            "On <img loading='lazy'>, again",
        ),
        ("Why &lt;br> is wrong", "Why <br> is wrong"),
        ("A stray &lt;/div>?", "A stray </div>?"),
        ("Try &lt;button>Go&lt;/button>", "Try <button>Go</button>"),
        (
            "&lt;b>New:&lt;/b> &lt;input type=x> and &lt;p>",
            "New: <input type=x> and <p>",
        ),
        ("&lt;code>&lt;div>&lt;/code> soup", "<div> soup"),
        (
            "a &lt;br /> b &lt;img src=x> c &lt;b> d &lt;/b> e",
            "a b c d e",
        ),
        ("&lt;font color=red>Cut off", "Cut off"),
        ("a &lt;script>if (b&lt;c) d()&lt;/script> e", "a e"),
        ("Why Vec<T> is fast", "Why Vec<T> is fast"),
        ("&lt;i&gt;Vec&lt;T&gt;&lt;/i&gt;", "Vec<T>"),
        (
            "Write to &lt;jo@example.org&gt;",
            "Write to <jo@example.org>",
        ),
    ];
    check(&rows, |title| {
        item(&format!("<title>{title}</title>")).title
    });
}

#[test]
fn an_atom_title_is_read_as_its_type_says() {
    let rows = [
        (
            "<title>&lt;b&gt;a&lt;/b&gt; &amp;amp;</title>",
            "<b>a</b> &amp;",
        ),
        ("<title type='text'>&lt;br&gt;</title>", "<br>"),
        ("<title>a <em>b</em></title>", "a b"),
        (
            "<title type='html'>&lt;b&gt;a &amp;lt;b&amp;gt;&lt;!-- c --&gt;</title>",
            "a <b>",
        ),
        (
            "<title type='html'><![CDATA[a<script>b()</script><p>c</p>]]></title>",
            "a c",
        ),
        (
            "<title type='html'><![CDATA[<math><mi>x</mi></math>]]></title>",
            "x",
        ),
        (
            "<title type='text/html' mode='escaped'>a &amp;amp; b</title>",
            "a & b",
        ),
        (
            "<title type='xhtml'><div xmlns='http://www.w3.org/1999/xhtml'>a <b>&lt;i&gt;&amp;lt;</b></div></title>",
            "a <i>&lt;",
        ),
        ("<title mode='base64'>Y2Fm\n w6k=</title>", "café"),
    ];
    check(&rows, |title| entry(title).title);
}

#[test]
fn the_description_of_a_feed_is_plain_text() {
    let plain = Some("Tom & Jerry".to_owned());
    assert_eq!(
        rss("<description>&lt;p&gt;Tom &amp;amp; Jerry&lt;/p&gt;</description>").description,
        plain
    );
    assert_eq!(
        atom("<dc:description>x</dc:description><subtitle>Tom &amp; Jerry</subtitle>").description,
        plain
    );
}

#[test]
fn an_rss_summary_is_html() {
    let rows = [
        (
            "<description> &lt;p&gt;a &amp;amp; b&lt;/p&gt; </description>",
            "<p>a &amp; b</p>",
        ),
        (
            "<description><![CDATA[<p>a]]><!-- x --><![CDATA[</p>]]></description>",
            "<p>a</p>",
        ),
        (
            "<description><p class='\"'>1 &lt; 2<br>b</p></description>",
            "<p class=\"&quot;\">1 &lt; 2<br/>b</p>",
        ),
        (
            "<description><![CDATA[<i>a</i>]]><br><![CDATA[<i>b</i>]]></description>",
            "<i>a</i><br/><i>b</i>",
        ),
        ("<description>a <b>b</description>", "a <b>b</b>"),
        ("<description><div>a</div></description>", "<div>a</div>"),
        (
            "<itunes:summary>Q&amp;A: 1 &lt; 2</itunes:summary>",
            "Q&amp;A: 1 &lt; 2",
        ),
        (
            "<itunes:summary>&lt;p&gt;Q&amp;amp;A&lt;/p&gt;</itunes:summary>",
            "<p>Q&amp;A</p>",
        ),
        (
            "<media:description type='plain'>&lt;b&gt;a&lt;/b&gt;</media:description>",
            "&lt;b&gt;a&lt;/b&gt;",
        ),
        (
            "<itunes:subtitle>a</itunes:subtitle><description/><itunes:summary>b</itunes:summary>",
            "b",
        ),
        (
            "<itunes:summary>Q&amp;amp;A\nb</itunes:summary>",
            "Q&amp;A<br>b",
        ),
        (
            "<itunes:summary>&lt;p>a&lt;/p>\nb</itunes:summary>",
            "<p>a</p>\nb",
        ),
        (
            "<itunes:summary>a</itunes:summary><description>b</description>",
            "b",
        ),
    ];
    check(&rows, |fields| item(fields).summary);
}

#[test]
fn atom_content_is_made_html() {
    let rows = [
        (
            "<content>&lt;script&gt; &amp;amp;</content>",
            "&lt;script&gt; &amp;amp;",
        ),
        ("<content type='text/plain'>a &lt; b</content>", "a &lt; b"),
        (
            "<content type='html'>&lt;p&gt;a&lt;/p&gt;</content>",
            "<p>a</p>",
        ),
        (
            "<content type='TEXT/HTML; charset=utf-8' mode='base64'>PGI+YTwvYj4</content>",
            "<b>a</b>",
        ),
        (
            "<content type='xhtml'> <div xmlns='http://www.w3.org/1999/xhtml'>&lt;a&gt;<br/><i/></div> </content>",
            "&lt;a&gt;<br/><i></i>",
        ),
        (
            "<content type='xhtml' xmlns:h='http://www.w3.org/1999/xhtml'><h:div><h:div><h:b>a</h:b></h:div></h:div></content>",
            "<div><b>a</b></div>",
        ),
        (
            "<content type='application/xhtml+xml'><div>a</div><div>b</div></content>",
            "<div>a</div><div>b</div>",
        ),
        (
            "<content type='xhtml'><div>a\n<title>b</title></div></content>",
            "a\n<title>b</title>",
        ),
        ("<content type='xhtml'><div/></content>", ""),
        (
            "<content type='CDATA'><![CDATA[<p>a</p>]]></content>",
            "<p>a</p>",
        ),
        ("<content type='markdown'>a &lt; b</content>", "a &lt; b"),
        (
            "<content type='html'> <div>&lt;p>a&lt;/p></div> </content>",
            "<p>a</p>",
        ),
        (
            "<content type='html'><div>a &lt; b</div></content>",
            "<div>a &lt; b</div>",
        ),
        (
            "<content type='xhtml'><div>&lt;p>a&lt;/p></div></content>",
            "&lt;p&gt;a&lt;/p&gt;",
        ),
        (
            "<content>\n  a\n  b\r\n\n  c\n</content>",
            "a<br>b<br><br>c",
        ),
        ("<content type='html'>a\nb</content>", "a\nb"),
        ("<content type='image/png'>iVBORw0KGgo=</content>", ""),
        ("<content type='text/html' src='http://example.org/'/>", ""),
    ];
    check(&rows, |fields| entry(fields).content);
}

#[test]
fn links_in_html_are_resolved() {
    let rows = [
        (
            "<![CDATA[<a title='href=x' HREF = 'b?x=1&amp;y=\"'>src=c</a>]]>",
            "<a title='href=x' HREF = \"http://e.org/a/b?x=1&amp;y=&quot;\">src=c</a>",
        ),
        (
            "<![CDATA[<img src=/i.png alt><a href=\"#note\"><a href='mailto:a@b'>]]>",
            "<img src=\"http://e.org/i.png\" alt><a href=\"#note\"><a href='mailto:a@b'>",
        ),
        (
            "<p xml:base='b/'><img src='i.png'/></p>",
            "<p><img src=\"http://e.org/a/b/i.png\"/></p>",
        ),
        (
            "<![CDATA[<img srcset='x,1.png 1x,/y.png, http://f.org/z 3x ,data:a,b 4x'>]]>",
            "<img srcset=\"http://e.org/a/x,1.png 1x,http://e.org/y.png, http://f.org/z 3x ,data:a,b 4x\">",
        ),
        (
            "<source srcset='x 9w'/>",
            "<source srcset=\"http://e.org/a/x 9w\"/>",
        ),
        (
            "<object data='x'></object>",
            "<object data=\"http://e.org/a/x\"></object>",
        ),
        ("<![CDATA[<a href='x]]>", "<a href='x"),
    ];
    check(&rows, |html| {
        entry(&format!(
            "<content type='html' xml:base='http://e.org/a/'>{html}</content>"
        ))
        .content
    });
}

#[test]
fn links_in_html_may_be_resolved_against_the_entry() {
    let rows = [
        ("<item>…<link>/p/1/</link></item>", "https://e.org/p/1/x"),
        (
            "<item>…<guid>http://f.org/1</guid></item>",
            "http://f.org/x",
        ),
        ("<item>…</item>", "https://e.org/a/x"),
        (
            "<item xml:base='/b/'>…<link>/p/1/</link></item>",
            "https://e.org/b/x",
        ),
    ];
    for html in ["&lt;img src='x'>", "<img src='x'/>"] {
        check(&rows, |item| {
            let item = item.replace('…', &format!("<description>{html}</description>"));
            let entry = fetched(&format!("<rss>{item}</rss>"), HtmlBase::Entry)
                .entries
                .remove(0);
            entry
                .image
                .filter(|url| entry.summary.unwrap().contains(url))
        });
    }
}

#[test]
fn entities_under_a_dtd_that_was_not_read_are_kept() {
    let document =
        b"<!DOCTYPE rss SYSTEM 'rss-0.91.dtd'><rss><title>caf&eacute; &bogus;</title></rss>";
    for recover in [true, false] {
        let feed = crate::invariants::read_in_any_chunks(document, &[1], recover).unwrap();
        assert_eq!(feed.title.unwrap(), "café &bogus;");
    }
}
