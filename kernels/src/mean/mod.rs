//! The one-time approximation, averaged over an ensemble. Nodes with the same links and bias form a class, and share
//! one activation.

mod classes;

use crate::average::{Averages, Plan, Workspace, mix};
use crate::control::Control;
use crate::error::{Error, Result, filled};
use crate::job::Job;
use crate::model::{Conditions, Protocol};
use classes::{Classes, Tally};
use rayon::prelude::*;
use std::array::from_fn;

/// Sums run over chunks of this many classes and then over the chunks, so that threads do not change their order.
const CHUNK: usize = 64;
/// Some seconds for one step.
const MOST_OPERATIONS: f64 = 2e10;
/// Two cases, each with a mean and its inputs left out.
const PASSES: f64 = 6.0;

/// A class's activation at the last two times.
#[derive(Clone, Copy, Default)]
struct Past {
    last: f64,
    before: f64,
}

struct Rules {
    averages: Averages,
    plans: Vec<Plan>,
}

pub fn run(job: &Job) -> Result<()> {
    let classes = Classes::read(job)?;
    let network = &classes.network;
    let protocol = Protocol::read(job, network)?;
    let mut rows =
        job.output::<f64>("means", (protocol.steps + 1) * network.group_slots)?.chunks_mut(network.group_slots);
    let mut record =
        |heard: &[[f64; 2]]| rows.next().into_iter().flatten().zip(heard).for_each(|(to, from)| *to = from[0]);
    let grid_error = &mut job.output::<f64>("gridError", 1)?[0];
    job.control.expect((protocol.steps * network.size()) as u64);

    let (mut pasts, mut heard) = start(&classes, &protocol.start(network)?)?;
    record(&heard);
    let mut rules = Rules::new(&classes, &protocol.conditions(network, 1)?, job.control)?;
    for time in 1..=protocol.steps {
        if protocol.changes_at(time) {
            rules = Rules::new(&classes, &protocol.conditions(network, time)?, job.control)?;
        }
        let chunks = pasts.par_chunks_mut(CHUNK).enumerate();
        let parts: Result<Vec<_>> =
            chunks.map(|(chunk, pasts)| advance(&classes, &rules, &heard, chunk * CHUNK, pasts, job.control)).collect();
        let mut tally = Tally::new(&classes);
        for (part, error) in parts? {
            tally.merge(part);
            *grid_error = grid_error.max(error);
        }
        heard = tally.means();
        record(&heard);
    }
    Ok(())
}

/// At time 0 a message is its sender's activation, so the time before drops out.
fn start(classes: &Classes, initial: &[f64]) -> Result<(Vec<Past>, Vec<[f64; 2]>)> {
    let (mut pasts, mut tally) = (filled(Past::default(), initial.len())?, Tally::new(classes));
    for (class, &chance) in initial.iter().enumerate() {
        pasts[class].last = chance;
        let replies = classes.returned(class).iter().map(|&channel| classes.replies[channel as usize] as usize);
        for channel in replies.chain([classes.network.groups[class].into()]) {
            tally.add(channel, classes.shares[class], [chance; 2]);
        }
    }
    Ok((pasts, tally.means()))
}

/// Takes one step for the classes from `first` on. Gives what they say, and the error bound of their means.
fn advance(
    classes: &Classes,
    rules: &Rules,
    heard: &[[f64; 2]],
    first: usize,
    pasts: &mut [Past],
    control: &Control,
) -> Result<(Tally, f64)> {
    let (mut tally, mut workspace) = (Tally::new(classes), Workspace::new(control));
    for (class, past) in (first..).zip(pasts) {
        let (share, channels) = (classes.shares[class], &classes.channels[classes.network.links(class)]);
        // Lane 2 s(t − 2) + s(t − 1). The older state shaped the messages, and the newer matters only to a kept tie.
        let Past { last, before } = *past;
        let over_past = |lanes: [f64; 4]| mix(mix(lanes[0], lanes[1], last), mix(lanes[2], lanes[3], last), before);
        let lanes = rules.averages.mean(
            rules.plans[class],
            |link| from_fn(|lane| heard[channels[link] as usize][lane / 2]),
            classes.returned(class).len(),
            |link, fixed| tally.add(classes.replies[channels[link] as usize] as usize, share, fixed.map(over_past)),
            &mut workspace,
        );
        *past = Past { last: over_past(lanes), before: last };
        tally.add(classes.network.groups[class].into(), share, [past.last; 2]);
        control.advance(1)?;
    }
    Ok((tally, workspace.finish()?))
}

impl Rules {
    fn new(classes: &Classes, conditions: &Conditions, control: &Control) -> Result<Self> {
        let network = &classes.network;
        let (mut averages, mut plans) =
            (Averages::new(Averages::RESOLUTION), filled(Plan::Constant(0.0), network.size())?);
        for (class, plan) in plans.iter_mut().enumerate() {
            control.check()?;
            *plan = averages.plan(conditions.rule(class), 0.0, &network.weights[network.links(class)])?;
        }
        let operations = PASSES * plans.iter().map(|&plan| averages.cost(plan)).sum::<f64>();
        if operations <= MOST_OPERATIONS {
            return Ok(Self { averages, plans });
        }
        Err(Error::Limit {
            problem: format!(
                "The mean equations need about {operations:.0e} operations in each step, for {} classes of nodes, \
                 and the limit is {MOST_OPERATIONS:.0e}.",
                plans.len()
            ),
            fix: "Use populationDynamics, or a larger tolerance.".into(),
        })
    }
}
