//! OPML, in and out.

use perilune_feed::{Subscription, Subscriptions};

use crate::invariants::{check_list, list_in_any_chunks};
use crate::{check, row, rows};

fn read(document: &str) -> Subscriptions {
    list_in_any_chunks(document.as_bytes(), &[1]).expect(document)
}

fn outline(list: Subscriptions) -> Option<String> {
    let path = |feed: Subscription| [feed.folders, vec![feed.url]].concat().join("/");
    let warnings = list.warnings.first().map(|_| "!".to_owned());
    rows(list.feeds.into_iter().map(path).chain(warnings))
}

#[test]
fn each_feed_is_listed_with_its_folders() {
    let cases = [
        (
            "<outline text='A'><outline title='B'><outline xmlUrl='1'/></outline><outline xmlUrl='2'/></outline>\
             <outline xmlUrl='1'/><outline text='Empty'/>",
            "A/B/1, A/2, 1",
        ),
        (
            "<OUTLINE XMLURL=' 1 '/><outline type='RSS' url='2'/>",
            "1, 2",
        ),
        ("<outline><outline xmlUrl='1'/></outline>", "1"),
        (
            "<outline text='A' isComment='true'><outline xmlUrl='1'/></outline>",
            "",
        ),
        ("<outline type='include' url='1.opml'/>", "!"),
        (
            "<outline text='a' xmlUrl='1'><outline text='b' xmlUrl='2'>",
            "1, 2, !",
        ),
        (
            "<outline text='Q&A'><outline xmlUrl=1?a=b&c=d /><outline xmlUrl='2'/>",
            "Q&A/1?a=b&c=d, Q&A/2, !",
        ),
    ];
    check(&cases, |body| {
        outline(read(&format!("<opml><body>{body}</body></opml>")))
    });
    assert_eq!(
        outline(read("<body><outline xmlUrl='1'/></body>")).unwrap(),
        "1"
    );
}

#[test]
fn a_feed_has_the_text_that_its_user_saw() {
    let mut list = read(
        "<opml><head><title> Mine </title></head><body>\
         <outline title='a' text='b' xmlUrl='u' htmlUrl='h' description='d&#10;e'/></body></opml>",
    );
    let feed = list.feeds.remove(0);
    assert_eq!(
        row([list.title, feed.title, feed.link, feed.description]),
        "Mine b h d e"
    );
}

#[test]
fn a_long_path_is_not_copied_into_every_feed() {
    let list = read(&format!(
        "<opml>{}<outline xmlUrl='1'/>",
        "<outline text='a'>".repeat(99)
    ));
    assert_eq!(list.feeds[0].folders.len(), 31);
    assert_eq!(
        list.warnings[0].message,
        "folder whose path is too long was left out"
    );
}

#[test]
fn what_is_not_opml_is_refused_with_its_cause() {
    let cases = [
        ("", "empty"),
        ("<rss><channel/></rss>", "a feed"),
        ("<!DOCTYPE html><html><title>Log in", "an HTML page"),
        ("{\"items\": []}", "JSON"),
        ("<urlset/>", "XML with the root element <urlset>"),
    ];
    check(&cases, |document| {
        let message = list_in_any_chunks(document.as_bytes(), &[1])
            .unwrap_err()
            .to_string();
        message
            .strip_prefix("not OPML: the input is ")
            .map(str::to_owned)
    });
}

fn list(paths: &str) -> Subscriptions {
    let mut list = Subscriptions::default();
    list.feeds.extend(paths.split(' ').map(|path| {
        let mut names: Vec<String> = path.split('/').map(str::to_owned).collect();
        let mut feed = Subscription::new(names.pop().unwrap());
        feed.folders = names;
        feed
    }));
    list
}

#[test]
fn a_folder_is_written_once_where_it_first_came() {
    let written = list("B/1 2 A/C/3 B/C/4 A/5 B/6 A/C/7").to_opml().unwrap();
    assert_eq!(
        outline(read(&written)).unwrap(),
        "B/1, B/C/4, B/6, 2, A/C/3, A/C/7, A/5"
    );
    assert_eq!(written.matches("</outline>").count(), 4);
}

#[test]
fn text_stays_text() {
    let text = "\"/><b>a</b> &amp; 'é' ]]>";
    let mut list = list("?a=1&b");
    let feed = &mut list.feeds[0];
    feed.folders.push(text.into());
    [feed.title, feed.description, list.title] = [(); 3].map(|()| Some(text.into()));
    assert_eq!(read(&list.to_opml().unwrap()), list);
}

#[test]
fn what_cannot_be_written_is_named() {
    let cases = [
        ("1 A/", "'url' of feed 2 is blank"),
        ("/1", "'folders' of feed 1 is blank"),
        ("1\u{1B}", "'url' of feed 1 has U+001B, which XML forbids"),
    ];
    check(&cases, |paths| {
        Some(list(paths).to_opml().unwrap_err().to_string())
    });
}

#[test]
fn any_jumble_of_outlines_can_be_written_again() {
    let parts = "<outline text='a'>|<outline title='&#10;b&lt;'>|<outline |xmlUrl='1'| description=\"|</outline>|\
        />|>|'|\"|&|&#133;|é| |<title>|</title>|<body>|</body>|isComment='true'|<outline xmlUrl='2'/>";
    let parts: Vec<&str> = parts.split('|').collect();
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..500 {
        let body = (0..random.usize(..20)).map(|_| parts[random.usize(..parts.len())]);
        check_list(
            format!("<opml>{}", body.collect::<String>()).as_bytes(),
            &[random.usize(1..9)],
        );
    }
}
