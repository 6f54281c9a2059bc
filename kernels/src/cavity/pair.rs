//! The pair closure. It keeps the law of each node's last two states, and their joint law on each linked pair.

use super::evolve::{Closure, Step};
use super::plans::{cut, take};
use super::slots::{Slots, check_at};
use crate::control::Control;
use crate::error::Result;
use crate::model::Network;
use crate::simd::{prefetch, prefetch_to_write};
use rayon::prelude::*;
use std::array::from_fn;

const EDGES_PER_BLOCK: usize = 1 << 9;
/// How many links ahead scattered values are fetched.
const AHEAD: usize = 16;

/// A value for each history of a node. The index is its state plus twice the state before.
type ByHistory = [f64; 4];
/// A node's chance of turning on, with one neighbour held off and held on.
type Response = [ByHistory; 2];
/// The law of two histories. With ends a and b, the indices are (a before) + 2 (b before), and (a now) + 2 (b now).
type Joint = [[f64; 4]; 4];

/// Two rows that share one cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Line([ByHistory; 2]);

pub struct Pair {
    slots: Slots,
    /// For each slot, twice its edge, plus one if its target is the edge's second end.
    sides: Vec<u32>,
    /// The slots at each edge's ends. The edges of returned links come first. The others have their source node second.
    ends: Vec<[u32; 2]>,
    laws: Vec<ByHistory>,
    joints: Vec<Joint>,
    /// For each end of each edge, the chance that the other end is on.
    neighbours: Vec<Line>,
    /// For each node, its chance of turning on.
    rates: Vec<ByHistory>,
    /// For each slot, the `Response` of its target to its source.
    responses: Vec<Line>,
}

impl Pair {
    pub fn new(network: &Network, start: &[f64], control: &Control) -> Result<Self> {
        let slots = Slots::new(network, true, control)?;
        let two_way = slots.reverses.len() / 2;
        let edges = slots.links.len() - two_way;
        let (mut sides, mut ends) = (control.filled(0, slots.links.len())?, control.filled([0; 2], edges)?);
        let (mut joints, mut neighbours) =
            (control.filled([[0.0; 4]; 4], edges)?, control.filled(Line::default(), edges)?);
        let mut edge_of_returned = control.filled(0, slots.reverses.len())?;
        let (mut two_way_edges, mut one_way_edges) = (0..two_way, two_way..edges);
        for (slot, (target, link, returned)) in slots.each().enumerate() {
            check_at(slot, control)?;
            let source = network.sources[link] as usize;
            if let Some(number) = returned.filter(|_| source < target) {
                let edge = edge_of_returned[number];
                (sides[slot], ends[edge as usize][1]) = (2 * edge + 1, slot as u32);
                continue;
            }
            let edge = if returned.is_some() { two_way_edges.next() } else { one_way_edges.next() }.unwrap_or(edges);
            returned.inspect(|&number| edge_of_returned[slots.reverses[number] as usize] = edge as u32);
            (sides[slot], ends[edge]) = (2 * edge as u32, [slot as u32, source as u32]);
            joints[edge][0] = from_fn(|now| chance_of(now % 2, start[target]) * chance_of(now / 2, start[source]));
            neighbours[edge].0 = conditionals(&joints[edge]);
        }
        let mut laws = control.filled([0.0; 4], start.len())?;
        laws.iter_mut().zip(start).for_each(|(law, &on)| *law = [1.0 - on, on, 0.0, 0.0]);
        let (rates, responses) =
            (control.filled([0.0; 4], start.len())?, control.filled(Line::default(), sides.len())?);
        Ok(Self { slots, sides, ends, laws, joints, neighbours, rates, responses })
    }

    fn update_nodes(&mut self, Step { plans, mut next, control, .. }: Step) -> Result<f64> {
        let (slots, sides, neighbours) = (&self.slots, &self.sides[..], &self.neighbours[..]);
        let (mut laws, mut rates, mut responses) = (&mut self.laws[..], &mut self.rates[..], &mut self.responses[..]);
        plans.for_each_block(
            control,
            |nodes| {
                let (count, responses) = (nodes.len(), cut(&mut responses, slots.of(nodes).len()));
                (cut(&mut next, count), cut(&mut laws, count), cut(&mut rates, count), responses)
            },
            |nodes, (next, laws, rates, mut responses), workspace| {
                let mut later_sides = &sides[slots.of(nodes.clone())];
                let own = plans.nodes[nodes.clone()].iter().zip(next).zip(laws).zip(rates);
                for ((((&plan, activation), law), rate), [inputs, _]) in own.zip(slots.counts(nodes)) {
                    for &side in later_sides.iter().skip(AHEAD).take(inputs) {
                        prefetch(neighbours, side / 2);
                    }
                    let sides = take(&mut later_sides, inputs);
                    (0..inputs).for_each(|input| prefetch_to_write(responses, (input + AHEAD) as u32));
                    let responses = cut(&mut responses, inputs);
                    let chance = |input: usize| neighbours[sides[input] as usize / 2].0[sides[input] as usize % 2];
                    let respond = |input: usize, held| responses[input] = Line(held);
                    *rate = plans.averages.mean(plan, chance, inputs, respond, workspace);
                    let reach = |new, old: usize| law[old] * chance_of(new, rate[old]);
                    *law = from_fn(|history| reach(history % 2, history / 2) + reach(history % 2, history / 2 + 2));
                    *activation = share(law[0] + law[2], law[1] + law[3]);
                }
            },
        )
    }

    fn update_edges(&mut self, control: &Control) -> Result<()> {
        let (rates, responses, two_way) = (&self.rates[..], &self.responses[..], self.slots.reverses.len() / 2);
        let joints = self.joints.par_chunks_mut(EDGES_PER_BLOCK).zip(self.neighbours.par_chunks_mut(EDGES_PER_BLOCK));
        let blocks = joints.zip(self.ends.par_chunks(EDGES_PER_BLOCK)).enumerate();
        blocks.with_max_len(1).try_for_each(|(block, ((joints, neighbours), ends))| {
            let edges = (block * EDGES_PER_BLOCK..).zip(joints).zip(neighbours).zip(ends);
            for (((edge, joint), neighbours), &[first, second]) in edges {
                if let Some(&[first, second]) = self.ends.get(edge + AHEAD) {
                    prefetch(responses, first);
                    if edge + AHEAD < two_way { prefetch(responses, second) } else { prefetch(rates, second) }
                }
                prefetch_to_write(std::slice::from_ref(neighbours), AHEAD as u32);
                let second = if edge < two_way { responses[second as usize].0 } else { [rates[second as usize]; 2] };
                *joint = next_joint(joint, &responses[first as usize].0, &second);
                neighbours.0 = conditionals(joint);
            }
            control.check()
        })
    }
}

impl Closure for Pair {
    fn slots(&self) -> &Slots {
        &self.slots
    }

    fn advance(&mut self, step: Step) -> Result<f64> {
        let control = step.control;
        let error = self.update_nodes(step)?;
        self.update_edges(control).map(|()| error)
    }

    fn state(&self) -> [&[f64]; 2] {
        [self.laws.as_flattened(), self.joints.as_flattened().as_flattened()]
    }
}

#[inline(always)]
fn chance_of(state: usize, on: f64) -> f64 {
    if state == 1 { on } else { 1.0 - on }
}

/// The chance of being on, given two weights. A history that cannot happen gets zero.
#[inline(always)]
fn share(off: f64, on: f64) -> f64 {
    let total = off + on;
    on / if total > 0.0 { total } else { 1.0 }
}

/// The ends update independently given both histories, so each one's oldest state is summed out in its own turn.
#[inline(always)]
fn next_joint(joint: &Joint, a: &Response, b: &Response) -> Joint {
    from_fn(|now| {
        let (a_now, b_now) = (now % 2, now / 2);
        let a_moved: [[f64; 2]; 2] = from_fn(|b_before| {
            let reach =
                |new, before: usize| joint[before + 2 * b_before][now] * chance_of(new, a[b_now][a_now + 2 * before]);
            from_fn(|new| reach(new, 0) + reach(new, 1))
        });
        let reach =
            |new: usize, before: usize| a_moved[before][new % 2] * chance_of(new / 2, b[a_now][b_now + 2 * before]);
        from_fn(|new| reach(new, 0) + reach(new, 1))
    })
}

/// For each end and each of its histories, the chance that the other end is on.
#[inline(always)]
fn conditionals(joint: &Joint) -> [ByHistory; 2] {
    let given_a = |history: usize, b_now: usize| {
        joint[history / 2][history % 2 + 2 * b_now] + joint[history / 2 + 2][history % 2 + 2 * b_now]
    };
    let given_b = |history: usize, a_now: usize| {
        joint[history / 2 * 2][a_now + history % 2 * 2] + joint[history / 2 * 2 + 1][a_now + history % 2 * 2]
    };
    [
        from_fn(|each| share(given_a(each, 0), given_a(each, 1))),
        from_fn(|each| share(given_b(each, 0), given_b(each, 1))),
    ]
}
