//! Dates in every spelling.

use chrono::{DateTime, Datelike, Timelike};

use crate::{check, rss};

/// The date as UTC, and then any warning.
fn outcome(date: &str) -> Option<String> {
    let feed = rss(&format!("<item><pubDate>{date}</pubDate></item>"));
    let moment = feed.entries[0]
        .published
        .and_then(|seconds| DateTime::from_timestamp(seconds, 0));
    let moment = moment.map(|moment| moment.naive_utc().to_string());
    let warnings = feed
        .warnings
        .iter()
        .map(|warning| warning.message.replace(date, "…"));
    Some(
        moment
            .into_iter()
            .chain(warnings)
            .collect::<Vec<_>>()
            .join("; "),
    )
}

#[track_caller]
fn check_all(dates: &str, expected: &str) {
    check(
        &dates
            .lines()
            .map(|date| (date.trim(), expected))
            .collect::<Vec<_>>(),
        outcome,
    );
}

#[test]
fn one_moment_is_the_same_in_any_spelling() {
    check_all(
        "Tue, 05 Mar 2024 14:30:00 GMT
         Tue, 5 Mar 24 14:30 UT
         Fri, 05 Mar 2024 14:30:00 +0000
         Tuesday, 05 March 2024 14:30:00 UTC
         Tues., 05 Mar. 2024 14:30:00 Z
         Tuesday, 05-Mar-24 14:30:00 GMT
         TUE,05 MAR 2024 14:30:00 gmt
         05Mar2024 14:30
         05 Mar 124 14:30:00 -0000
         05 Mar 24 1430 GMT
         05 Mar 2024 14.30.00
         05 Mar 2024 14:30:00.123 GMT
         05 Mar 2024 14:30:00:123 GMT
         05 Mar 2024 09:30:00 EST
         05 Mar 2024 07:30:00 PDT
         05 Mar 2024 09:30:00 ET
         05 Mar 2024 09:30:00 Eastern Standard Time
         05 Mar 2024 07:30:00 Pacific Daylight Time
         05 Mar 2024 06:30:00 (Pacific Time)
         05 Mar 2024 15:30:00 CET
         05 Mar 2024 20:00:00 IST
         06 Mar 2024 01:30:00 AEDT
         05 Mar 2024 09:30:00 -0500 (EST)
         05 Mar 2024 22:30:00 +0800 CST
         05 Mar 2024 09:30:00 -05:00
         05 Mar 2024 09:30:00 \u{2212}0500
         05 Mar 2024 09:30:00 - 0500
         05 Mar 2024 09:30:00 -500
         05 Mar 2024 15:30:00 0100
         05 Mar 2024 15:30:00 GMT+1
         05 Mar 2024 20:00:00 UTC+5:30
         Tue Mar 05 2024 15:30:00 GMT+0100 (Central European Standard Time)
         Tue Mar  5 14:30:00 2024
         Tue Mar  5 06:30:00 PST 2024
         Tue Mar 05 09:30:00 -0500 2024
         March 5th, 2024 at 2:30 p.m.
         Tue, Mar 5 2024 02:30:00 PM
         March 5, 2024 - 2:30pm
         Mar 5, 2024 9:30 AM EST
         14:30 05-Mar-2024
         14:30, 5 March 2024
         2024 Mar 05 14:30
         2024-03-05T14:30:00Z
         2024-03-05t14:30z
         2024-03-05T14:30:00
         2024-03-05 14:30:00 UTC
         2024-03-05 15:30:00 +0100 CET
         2024-03-05T15:30:00.999999999999+01:00
         2024-03-05T15:30:00,5+0100
         2024-03-05T15:30+01
         2024-03-05T15:30:00 01:00
         2024-03-05T09:30:00-05:00
         2024-03-05T14:30:00+00:0
         2024-03-05T14:30:00+00:00Z
         2024-03-05T15:30:00+01:00[Europe/Paris]
         2024-03-05T20-00+05:30
         2024-03-05T20+05:30
         2024-3-5 14:30
         2024/03/05 14:30:00
         2024.03.05 14:30
         20240305T143000Z
         20240305T093000-0500
         20240305143000
         2024-065T14:30Z
         2024-W10-2T14:30Z
         05.03.2024 14:30 Uhr
         5.3.24, 14:30
         1709649000
         1709649000123
         Di, 05 Mär 2024 15:30:00 MEZ
         5. März 2024 um 14:30
         mar, 05 mar 2024 15:30:00 +0100
         mardi 5 mars 2024 à 14h30
         mar, 5 de marzo del 2024 14:30
         Mar 5th, 2024 14:30
         Ter, 5 de março de 2024 11:30:00 -0300
         Вт, 05 марта 2024 17:30:00 MSK
         2024年3月5日 14時30分
         2024년 3월 5일 오후 2:30",
        "2024-03-05 14:30:00",
    );
}

#[test]
fn a_date_without_a_time_is_its_midnight() {
    check_all(
        "2023-09-25
         20230925
         25 Sept 2023
         25 Septmber 2023
         September 25, 2023
         Mon, 25 Sep 2023 GMT
         25 Sep 2023 12:00 AM
         24 Sep 2023 24:00:00
         24 Sep 2023 23:59:60
         25/09/2023
         9/25/2023
         Seg, 25 Set 2023
         mar, 25 set 2023",
        "2023-09-25 00:00:00",
    );
}

#[test]
fn years_months_and_zones_are_completed() {
    let rows = [
        ("2023", "2023-01-01 00:00:00"),
        ("2023-09", "2023-09-01 00:00:00"),
        ("September 2023", "2023-09-01 00:00:00"),
        ("01 Jan 99 12:00 PM", "1999-01-01 12:00:00"),
        ("01 Jan 49", "2049-01-01 00:00:00"),
        ("20 Jul 1969 20:17 GMT", "1969-07-20 20:17:00"),
        ("04/04/2024", "2024-04-04 00:00:00"),
        ("2024-03-05+01:00", "2024-03-04 23:00:00"),
        ("05 Mar 2024 -0500", "2024-03-05 05:00:00"),
        ("04 Jul 2024 12:00 PT", "2024-07-04 19:00:00"),
        ("20 Mar 2005 12:00 ET", "2005-03-20 17:00:00"),
        (" ", ""),
    ];
    check(&rows, |date| {
        outcome(date).filter(|outcome| !outcome.is_empty())
    });
}

#[test]
fn an_unreadable_date_is_left_out_with_a_warning() {
    check_all(
        "yesterday
         3 days ago
         Episode 2023
         Tue, 05 Mar
         30 Feb 2024 10:00 GMT
         05 Xyz 2024 10:00 GMT
         5. marraskuuta 2024
         marți, 4 iunie 2024
         mar., 04 iun. 2024 10:00 GMT
         05 Mar 2024 25:00 GMT
         05 Mar 2024 10:61 GMT
         05 Mar 2024 10:00 +9999
         2024-13-01
         0000-00-00 00:00:00
         Mon, 01 Jan 0001 00:00:00 +0000
         25/09/23
         99999999999999999999999",
        "date \"…\" cannot be read, and was left out",
    );
}

#[test]
fn a_guess_is_never_silent() {
    check_all(
        "01/02/2024 10:00",
        "date \"…\" could have the day or the month first, and was left out",
    );
    check_all(
        "05 Mar 2024 14:30 XYZ
         05 Mar 2024 14:30 Europe/Paris
         05 марта 2024 14:30 МСК
         2024年3月5日 14:30 北京时间
         Tue Mar 5 14:30:00 XYZ 2024",
        "2024-03-05 14:30:00; date \"…\" has an unknown time zone, and was read as UTC",
    );
}

#[test]
fn any_moment_is_read_back_in_both_standards() {
    let months = [
        "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
    ];
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..200 {
        let (seconds, offset) = (random.i64(0..4_000_000_000), random.i64(-47..56) * 15);
        let local = DateTime::from_timestamp(seconds + offset * 60, 0)
            .unwrap()
            .naive_utc();
        let (sign, hours, minutes) = (
            if offset < 0 { '-' } else { '+' },
            offset.abs() / 60,
            offset.abs() % 60,
        );
        let feed = rss(&format!(
            "<item><pubDate>{}, {} {} {} {:02}:{:02}:{:02} {sign}{hours:02}{minutes:02}</pubDate>\
             <atom:updated>{local:?}{sign}{hours:02}:{minutes:02}</atom:updated></item>",
            local.weekday(),
            local.day(),
            months[local.month0() as usize],
            local.year(),
            local.hour(),
            local.minute(),
            local.second(),
        ));
        assert_eq!(
            [feed.entries[0].published, feed.entries[0].updated],
            [Some(seconds); 2],
            "{local}"
        );
    }
}

#[test]
fn any_jumble_is_a_date_or_a_warning() {
    let parts = "2024|05|3|31|0|065|1430|143000|20240305|4294967295|-|+|\u{2212}|:|.|,|/| | |T|W|h|Z|pm|a.m|Mar|é|İ|時|ET|Pacific";
    let parts: Vec<&str> = parts.split('|').collect();
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..2000 {
        let date: String = (0..random.usize(1..14))
            .map(|_| parts[random.usize(..parts.len())])
            .collect();
        let feed = crate::read(&format!("<rss><pubDate>{date}</pubDate></rss>"));
        assert!(
            feed.updated.is_some() || feed.warnings.len() == 1 || date.trim().is_empty(),
            "{date}"
        );
    }
}

#[test]
fn the_other_dates_of_a_feed_settle_the_order_of_day_and_month() {
    let rows = [
        ("8/21/2023", "2023-08-07 0"),
        ("21-8-2023 10:00", "2023-07-08 0"),
        ("8/21/2023|21/8/2023", "- 1"),
        ("21.8.2023|2023-08-21|21 Aug 2023|8/8/2023", "- 1"),
    ];
    check(&rows, |others| {
        let dates = ["8/7/2023"].into_iter().chain(others.split('|'));
        let items = dates.map(|date| format!("<item><pubDate>{date}</pubDate></item>"));
        let feed = rss(&items.collect::<String>());
        let moment = feed.entries[0]
            .published
            .and_then(|it| DateTime::from_timestamp(it, 0));
        let day = moment.map_or("-".into(), |moment| moment.date_naive().to_string());
        Some(format!("{day} {}", feed.warnings.len()))
    });
}

#[test]
fn the_short_cut_for_the_usual_form_changes_nothing() {
    let months = "Jan Feb Mar May Dec Okt Mai Xyz".split(' ');
    for (month, day) in months.zip(["01", "30", "05", "00", "31", "09", "12", "13"]) {
        for zone in [
            "GMT", "PST", "ET", "Z", "UT", "XYZ", "am", "+0530", "-0800", "+2400", "",
        ] {
            let date = format!("Tue, {day} {month} 2024 14:30:59 {zone}");
            let [usual, other] = [date.trim_end(), &date.trim_end().replace(',', "")].map(outcome);
            assert_eq!(usual, other, "{date}");
        }
    }
}
