//! The formats of matrices.

pub(super) mod bare;
mod blocks;
pub(super) mod cisbp;
pub(super) mod encode;
mod entries;
pub(super) mod homer;
pub(super) mod jaspar;
mod layout;
pub(super) mod meme;
mod row;
pub(super) mod stamp;
pub(super) mod transfac;
pub(super) mod uniprobe;
