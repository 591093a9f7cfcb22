//! The part of a URDF or SRDF that is needed, as a tree of elements.

use crate::Cause;
use crate::error::malformed;
use obbtree::MAX_COORDINATE;
use obbtree_io::xml::{self, Item};

#[derive(Default)]
pub(super) struct Element {
    pub name: String,
    attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
}

/// The root, with the elements that `keeps` passes. That gets the names from below the root down to each, and may
/// refuse the file. What it does not pass is skipped whole, so a fault in a material refuses no robot.
pub(super) fn read(text: &str, mut keeps: impl FnMut(&[&str]) -> Result<bool, Cause>) -> Result<Element, Cause> {
    let (mut open, mut skipped, mut refusal) = (vec![Element::default()], 0, None);
    let outcome = xml::read(text.trim_start(), |item| {
        match item {
            Item::Start(_) if skipped > 0 => skipped += 1,
            Item::Start(tag) => {
                let above = open.iter().map(|element| element.name.as_str());
                let path: Vec<&str> = above.chain([tag.full_name()]).skip(2).collect();
                match if path.is_empty() { Ok(true) } else { keeps(&path) } {
                    Ok(true) => {
                        let names = tag.attributes().map(|(name, _)| name).filter(|name| !name.contains(':'));
                        let attributes = names.filter_map(|name| Some((name.into(), tag.get(name)?.into()))).collect();
                        open.push(Element { name: tag.full_name().into(), attributes, children: Vec::new() });
                    }
                    Ok(false) => skipped = 1,
                    Err(cause) => {
                        refusal = Some(cause);
                        return Err(obbtree_io::Cause::UnknownFormat);
                    }
                }
            }
            Item::End if skipped > 0 => skipped -= 1,
            Item::End => {
                open.pop().zip(open.last_mut()).into_iter().for_each(|(done, parent)| parent.children.push(done))
            }
            Item::Text(_) => {}
        }
        Ok(())
    });
    outcome.map_err(|error| {
        refusal.unwrap_or_else(|| malformed(format!("line {}: {}", error.line.unwrap_or(1), error.cause)))
    })?;
    open.pop().and_then(|mut file| file.children.pop()).ok_or_else(|| malformed("it has no whole element"))
}

/// The same for a file whose root must be `<robot>`.
pub(super) fn read_robot(text: &str, mut keeps: impl FnMut(&[&str]) -> Result<bool, Cause>) -> Result<Element, Cause> {
    // A property does nothing unless it is used, which shows where a value is read.
    let is_macro = |name: &&str| name.starts_with("xacro:") && !matches!(*name, "xacro:property" | "xacro:arg");
    let root = read(text, |path| if path.iter().any(is_macro) { Err(Cause::Xacro) } else { keeps(path) })?;
    if root.name == "robot" {
        Ok(root)
    } else {
        Err(malformed(format!("it starts with <{}>, and not with <robot>", root.name)))
    }
}

impl Element {
    /// The first child of a name. As urdfdom does, we pass over any more.
    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    pub fn all(&self, name: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn get(&self, name: &str) -> Result<Option<&str>, Cause> {
        let value = self.attributes.iter().find(|own| own.0 == name).map(|own| own.1.as_str());
        if value.is_some_and(|value| value.contains("${") || value.contains("$(")) {
            Err(Cause::Xacro)
        } else {
            Ok(value)
        }
    }

    pub fn require(&self, name: &str) -> Result<&str, Cause> {
        self.get(name)?.ok_or_else(|| malformed(format!("a <{}> has no {name}", self.name)))
    }

    /// An attribute of so many numbers, which must be there unless it has a default.
    pub fn numbers<const N: usize>(&self, name: &str, default: Option<[f64; N]>) -> Result<[f64; N], Cause> {
        if let (None, Some(default)) = (self.get(name)?, default) {
            return Ok(default);
        }
        let text = self.require(name)?;
        let number = |word: &str| word.parse().ok().filter(|value: &f64| value.abs() <= MAX_COORDINATE);
        let numbers = text.split_whitespace().map(number).collect::<Option<Vec<f64>>>();
        numbers.and_then(|numbers| numbers.try_into().ok()).ok_or_else(|| {
            let (text, count): (String, _) =
                (text.chars().take(60).collect(), if N == 1 { "a number" } else { "three numbers" });
            malformed(format!("the {name} of a <{}> must be {count} in range, and is {text:?}", self.name))
        })
    }
}
