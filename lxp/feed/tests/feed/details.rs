//! Links, tags, pictures and the other lesser fields.

use perilune_feed::{HtmlBase, Link, Person};

use crate::{atom, check, entry, fetched, item, read, row, rows, rss};

fn links(links: Vec<Link>) -> Option<String> {
    let each = links.into_iter();
    rows(each.map(|link| row([Some(link.url), Some(link.rel), link.media_type, link.title])))
}

fn persons(persons: Vec<Person>) -> Option<String> {
    rows(
        persons
            .into_iter()
            .map(|it| row([it.name, it.email, it.url])),
    )
}

#[test]
fn every_link_is_listed() {
    let cases = [
        (
            "<link>a</link><guid>http://b</guid><enclosure url='c'/>",
            "a alternate - -",
        ),
        (
            "<atom:link href='a' type='x/y' title=' t '/><atom:link rel='Enclosure' href='b'/>",
            "a alternate x/y t, b enclosure - -",
        ),
        (
            "<link rel='via'>a</link><link rel='urn:X' href='b'/>",
            "a via - -, b urn:X - -",
        ),
        (
            "<image><link>a</link></image><source><link href='b'/></source>",
            "",
        ),
    ];
    check(&cases, |fields| links(item(fields).links));
    check(&cases, |fields| links(rss(fields).links));
}

#[test]
fn a_feed_tells_where_it_is_and_what_made_it() {
    let feed = fetched(
        "<feed><id>urn:1</id><generator uri='g'> Hugo </generator><rights>© Jo</rights>\
         <link rel='hub' href='/hub'/><link rel='next' href='?p=2'/><link rel='self' href='feed'/>\
         <itunes:new-feed-url>new</itunes:new-feed-url></feed>",
        HtmlBase::Feed,
    );
    assert_eq!(
        row([feed.id, feed.generator, feed.rights, feed.link]),
        "urn:1 Hugo © Jo -"
    );
    assert_eq!(
        row([feed.self_url, feed.next, feed.hub, feed.moved]),
        "https://e.org/a/feed https://e.org/a/feed?p=2 https://e.org/hub https://e.org/a/new"
    );
    let feed = read(
        "<RDF xmlns:admin='http://webns.net/mvcb/'><channel rdf:about='a'>\
         <admin:generatorAgent rdf:resource='b'/><dc:rights>c &amp;amp; d</dc:rights></channel></RDF>",
    );
    assert_eq!(row([feed.id, feed.generator, feed.rights]), "a b c & d");
}

#[test]
fn the_time_to_live_is_in_seconds() {
    let cases = [
        (
            "<sy:updatePeriod>daily</sy:updatePeriod><ttl> 60 </ttl>",
            "3600",
        ),
        (
            "<sy:updatePeriod>Hourly</sy:updatePeriod><sy:updateFrequency>4</sy:updateFrequency>",
            "900",
        ),
        (
            "<sy:updatePeriod>weekly</sy:updatePeriod><sy:updateFrequency>0</sy:updateFrequency>",
            "604800",
        ),
        ("<sy:updateFrequency>2</sy:updateFrequency>", "43200"),
        ("<ttl>-1</ttl><sy:updatePeriod>often</sy:updatePeriod>", ""),
    ];
    check(&cases, |fields| Some(rss(fields).ttl?.to_string()));
}

#[test]
fn tags_are_the_categories_in_full_and_the_keywords() {
    let cases = [
        ("<atom:category term='1' label='a' scheme='s'/>", "1 a s"),
        (
            "<category domain='s'>a</category><category>a</category><category>a</category>",
            "a - s, a - -",
        ),
        (
            "<media:category label='a' scheme='s'>b/c</media:category>",
            "b/c a s",
        ),
        (
            "<itunes:category text='a'><itunes:category text='b'/></itunes:category>",
            "a - -, b - -",
        ),
        (
            "<dc:subject>a</dc:subject><itunes:keywords>b c,, a ,d</itunes:keywords>",
            "a - -, b c - -, d - -",
        ),
    ];
    for tags in [
        |fields| item(fields).tags.to_vec(),
        |fields| rss(fields).tags.to_vec(),
    ] as [fn(&str) -> Vec<_>; 2]
    {
        check(&cases, |fields| {
            rows(
                tags(fields)
                    .into_iter()
                    .map(|it| row([Some(it.term), it.label, it.scheme])),
            )
        });
    }
    let many: Vec<String> = (0..60).map(|n| (n % 40).to_string()).collect();
    let item = item(&format!(
        "<itunes:keywords>{}</itunes:keywords>",
        many.join(",")
    ));
    assert_eq!((item.tags.len(), item.categories.len()), (40, 0));
}

#[test]
fn each_entry_has_its_own_keywords_whatever_the_last_had() {
    let cases = [
        ("[a,b]", "a b"),
        ("[a,b]", "a b"),
        ("[a,b]<category>c</category>", "a b c"),
        ("<category>c</category>[a,b]", "c a b"),
        ("[a,b][c,a]", "a b c"),
        ("", ""),
        ("[a,b]", "a b"),
        ("[a,c]", "a c"),
    ];
    let items = cases.map(|(fields, _)| format!("<item>{fields}</item>"));
    let items = items.concat().replace('[', "<itunes:keywords>");
    let entries = rss(&items.replace(']', "</itunes:keywords>")).entries;
    let terms = entries.iter().map(|entry| {
        let terms: Vec<_> = entry.tags.iter().map(|tag| &tag.term[..]).collect();
        terms.join(" ")
    });
    assert_eq!(terms.collect::<Vec<_>>(), cases.map(|(_, terms)| terms));
}

#[test]
fn contributors_are_not_authors_and_a_person_may_have_a_page() {
    let jo = "<name>Jo</name><uri>/jo</uri><email>jo@e.org</email>";
    let both = format!("<author>{jo}</author><contributor><name>Al</name></contributor>");
    let (feed, entry) = (atom(&both), entry(&both));
    for lists in [
        [feed.authors, feed.contributors],
        [entry.authors, entry.contributors],
    ] {
        assert_eq!(row(lists.map(persons)), "Jo jo@e.org /jo Al - -");
    }
    let guests =
        "<dc:contributor>Al</dc:contributor><podcast:person href='/al'>Al</podcast:person>";
    assert_eq!(persons(item(guests).contributors).unwrap(), "Al - /al");
}

#[test]
fn the_image_of_an_entry_is_its_best_picture() {
    let cases = [
        (
            "<itunes:image href='a'/><media:group><media:thumbnail url='b'/></media:group>",
            "b",
        ),
        (
            "<enclosure url='a' type='image/png'/><itunes:image href='b'/>",
            "b",
        ),
        (
            "<enclosure url='a' type='audio/mpeg'/><media:content url='b' medium='image'/>",
            "b",
        ),
        (
            "<media:content url='a.mp4'/><media:content url='b.JPG?w=1'/>",
            "b.JPG?w=1",
        ),
        (
            "<description><img src='a'/></description><enclosure url='b' type='image/png'/>",
            "b",
        ),
        (
            "<description><img src='a'/></description><content><img src='b?c&amp;d'/></content>",
            "b?c&d",
        ),
        (
            "<description><img src='a' width='1'/><img class='wp-smiley' src='b'/></description>",
            "",
        ),
        (
            "<description><img src='data:,' data-src='a'/></description>",
            "a",
        ),
        ("<description>&lt;!-- &lt;img src=a> --></description>", ""),
    ];
    check(&cases, |fields| item(fields).image);
}

#[test]
fn the_comments_are_a_page_if_there_is_one() {
    let cases = [
        ("<comments> a </comments>", "a"),
        ("<comments>12</comments>", ""),
        (
            "<atom:link rel='replies' type='application/atom+xml' href='a'/><atom:link rel='replies' type='text/html' href='b'/>",
            "b",
        ),
    ];
    check(&cases, |fields| item(fields).comments);
}

#[test]
fn the_source_has_a_title_or_a_url() {
    let cases = [
        ("<source url='a'>The <b>Pond</b></source>", "The Pond a"),
        ("<source>http://a</source>", "- http://a"),
        (
            "<source><id>x</id><link rel='self' href='a'/><title>t</title><link href='b'/></source>",
            "t b",
        ),
        ("<source>\n<link rel='self' href='a'/></source>", "- a"),
        ("<source><id>x</id></source>", ""),
    ];
    check(&cases, |fields| {
        let entry = entry(fields);
        assert_eq!(row([entry.id, entry.title, entry.link]), "- - -");
        entry.source.map(|source| row([source.title, source.url]))
    });
}

#[test]
fn a_date_is_also_kept_as_written() {
    let cases = [
        ("<pubDate> soon </pubDate>", "soon -"),
        (
            "<pubDate>soon</pubDate><dc:date>2024</dc:date>",
            "2024 2024",
        ),
        ("<atom:updated>5 Mar 24</atom:updated>", "- 5 Mar 24"),
    ];
    check(&cases, |fields| {
        let item = item(fields);
        Some(row([item.raw_published, item.raw_updated]))
    });
}

#[test]
fn an_enclosure_whose_url_is_text_is_read_with_a_warning() {
    let cases = [
        ("<link rel='enclosure' type='x/y'>a</link>", "a x/y - 1"),
        ("<enclosure type='x/y'> a </enclosure>", "a x/y - 1"),
        (
            "<enclosure><url>a</url><length>5</length></enclosure>",
            "a - - 1",
        ),
        (
            "<media:content><media:player url='a'/>no such file</media:content>",
            "",
        ),
    ];
    check(&cases, |fields| {
        let mut feed = rss(&format!("<item>{fields}</item>"));
        let (item, warnings) = (feed.entries.pop()?, feed.warnings.len().to_string());
        let file = item.enclosures.into_iter().next()?;
        Some(row([
            Some(file.url),
            file.media_type,
            item.link,
            Some(warnings),
        ]))
    });
}
