//! Sorts that are small in code. Each use of the standard ones costs ten kilobytes, and every user's build time.

use std::cmp::Ordering;

/// Up to so many items, insertion is quicker than a heap.
const FEW: usize = 16;

/// A stable sort by insertion, for short lists.
#[inline]
pub fn sort_few<T>(items: &mut [T], key: impl Fn(&T) -> f64) {
    sort_by_insertion(items, |x, y| key(x).total_cmp(&key(y)));
}

#[inline]
fn sort_by_insertion<T>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering) {
    for last in 1..items.len() {
        let mut at = last;
        while at > 0 && order(&items[at], &items[at - 1]).is_lt() {
            items.swap(at - 1, at);
            at -= 1;
        }
    }
}

/// An unstable sort by a heap, for lists of any length that cost far more to make than to sort.
pub fn sort_plainly<T>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering) {
    if items.len() <= FEW {
        return sort_by_insertion(items, order);
    }
    let sink = |heap: &mut [T], mut parent: usize| {
        while 2 * parent + 1 < heap.len() {
            let (left, right) = (2 * parent + 1, (2 * parent + 2).min(heap.len() - 1));
            let child = if order(&heap[left], &heap[right]).is_lt() { right } else { left };
            if order(&heap[parent], &heap[child]).is_ge() {
                return;
            }
            heap.swap(parent, child);
            parent = child;
        }
    };
    (0..items.len() / 2).rev().for_each(|parent| sink(items, parent));
    for last in (1..items.len()).rev() {
        items.swap(0, last);
        sink(&mut items[..last], 0);
    }
}

/// The standard unstable sort, but for WebAssembly, where the download's size matters more. Items that tie must be
/// interchangeable, or the targets would give different answers.
#[inline]
pub fn sort_quickly<T>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering) {
    if cfg!(target_arch = "wasm32") { sort_plainly(items, order) } else { items.sort_unstable_by(order) }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_plain_sort_agrees_with_the_standard_one() {
        for len in 0..70_u32 {
            let mut items: Vec<u32> = (0..len).map(|at| (at + len).wrapping_mul(2_654_435_761) % 23).collect();
            let mut expected = items.clone();
            expected.sort_unstable();
            super::sort_plainly(&mut items, u32::cmp);
            assert_eq!(items, expected);
        }
    }
}
