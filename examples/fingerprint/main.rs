//! Fails unless this machine gives every answer to the bit. It needs no test harness, so it runs on any target.
//!
//! `fingerprint KIB` runs on a thread with so much stack, at each SIMD level.

mod answers;

use obbtree::ObbTree;

fn at_each_level() {
    let levels = ObbTree::new(&[[0.0; 3]], &[[0; 3]]).expect("a point is a mesh").at_each_simd_level().len();
    for level in 0..levels {
        assert_eq!(answers::fingerprint(|tree| tree.at_each_simd_level().swap_remove(level)), answers::EXPECTED);
    }
}

fn main() {
    match std::env::args().nth(1).map(|size| size.parse::<usize>().expect("the stack's size is a whole number")) {
        Some(size) => {
            let thread = std::thread::Builder::new().stack_size(size << 10).spawn(at_each_level);
            thread.expect("a thread starts").join().expect("every answer is right");
        }
        None => assert_eq!(answers::fingerprint(|tree| tree), answers::EXPECTED),
    }
    println!("every answer has the expected bits");
}
