//! The lists and atoms of a text that is being edited, and positions in it. Unlike the reader, this takes any text.

use std::ops::Range;

use serde_json::{Value as Json, json};

/// A list or an atom.
pub struct Node {
    pub extent: Range<usize>,
    pub parent: Option<usize>,
    /// The positions of its elements among the nodes.
    children: Vec<usize>,
}

/// A text with its structure.
pub struct Syntax {
    pub text: String,
    /// In the order in which they start.
    pub nodes: Vec<Node>,
    line_starts: Vec<usize>,
}

/// Where the token that starts at `from` ends, if `closer` ends it.
fn past(bytes: &[u8], mut from: usize, closer: u8) -> usize {
    while from < bytes.len() && bytes[from] != closer {
        from += if bytes[from] == b'\\' { 2 } else { 1 };
    }
    bytes.len().min(from + 1)
}

fn past_comment(bytes: &[u8], mut at: usize) -> usize {
    let mut depth = 1;
    while depth > 0 && at < bytes.len() {
        let change = i32::from(bytes[at..].starts_with(b"#|")) - i32::from(bytes[at..].starts_with(b"|#"));
        (depth, at) = (depth + change, at + if change == 0 { 1 } else { 2 });
    }
    at
}

fn past_atom(bytes: &[u8], mut at: usize) -> usize {
    while at < bytes.len() && !bytes[at].is_ascii_whitespace() && !b"()'`,\";".contains(&bytes[at]) {
        at = match bytes[at] {
            b'|' => past(bytes, at + 1, b'|'),
            b'\\' => bytes.len().min(at + 2),
            _ => at + 1,
        };
    }
    at
}

impl Syntax {
    /// The structure of a text. A list that is not closed runs to its end.
    pub fn of(text: &str) -> Syntax {
        let (bytes, mut nodes, mut open, mut at) = (text.as_bytes(), Vec::<Node>::new(), Vec::<usize>::new(), 0);
        while let Some(&byte) = bytes.get(at) {
            let start = at;
            let (end, is_node) = match byte {
                b';' => (
                    bytes[at..].iter().position(|&byte| byte == b'\n').map_or(bytes.len(), |length| at + length),
                    false,
                ),
                b'#' if bytes.get(at + 1) == Some(&b'|') => (past_comment(bytes, at + 2), false),
                b'"' => (past(bytes, at + 1, b'"'), true),
                b'(' => (at + 1, true),
                _ => Some(past_atom(bytes, at)).filter(|&end| end > at).map_or((at + 1, false), |end| (end, true)),
            };
            at = end;
            if is_node {
                let (parent, number) = (open.last().copied(), nodes.len());
                parent.into_iter().for_each(|parent| nodes[parent].children.push(number));
                open.extend((byte == b'(').then_some(number));
                nodes.push(Node {
                    extent: start..if byte == b'(' { bytes.len() } else { end },
                    parent,
                    children: Vec::new(),
                });
            } else if let Some(closed) = open.pop_if(|_| byte == b')') {
                nodes[closed].extent.end = end;
            }
        }
        let first = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        let line_starts = [first].into_iter().chain(text.match_indices('\n').map(|newline| newline.0 + 1)).collect();
        Syntax { text: text.into(), nodes, line_starts }
    }

    /// The text of a node.
    pub fn text_of(&self, node: &Node) -> &str {
        &self.text[node.extent.clone()]
    }

    /// The elements of a list.
    pub fn children<'a>(&'a self, node: &'a Node) -> impl Iterator<Item = &'a Node> {
        node.children.iter().map(|&child| &self.nodes[child])
    }

    /// Whether the node is this symbol, in any case.
    pub fn is(&self, node: &Node, name: &str) -> bool {
        self.text_of(node).eq_ignore_ascii_case(name)
    }

    /// Whether the node is a list that starts with one of these symbols.
    pub fn is_call(&self, node: &Node, heads: &[&str]) -> bool {
        self.children(node).next().is_some_and(|head| heads.iter().any(|name| self.is(head, name)))
    }

    /// The nodes that hold a byte or end just before it, the innermost first.
    pub fn around(&self, offset: usize) -> impl Iterator<Item = &Node> {
        let innermost = self.nodes.iter().rfind(|node| node.extent.start <= offset && offset <= node.extent.end);
        std::iter::successors(innermost, |node| node.parent.map(|parent| &self.nodes[parent]))
    }

    /// A node and all that it holds.
    pub fn within<'a>(&'a self, node: &'a Node) -> impl Iterator<Item = &'a Node> {
        let first = self.nodes.partition_point(|other| other.extent.start < node.extent.start);
        self.nodes[first..].iter().take_while(|other| other.extent.start < node.extent.end)
    }

    /// Each form that defines a name, with that name.
    pub fn definitions(&self) -> impl Iterator<Item = (&Node, &Node)> {
        self.nodes.iter().filter_map(|node| {
            let (head, name) = (self.text_of(self.children(node).next()?), self.children(node).nth(1)?);
            let defines = head.rsplit(':').next()?.to_ascii_lowercase().starts_with("def")
                && !head.eq_ignore_ascii_case("defwarrant");
            (defines && !self.text_of(name).starts_with('(')).then_some((node, name))
        })
    }

    /// The byte at a line and column of a report, which count from 1 and in bytes.
    pub fn at(&self, line: usize, column: usize) -> usize {
        self.text
            .floor_char_boundary(self.line_starts.get(line - 1).map_or(self.text.len(), |start| start + column - 1))
    }

    /// The byte at a position of the protocol, which counts from 0 and in units of UTF-16.
    pub fn offset(&self, position: &Json) -> usize {
        let number = |key: &str| position[key].as_u64().unwrap_or(0) as usize;
        let start = self.line_starts.get(number("line")).copied().unwrap_or(self.text.len());
        let (line, mut units) = (self.text[start..].lines().next().unwrap_or_default(), 0);
        let is_reached = |&(_, character): &(usize, char)| {
            units += character.len_utf16();
            units > number("character")
        };
        start + line.char_indices().find(is_reached).map_or(line.len(), |found| found.0)
    }

    /// The range of the protocol for some bytes.
    pub fn range(&self, extent: &Range<usize>) -> Json {
        let position = |offset: usize| {
            let line = self.line_starts.partition_point(|&start| start <= offset).saturating_sub(1);
            json!({ "line": line, "character": self.text.get(self.line_starts[line]..offset).map_or(0, |text| text.encode_utf16().count()) })
        };
        json!({ "start": position(extent.start), "end": position(extent.end) })
    }
}
