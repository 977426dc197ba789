//! The finished automaton, its text formats, and checks on other people's.

pub(crate) mod att;
mod automaton;
mod c_header;
mod compare;
pub(crate) mod dot;
mod formats;
pub(crate) mod graph;
pub(crate) mod json;
mod minimality;
mod origin;
pub(crate) mod outputs;
mod state;
pub(crate) mod table;

pub use automaton::Dfa;
pub use formats::Format;
pub use minimality::Minimality;
pub(crate) use origin::Origin;
pub use state::StateId;
