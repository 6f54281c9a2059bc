//! Takes a closure through a protocol.

use super::plans::Plans;
use super::slots::Slots;
use super::steady::{Cycle, Watch};
use crate::control::Control;
use crate::error::{Result, filled};
use crate::job::Job;
use crate::model::{Network, Protocol};
use crate::recorder::Recorder;

/// From this many nodes on, one time is recorded while the next is worked out.
const RECORDED_ALONGSIDE: usize = 1 << 11;

/// One step of a closure.
pub struct Step<'a> {
    /// The time that it makes.
    pub time: usize,
    pub plans: &'a Plans,
    /// The activations of the time before.
    pub current: &'a [f64],
    /// Holds the activations of two times before, and gets the new ones.
    pub next: &'a mut [f64],
    pub control: &'a Control,
}

pub trait Closure: Send {
    fn slots(&self) -> &Slots;
    /// Returns a bound on the error of the step's means.
    fn advance(&mut self, step: Step) -> Result<f64>;
    /// All that the future depends on, besides the last two activations.
    fn state(&self) -> [&[f64]; 2];
}

/// Fills the recording, and the `report` that `src/solvers/cavity/closure.ts` reads.
pub fn evolve<'a>(
    job: &Job<'a>,
    network: &Network<'a>,
    protocol: &Protocol<'a>,
    start: &[f64],
    closure: &mut dyn Closure,
) -> Result<()> {
    let (control, resolution) = (job.control, job.count("hubResolution")?);
    let mut recorder = Recorder::read(job, network, protocol.steps)?;
    let tolerance = job.has("steadyTolerance").then(|| job.number("steadyTolerance")).transpose()?;
    let mut watch = tolerance
        .map(|tolerance| Watch::new(tolerance, protocol.last_change(), protocol.steps, start.len()))
        .transpose()?;
    let (mut current, mut earlier) = (filled(0.0, start.len())?, filled(0.0, start.len())?);
    current.copy_from_slice(start);
    let (mut kept_plans, mut cycle, mut error) = (None, None::<Cycle>, 0f64);
    control.expect(protocol.steps as u64);

    for now in 0..=protocol.steps {
        if let (None, Some(watch)) = (cycle, &mut watch) {
            let [first, second] = closure.state();
            cycle = watch.observe(now, [&current, &earlier, first, second])?;
        }
        let is_last = now == protocol.steps || cycle.is_some_and(|cycle| now + 1 == cycle.time + cycle.period);
        let mut record = || {
            recorder.record(now, &current);
            cycle.inspect(|cycle| cycle.repeat(now, &current, &mut recorder, network.group_slots));
        };
        if is_last {
            record();
            break;
        }
        let time = now + 1;
        // The old plans go first, since two sets may not fit in memory.
        let plans = match kept_plans.take().filter(|_| !protocol.changes_at(time)) {
            Some(plans) => plans,
            None => Plans::new(network, closure.slots(), &protocol.conditions(network, time)?, resolution, control)?,
        };
        let mut advance =
            || closure.advance(Step { time, plans: &plans, current: &current, next: &mut earlier, control });
        let (bound, ()) =
            if start.len() < RECORDED_ALONGSIDE { (advance(), record()) } else { rayon::join(advance, record) };
        error = error.max(bound?);
        std::mem::swap(&mut current, &mut earlier);
        kept_plans = Some(plans);
        control.advance(1)?;
    }
    let Cycle { time, period } = cycle.unwrap_or_default();
    job.output("report", 3)?.copy_from_slice(&[error, time as f64, period as f64]);
    Ok(())
}
