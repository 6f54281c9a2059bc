//! The equilibrium cavity method for networks that obey detailed balance.

mod beliefs;
mod wide;

use crate::error::{Result, ensure, filled};
use crate::job::Job;
use crate::model::Network;
use crate::rng::Stream;
use beliefs::{Beliefs, total};
use rayon::prelude::*;
use wide::Wide;

/// The nodes in one piece of parallel work.
const PIECE: usize = 512;

pub fn run(job: &Job) -> Result<()> {
    let network = Network::read(job)?;
    let (size, links) = (network.size(), network.sources.len());
    let (damping, tolerance, most) = (job.number("damping")?, job.number("tolerance")?, job.count("maxIterations")?);
    let (start, scatter, stream) = (job.list::<f64>("start")?, job.number("scatter")?, Stream::read(job)?);
    ensure(start.is_empty() || start.len() == 3 * links, "no start, or one for each link")?;
    let beliefs = Beliefs::new(network, job.input("beta", size)?, |link| {
        let [late, early, both] = start.as_chunks().0.get(link).copied().unwrap_or([0.5, 0.5, 1.0]);
        let [a, b] = [0, 1].map(|draw| scatter * (stream.uniform(0, link as u32, draw) - 0.5));
        [late + a, early + b, both + a + b]
    })?;

    let classes = colour_classes(&network)?;
    let (mut iterations, mut residual) = (0, f64::INFINITY);
    job.control.expect(most as u64);
    while iterations < most && residual > tolerance {
        residual = 0.0;
        for class in &classes {
            let changes = class.par_chunks(PIECE).map(|nodes| {
                job.control.check()?;
                Ok(nodes.iter().map(|&node| beliefs.renew(node as usize, damping)).fold(0.0, f64::max))
            });
            residual = residual.max(changes.try_reduce(|| 0.0, |a, b| Ok(a.max(b)))?);
        }
        iterations += 1;
        job.control.advance(1)?;
    }

    let shares = job.output::<f64>("messages", 3 * links)?.as_chunks_mut().0;
    shares.par_iter_mut().enumerate().for_each(|(link, shares)| *shares = beliefs.shares(link));
    let log_partition = read_out(&beliefs, job.output("joint", 4 * size)?.as_chunks_mut().0)?;
    job.output("summary", 3)?.copy_from_slice(&[iterations as f64, residual, log_partition]);
    Ok(())
}

/// Sets of nodes that hold no linked pair. Renewing one set after another gives each node its neighbours' newest
/// messages, which converges far more often than renewing all at once, and still does not depend on the threads.
fn colour_classes(network: &Network) -> Result<Vec<Vec<u32>>> {
    let mut colours = filled(0, network.size())?;
    let mut classes: Vec<Vec<u32>> = Vec::new();
    // For each colour, the last node that found it among its neighbours.
    let mut barred_for = Vec::new();
    for node in 0..network.size() {
        for (source, _) in network.inputs(node).filter(|&(source, _)| source < node) {
            barred_for[colours[source]] = Some(node);
        }
        colours[node] = barred_for.iter().position(|&last| last != Some(node)).unwrap_or(classes.len());
        if colours[node] == classes.len() {
            classes.push(Vec::new());
            barred_for.push(None);
        }
        classes[colours[node]].push(node as u32);
    }
    Ok(classes)
}

/// Fills each node's law of (s, τ), and gives ln Z.
fn read_out(beliefs: &Beliefs, joint: &mut [[f64; 4]]) -> Result<f64> {
    let mut weights = filled([Wide::ONE; 3], joint.len())?;
    weights.par_iter_mut().zip(&mut *joint).enumerate().for_each(|(node, (weights, law))| {
        *weights = beliefs.belief(node);
        let [late, early, both] = *weights;
        *law = [Wide::ONE, late, early, both].map(|weight| (weight / total(*weights)).to_f64());
    });
    let pieces = (0..joint.len()).into_par_iter().step_by(PIECE);
    let nodes = |first: usize| first..weights.len().min(first + PIECE);
    let sums: Vec<f64> =
        pieces.map(|first| nodes(first).map(|node| beliefs.log_partition(node, &weights)).sum()).collect();
    Ok(sums.iter().sum())
}
