//! The model that every solver shares: a network, a protocol, and the rule by which a node updates.

mod network;
mod protocol;
mod rule;

pub use network::Network;
pub use protocol::{Conditions, Protocol};
#[cfg(test)]
pub use protocol::{Effect, Intervention};
pub use rule::{Rule, Ties};
