//! What a program may assume of the library.

/// The version of this header: 10000 * major + 100 * minor + patch.
pub const OBBTREE_VERSION: u32 = 100;

/// A query needs no more stack than this, in an optimized build.
#[expect(dead_code, reason = "it is for the header")]
pub const OBBTREE_QUERY_STACK_BYTES: usize = 57344;

const fn part(digits: &str) -> u32 {
    match u32::from_str_radix(digits, 10) {
        Ok(number) => number,
        Err(_) => panic!("a part of the version is no number"),
    }
}

const _: () = assert!(
    OBBTREE_VERSION
        == 10000 * part(env!("CARGO_PKG_VERSION_MAJOR"))
            + 100 * part(env!("CARGO_PKG_VERSION_MINOR"))
            + part(env!("CARGO_PKG_VERSION_PATCH"))
);

/// `OBBTREE_VERSION` of the library that is linked. Any that is not below the header's will do.
#[unsafe(no_mangle)]
pub extern "C" fn obbtree_version() -> u32 {
    OBBTREE_VERSION
}
