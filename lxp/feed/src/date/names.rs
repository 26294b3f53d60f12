//! The words in dates, in lower case: months and time zones.

/// Each month in English, German, French, Spanish, Italian, Portuguese, Dutch, the Scandinavian
/// languages, Polish, Turkish and Russian. A name that starts another of its month is left out.
const MONTHS: [&str; 12] = [
    "january januari jänner janvier enero gennaio janeiro stycznia styczeń ocak января январь",
    "february februari février fevrier febrero febbraio fevereiro lutego luty şubat февраля февраль",
    "march märz maerz mrz mars marzo março maart mrt marts marca marzec марта",
    "april avril abril aprile kwietnia kwiecień nisan апреля апрель",
    "mayo maio maggio mei maja mayıs мая май",
    "june juin junio giugno junho czerwca czerwiec haziran июня июнь",
    "july juillet julio luglio julho lipca lipiec temmuz июля июль",
    "augustus augusti août aout agosto sierpnia sierpień ağustos августа",
    "september septembre septiembre settembre setembro września wrzesień eylül сентября сентябрь",
    "october oktober octobre octubre ottobre outubro października ekim октября октябрь",
    "november novembre noviembre novembro listopada kasım ноября ноябрь",
    "december dezember décembre decembre diciembre dicembre dezembro desember grudnia grudzień \
     aralık декабря декабрь",
];

/// The month, from 1, whose name starts with this word, if there is just one.
pub(super) fn month(word: &str) -> Option<u32> {
    if word.len() == 3
        && let Some(month) = english_month(word)
    {
        return Some(month);
    }
    word.chars().nth(2)?;
    let starts = |names: &str| names.split(' ').any(|name| name.starts_with(word));
    let mut found = (1..).zip(MONTHS).filter(|(_, names)| starts(names));
    let (month, _) = found.next()?;
    found.next().is_none().then_some(month)
}

/// The month that a word such as `Febuary` misspells. March is left out: `martes` and `marți` are
/// Tuesday, and `marraskuu` is November.
pub(super) fn misspelt_month(word: &str) -> Option<u32> {
    english_month(word).filter(|&month| month != 3)
}

/// The month whose English name has the same first three letters.
fn english_month(word: &str) -> Option<u32> {
    let start = word.get(..3)?;
    (1..)
        .zip(MONTHS)
        .find(|(_, names)| names.starts_with(start))
        .map(|(month, _)| month)
}

/// Whether the word is known to say nothing about the moment.
pub(super) fn is_filler(word: &str) -> bool {
    matches!(
        word,
        "t" | "h" | "hs" | "hrs" | "uhr" | "at" | "on" | "time"
    ) || matches!(
        word.get(..3),
        Some("mon" | "tue" | "wed" | "thu" | "fri" | "sat" | "sun")
    )
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Zone {
    /// So many minutes ahead of UTC.
    Fixed(i32),
    /// A zone of North America: so many minutes ahead in winter, and an hour more in summer.
    American(i32),
}

/// Where zones share a name, RFC 822's is taken, or else the one with the most publishers.
pub(super) fn zone(word: &str) -> Option<Zone> {
    let (hours, minutes) = match word {
        "et" => return Some(Zone::American(-5 * 60)),
        "ct" => return Some(Zone::American(-6 * 60)),
        "mt" => return Some(Zone::American(-7 * 60)),
        "pt" => return Some(Zone::American(-8 * 60)),
        "hst" => (-10, 0),
        "akst" | "hdt" => (-9, 0),
        "pst" | "akdt" => (-8, 0),
        "mst" | "pdt" => (-7, 0),
        "cst" | "mdt" => (-6, 0),
        "est" | "cdt" | "cot" | "pet" => (-5, 0),
        "ast" | "edt" | "clt" | "vet" | "bot" => (-4, 0),
        "nst" => (-3, -30),
        "adt" | "art" | "brt" | "clst" | "uyt" => (-3, 0),
        "ndt" => (-2, -30),
        "brst" => (-2, 0),
        "z" | "ut" | "utc" | "uct" | "gmt" | "wet" => (0, 0),
        "bst" | "cet" | "met" | "mez" | "wat" | "west" => (1, 0),
        "cest" | "cedt" | "mest" | "mesz" | "eet" | "cat" | "sast" => (2, 0),
        "eest" | "eedt" | "msk" | "eat" | "idt" | "trt" => (3, 0),
        "irst" => (3, 30),
        "msd" | "gst" => (4, 0),
        "pkt" => (5, 0),
        "ist" => (5, 30),
        "npt" => (5, 45),
        "ict" | "wib" => (7, 0),
        "awst" | "hkt" | "myt" | "pht" | "sgt" | "wita" => (8, 0),
        "jst" | "kst" | "wit" => (9, 0),
        "acst" => (9, 30),
        "aest" => (10, 0),
        "acdt" => (10, 30),
        "aedt" => (11, 0),
        "nzst" => (12, 0),
        "nzdt" => (13, 0),
        _ => return None,
    };
    Some(Zone::Fixed(hours * 60 + minutes))
}

/// A zone of North America that is spelt out, starting with this word.
pub(super) fn spelt_zone(word: &str, rest: &str) -> Option<Zone> {
    let west = ["eastern", "central", "mountain", "pacific"]
        .iter()
        .position(|name| *name == word)?;
    let winter = -60 * (5 + west as i32);
    match rest
        .split(|c: char| !c.is_alphabetic())
        .find(|next| !next.is_empty())
    {
        Some("standard") => Some(Zone::Fixed(winter)),
        Some("daylight") => Some(Zone::Fixed(winter + 60)),
        Some("time") | None => Some(Zone::American(winter)),
        Some(_) => None,
    }
}
