"""Prints what feedparser reads from the feeds below a folder: the file, a field and its value on each line.

A field is named as in lxp.feed, with the number of its entry, or 0 for the feed. An item of a list is a line.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import feedparser

Fields = Iterator[tuple[str, Any]]


def shared(thing: Any) -> Fields:
    yield "rights", thing.get("rights")
    yield "podcast.explicit", {True: "true", False: "false"}.get(thing.get("itunes_explicit"))
    for link in thing.get("links", []):
        if link.get("href") and link["rel"] != "enclosure":
            yield "links", f"{link['rel']} {link['href']}"
            if link.get("title"):
                yield "links.title", link["title"]
    for tag in thing.get("tags", []):
        for key in "term", "label", "scheme":
            yield f"tags.{key}", tag.get(key)
    for person in thing.get("contributors", []):
        yield "contributors.name", person.get("name")
    for person in thing.get("authors", []):
        yield "authors.url", person.get("href")


def of_feed(feed: Any) -> Fields:
    yield from shared(feed)
    yield "id", feed.get("id")
    yield "generator", feed.get("generator")
    yield "moved", feed.get("itunes_new-feed-url")
    yield "podcast.type", feed.get("itunes_type")
    yield "podcast.guid", feed.get("podcast_guid")
    for rel in "self", "next", "hub":
        yield rel, next((link["href"] for link in feed.get("links", []) if link["rel"] == rel), None)
    periods = {"hourly": 3600, "daily": 86400}
    if feed.get("ttl"):
        yield "ttl", int(feed["ttl"]) * 60
    elif feed.get("sy_updateperiod"):
        yield "ttl", periods[feed["sy_updateperiod"]] // int(feed.get("sy_updatefrequency", 1))


def of_entry(entry: Any) -> Fields:
    yield from shared(entry)
    yield "key", entry.get("id")
    yield "comments", entry.get("comments")
    yield "raw_published", entry.get("published")
    # Its own `get` would give the date of publication in place of a missing one.
    yield "raw_updated", dict.get(entry, "updated")
    thumbnail = entry.get("media_thumbnail", [{}])[0]
    yield "image", thumbnail.get("url") or entry.get("image", {}).get("href")
    source = entry.get("source", {})
    yield "source.title", source.get("title")
    yield "source.url", source.get("href") or source.get("link")
    for ours, theirs in ("season", "season"), ("episode", "episode"), ("type", "episodetype"):
        yield f"podcast.{ours}", entry.get(f"itunes_{theirs}")
    if entry.get("itunes_duration"):
        parts = reversed(entry["itunes_duration"].split(":"))
        yield "podcast.duration", sum(int(part) * 60**place for place, part in enumerate(parts))
    yield "podcast.chapters_url", entry.get("podcast_chapters", {}).get("url")
    yield "podcast.transcripts.url", entry.get("podcast_transcript", {}).get("url")
    for chapter in entry.get("psc_chapters", {}).get("chapters", []):
        yield "podcast.chapters.title", chapter.get("title")
        yield "podcast.chapters.start", f"{chapter['start_parsed'].total_seconds():.14g}"


def main(folder: Path) -> None:
    for path in sorted(folder.glob("*/**/*.*")):
        parsed = feedparser.parse(path.read_bytes(), sanitize_html=False, resolve_relative_uris=False)
        if not parsed.entries:
            continue
        for number, fields in enumerate([of_feed(parsed.feed), *map(of_entry, parsed.entries)]):
            for field, value in fields:
                if value is not None and str(value).strip():
                    line = f"{path.relative_to(folder)}\t{number}\t{field}\t{' '.join(str(value).split())}\n"
                    sys.stdout.buffer.write(line.encode())


main(Path(sys.argv[1]))
