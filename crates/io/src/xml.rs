//! XML as a stream of elements and text. Of references, only characters and the five standard entities are expanded.

use crate::error::malformed;
use crate::limits::NESTING;
use crate::text::{lines, whole_number};
use crate::{Cause, FileError};
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use std::borrow::Cow;

/// An element's name and attributes.
pub struct Tag<'t>(BytesStart<'t>);

impl Tag<'_> {
    /// Without its prefix.
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    /// With its prefix.
    pub fn full_name(&self) -> &str {
        self.0.name().into_inner()
    }

    /// Names, with their prefixes, and values.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, Cow<'_, str>)> {
        let mut attributes = self.0.attributes();
        attributes.with_checks(false);
        attributes.map_while(Result::ok).map(|attribute| (attribute.key.into_inner(), attribute.value))
    }

    /// The value of an attribute, whatever its prefix.
    pub fn get(&self, name: &str) -> Option<Cow<'_, str>> {
        let (_, value) = self.attributes().find(|(key, _)| key.rsplit(':').next() == Some(name))?;
        let unescaped = value.contains('&').then(|| quick_xml::escape::unescape(&value).ok().map(Cow::into_owned));
        Some(unescaped.flatten().map_or(value, Cow::Owned))
    }

    pub fn require(&self, name: &str) -> Result<Cow<'_, str>, Cause> {
        self.get(name).ok_or_else(|| malformed(format!("a <{}> has no {name}", self.name())))
    }

    /// An attribute that must be there, and is an id or an index.
    pub fn index(&self, name: &str) -> Result<u64, Cause> {
        whole_number(self.require(name)?.trim())
    }
}

/// A document's text, in the encoding that it declares. A byte-order mark overrules that.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Cause> {
    let declared = match Reader::from_reader(bytes.trim_ascii_start()).read_event() {
        Ok(Event::Decl(declaration)) => declaration.encoding().and_then(Result::ok).map(Cow::into_owned),
        _ => None,
    };
    let label = declared.unwrap_or("UTF-8".into());
    let encoding = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
    // A declaration that could be read byte by byte is not in UTF-16, whatever it says.
    Ok(encoding.ok_or_else(|| Cause::Unsupported(format!("the encoding {label:?}")))?.output_encoding().decode(bytes).0)
}

pub enum Item<'t> {
    Start(Tag<'t>),
    Text(Cow<'t, str>),
    End,
}

/// Hands over the root element and all within it. An error gets the line at which it arose.
pub fn read<'t>(text: &'t str, mut visit: impl FnMut(Item<'t>) -> Result<(), Cause>) -> Result<(), FileError> {
    let (mut reader, mut depth) = (Reader::from_str(text), 0_u64);
    reader.config_mut().expand_empty_elements = true;
    let mut step = |reader: &mut Reader<&'t [u8]>| match reader.read_event() {
        Ok(Event::Start(start)) => {
            depth += 1;
            NESTING.check(depth).and_then(|()| visit(Item::Start(Tag(start)))).map(|()| false)
        }
        Ok(Event::End(_)) => {
            depth = depth.saturating_sub(1);
            visit(Item::End).map(|()| depth == 0)
        }
        Ok(Event::Text(text)) if depth > 0 => visit(Item::Text(text.into_inner())).map(|()| false),
        Ok(Event::CData(text)) if depth > 0 => visit(Item::Text(text.into_inner())).map(|()| false),
        Ok(Event::GeneralRef(name)) if depth > 0 => {
            let text = quick_xml::escape::unescape(&format!("&{};", name.into_inner())).map(Cow::into_owned);
            visit(Item::Text(text.map_or(Cow::Borrowed("&"), Cow::Owned))).map(|()| false)
        }
        Ok(Event::Eof) | Err(quick_xml::Error::Syntax(_)) => Err(Cause::CutOff),
        Ok(_) => Ok(false),
        Err(error) => Err(malformed(format!("its XML is invalid: {error}"))),
    };
    loop {
        match step(&mut reader) {
            Ok(false) => {}
            Ok(true) => return Ok(()),
            Err(cause) => {
                return Err(
                    cause.at(lines(&text[..text.floor_char_boundary(reader.buffer_position() as usize)]).count())
                );
            }
        }
    }
}
