//! iTunes, Podcasting 2.0 and Podlove's chapters.

use crate::{check, item, read, row, rows, rss};

#[test]
fn a_duration_is_read_in_any_spelling() {
    let cases = [
        ("3723", "3723"),
        ("1:02:03", "3723"),
        ("62:03", "3723"),
        ("01:2:2.5", "3723"),
        ("1h 2m 3s", "3723"),
        ("PT1H2M3S", "3723"),
        ("62 minutes", "3720"),
        ("1:2:3:4", ""),
        ("-5", ""),
        ("1:", ""),
        ("unknown", ""),
        ("99999999999999999999", ""),
    ];
    check(&cases, |text| {
        let item = item(&format!("<itunes:duration>{text}</itunes:duration>"));
        Some(item.podcast?.duration?.to_string())
    });
}

#[test]
fn an_episode_has_numbers_a_type_and_a_rating() {
    let cases = [
        (
            "<itunes:season>2</itunes:season><itunes:episode>07</itunes:episode>\
             <itunes:episodeType>Trailer</itunes:episodeType><itunes:explicit>Yes</itunes:explicit>",
            "2 7 trailer true",
        ),
        (
            "<podcast:season name='a'>3</podcast:season><podcast:episode>100.5</podcast:episode>",
            "3 100.5 - -",
        ),
        ("<itunes:explicit>clean</itunes:explicit>", "- - - false"),
        (
            "<itunes:explicit>maybe</itunes:explicit><itunes:season>two</itunes:season>",
            "",
        ),
    ];
    check(&cases, |fields| {
        let it = *item(fields).podcast?;
        let [season, explicit] = [
            it.season.map(|n| n.to_string()),
            it.explicit.map(|is| is.to_string()),
        ];
        Some(row([
            season,
            it.episode.map(|n| n.to_f64().to_string()),
            it.kind,
            explicit,
        ]))
    });
}

#[test]
fn an_episode_has_chapters_and_transcripts() {
    let fields = "<psc:chapters><psc:chapter start='0' title='a'/><psc:chapter start='1:35.25'/>\
        <psc:chapter title='x'/></psc:chapters><podcast:chapters url='c' type='x/y'/>\
        <podcast:transcript url='d' type='text/vtt' language='es'/><podcast:transcript url='e'/>";
    let episode = *item(fields).podcast.unwrap();
    let chapters = episode.chapters.into_iter();
    let chapters = chapters.map(|it| row([Some(it.start.to_f64().to_string()), it.title]));
    let files = episode.transcripts.into_iter();
    let files = files.map(|it| row([Some(it.url), it.media_type, it.language]));
    assert_eq!(
        row([rows(chapters), episode.chapters_url, rows(files)]),
        "0 a, 95.25 - c d text/vtt es, e - -"
    );
}

#[test]
fn a_show_has_its_own_cover() {
    let feed = read(
        "<rss xmlns:p='https://github.com/Podcastindex-org/podcast-namespace/blob/main/docs/1.0.md'>\
         <image><url>a</url></image><itunes:image href='b'/><itunes:type>Serial</itunes:type>\
         <itunes:explicit>false</itunes:explicit><p:guid>g</p:guid></rss>",
    );
    let show = feed.podcast.unwrap();
    assert_eq!(
        row([feed.image, feed.id, show.image, show.kind, show.guid]),
        "a - b serial g"
    );
    assert_eq!(show.explicit, Some(false));
    assert_eq!(rss("<itunes:author>Jo</itunes:author>").podcast, None);
}
