//! The network's noiseless update on all lanes at once.

use super::gate::{Between, Gate};
use super::lanes::Lanes;
use super::simd::with_instructions;
use super::{Outcome, Stop};
use crate::control::Control;
use crate::error::{Result, ensure, filled};
use crate::machine::InstructionSet;
use crate::model::{Conditions, Network};

pub struct Circuit<'a> {
    /// The nodes that make up a state, in rising order. The others follow from them: they are clamped, or outside the
    /// group in view.
    pub variables: Vec<u32>,
    pub instructions: InstructionSet,
    pub control: &'a Control,
    network: Network<'a>,
    conditions: Conditions<'a>,
    variable_gates: Vec<Gate>,
    /// Clamped nodes come first, since the others may read them.
    other_gates: Vec<Gate>,
    most_inputs: usize,
}

impl<'a> Circuit<'a> {
    /// With a group in `view`, a step goes from that group through the other nodes and back.
    pub fn new(
        network: Network<'a>,
        conditions: Conditions<'a>,
        view: Option<usize>,
        instructions: InstructionSet,
        control: &'a Control,
    ) -> Result<Self> {
        let (mut variable_gates, mut clamped_gates, mut hidden_gates) = (Vec::new(), Vec::new(), Vec::new());
        for node in 0..network.size() {
            control.check()?;
            let rule = conditions.rule(node);
            ensure(rule.beta == f64::INFINITY, "no noise")?;
            let gates = match view {
                _ if rule.clamp.is_some() => &mut clamped_gates,
                Some(group) if group != usize::from(network.groups[node]) => &mut hidden_gates,
                _ => &mut variable_gates,
            };
            gates.push(Gate::new(&network, node, &rule));
        }
        let variables = variable_gates.iter().map(|gate| gate.node).collect();
        for gates in [&mut variable_gates, &mut hidden_gates] {
            // Runs of alike gates keep the processor's branch prediction right.
            gates.sort_by_key(|gate| (gate.columns.len(), gate.columns[0]));
        }
        let other_gates = clamped_gates.into_iter().chain(hidden_gates).collect();
        let most_inputs = (0..network.size()).map(|node| network.links(node).len()).max().unwrap_or(0);
        Ok(Self { variables, instructions, control, network, conditions, variable_gates, other_gates, most_inputs })
    }

    pub fn size(&self) -> usize {
        self.network.size()
    }

    pub fn blank_state(&self) -> Result<Vec<Lanes>> {
        filled(Lanes::NONE, self.size())
    }

    /// Evaluates `gates` on `state`, into `next` or else in place.
    #[inline(never)]
    fn apply(
        &self,
        gates: &[Gate],
        state: &mut [Lanes],
        mut next: Option<&mut [Lanes]>,
        addends: &mut [Lanes],
    ) -> Outcome<()> {
        with_instructions(
            self.instructions,
            #[inline(always)]
            || {
                for gate in gates {
                    let (mut on, between) = gate.compare(state, addends);
                    match gate.between {
                        Between::Nothing => {}
                        Between::Keep => on = on | (between & state[gate.node as usize]),
                        _ if !between.any() => {}
                        Between::Tie => return Err(Stop::Tie(gate.node)),
                        Between::Unknown => on = on | self.ask_rule(gate.node as usize, state, between)?,
                    }
                    next.as_deref_mut().unwrap_or(state)[gate.node as usize] = on;
                }
                Ok(())
            },
        )
    }

    /// Those of the `open` lanes in which the rule turns `node` on. One answer serves all lanes with the same inputs.
    #[inline(never)]
    fn ask_rule(&self, node: usize, state: &[Lanes], mut open: Lanes) -> Outcome<Lanes> {
        self.control.check()?;
        let (rule, mut on) = (self.conditions.rule(node), Lanes::NONE);
        while let Some(lane) = open.members().next() {
            let agree = |node: usize| state[node] ^ Lanes::splat(!state[node].has(lane));
            let alike = self.network.inputs(node).fold(open & agree(node), |alike, (source, _)| alike & agree(source));
            let input_sum = self.network.input_sum(node, |source| state[source].has(lane));
            match rule.probability(input_sum, state[node].has(lane)) {
                0.0 => {}
                1.0 => on = on | alike,
                _ => return Err(Stop::Tie(node as u32)),
            }
            open = open & !alike;
        }
        Ok(on)
    }
}

/// A circuit with one task's working memory.
pub struct Stepper<'a> {
    pub circuit: &'a Circuit<'a>,
    /// The whole state from which the last `advance` set out.
    pub previous: Vec<Lanes>,
    addends: Vec<Lanes>,
}

impl<'a> Stepper<'a> {
    pub fn new(circuit: &'a Circuit<'a>) -> Result<Self> {
        Ok(Self { circuit, previous: circuit.blank_state()?, addends: filled(Lanes::NONE, 2 * circuit.most_inputs)? })
    }

    /// Takes the variables one step on. The other nodes of `state` mean nothing, before or after.
    pub fn advance(&mut self, state: &mut Vec<Lanes>) -> Outcome<()> {
        self.circuit.control.check()?;
        self.circuit.apply(&self.circuit.other_gates, state, None, &mut self.addends)?;
        std::mem::swap(state, &mut self.previous);
        self.circuit.apply(&self.circuit.variable_gates, &mut self.previous, Some(state), &mut self.addends)
    }
}
