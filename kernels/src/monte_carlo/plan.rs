//! Chooses a filter for each node, for as long as one law holds.

use super::definition::Law;
use super::estimate::Estimate;
use super::table::{Classes, Levels, Table};
use crate::control::Control;
use crate::error::{Result, filled};
use crate::model::{Network, Rule};
use rayon::prelude::*;
use std::ops::Range;

/// The unit of planning and of parallel work.
pub const CHUNK_NODES: usize = 1024;

#[derive(Clone, Copy, PartialEq)]
pub enum Filter {
    Table,
    /// A table that the node's own state indexes too.
    TableWithMemory,
    Estimate,
}

/// The filters of consecutive nodes. Nodes and links are counted from the chunk's first.
pub struct Chunk {
    pub nodes: Range<usize>,
    pub links: Range<usize>,
    pub filters: Vec<Filter>,
    /// For each four nodes, whether any needs random bits.
    pub is_random: Vec<bool>,
    /// Each node's place in `levels`. A node with an estimate points at any table.
    pub table_of: Vec<u16>,
    pub levels: Vec<Levels>,
    /// What each link adds to its target's index, padded with zeros to a multiple of 16.
    pub increments: Vec<i8>,
    /// One for each node that has one, in order.
    pub estimates: Vec<Estimate>,
    /// Each link's weight in fixed point. Empty if there are no estimates.
    pub units: Vec<i32>,
    /// The nodes whose filter is more than a plain table.
    pub irregular: Vec<u16>,
}

pub struct Plan<'a> {
    pub law: Law<'a>,
    pub chunks: Vec<Chunk>,
}

impl<'a> Plan<'a> {
    pub fn new(network: &Network, law: Law<'a>, in_parallel: bool, control: &Control) -> Result<Self> {
        let count = network.size().div_ceil(CHUNK_NODES);
        let chunks = (0..count).into_par_iter().with_min_len(if in_parallel { 1 } else { count }).map(|index| {
            control.check()?;
            Chunk::new(network, &law, index * CHUNK_NODES..network.size().min((index + 1) * CHUNK_NODES))
        });
        Ok(Self { chunks: chunks.collect::<Result<_>>()?, law })
    }
}

/// What a table depends on.
#[derive(Clone, Copy, PartialEq)]
enum Key {
    Constant(f64),
    Inputs(Rule, Classes),
}

impl Key {
    #[inline]
    fn digest(&self) -> u64 {
        let mix = |digest: u64, word: u64| (digest.rotate_left(23) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        match self {
            Self::Constant(probability) => mix(0, probability.to_bits()),
            Self::Inputs(rule, classes) => {
                let start = mix(mix(0, rule.beta.to_bits()), rule.bias.to_bits());
                classes.iter().fold(start, |digest, class| mix(digest, class.digest()))
            }
        }
    }
}

/// Lets nodes share a table. It forgets on a collision, which costs only a second copy.
struct Tables {
    built: Vec<(Key, Table)>,
    recent: [u16; Self::SLOTS],
}

impl Tables {
    const SLOTS: usize = 2048;

    fn new() -> Self {
        Self { built: vec![(Key::Constant(0.0), Table::constant(0.0))], recent: [0; Self::SLOTS] }
    }

    #[inline]
    fn place_of(&mut self, key: &Key) -> Option<u16> {
        let slot = &mut self.recent[(key.digest() >> (64 - Self::SLOTS.ilog2())) as usize];
        if self.built[usize::from(*slot)].0 != *key {
            let table = match key {
                Key::Constant(probability) => Table::constant(*probability),
                Key::Inputs(rule, classes) => Table::new(rule, classes)?,
            };
            *slot = self.built.len() as u16;
            self.built.push((*key, table));
        }
        Some(*slot)
    }
}

impl Chunk {
    fn new(network: &Network, law: &Law, nodes: Range<usize>) -> Result<Self> {
        let links = network.links(nodes.start).start..network.links(nodes.end - 1).end;
        let mut chunk = Self {
            filters: vec![Filter::Table; nodes.len()],
            is_random: vec![false; nodes.len().div_ceil(4)],
            table_of: vec![0; nodes.len()],
            increments: filled(0, links.len().next_multiple_of(16))?,
            levels: Vec::new(),
            estimates: Vec::new(),
            units: Vec::new(),
            irregular: Vec::new(),
            nodes: nodes.clone(),
            links,
        };
        let mut tables = Tables::new();
        for node in nodes {
            chunk.add_node(network, law, node, &mut tables)?;
        }
        chunk.levels = tables.built.iter().map(|(_, table)| table.levels).collect();
        Ok(chunk)
    }

    /// The node's links, counted from the chunk's first.
    #[inline(always)]
    pub fn links_of(&self, network: &Network, node: usize) -> Range<usize> {
        let links = network.links(node);
        links.start - self.links.start..links.end - self.links.start
    }

    #[inline]
    fn add_node(&mut self, network: &Network, law: &Law, node: usize, tables: &mut Tables) -> Result<()> {
        let offset = node - self.nodes.start;
        let rule = match law {
            Law::Update(conditions) => conditions.rule(node),
            Law::Start(probabilities) => {
                self.try_table(offset, &Key::Constant(probabilities[node]), tables);
                return Ok(());
            }
        };
        let (weights, links) = (&network.weights[network.links(node)], self.links_of(network, node));
        if rule.clamp.is_some() {
            self.try_table(offset, &Key::Constant(rule.probability(0.0, false)), tables);
        } else if let Some(classes) = Classes::of(weights)
            && self.try_table(offset, &Key::Inputs(rule, classes), tables)
        {
            let increments = self.increments[links].iter_mut();
            increments.zip(weights).for_each(|(increment, &weight)| *increment = classes.increment(weight));
        } else {
            if self.estimates.is_empty() {
                self.units = filled(0, self.links.len())?;
            }
            self.estimates.push(Estimate::new(&rule, weights, &mut self.units[links]));
            self.set_filter(offset, Filter::Estimate, true);
        }
        Ok(())
    }

    /// Always succeeds for a constant.
    #[inline]
    fn try_table(&mut self, offset: usize, key: &Key, tables: &mut Tables) -> bool {
        let Some(place) = tables.place_of(key) else { return false };
        let table = &tables.built[usize::from(place)].1;
        self.table_of[offset] = place;
        self.set_filter(offset, if table.remembers { Filter::TableWithMemory } else { Filter::Table }, table.is_random);
        true
    }

    #[inline]
    fn set_filter(&mut self, offset: usize, filter: Filter, is_random: bool) {
        self.filters[offset] = filter;
        self.is_random[offset / 4] |= is_random;
        if filter != Filter::Table {
            self.irregular.push(offset as u16);
        }
    }
}
