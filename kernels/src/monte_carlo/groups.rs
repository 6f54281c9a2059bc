//! Counts the nodes that are on in each group and replica.

use super::packing::{MOST_COUNTED, Packing};
use super::simd::Cell;
use crate::model::Network;
use rayon::prelude::*;
use std::ops::Range;

/// Up to `MOST_COUNTED` nodes of one group, as runs of consecutive nodes.
#[derive(Clone, Default)]
struct Piece {
    runs: Vec<Range<usize>>,
    nodes: usize,
}

pub struct Groups {
    pieces_by_slot: Vec<Vec<Piece>>,
}

impl Groups {
    pub fn new(network: &Network) -> Self {
        let mut pieces_by_slot = vec![Vec::<Piece>::new(); network.group_slots];
        let mut start = 0;
        for run in network.groups.chunk_by(u16::eq).flat_map(|run| run.chunks(MOST_COUNTED)) {
            let pieces = &mut pieces_by_slot[usize::from(run[0])];
            if pieces.last().is_none_or(|piece| piece.nodes + run.len() > MOST_COUNTED) {
                pieces.push(Piece::default());
            }
            let piece = pieces.last_mut().expect("a piece with room");
            piece.runs.push(start..start + run.len());
            piece.nodes += run.len();
            start += run.len();
        }
        Self { pieces_by_slot }
    }

    /// Fills a row of replicas for each group, and the last row for the whole network.
    pub fn count<const W: usize>(
        &self,
        packing: &dyn Packing<W>,
        state: &[Cell<W>],
        in_parallel: bool,
        counts: &mut [u64],
    ) {
        let replicas = packing.replicas().len();
        counts.fill(0);
        for (pieces, row) in self.pieces_by_slot.iter().zip(counts.chunks_mut(replicas)) {
            if in_parallel && pieces.len() > 1 {
                let count_piece = |mut totals: Vec<u64>, piece: &Piece| {
                    packing.count_nodes(state, &piece.runs, &mut totals);
                    totals
                };
                let partial: Vec<_> = pieces.par_iter().fold(|| vec![0; replicas], count_piece).collect();
                partial.iter().for_each(|totals| add(row, totals));
            } else {
                pieces.iter().for_each(|piece| packing.count_nodes(state, &piece.runs, row));
            }
        }
        let (named, whole) = counts.split_at_mut(counts.len() - replicas);
        named.chunks(replicas).for_each(|row| add(whole, row));
    }
}

pub fn add(totals: &mut [u64], counts: &[u64]) {
    totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
}
