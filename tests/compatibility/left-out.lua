-- The released assertions that no longer apply. One may stand here only if it pinned a refusal that is now
-- lifted, or a result that was wrong.
--
-- file       Its path in the released commit.
-- test       The name of the test that has it.
-- assertion  Its text, or a part, exactly as it is there. The first after the test's name is meant.
-- instead    What takes the place of that text. Without it, the text is removed.
-- reason     What it pinned, and what holds now.
return {
}
