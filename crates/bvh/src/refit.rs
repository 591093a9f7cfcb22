use crate::node::{Node, PACKET};
use std::ops::Range;

/// The packets below each node.
pub(crate) struct Spans(Vec<Range<u32>>);

impl Spans {
    pub fn of(nodes: &[Node]) -> Self {
        let mut spans = Self(vec![0..0; nodes.len()]);
        for (index, node) in nodes.iter().enumerate().rev() {
            let last = node.children().last().map_or(node.links[0], |(_, link)| link);
            spans.0[index] = spans.of_link(node.links[0]).start as u32..spans.of_link(last).end as u32;
        }
        spans
    }

    #[inline]
    pub fn of_link(&self, link: u32) -> Range<usize> {
        let index = (link & !PACKET) as usize;
        if link & PACKET == 0 { self.0[index].start as usize..self.0[index].end as usize } else { index..index + 1 }
    }
}
