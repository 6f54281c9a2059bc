//! Follows a block of starts to their cycles, in memory that does not grow with the steps.

use super::Outcome;
use super::circuit::{Circuit, Stepper};
use super::lanes::{LANES, Lanes};

type PerLane = [u32; LANES];

pub struct Fates {
    /// The lanes in which a state repeats within the step limit. The other fields mean nothing elsewhere.
    pub closed: Lanes,
    pub periods: PerLane,
    pub transients: PerLane,
    /// The least state of each cycle, which names it whatever the phase.
    pub least: Vec<Lanes>,
}

pub fn follow(circuit: &Circuit, mut state: Vec<Lanes>, most_steps: u32) -> Outcome<Fates> {
    let stepper = &mut Stepper::new(circuit)?;
    let (mut scout, mut least) = (circuit.blank_state()?, circuit.blank_state()?);
    scout.copy_from_slice(&state);
    let periods = find_periods(stepper, &mut scout, &mut least, most_steps)?;
    scout.copy_from_slice(&state);
    let transients = find_transients(stepper, &mut state, &mut scout, &periods)?;
    least.copy_from_slice(&state);
    for _ in 1..longest(&periods) {
        stepper.advance(&mut state)?;
        let lower = precedes(&circuit.variables, &state, &least);
        copy_lanes(&circuit.variables, lower, &state, &mut least);
    }
    let closed = Lanes::such_that(|lane| periods[lane] > 0 && transients[lane] + periods[lane] <= most_steps);
    Ok(Fates { closed, periods, transients, least })
}

/// Brent's method: waits for a return to a mark that moves at doubling times. The last mark is at `most_steps`, so no
/// cycle that closes by then is missed. Lanes that never return get the period 0.
fn find_periods(
    stepper: &mut Stepper,
    state: &mut Vec<Lanes>,
    mark: &mut [Lanes],
    most_steps: u32,
) -> Outcome<PerLane> {
    let (mut periods, mut open, mut time) = ([0; LANES], Lanes::ALL, 0);
    loop {
        mark.copy_from_slice(state);
        let wait = if time == most_steps { time } else { time.clamp(1, most_steps - time) };
        for lag in 1..=wait {
            stepper.advance(state)?;
            close_equal_lanes(&stepper.circuit.variables, state, mark, &mut open).for_each(|lane| periods[lane] = lag);
            if !open.any() {
                return Ok(periods);
            }
        }
        if time == most_steps {
            return Ok(periods);
        }
        time += wait;
    }
}

/// Sends a copy of the start one period ahead: the two first agree where the cycle begins. Leaves `state` on the cycle.
fn find_transients(
    stepper: &mut Stepper,
    state: &mut Vec<Lanes>,
    ahead: &mut Vec<Lanes>,
    periods: &PerLane,
) -> Outcome<PerLane> {
    let variables = &stepper.circuit.variables;
    for lead in 0..longest(periods) {
        stepper.advance(ahead)?;
        copy_lanes(variables, Lanes::such_that(|lane| periods[lane] <= lead), &stepper.previous, ahead);
    }
    let (mut transients, mut open) = ([0; LANES], Lanes::such_that(|lane| periods[lane] > 0));
    for time in 0.. {
        close_equal_lanes(variables, state, ahead, &mut open).for_each(|lane| transients[lane] = time);
        if !open.any() {
            break;
        }
        stepper.advance(state)?;
        stepper.advance(ahead)?;
    }
    Ok(transients)
}

fn longest(periods: &PerLane) -> u32 {
    periods.iter().copied().max().unwrap_or(0)
}

/// Takes out of `open`, and yields, the lanes in which two states are equal.
fn close_equal_lanes(nodes: &[u32], one: &[Lanes], other: &[Lanes], open: &mut Lanes) -> impl Iterator<Item = usize> {
    let mut equal = *open;
    for stretch in nodes.chunks(64) {
        equal = stretch.iter().fold(equal, |equal, &node| equal & !(one[node as usize] ^ other[node as usize]));
        if !equal.any() {
            break;
        }
    }
    *open = *open & !equal;
    equal.members()
}

/// The lanes in which `one` is off at the first node where the two differ.
fn precedes(nodes: &[u32], one: &[Lanes], other: &[Lanes]) -> Lanes {
    nodes.iter().rfold(Lanes::NONE, |by_later_nodes, &node| {
        let (one, other) = (one[node as usize], other[node as usize]);
        (one ^ other).select(other, by_later_nodes)
    })
}

fn copy_lanes(nodes: &[u32], lanes: Lanes, from: &[Lanes], to: &mut [Lanes]) {
    if lanes.any() {
        nodes.iter().for_each(|&node| to[node as usize] = lanes.select(from[node as usize], to[node as usize]));
    }
}
