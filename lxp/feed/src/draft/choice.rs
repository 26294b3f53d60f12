//! Chooses each field of the feed or of an entry among the facts.

use std::borrow::Cow;

use super::fact::{Date, Fact, Field, Moment, Part};
use super::tags::{LastKeywords, Tags};
use super::{Draft, lists};
use crate::html::links;
use crate::rank::{Best, Rank};
use crate::url::{self, Base, Bases, HtmlBase};
use crate::{
    Chapter, Enclosure, Entry, Episode, Feed, Format, Link, Person, Show, Source, Transcript, key,
    number,
};

/// A date that cannot be read yields to any that can.
const UNREADABLE: Rank = Rank::MAX / 2;

#[derive(Default)]
pub(super) struct Choice {
    texts: [Best<String>; Field::COUNT],
    /// The best of the images, the covers and the thumbnails.
    picture: Best<Field>,
    published: Best<(Option<i64>, String)>,
    updated: Best<(Option<i64>, String)>,
    source: Option<Source>,
    authors: Vec<(Rank, Person)>,
    contributors: Vec<Person>,
    categories: Vec<String>,
    tags: Tags,
    links: Vec<Link>,
    enclosures: Vec<(Rank, Enclosure)>,
    chapters: Vec<Chapter>,
    transcripts: Vec<Transcript>,
    #[cfg(feature = "dom")]
    node: Option<perilune_dom::Node>,
}

impl Choice {
    pub fn among(draft: Draft) -> Choice {
        let mut choice = Choice {
            #[cfg(feature = "dom")]
            node: draft.node,
            ..Choice::default()
        };
        for (rank, fact) in draft.facts {
            match fact {
                Fact::Text(field, text) => choice.add_text(rank, field, text),
                Fact::Date(date) => choice.add_date(rank, date),
                Fact::Person(Part::Author, person) => choice.authors.push((rank, person)),
                Fact::Person(Part::Contributor, person) => choice.contributors.push(person),
                Fact::Link(link) => choice.links.push(link),
                Fact::Tag(tag) => choice.tags.add(tag),
                Fact::Enclosure(file) => choice.enclosures.push((rank, file)),
                Fact::Source(source) => _ = choice.source.get_or_insert(source),
                Fact::Chapter(chapter) => choice.chapters.push(chapter),
                Fact::Transcript(file) => choice.transcripts.push(file),
                Fact::Warning(_) => {}
            }
        }
        choice
    }

    fn add_text(&mut self, rank: Rank, field: Field, text: String) {
        match field {
            Field::Category => return self.categories.push(text),
            Field::Keywords => return self.tags.add_keywords(text),
            Field::Image | Field::Cover | Field::Thumbnail => self.picture.offer(rank, field),
            _ => {}
        }
        self.texts[field as usize].offer(rank, text);
    }

    fn add_date(&mut self, rank: Rank, date: Date) {
        let rank = rank + date.reading.seconds.map_or(UNREADABLE, |_| 0);
        let value = (date.reading.seconds, date.text);
        match date.moment {
            Moment::Published => self.published.offer(rank, value),
            Moment::Updated => self.updated.offer(rank, value),
            Moment::Either => {
                self.published.offer(rank, value.clone());
                self.updated.offer(rank, value);
            }
        }
    }

    fn take(&mut self, field: Field) -> Option<String> {
        self.texts[field as usize].take()
    }

    fn take_lowercase(&mut self, field: Field) -> Option<String> {
        let mut text = self.take(field)?;
        text.make_ascii_lowercase();
        Some(text)
    }

    fn take_whole(&mut self, field: Field) -> Option<u64> {
        number::decimal(&self.take(field)?)?.whole()
    }

    fn link_to(&self, rel: &str) -> Option<String> {
        let found = self.links.iter().find(|link| link.rel == rel);
        found.map(|link| link.url.clone())
    }

    /// The feed, less its entries and warnings.
    pub fn into_feed(mut self, format: Format) -> Feed {
        let show = Show {
            image: self.take(Field::Cover),
            explicit: self.explicit(),
            kind: self.take_lowercase(Field::Type),
            guid: self.take(Field::Guid),
        };
        let seconds = |date: &mut Best<(Option<i64>, String)>| date.take()?.0;
        Feed {
            format,
            id: self.take(Field::Id),
            title: self.take(Field::Title),
            link: self.take(Field::Link),
            description: self.take(Field::Summary),
            language: self.take(Field::Language),
            image: match self.picture.take() {
                Some(Field::Cover) => show.image.clone(),
                best => best.and_then(|field| self.take(field)),
            },
            updated: seconds(&mut self.updated).or(seconds(&mut self.published)),
            rights: self.take(Field::Rights),
            generator: self.take(Field::Generator),
            self_url: self.link_to("self"),
            next: self.link_to("next"),
            hub: self.link_to("hub"),
            moved: self.take(Field::Moved),
            ttl: self.ttl(),
            podcast: (show != Show::default()).then_some(show),
            authors: lists::authors(self.authors),
            contributors: lists::contributors(self.contributors),
            links: self.links,
            tags: self.tags.finish(&mut None),
            entries: Vec::new(),
            warnings: Vec::new(),
            #[cfg(feature = "dom")]
            node: self.node,
        }
    }

    pub fn into_entry(
        mut self,
        inherited: &[Person],
        bases: &Bases,
        last: &mut LastKeywords,
    ) -> Entry {
        let (published, raw_published) = self.published.take().unzip();
        let (updated, raw_updated) = self.updated.take().unzip();
        let [id, title, link, mut summary, mut content] = [
            Field::Id,
            Field::Title,
            Field::Link,
            Field::Summary,
            Field::Content,
        ]
        .map(|field| self.take(field));
        let key = id.clone().unwrap_or_else(|| {
            let address = self.take(Field::Address);
            let body = summary.as_ref().or(content.as_ref());
            let body = body.filter(|_| address.is_none() && title.is_none());
            let parts = [
                address.as_ref(),
                title.as_ref(),
                raw_published.as_ref(),
                body,
            ];
            key::hash(&parts.map(|part| part.map_or("", String::as_str)))
        });
        let page = link.as_ref().filter(|_| bases.html == HtmlBase::Entry);
        let page = page.filter(|link| url::is_web_address(link)).cloned();
        let page = page.and_then(Base::new);
        let base = page.as_ref().or(bases.document.as_ref());
        for html in [&mut summary, &mut content].into_iter().flatten() {
            if let Cow::Owned(resolved) = links::resolve(html, base) {
                *html = resolved;
            }
        }
        let image = [Field::Thumbnail, Field::Cover, Field::Image]
            .into_iter()
            .find_map(|field| self.take(field))
            .or_else(|| links::first_image(content.as_ref()?, base))
            .or_else(|| links::first_image(summary.as_ref()?, base));
        Entry {
            id,
            key,
            title,
            link,
            summary,
            content,
            image,
            published: published.flatten(),
            updated: updated.flatten(),
            raw_published,
            raw_updated,
            rights: self.take(Field::Rights),
            comments: self.take(Field::Comments),
            podcast: self.episode(),
            source: self.source,
            authors: match self.authors.is_empty() {
                true => inherited.to_vec(),
                false => lists::authors(self.authors),
            },
            contributors: lists::contributors(self.contributors),
            categories: lists::categories(self.categories),
            tags: self.tags.finish(last),
            links: self.links,
            enclosures: lists::enclosures(self.enclosures),
            #[cfg(feature = "dom")]
            node: self.node,
        }
    }

    fn episode(&mut self) -> Option<Box<Episode>> {
        let duration = self.take(Field::Duration);
        let episode = Episode {
            duration: duration.and_then(|text| Some(number::seconds(&text)?.rounded())),
            season: self.take_whole(Field::Season),
            episode: self
                .take(Field::Episode)
                .and_then(|it| number::decimal(&it)),
            kind: self.take_lowercase(Field::Type),
            explicit: self.explicit(),
            chapters: std::mem::take(&mut self.chapters),
            chapters_url: self.take(Field::ChaptersUrl),
            transcripts: std::mem::take(&mut self.transcripts),
        };
        (episode != Episode::default()).then(|| Box::new(episode))
    }

    fn explicit(&mut self) -> Option<bool> {
        match self.take_lowercase(Field::Explicit)?.as_str() {
            "true" | "yes" | "explicit" => Some(true),
            "false" | "no" | "clean" => Some(false),
            _ => None,
        }
    }

    /// RSS gives minutes. The syndication module gives a period, by default a day, and how often in it.
    fn ttl(&mut self) -> Option<u64> {
        const DAY: u64 = 24 * 3600;
        if let Some(minutes) = self.take_whole(Field::Ttl) {
            return Some(minutes * 60);
        }
        let frequency = self.take_whole(Field::UpdateFrequency);
        let period = match self.take_lowercase(Field::UpdatePeriod).as_deref() {
            Some("hourly") => 3600,
            Some("daily") => DAY,
            Some("weekly") => 7 * DAY,
            Some("monthly") => 30 * DAY,
            Some("yearly") => 365 * DAY,
            None if frequency.is_some() => DAY,
            _ => return None,
        };
        Some(period / frequency.unwrap_or(1).max(1))
    }
}
