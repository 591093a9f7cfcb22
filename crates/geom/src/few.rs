//! Sorting for short lists.

/// A stable sort by insertion. Each use of the standard sorts costs far more code and build time.
#[inline]
pub fn sort_few<T>(items: &mut [T], key: impl Fn(&T) -> f64) {
    for last in 1..items.len() {
        let mut at = last;
        while at > 0 && key(&items[at]).total_cmp(&key(&items[at - 1])).is_lt() {
            items.swap(at - 1, at);
            at -= 1;
        }
    }
}
