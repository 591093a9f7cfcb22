//! The caller's arrays.

use crate::status::{Failure, ObbtreeStatus, given};
use std::mem::MaybeUninit;
use std::ptr::NonNull;

/// Where a call puts one result.
pub type Out<'o, T> = Option<&'o mut MaybeUninit<T>>;

fn bad_count(name: &str) -> Failure {
    Failure(ObbtreeStatus::BadArgument, format!("the count or stride of {name} is out of range"))
}

/// Copies `count` items that start `stride` bytes apart, or are packed if that is 0. `most` bounds the count.
///
/// # Safety
/// Unless `first` is null, those items must be readable, and any bits must be a valid `T`.
pub unsafe fn copied<T: Copy>(
    first: *const T,
    [count, most]: [usize; 2],
    stride: usize,
    name: &str,
) -> Result<Vec<T>, Failure> {
    let (first, stride) =
        (given(NonNull::new(first.cast_mut()), name)?, if stride == 0 { size_of::<T>() } else { stride });
    let mut items = Vec::new();
    let fits = count.checked_mul(stride).is_some_and(|bytes| bytes <= isize::MAX as usize);
    if count > most || stride < size_of::<T>() || !fits || items.try_reserve_exact(count).is_err() {
        return Err(bad_count(name));
    }
    // SAFETY: the caller vouches for each item, no offset overflows, and the read needs no alignment.
    items.extend((0..count).map(|index| unsafe { first.byte_add(index * stride).read_unaligned() }));
    Ok(items)
}

/// The caller's list, which may be null if it is empty.
///
/// # Safety
/// Unless `first` is null, `count` valid items must stay readable there.
pub unsafe fn borrowed<'a, T>(first: *const T, count: usize, name: &str) -> Result<&'a [T], Failure> {
    let first = checked_start(first.cast_mut(), count, name)?;
    // SAFETY: it is aligned, not null and not too long, and the caller vouches for the rest.
    Ok(unsafe { std::slice::from_raw_parts(first.as_ptr(), count) })
}

fn checked_start<T>(first: *mut T, count: usize, name: &str) -> Result<NonNull<T>, Failure> {
    let first = if count == 0 { NonNull::dangling() } else { given(NonNull::new(first), name)? };
    if count > isize::MAX as usize / size_of::<T>() || !first.is_aligned() { Err(bad_count(name)) } else { Ok(first) }
}

/// A buffer of the caller's, and the place for the number of items that there are.
pub struct Buffer<'b, T> {
    places: &'b mut [MaybeUninit<T>],
    count: &'b mut MaybeUninit<usize>,
}

impl<'b, T> Buffer<'b, T> {
    /// It may be null if its capacity is 0.
    ///
    /// # Safety
    /// Unless `first` is null, `capacity` items must be writable there, and not otherwise in use.
    pub unsafe fn new(first: *mut T, capacity: usize, count: Out<'b, usize>) -> Result<Self, Failure> {
        let first = checked_start(first, capacity, "the buffer")?;
        // SAFETY: it is aligned, not null and not too long, and the caller vouches for the rest.
        let places = unsafe { std::slice::from_raw_parts_mut(first.as_ptr().cast(), capacity) };
        Ok(Self { places, count: given(count, "count")? })
    }

    pub fn put(&mut self, index: usize, item: T) {
        self.places.get_mut(index).map(|place| place.write(item));
    }

    pub fn finish(self, count: usize) -> Result<(), Failure> {
        self.count.write(count);
        match self.places.len() {
            capacity if capacity < count => {
                Err(Failure(ObbtreeStatus::BufferTooSmall, format!("the buffer holds {capacity} of {count}")))
            }
            _ => Ok(()),
        }
    }

    pub fn fill(mut self, items: impl ExactSizeIterator<Item = T>) -> Result<(), Failure> {
        let count = items.len();
        items.enumerate().for_each(|(index, item)| self.put(index, item));
        self.finish(count)
    }
}
