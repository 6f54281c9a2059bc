//! The native solvers of boolcav. Each reads its arguments from a [`job::Job`] and fills arrays that JavaScript owns.

mod attractors;
mod average;
mod bits;
mod cavity;
mod control;
mod equilibrium;
mod error;
mod exact;
mod ffi;
mod job;
mod machine;
mod mean;
mod model;
mod monte_carlo;
mod population;
mod recorder;
mod rng;
mod simd;
mod trajectory;

use error::{Error, Result};
use job::Job;

fn dispatch(solver: &str, job: &Job) -> Result<()> {
    match solver {
        "attractors" => attractors::run(job),
        "cavity" => cavity::run(job),
        "equilibrium" => equilibrium::run(job),
        "exact" => exact::run(job),
        "mean" => mean::run(job),
        "monte_carlo" => monte_carlo::run(job),
        "population" => population::run(job),
        "trajectory" => trajectory::run(job),
        _ => Err(Error::Internal(format!("there is no solver {solver}"))),
    }
}
