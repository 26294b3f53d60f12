//! Choices that bytes decide, so that a seed or a fuzzer can drive the same generators.

pub struct Choices<'a>(pub &'a [u8]);

impl Choices<'_> {
    /// A number below `count`. It is 0 once the bytes are used up.
    pub fn below(&mut self, count: usize) -> usize {
        usize::from(self.0.split_off_first().copied().unwrap_or(0)) % count
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// A small document with every kind of node, few names, and numbers in its text.
    pub fn document(&mut self) -> String {
        let mut text = String::from("<!--0--><r xmlns:p='urn:p' xmlns:q='urn:p' xml:lang='en-GB'>");
        let mut open = vec!["r"];
        for _ in 0..10 + self.below(50) {
            match self.below(9) {
                0..4 => {
                    let name = self.pick(&["a", "a", "b", "b", "c", "p:a", "q:a"]);
                    let tail = [
                        "",
                        "",
                        " x='1'",
                        " y=\"2\"  x = 'one'",
                        " p:x='3'",
                        " xmlns:q='urn:q'",
                    ];
                    text += &format!("<{name}{}>", self.pick(&tail));
                    open.push(name);
                }
                4..6 if open.len() > 1 => text += &format!("</{}>", open.pop().unwrap()),
                4..8 => {
                    text += self.pick(&[
                        "1",
                        "2.5",
                        " one  two ",
                        "é&amp;",
                        "<![CDATA[3]]>",
                        "\r\n",
                        "<b/>",
                    ])
                }
                _ => text += self.pick(&["<!--1-->", "<?t 2?>", "<?u v?>"]),
            }
        }
        text.extend(open.iter().rev().map(|name| format!("</{name}>")));
        text + "<?t 1?>"
    }
}
