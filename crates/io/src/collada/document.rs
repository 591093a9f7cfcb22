//! The elements of a COLLADA file, and the links between them.

use crate::error::malformed;
use crate::text::{number, quoted, whole_number};
use crate::xml::{self, Item, Tag};
use crate::{Cause, FileError};
use std::borrow::Cow;

pub(super) struct Element<'t> {
    pub tag: Tag<'t>,
    pub text: Cow<'t, str>,
    /// Its descendants follow it, up to this index.
    pub end: usize,
    /// The root is its own.
    pub parent: usize,
    /// The metres in its unit, which the nearest `<asset>` above sets.
    pub meters: f64,
}

/// An element is known by its index, and the root's is 0.
pub(super) struct Document<'t> {
    pub elements: Vec<Element<'t>>,
    /// Exporters give one id to elements of different kinds, and to the sources of different meshes.
    by_id: foldhash::HashMap<(String, String), Vec<usize>>,
    /// Whether its lists of numbers are written with decimal commas.
    has_decimal_commas: bool,
}

impl<'t> Document<'t> {
    pub fn parse(text: &'t str) -> Result<Self, FileError> {
        let (mut document, mut open) =
            (Self { elements: Vec::new(), by_id: Default::default(), has_decimal_commas: false }, Vec::new());
        xml::read(text, |item| {
            let (count, elements) = (document.elements.len(), &mut document.elements);
            match (item, open.last()) {
                (Item::Start(tag), parent) => {
                    let parent = parent.copied().unwrap_or(0);
                    if let Some(id) = tag.get("id") {
                        document.by_id.entry((tag.name().to_owned(), id.into_owned())).or_default().push(count);
                    }
                    open.push(count);
                    elements.push(Element { tag, text: Cow::Borrowed(""), end: count + 1, parent, meters: f64::NAN });
                }
                (Item::Text(text), Some(&at)) if at + 1 == count => elements[at].text += text,
                (Item::End, _) => open.pop().into_iter().for_each(|at| elements[at].end = count),
                (Item::Text(_), _) => {}
            }
            Ok(())
        })?;
        let is_collada = document.elements.first().is_some_and(|root| root.tag.name() == "COLLADA");
        if !is_collada {
            return Err(Cause::UnknownFormat.into());
        }
        let has_commas = |own: &Element<'_>| {
            matches!(own.tag.name(), "float_array" | "matrix" | "translate" | "rotate" | "scale")
                && own.text.contains(',')
        };
        document.has_decimal_commas = document.elements.iter().any(has_commas);
        document.set_units()?;
        Ok(document)
    }

    fn set_units(&mut self) -> Result<(), Cause> {
        for element in 0..self.elements.len() {
            let stated = self.find(element, &["asset", "unit"]).and_then(|unit| self.tag(unit).get("meter"));
            let outer = if element == 0 { 1.0 } else { self.elements[self.elements[element].parent].meters };
            let meters = stated.map_or(Ok(outer), |meter| self.number(meter.trim()))?;
            if !(meters > 0.0 && meters.is_finite()) {
                return Err(malformed(format!("its unit is {meters} metres")));
            }
            self.elements[element].meters = meters;
        }
        Ok(())
    }

    /// An element's unit, in that of the root.
    pub fn scale(&self, element: usize) -> f64 {
        self.elements[element].meters / self.elements[0].meters
    }

    /// Blanks part the numbers of a list, so a comma there can only be a decimal one. Some exporters write those.
    fn number(&self, word: &str) -> Result<f64, Cause> {
        match number(word) {
            Err(Cause::DecimalComma(_)) if self.has_decimal_commas => number(&word.replacen(',', ".", 1)),
            found => found,
        }
    }

    /// Those in an element's text.
    pub fn numbers(&self, element: usize) -> Result<Vec<f64>, Cause> {
        self.elements[element].text.split_whitespace().map(|word| self.number(word)).collect()
    }

    pub fn exactly<const N: usize>(&self, element: usize) -> Result<[f64; N], Cause> {
        let wrong = |_| malformed(format!("a <{}> is not {N} numbers", self.tag(element).name()));
        self.numbers(element)?.try_into().map_err(wrong)
    }

    /// An attribute that is a count or an offset.
    pub fn size(&self, element: usize, name: &str, absent: u64) -> Result<u64, Cause> {
        self.tag(element).get(name).map_or(Ok(absent), |value| whole_number(value.trim()))
    }

    /// The `<input>` with a semantic.
    pub fn input(&self, parent: usize, semantic: &str) -> Option<usize> {
        self.named(parent, "input").find(|&input| self.tag(input).get("semantic").as_deref() == Some(semantic))
    }

    /// How many indices each corner or influence has.
    pub fn stride(&self, parent: usize) -> Result<u64, Cause> {
        let mut offsets = self.named(parent, "input").map(|input| self.size(input, "offset", 0));
        offsets.try_fold(1, |most, offset| Ok(offset?.saturating_add(1).max(most)))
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
        self.resolve(element, &self.tag(element).require(attribute)?, kinds)
    }

    /// The same for a link in an element's text.
    pub fn resolve(&self, element: usize, link: &str, kinds: &[&str]) -> Result<usize, Cause> {
        if link.find('#').is_some_and(|at| at > 0) {
            return Err(Cause::Unsupported(format!("a link to another file, {},", quoted(link))));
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
