//! The elements of a COLLADA file, and the links between them.

use crate::error::malformed;
use crate::text::quoted;
use crate::xml::{self, Item, Tag};
use crate::{Cause, FileError};
use std::borrow::Cow;

pub(super) struct Element<'t> {
    pub tag: Tag<'t>,
    pub text: Cow<'t, str>,
    /// Its descendants follow it, up to this index.
    end: usize,
}

/// An element is known by its index, and the root's is 0.
pub(super) struct Document<'t> {
    pub elements: Vec<Element<'t>>,
    /// Exporters give one id to elements of different kinds, and to the sources of different meshes.
    by_id: foldhash::HashMap<(String, String), Vec<usize>>,
}

impl<'t> Document<'t> {
    pub fn parse(text: &'t str) -> Result<Self, FileError> {
        let (mut document, mut open) = (Self { elements: Vec::new(), by_id: Default::default() }, Vec::new());
        xml::read(text, |item| {
            let (count, elements) = (document.elements.len(), &mut document.elements);
            match (item, open.last()) {
                (Item::Start(tag), _) => {
                    if let Some(id) = tag.get("id") {
                        document.by_id.entry((tag.name().to_owned(), id.into_owned())).or_default().push(count);
                    }
                    open.push(count);
                    elements.push(Element { tag, text: Cow::Borrowed(""), end: count + 1 });
                }
                (Item::Text(text), Some(&at)) if at + 1 == count => elements[at].text += text,
                (Item::End, _) => open.pop().into_iter().for_each(|at| elements[at].end = count),
                (Item::Text(_), _) => {}
            }
            Ok(())
        })?;
        let is_collada = document.elements.first().is_some_and(|root| root.tag.name() == "COLLADA");
        if is_collada { Ok(document) } else { Err(Cause::UnknownFormat.into()) }
    }

    pub fn tag(&self, element: usize) -> &Tag<'t> {
        &self.elements[element].tag
    }

    pub fn children(&self, parent: usize) -> impl Iterator<Item = usize> {
        let within = move |child: usize| (child < self.elements[parent].end).then_some(child);
        std::iter::successors(within(parent + 1), move |&child| within(self.elements[child].end))
    }

    pub fn named(&self, parent: usize, name: &'static str) -> impl Iterator<Item = usize> {
        self.children(parent).filter(move |&child| self.tag(child).name() == name)
    }

    /// The first element at the end of a path of names.
    pub fn find(&self, from: usize, path: &[&'static str]) -> Option<usize> {
        path.iter().try_fold(from, |parent, name| self.named(parent, name).next())
    }

    /// The element of one of some `kinds` that an attribute links to. Of several, it is the last before the link.
    pub fn follow(&self, element: usize, attribute: &str, kinds: &[&str]) -> Result<usize, Cause> {
        let link = self.tag(element).require(attribute)?;
        if link.find('#').is_some_and(|at| at > 0) {
            return Err(Cause::Unsupported(format!("a link to another file, {},", quoted(&link))));
        }
        let id = link.trim_start_matches('#');
        let ids = [Cow::Borrowed(id), percent_encoding::percent_decode_str(id).decode_utf8_lossy()];
        let mut keys = ids.iter().flat_map(|id| kinds.iter().map(|&kind| (kind.to_owned(), id.to_string())));
        let found = keys
            .find_map(|key| self.by_id.get(&key))
            .ok_or_else(|| malformed(format!("it has no <{}> {}", kinds[0], quoted(id))))?;
        Ok(found[found.partition_point(|&other| other < element).saturating_sub(1)])
    }
}
