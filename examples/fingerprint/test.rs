//! Every answer is the same at each SIMD level and thread count.

mod answers;

use answers::{EXPECTED, fingerprint};
use obbtree::ObbTree;

#[test]
fn every_simd_level_gives_the_same_bits() {
    let levels = ObbTree::new(&[[0.0; 3]], &[[0; 3]]).unwrap().at_each_simd_level().len();
    for level in 0..levels {
        assert_eq!(fingerprint(|tree| tree.at_each_simd_level().swap_remove(level)), EXPECTED, "level {level}");
    }
}

#[test]
fn every_thread_count_gives_the_same_bits() {
    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        assert_eq!(pool.install(|| fingerprint(|tree| tree)), EXPECTED, "{threads} threads");
    }
}
