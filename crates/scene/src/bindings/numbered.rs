//! A scene whose bodies are known by plain numbers, which other languages can hold.

use crate::{BodyId, BodyPair, Filter, Footing, Groups, Scene, Snapshot};
use obbtree_geom::Error;
use std::collections::{BTreeMap, VecDeque};

/// Numbers count up from 0, and no later body gets one again. Each is its body's user value.
#[derive(Clone, Debug, Default)]
pub struct NumberedScene {
    /// Add and remove bodies through the methods here.
    pub scene: Scene,
    /// The number of the next body.
    pub next: u64,
    ids: BTreeMap<u64, BodyId>,
    /// The numbers of the removed bodies that waiting touches may name.
    removed: BTreeMap<BodyId, u64>,
    /// Those that `take_touch` has not handed out yet.
    taken: VecDeque<([u64; 2], bool)>,
}

const FOOTINGS: [(&str, Footing); 3] =
    [("firm", Footing::Firm), ("one_way", Footing::OneWay), ("slippery", Footing::Slippery)];

/// The footing that other languages call so.
pub fn footing_of(name: &str) -> Result<Footing, Error> {
    let unknown = Error::BadArgument { what: "footing, which is firm, one_way or slippery," };
    FOOTINGS.iter().find(|own| own.0 == name).map(|own| own.1).ok_or(unknown)
}

/// The inverse of [`footing_of`].
pub fn name_of(footing: Footing) -> &'static str {
    FOOTINGS[footing as usize].0
}

/// A [`Filter`] in numbers: the groups that pass, and the bodies that do not.
pub type Exclusions<'e> = (u32, &'e [u64]);

impl NumberedScene {
    /// As [`Scene::with_margin`].
    pub fn with_margin(margin: f64) -> Result<Self, Error> {
        Ok(Self { scene: Scene::with_margin(margin)?, ..Self::default() })
    }

    /// Numbers the body that `insert` adds.
    pub fn add(&mut self, insert: impl FnOnce(&mut Scene) -> Result<BodyId, Error>) -> Result<u64, Error> {
        let (id, number) = (insert(&mut self.scene)?, self.next);
        self.scene.set_user_value(id, number)?;
        self.ids.insert(number, id);
        self.next += 1;
        Ok(number)
    }

    /// Takes a body out.
    pub fn remove(&mut self, number: u64) -> Result<(), Error> {
        let id = self.ids.remove(&number).ok_or(Error::StaleHandle)?;
        if self.scene.touches.is_some() {
            self.removed.insert(id, number);
        }
        self.scene.remove(id)
    }

    /// As [`Scene::take_touches`].
    pub fn take_touches(&mut self) -> Vec<([u64; 2], bool)> {
        let (touches, removed) = (self.scene.take_touches(), std::mem::take(&mut self.removed));
        let number = |id: BodyId| removed.get(&id).copied().unwrap_or_else(|| self.number(id));
        touches.into_iter().map(|(pair, began)| ([pair.a, pair.b].map(number), began)).collect()
    }

    /// The same, one at a time.
    pub fn take_touch(&mut self) -> Option<([u64; 2], bool)> {
        if self.taken.is_empty() {
            self.taken = self.take_touches().into();
        }
        self.taken.pop_front()
    }

    /// Each number with its body, in order.
    pub fn bodies(&self) -> impl Iterator<Item = (u64, BodyId)> {
        self.ids.iter().map(|(&number, &id)| (number, id))
    }

    /// The body of a number.
    pub fn id(&self, number: u64) -> Result<BodyId, Error> {
        self.ids.get(&number).copied().ok_or(Error::StaleHandle)
    }

    /// Changes the body of a number.
    pub fn edit(
        &mut self,
        number: u64,
        change: impl FnOnce(&mut Scene, BodyId) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let id = self.id(number)?;
        change(&mut self.scene, id)
    }

    /// The number of a body that a query of the scene has just named.
    pub fn number(&self, id: BodyId) -> u64 {
        self.scene.user_value(id).expect("a query names only bodies of its scene")
    }

    /// The same for both of a pair.
    pub fn pair(&self, pair: BodyPair) -> [u64; 2] {
        [pair.a, pair.b].map(|id| self.number(id))
    }

    /// A body's groups, whether it is a trigger, and the bodies that it ignores.
    pub fn rules(&self, number: u64) -> Result<(Groups, bool, Vec<u64>), Error> {
        let (scene, id) = (&self.scene, self.id(number)?);
        Ok((scene.groups(id)?, scene.is_trigger(id)?, scene.ignored(id)?.map(|id| self.number(id)).collect()))
    }

    /// Runs a query with a filter. The scene must be up to date.
    pub fn ask<T>(
        &self,
        (groups, excluded): Exclusions<'_>,
        query: impl FnOnce(&Snapshot<'_>, &Filter<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let accepts = |id: BodyId| !excluded.contains(&self.number(id));
        let filter = Filter { groups, excluded: &[], accepts: (!excluded.is_empty()).then_some(&accepts) };
        query(&self.scene.snapshot()?, &filter)
    }
}
