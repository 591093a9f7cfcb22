//! Prints the C header: `cargo run -p obbtree-header > crates/c/include/obbtree.h`.

use std::error::Error;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(folder.join("cbindgen.toml"))?;
    cbindgen::Builder::new()
        .with_config(config)
        .with_src(folder.join("../src/lib.rs"))
        .generate()?
        .write(std::io::stdout());
    Ok(())
}
