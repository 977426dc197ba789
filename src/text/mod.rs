//! Turning a file's bytes into lines of text, for every reader in the library.

mod codec;
mod decode;
mod input;
pub(crate) mod json;
mod lines;

pub(crate) use decode::{BYTE_ORDER_MARK, decode};
pub(crate) use input::Input;
pub(crate) use lines::Lines;
