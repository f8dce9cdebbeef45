//! Estimates the width of the tree on each level, from a weighted sample that descends it.
//!
//! The sample is thinned on every level, favouring short nodes because their subtrees are the
//! largest. It uses a fixed seed and only correctly rounded arithmetic, so it repeats everywhere.

use super::grid::{Grid, PADDING};
use super::real::dot;
use super::tree::{Node, Tree};
use crate::kernels::lattice::Block;
use crate::search::{Context, Run, rng};
use rand::Rng;

/// The most gates of a step.
pub(super) const MAX_GATES: usize = 48;

#[derive(Clone)]
pub(super) struct Survey {
    /// The estimated nodes on each level.
    widths: Vec<f64>,
    /// The pruning bounds that keep each level to the width asked for.
    pub limits: Vec<f64>,
    /// What the survey itself took, by counting.
    pub effort: f64,
    node_seconds: f64,
}

#[derive(Clone, Copy)]
struct Sample {
    node: Node,
    /// How many nodes it stands for.
    weight: f64,
    symmetric: bool,
    parent: usize,
    x: f64,
    /// Where its vector is.
    slot: usize,
}

impl Survey {
    /// Follows about `size` nodes a level, through the tree pruned to `max_width` nodes a level.
    pub fn new(tree: &Tree, size: usize, max_width: f64, context: &Context) -> Run<Survey> {
        tree.level.run(
            #[inline(always)]
            || Self::descend(tree, size, max_width, context),
        )
    }

    #[inline(always)]
    fn descend(tree: &Tree, size: usize, max_width: f64, context: &Context) -> Run<Survey> {
        let (frame, n, blocks) = (tree.frame, tree.frame.n(), tree.frame.blocks());
        let node_seconds = (30 + 2 * blocks) as f64 * 1e-9;
        let mut survey = Survey { widths: vec![0.0; n], limits: vec![f64::INFINITY; n], effort: 0.0, node_seconds };
        let root = Sample { node: Node::ROOT, weight: 1.0, symmetric: frame.q != 2, parent: 0, x: 0.0, slot: 0 };
        let (mut parents, mut children) = (vec![root], Vec::<Sample>::new());
        let (mut vectors, mut next_vectors) = (vec![Block::default(); blocks], Vec::new());
        let (mut paths, mut next_paths) = (Grid::<f64>::zeros(size + 1, n), Grid::<f64>::zeros(size + 1, n));
        let mut rng = rng(0, 0);
        for i in (0..n).rev() {
            if i % 16 == 15 {
                context.budget.check()?;
            }
            let (length, offset, first) = (frame.lengths[i], tree.offset(i), i - i % PADDING);
            for (parent, sample) in parents.iter().enumerate() {
                let centre = offset / length - dot(&paths[parent][first..], &frame.mu[i][first..]);
                let from = &vectors[sample.slot * blocks..][..blocks];
                let sides = [(centre.ceil(), 1.0), (centre.ceil() - 1.0, -1.0)];
                for &(nearest, side) in &sides[..if sample.symmetric { 1 } else { 2 }] {
                    // Counted, because a rough frame can be too inexact for the ball to end a side.
                    for x in (0..64).map(|step| nearest + side * f64::from(step)) {
                        let slot = children.len();
                        next_vectors.resize(next_vectors.len().max((slot + 1) * blocks), Block::default());
                        let (u, out) = ((x - centre) * length, &mut next_vectors[slot * blocks..][..blocks]);
                        let Some(node) = tree.child(&sample.node, i, u, tree.ball, from, out) else { break };
                        let symmetric = sample.symmetric && x == 0.0;
                        children.push(Sample { node, symmetric, parent, x, slot, ..*sample });
                    }
                }
            }
            survey.effort += 4.0 * node_seconds * children.len() as f64;
            children.sort_by(|a, b| a.node.length.total_cmp(&b.node.length));
            survey.keep_shortest(i, &mut children, max_width);
            thin(&mut children, size, rng.random());
            for (at, child) in children.iter().enumerate() {
                next_paths[at][first..].copy_from_slice(&paths[child.parent][first..]);
                next_paths[at][i] = child.x;
            }
            (paths, next_paths, vectors, next_vectors) = (next_paths, paths, next_vectors, vectors);
            (parents, children) = (children, parents);
            children.clear();
        }
        // A node longer than a lower level allows has no future.
        (1..n).for_each(|i| survey.limits[i] = survey.limits[i].min(survey.limits[i - 1]));
        Ok(survey)
    }

    /// Drops the longest of the sorted samples until they stand for `max_width` nodes at most.
    fn keep_shortest(&mut self, i: usize, samples: &mut Vec<Sample>, max_width: f64) {
        let mut width = 0.0;
        let beyond = samples.iter().position(|sample| {
            width += sample.weight;
            width > max_width
        });
        if let Some(beyond) = beyond {
            // Equal lengths go or stay together, and the shortest always stay.
            self.limits[i] = (samples[beyond].node.length - 1e-6).max(samples[0].node.length + 1e-6);
            samples.retain(|sample| sample.node.length <= self.limits[i]);
        }
        self.widths[i] = samples.iter().map(|sample| sample.weight).sum();
    }

    pub fn nodes(&self) -> f64 {
        self.widths.iter().sum()
    }

    /// The time of the walk on one thread.
    pub fn seconds(&self) -> f64 {
        (self.nodes() * self.node_seconds).min(1e300)
    }

    /// The levels on which to halve the tree, so that units take some milliseconds each.
    ///
    /// A gate stands wherever a unit's share of a level grows past a set width. That is wide enough
    /// to even the units out, and narrow enough that walking down to the last gate costs each little.
    pub fn gates(&self) -> Vec<u32> {
        let unit = (self.nodes() / 64.0).clamp(f64::from(1 << 16), f64::from(1 << 19));
        let (mut gates, mut units) = (Vec::new(), 1.0);
        for (i, width) in self.widths.iter().enumerate().rev() {
            while width / units > unit / 512.0 && self.nodes() / units > unit && gates.len() < MAX_GATES {
                gates.push(i as u32);
                units *= 2.0;
            }
        }
        gates
    }
}

/// Keeps at most `size` of the sorted samples, and raises their weights so that sums stay unbiased.
fn thin(samples: &mut Vec<Sample>, size: usize, mut phase: f64) {
    if samples.len() <= size {
        return;
    }
    let mut rank = 0.0;
    let importance = |sample: &Sample| {
        rank += sample.weight;
        sample.weight / (rank.sqrt() * rank.sqrt().sqrt())
    };
    let importances: Vec<f64> = samples.iter().map(importance).collect();
    let scale = size as f64 / importances.iter().sum::<f64>();
    let mut chances = importances.iter().map(|importance| (importance * scale).min(1.0));
    samples.retain_mut(|sample| {
        let chance = chances.next().unwrap_or(0.0);
        sample.weight = (sample.weight / chance).min(1e290);
        phase += chance;
        let kept = phase >= 1.0;
        phase -= f64::from(kept);
        kept
    });
}
