<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0">
  <channel>
    <title>Notes from a low orbit</title>
    <link>https://example.org/orbit/</link>
    <description>A sample feed about the Moon</description>
    <item>
      <title>Perilune &amp; apolune</title>
      <link>https://example.org/orbit/perilune</link>
      <pubDate>Tue, 03 Mar 2026 09:30:00 GMT</pubDate>
      <description><![CDATA[The <em>lowest</em> and the <em>highest</em> point of a lunar orbit.]]></description>
    </item>
    <item>
      <title>Why the far side is not the dark side</title>
      <link>https://example.org/orbit/far-side</link>
      <pubDate>Tue, 17 Feb 2026 18:00:00 GMT</pubDate>
      <description>Both sides get about two weeks of sunlight at a time.</description>
    </item>
  </channel>
</rss>
