//! Generates the C header into `OUT_DIR`, and gives the shared library its SONAME.
//!
//! `include/motifdfa.h` is a committed copy: `make header` refreshes it, and a test fails when it
//! is stale.

use std::env;
use std::error::Error;
use std::path::Path;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src/ffi");
    println!("cargo::rerun-if-changed=cbindgen.toml");

    // maturin reads the same configuration for cffi, which cannot parse the C++ guards.
    let mut config = cbindgen::Config::from_file("cbindgen.toml")?;
    config.cpp_compat = true;
    // Source mode, since cbindgen's cargo-metadata mode breaks `cargo package`.
    let header =
        cbindgen::Builder::new().with_config(config).with_src("src/ffi/mod.rs").generate()?;
    header.write_to_file(Path::new(&env::var("OUT_DIR")?).join("motifdfa.h"));

    if env::var("CARGO_CFG_UNIX").is_ok() && env::var("CARGO_CFG_TARGET_VENDOR")? != "apple" {
        // Cargo would pass `rustc-cdylib-link-arg` on to the libraries of crates that depend on this one.
        println!("cargo::rustc-link-arg=-Wl,-soname,libmotifdfa.so.1");
    }
    Ok(())
}
