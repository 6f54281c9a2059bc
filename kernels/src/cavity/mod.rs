//! The dynamical cavity method, closed by the one-time approximation or on pairs.

mod evolve;
mod ota;
mod pair;
mod plans;
mod simd;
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
        evolve(job, &network, &protocol, &start, &mut Ota::new(&network, &start, job.control)?)
    }
}
