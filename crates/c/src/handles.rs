//! Trees, solids and contact memories.

use crate::arrays::{Buffer, Out, copied};
use crate::status::{Failure, ObbtreeStatus, given, guarded};
use obbtree::{BuildOptions, ContactMemory, Error, MAX_TRIANGLES, ObbTree, Solid};
use std::mem::MaybeUninit;
use std::sync::Arc;

pub(crate) const MAX_VERTICES: usize = 3 * MAX_TRIANGLES;

/// A triangle mesh with its tree of boxes.
pub struct ObbtreeTree(pub(crate) Arc<ObbTree>);
/// A mesh with its inside.
pub struct ObbtreeSolid(pub(crate) Arc<Solid<Arc<ObbTree>>>);
/// What one pair of bodies remembers of its contacts from frame to frame.
pub struct ObbtreeMemory(pub(crate) ContactMemory);

pub fn create<T>(handle: Out<'_, Box<T>>, make: impl FnOnce() -> Result<T, Failure>) -> ObbtreeStatus {
    guarded(|| {
        given(handle, "the place for the handle").and_then(|handle| make().map(|made| _ = handle.write(Box::new(made))))
    })
}

/// # Safety
/// As [`copied`], for both arrays, each with its count and stride.
unsafe fn build<T: Copy>(
    (vertices, vertex_count, vertex_stride): (*const T, usize, usize),
    (indices, triangle_count, triangle_stride): (*const u32, usize, usize),
    new: impl FnOnce(&[[T; 3]], &[[u32; 3]]) -> Result<ObbTree, Error>,
) -> Result<ObbtreeTree, Failure> {
    // SAFETY: the caller vouches for both arrays, and they hold plain numbers.
    let (vertices, triangles) = unsafe {
        let vertices = copied(vertices.cast(), [vertex_count, MAX_VERTICES], vertex_stride, "vertices")?;
        (vertices, copied(indices.cast(), [triangle_count, MAX_TRIANGLES], triangle_stride, "indices")?)
    };
    Ok(ObbtreeTree(Arc::new(new(&vertices, &triangles)?)))
}

/// Copies a mesh and builds its tree. A vertex is three floats, and a triangle three indices. Each stride is the bytes
/// from one to the next, or 0 if they are packed.
///
/// # Safety
/// Both arrays must hold as many as their counts say.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_tree_create(
    vertices: *const f32,
    vertex_count: usize,
    vertex_stride: usize,
    indices: *const u32,
    triangle_count: usize,
    triangle_stride: usize,
    tree: Option<&mut MaybeUninit<Box<ObbtreeTree>>>,
) -> ObbtreeStatus {
    let (vertices, triangles) = ((vertices, vertex_count, vertex_stride), (indices, triangle_count, triangle_stride));
    // SAFETY: the caller vouches for both arrays.
    create(tree, || unsafe { build(vertices, triangles, ObbTree::new) })
}

/// The same from doubles, for a mesh far from its origin.
///
/// # Safety
/// Both arrays must hold as many as their counts say.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_tree_create_f64(
    vertices: *const f64,
    vertex_count: usize,
    vertex_stride: usize,
    indices: *const u32,
    triangle_count: usize,
    triangle_stride: usize,
    tree: Option<&mut MaybeUninit<Box<ObbtreeTree>>>,
) -> ObbtreeStatus {
    let (vertices, triangles) = ((vertices, vertex_count, vertex_stride), (indices, triangle_count, triangle_stride));
    // SAFETY: the caller vouches for both arrays.
    create(tree, || unsafe {
        build(vertices, triangles, |vertices, triangles| {
            ObbTree::from_f64(vertices, triangles, BuildOptions::default())
        })
    })
}

/// Moves the vertices, which must be as many as before, and fits the boxes to them. A solid or a scene that has the
/// tree keeps it as it was; see `obbtree_scene_set_tree`.
///
/// # Safety
/// The array must hold `count` vertices, and no other call may use the tree meanwhile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_tree_refit(
    tree: Option<&mut ObbtreeTree>,
    vertices: *const f32,
    count: usize,
    stride: usize,
) -> ObbtreeStatus {
    guarded(|| {
        // SAFETY: the caller vouches for the array, and it holds plain numbers.
        let vertices = unsafe { copied::<[f32; 3]>(vertices.cast(), [count, MAX_VERTICES], stride, "vertices") }?;
        Ok(Arc::make_mut(&mut given(tree, "tree")?.0).refit(&vertices)?)
    })
}

/// The same from doubles.
///
/// # Safety
/// The array must hold `count` vertices, and no other call may use the tree meanwhile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_tree_refit_f64(
    tree: Option<&mut ObbtreeTree>,
    vertices: *const f64,
    count: usize,
    stride: usize,
) -> ObbtreeStatus {
    guarded(|| {
        // SAFETY: the caller vouches for the array, and it holds plain numbers.
        let vertices = unsafe { copied::<[f64; 3]>(vertices.cast(), [count, MAX_VERTICES], stride, "vertices") }?;
        Ok(Arc::make_mut(&mut given(tree, "tree")?.0).refit_f64(&vertices)?)
    })
}

/// Opens a saved tree. Any bytes give either a sound tree or an error.
///
/// # Safety
/// There must be `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_tree_from_bytes(
    bytes: *const u8,
    size: usize,
    tree: Option<&mut MaybeUninit<Box<ObbtreeTree>>>,
) -> ObbtreeStatus {
    create(tree, || {
        // SAFETY: the caller vouches for the bytes.
        let bytes = unsafe { copied(bytes, [size, usize::MAX], 0, "bytes") }?;
        let tree = ObbTree::from_bytes(&bytes).map_err(|error| Failure(ObbtreeStatus::BadBytes, error.to_string()))?;
        Ok(ObbtreeTree(Arc::new(tree)))
    })
}

/// Writes the saved format. With a capacity of 0 the buffer may be null, and `size` tells what is needed.
///
/// # Safety
/// The buffer must hold `capacity` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn obbtree_tree_to_bytes(
    tree: Option<&ObbtreeTree>,
    bytes: *mut u8,
    capacity: usize,
    size: Option<&mut MaybeUninit<usize>>,
) -> ObbtreeStatus {
    // SAFETY: the caller vouches for the buffer.
    guarded(|| unsafe { Buffer::new(bytes, capacity, size) }?.fill(given(tree, "tree")?.0.to_bytes().into_iter()))
}

/// Finds the inside of any mesh. The solid stays valid after its tree is destroyed.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_solid_create(
    tree: Option<&ObbtreeTree>,
    solid: Option<&mut MaybeUninit<Box<ObbtreeSolid>>>,
) -> ObbtreeStatus {
    create(solid, || Ok(ObbtreeSolid(Arc::new(Solid::from_tree(given(tree, "tree")?.0.clone())))))
}

/// Makes an empty memory. Keep one for each pair of bodies.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_memory_create(memory: Option<&mut MaybeUninit<Box<ObbtreeMemory>>>) -> ObbtreeStatus {
    create(memory, || Ok(ObbtreeMemory(ContactMemory::default())))
}

/// Frees a tree.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_tree_destroy(tree: Option<Box<ObbtreeTree>>) -> ObbtreeStatus {
    guarded(|| given(tree, "tree").map(drop))
}

/// Frees a solid.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_solid_destroy(solid: Option<Box<ObbtreeSolid>>) -> ObbtreeStatus {
    guarded(|| given(solid, "solid").map(drop))
}

/// Frees a memory.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_memory_destroy(memory: Option<Box<ObbtreeMemory>>) -> ObbtreeStatus {
    guarded(|| given(memory, "memory").map(drop))
}
