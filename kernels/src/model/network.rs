use crate::error::{Result, ensure};
use crate::job::Job;
use std::ops::Range;

/// Links sorted by target, then source. A self-link stands among its node's other inputs.
#[derive(Clone, Copy)]
pub struct Network<'a> {
    pub starts: &'a [u32],
    pub sources: &'a [u32],
    pub weights: &'a [f64],
    pub bias: &'a [f64],
    /// Each node's slot. The last slot holds the nodes in no group.
    pub groups: &'a [u16],
    pub group_slots: usize,
}

impl<'a> Network<'a> {
    pub fn read(job: &Job<'a>) -> Result<Self> {
        let (bias, sources) = (job.list("bias")?, job.list::<u32>("sources")?);
        let size = bias.len();
        let network = Self {
            starts: job.input("starts", size + 1)?,
            sources,
            weights: job.input("weights", sources.len())?,
            bias,
            groups: job.input("groups", size)?,
            group_slots: job.count("groupSlots")?,
        };
        let Self { starts, groups, .. } = network;
        ensure(size > 0 && size <= i32::MAX as usize, "from 1 to 2^31 - 1 nodes")?;
        ensure(starts[0] == 0 && starts.is_sorted() && starts[size] as usize == sources.len(), "rising starts")?;
        ensure((sources.iter().copied().max().unwrap_or(0) as usize) < size, "sources that are nodes")?;
        ensure(usize::from(groups.iter().copied().max().unwrap_or(0)) < network.group_slots, "known groups")?;
        Ok(network)
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.bias.len()
    }

    /// The indices of the links into `node`.
    #[inline]
    pub fn links(&self, node: usize) -> Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }

    /// The source and weight of each link into `node`.
    #[inline]
    pub fn inputs(&self, node: usize) -> impl Iterator<Item = (usize, f64)> + use<'a> {
        let links = self.links(node);
        self.sources[links.clone()].iter().zip(&self.weights[links]).map(|(&source, &weight)| (source as usize, weight))
    }

    /// The summed weight of the inputs that are on, added in the order of the links.
    #[inline]
    pub fn input_sum(&self, node: usize, is_on: impl Fn(usize) -> bool) -> f64 {
        self.inputs(node).fold(0.0, |sum, (source, weight)| sum + weight * f64::from(u8::from(is_on(source))))
    }

    /// The index of the link from `source` to `target`.
    pub fn find_link(&self, source: usize, target: usize) -> Option<usize> {
        let links = self.links(target);
        self.sources[links.clone()].binary_search(&(source as u32)).ok().map(|offset| links.start + offset)
    }
}
