//! The one-time approximation of Hurry, Mozeika and Annibale (2022).
//!
//! A message is the chance that its sender is on, given that its receiver was off and on one step before. Only a
//! returned link needs one. Along any other link it is the sender's activation.

use super::evolve::{Closure, Step};
use super::plans::{cut, take};
use super::slots::Slots;
use crate::average::mix;
use crate::error::{Result, filled};
use crate::model::Network;
use crate::simd::{prefetch, prefetch_to_write};

/// How many nodes ahead inputs are fetched.
const AHEAD: usize = 16;
/// How many values ahead the lines that other cores have read are taken back.
const WRITTEN_AHEAD: u32 = 64;

pub struct Ota {
    slots: Slots,
    /// Where each slot reads: a message if it is returned, else a node.
    pub origins: Vec<u32>,
    /// What each node sends back along its returned links.
    messages: Vec<[f64; 2]>,
    next_messages: Vec<[f64; 2]>,
}

impl Ota {
    pub fn new(network: &Network, slots: Slots, start: &[f64]) -> Result<Self> {
        let mut origins = filled(0, slots.links.len())?;
        for (origin, (_, link, returned)) in origins.iter_mut().zip(slots.each()) {
            *origin = returned.map_or(network.sources[link], |number| slots.reverses[number]);
        }
        let buffer = || filled([0.0; 2], slots.reverses.len());
        let mut ota = Self { origins, messages: buffer()?, next_messages: buffer()?, slots };
        ota.send_activations(start);
        Ok(ota)
    }

    /// Makes every message its sender's activation, whatever the receiver did.
    fn send_activations(&mut self, activations: &[f64]) {
        if self.messages.is_empty() {
            return;
        }
        for (node, &activation) in activations.iter().enumerate() {
            self.messages[self.slots.returned(node..node + 1)].fill([activation; 2]);
        }
    }

    /// The two lanes are the node's own state: two steps before the new one, or one step if nodes have memory.
    fn update(&mut self, Step { plans, current, mut next, control, .. }: Step) -> Result<f64> {
        let Self { slots, origins, messages, next_messages } = self;
        let (slots, origins, messages, mut outbox) = (&*slots, &origins[..], &messages[..], &mut next_messages[..]);
        plans.for_each_block(
            control,
            |nodes| (cut(&mut next, nodes.len()), cut(&mut outbox, slots.returned(nodes).len())),
            |nodes, (next, mut outbox), workspace| {
                let mut later_origins = &origins[slots.of(nodes.clone())];
                let ahead = (nodes.start + AHEAD).min(current.len())..(nodes.end + AHEAD).min(current.len());
                let (mut coming_origins, mut coming) = (&origins[slots.of(ahead.clone())], slots.counts(ahead));
                let own = plans.nodes[nodes.clone()].iter().zip(&current[nodes.clone()]).zip(next);
                for (((&plan, &last), activation), [inputs, returned]) in own.zip(slots.counts(nodes)) {
                    if let Some([inputs, returned]) = coming.next() {
                        let (to_messages, to_nodes) = take(&mut coming_origins, inputs).split_at(returned);
                        to_messages.iter().for_each(|&origin| prefetch(messages, origin));
                        to_nodes.iter().for_each(|&origin| prefetch(current, origin));
                    }
                    let origins = take(&mut later_origins, inputs);
                    prefetch_to_write(outbox, WRITTEN_AHEAD);
                    prefetch_to_write(std::slice::from_ref(activation), WRITTEN_AHEAD);
                    let sent = cut(&mut outbox, returned);
                    let (was_on, left_out) = if plans.has_memory { (last, 0) } else { (*activation, returned) };
                    let over_own_past = |[from_off, from_on]: [f64; 2]| mix(from_off, from_on, was_on);
                    let chance = |input: usize| {
                        let origin = origins[input] as usize;
                        if input < returned { messages[origin] } else { [current[origin]; 2] }
                    };
                    let send = |input: usize, [off, on]: [_; 2]| sent[input] = [over_own_past(off), over_own_past(on)];
                    *activation = over_own_past(plans.averages.mean(plan, chance, left_out, send, workspace));
                }
            },
        )
    }
}

impl Closure for Ota {
    fn slots(&self) -> &Slots {
        &self.slots
    }

    /// Where nodes have memory, two steps of the paper's bipartite copy come to one step without messages.
    fn advance(&mut self, step: Step) -> Result<f64> {
        if !step.plans.has_memory {
            let error = self.update(step);
            std::mem::swap(&mut self.messages, &mut self.next_messages);
            return error;
        }
        self.send_activations(step.current);
        let error = self.update(Step { next: &mut *step.next, ..step });
        self.send_activations(step.next);
        error
    }

    fn state(&self) -> [&[f64]; 2] {
        [self.messages.as_flattened(), &[]]
    }
}
