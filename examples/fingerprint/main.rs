//! Fails unless this machine gives every answer to the bit. It needs no test harness, so it runs on any target.

mod answers;

fn main() {
    assert_eq!(answers::fingerprint(|tree| tree), answers::EXPECTED);
    println!("every answer has the expected bits");
}
