//! Picks the parts of a date out of its text, in whatever order and with whatever between them.

use super::names::{self, Zone};

/// A run of digits.
#[derive(Clone, Copy, Debug)]
pub(super) struct Number {
    pub value: u32,
    pub digits: usize,
}

#[derive(Default)]
pub(super) struct Parts {
    /// The numbers of the calendar date, as they came.
    pub numbers: Vec<Number>,
    pub month: Option<u32>,
    /// Whether a dot follows the first number, as it does only where the day comes first.
    pub is_dotted: bool,
    /// Whether the numbers are ISO 8601's year, week and day.
    pub has_week: bool,
    /// Hours, minutes and seconds.
    pub time: Option<[u32; 3]>,
    pub is_afternoon: Option<bool>,
    /// Minutes ahead of UTC, if they are given as a number.
    pub offset: Option<i32>,
    pub zone: Option<Zone>,
    pub has_unknown_zone: bool,
    pub has_unknown_word: bool,
}

struct Scanner<'a> {
    rest: &'a str,
    parts: Parts,
    /// Whether the month so far is a `mar` before the day, which is also short for Tuesday.
    may_be_weekday: bool,
}

/// The parts of a date in lower case, or `None` if it has numbers that fit nowhere.
pub(super) fn scan(text: &str) -> Option<Parts> {
    let mut scanner = Scanner {
        rest: text,
        parts: Parts::default(),
        may_be_weekday: false,
    };
    while let Some(c) = scanner.rest.chars().next() {
        match c {
            '0'..='9' => scanner.number()?,
            '+' | '-' | '\u{2212}' if scanner.is_at_offset(c) => {
                scanner.rest = scanner.rest[c.len_utf8()..].trim_start_matches([' ', '+']);
                scanner.offset(if c == '+' { 1 } else { -1 })?;
            }
            _ if c.is_alphabetic() => scanner.word(),
            _ => scanner.rest = &scanner.rest[c.len_utf8()..],
        }
    }
    Some(scanner.parts)
}

/// What [`scan`] would give, but sooner, for `Tue, 05 Mar 2024 14:30:00` and a zone or an offset.
pub(super) fn usual(text: &str) -> Option<Parts> {
    const SHAPE: &[u8] = b"aaa, 00 aaa 0000 00:00:00 ";
    let mut buffer = [0; SHAPE.len() + "+0000".len()];
    let bytes = buffer.get_mut(..text.len())?;
    bytes.copy_from_slice(text.as_bytes());
    bytes.make_ascii_lowercase();
    let (head, tail) = bytes.split_at_checked(SHAPE.len())?;
    let fits = |(&byte, &shape): (&u8, &u8)| match shape {
        b'a' => byte.is_ascii_lowercase(),
        b'0' => byte.is_ascii_digit(),
        _ => byte == shape,
    };
    let weekdays = [b"mon", b"tue", b"wed", b"thu", b"fri", b"sat", b"sun"];
    if !head.iter().zip(SHAPE).all(fits) || !weekdays.contains(&head.first_chunk()?) {
        return None;
    }
    let value = |digits: &[u8]| {
        digits
            .iter()
            .fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0'))
    };
    let number = |digits: &[u8]| Number {
        value: value(digits),
        digits: digits.len(),
    };
    let mut parts = Parts {
        numbers: vec![number(&head[5..7]), number(&head[12..16])],
        month: Some(names::month(str::from_utf8(&head[8..11]).ok()?)?),
        time: Some([17, 20, 23].map(|at| value(&head[at..at + 2]))),
        ..Parts::default()
    };
    match *tail {
        [
            sign @ (b'+' | b'-'),
            b'0'..=b'1',
            b'0'..=b'9',
            b'0'..=b'5',
            b'0'..=b'9',
        ] => {
            let minutes = (value(&tail[1..3]) * 60 + value(&tail[3..])) as i32;
            parts.offset = Some(if sign == b'+' { minutes } else { -minutes });
        }
        _ => parts.zone = Some(names::zone(str::from_utf8(tail).ok()?)?),
    }
    Some(parts)
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

impl<'a> Scanner<'a> {
    fn digits(&mut self) -> &'a str {
        let digits;
        (digits, self.rest) = self
            .rest
            .split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
        digits
    }

    /// The digits after one of these separators, if that is what comes next.
    fn digits_after(&mut self, separators: &[char]) -> Option<&'a str> {
        self.rest = self
            .rest
            .strip_prefix(separators)
            .filter(|rest| starts_with_digit(rest))?;
        Some(self.digits())
    }

    fn has_date(&self) -> bool {
        let Parts { numbers, month, .. } = &self.parts;
        let is_ordinal = matches!(numbers[..], [_, Number { digits: 3, .. }]);
        numbers.len() + usize::from(month.is_some() || is_ordinal) >= 3
    }

    fn number(&mut self) -> Option<()> {
        let (start, digits) = (self.rest, self.digits());
        if self.parts.time.is_none() && (self.has_date() || self.rest.starts_with([':', 'h'])) {
            return self.time(digits);
        }
        if self.has_date() {
            // A plus sign that went through URL decoding is a space.
            self.rest = start;
            return (self.parts.offset.is_none() && digits.len() % 2 == 0)
                .then(|| self.offset(1))?;
        }
        let lengths: &[usize] = match digits.len() {
            8 | 12 | 14 => &[4, 2, 2],
            7 => &[4, 3],
            3 if self.parts.has_week => &[2, 1],
            length => &[length],
        };
        self.parts.is_dotted |= self.parts.numbers.is_empty() && self.rest.starts_with('.');
        let mut rest = digits;
        for &digits in lengths {
            self.parts.numbers.push(Number {
                value: rest[..digits].parse().ok()?,
                digits,
            });
            rest = &rest[digits..];
        }
        if !rest.is_empty() {
            return self.time(rest);
        }
        self.skip_hyphen_in_date();
        Some(())
    }

    /// Such a hyphen is no minus sign, even if the time came first.
    fn skip_hyphen_in_date(&mut self) {
        if !self.has_date() {
            self.rest = self.rest.trim_start_matches('-');
        }
    }

    fn time(&mut self, digits: &'a str) -> Option<()> {
        let fields = match digits.len() {
            1 | 2 => {
                let minutes = self.digits_after(&[':', '.', '-', 'h', '時', '时']);
                let seconds = minutes.and_then(|_| self.digits_after(&[':', '.', 'm', '分']));
                [digits, minutes.unwrap_or("0"), seconds.unwrap_or("0")]
            }
            4 => [&digits[..2], &digits[2..], "0"],
            6 => [&digits[..2], &digits[2..4], &digits[4..]],
            _ => return None,
        };
        if self.has_date() || self.rest.starts_with('.') {
            // The fraction of a second.
            self.digits_after(&['.', ',', ':']);
        }
        let [hours, minutes, seconds] = fields.map(|field| field.parse().ok());
        self.parts.time = Some([hours?, minutes?, seconds?]);
        Some(())
    }

    fn is_at_offset(&self, sign: char) -> bool {
        let rest = &self.rest[sign.len_utf8()..];
        let is_near = self.has_date() && starts_with_digit(rest.trim_start_matches([' ', '+']));
        let is_whole = rest.len() == 4 || sign == '+' || self.parts.zone.is_some();
        (starts_with_digit(rest) || is_near)
            && (self.parts.time.is_some() || self.has_date() && is_whole)
    }

    /// Reads `0530`, `05:30`, `530`, `5:30` or `5`.
    fn offset(&mut self, sign: i32) -> Option<()> {
        let digits = self.digits();
        let (hours, minutes) = match digits.len() {
            1 | 2 => (digits, self.digits_after(&[':']).unwrap_or("0")),
            3 | 4 => digits.split_at(digits.len() - 2),
            _ => return None,
        };
        self.digits_after(&[':']);
        let (hours, minutes): (i32, i32) = (hours.parse().ok()?, minutes.parse().ok()?);
        (hours < 24 && minutes < 60).then(|| {
            self.parts
                .offset
                .get_or_insert(sign * (hours * 60 + minutes));
        })
    }

    fn word(&mut self) {
        let dotted = ["a.m", "p.m", "a. m", "p. m"]
            .iter()
            .find(|word| self.rest.starts_with(*word));
        let end = dotted
            .map(|word| word.len())
            .or(self.rest.find(|c: char| !c.is_alphabetic()));
        let word;
        (word, self.rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        let (has_date, is_long) = (self.has_date(), word.chars().nth(2).is_some());
        let parts = &mut self.parts;
        match word {
            "am" if parts.time.is_none() => {}
            "am" | "a.m" | "a. m" | "上午" | "午前" | "오전" => {
                parts.is_afternoon = Some(false)
            }
            "pm" | "p.m" | "p. m" | "下午" | "午後" | "오후" => {
                parts.is_afternoon = Some(true)
            }
            "w" if parts.numbers.len() == 1 => parts.has_week = true,
            _ if names::is_filler(word) => {}
            // After another word, `eastern` may be that of Australia.
            _ if has_date => match names::zone(word)
                .or_else(|| names::spelt_zone(word, self.rest).filter(|_| !parts.has_unknown_zone))
            {
                Some(zone) => _ = parts.zone.get_or_insert(zone),
                // A short word in another script is a unit, such as `分`.
                None => {
                    parts.has_unknown_zone |= parts.time.is_some() && (word.is_ascii() || is_long)
                }
            },
            _ => {
                // A word between the day and the year is the month, even one that we do not know.
                if self.may_be_weekday
                    && is_long
                    && parts.numbers.len() == 1
                    && parts.time.is_none()
                {
                    parts.month = None;
                }
                self.may_be_weekday =
                    word == "mar" && parts.numbers.is_empty() || self.may_be_weekday && !is_long;
                let month = names::month(word)
                    .or(parts.month)
                    .or_else(|| names::misspelt_month(word));
                let zone = parts.time.and_then(|_| names::zone(word));
                parts.has_unknown_word |= month.is_none() && zone.is_none();
                // The zone of C's `ctime` stands between the time and the year.
                parts.has_unknown_zone |=
                    parts.time.is_some() && parts.month.is_some() && word.len() > 2;
                (parts.month, parts.zone) = (month, parts.zone.or(zone));
                if zone.is_none() {
                    self.skip_hyphen_in_date();
                }
            }
        }
    }
}
