//! The dynamical cavity method, closed by the one-time approximation or on pairs.

mod evolve;
mod ota;
mod pair;
mod plans;
mod slots;
mod steady;

pub use evolve::{Closure, Step, evolve};
pub use ota::Ota;
pub use slots::{Slots, check_at};

use crate::error::Result;
use crate::job::Job;
use crate::model::{Network, Protocol};
use pair::Pair;

pub fn run(job: &Job) -> Result<()> {
    let network = Network::read(job)?;
    let protocol = Protocol::read(job, &network)?;
    let start = protocol.start(&network)?;
    if job.flag("pair")? {
        evolve(job, &network, &protocol, &start, &mut Pair::new(&network, &start, job.control)?)
    } else {
        // One self-link leaves the whole network without messages.
        let has_self_link = (0..network.size()).any(|node| network.inputs(node).any(|(source, _)| source == node));
        let slots = Slots::new(&network, !has_self_link, job.control)?;
        evolve(job, &network, &protocol, &start, &mut Ota::new(&network, slots, &start)?)
    }
}
