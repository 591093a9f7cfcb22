//! Sorts a run of triangles into the two sides of a cut.

use super::spread::Item;
use glam::{Vec3, Vec4};

/// Which triangles go to the first side.
pub(crate) enum Rule<'b> {
    /// Those whose bin along direction `lane` is below `floor`, which is quicker to test than a height.
    Places { places: &'b [Vec4], lane: usize, floor: u32 },
    /// Those whose centroid is below a height along a normal.
    Plane(Vec3, f32),
}

/// Copies the items of the first side to the front of `sorted`, and the rest to its back. Gives the count of the
/// first, if both sides have some.
#[inline(always)]
pub(crate) fn partition(items: &[Item], sorted: &mut [Item], rule: Rule<'_>) -> Option<usize> {
    let (mut count, mut left) = (0, items.len());
    let mut put = |item: &Item, is_first: bool| {
        left -= 1;
        sorted[count + std::hint::select_unpredictable(is_first, 0, left)] = *item;
        count += usize::from(is_first);
    };
    match rule {
        Rule::Places { places, lane, floor } => {
            items.iter().zip(places).for_each(|(item, place)| put(item, place.as_ref()[lane % 4].to_bits() < floor));
        }
        Rule::Plane(normal, height) => items.iter().for_each(|item| put(item, normal.dot(item.centroid) < height)),
    }
    (0 < count && count < items.len()).then_some(count)
}

/// Like [`partition`], into halves along an axis.
pub(crate) fn halve(items: &[Item], sorted: &mut [Item], axis: Vec3) -> usize {
    sorted.copy_from_slice(items);
    sorted.select_nth_unstable_by(items.len() / 2, |a, b| axis.dot(a.centroid).total_cmp(&axis.dot(b.centroid)));
    items.len() / 2
}
