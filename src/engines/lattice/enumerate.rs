//! The depth-first walk of the tree, which offers every word that it reaches.
//!
//! Work is split by gates. A gate on a level sends each node there to one of two sides, by a hash
//! of its integer coefficients, and a unit is a choice of side at every gate. So the units share
//! out the lattice vectors exactly, in a way that no rounding can touch, and need no memory.

use super::grid::Grid;
use super::real::{Real, Wide};
use super::tree::{Node, Tree};
use crate::code::Word;
use crate::kernels::lattice::Block;
use crate::search::{Context, Run};
use std::sync::atomic::Ordering::Relaxed;

/// The nodes between looks at the budget and the ceiling.
const POLL: u64 = 1 << 12;

/// The walk's place on one level.
#[derive(Clone, Copy)]
struct Place {
    /// The node that this level's coefficient made.
    node: Node,
    hash: u64,
    /// Whether this and all higher coefficients are zero, over GF(3).
    symmetric: bool,
    x: f64,
    u: f64,
    /// The side being walked, as ±1.
    side: f64,
    /// The first x and u of the other side, while that is still to come.
    other: Option<(f64, f64)>,
    /// The highest level that changed since the centre of the level below was summed.
    stale: usize,
    /// A node goes on if its hash has the bits `pass` under `gate`.
    gate: u64,
    pass: u64,
    /// The pruning bound on the length.
    limit: f64,
}

/// Row i, at j, holds Σ x_l·μ_li over l ≥ j.
enum Sums {
    Double(Grid<f64>),
    Wide(Grid<Wide>),
}

/// One thread's state.
pub(super) struct Walk<'a> {
    tree: Tree<'a>,
    places: Vec<Place>,
    vectors: Vec<Block>,
    sums: Option<Sums>,
}

impl<'a> Walk<'a> {
    pub fn new(tree: Tree<'a>) -> Self {
        let (frame, n) = (tree.frame, tree.frame.n());
        let root = Place {
            node: Node::ROOT,
            hash: 0,
            symmetric: frame.q != 2,
            x: 0.0,
            u: 0.0,
            side: 1.0,
            other: None,
            stale: 0,
            gate: 0,
            pass: 0,
            limit: f64::INFINITY,
        };
        let vectors = vec![Block::default(); (n + 1) * frame.blocks()];
        Walk { tree, places: vec![root; n + 1], vectors, sums: None }
    }

    /// Keeps to the nodes within these lengths, which may lose words.
    pub fn prune(&mut self, limits: &[f64]) {
        self.places.iter_mut().zip(limits).for_each(|(place, &limit)| place.limit = limit);
    }

    /// Walks one of the 2^g units that g gates make, for about `most` nodes at most. Returns the nodes visited.
    pub fn run(&mut self, gates: &[u32], unit: u64, most: u64, context: &Context) -> Run<u64> {
        let (frame, n) = (self.tree.frame, self.tree.frame.n());
        self.places.iter_mut().for_each(|place| (place.gate, place.pass, place.stale) = (0, 0, n - 1));
        for (bit, &level) in gates.iter().enumerate() {
            let place = &mut self.places[level as usize];
            place.gate |= 1 << bit;
            place.pass |= unit & 1 << bit;
        }
        let mut sums = self.sums.take().unwrap_or_else(|| match frame.wide_mu {
            Some(_) => Sums::Wide(Grid::zeros(n, n + 1)),
            None => Sums::Double(Grid::zeros(n, n + 1)),
        });
        let nodes = match (&mut sums, &frame.wide_mu) {
            (Sums::Wide(sums), Some(mu)) => self.dispatch(mu, sums, most, context),
            (Sums::Double(sums), None) => self.dispatch(&frame.mu, sums, most, context),
            _ => unreachable!("the sums are made in the frame's precision"),
        };
        self.sums = Some(sums);
        nodes
    }

    fn dispatch<T: Real>(&mut self, mu: &Grid<T>, sums: &mut Grid<T>, most: u64, context: &Context) -> Run<u64> {
        self.tree.level.run(
            #[inline(always)]
            || self.walk(mu, sums, most, context),
        )
    }

    #[inline(always)]
    fn walk<T: Real>(&mut self, mu: &Grid<T>, sums: &mut Grid<T>, most: u64, context: &Context) -> Run<u64> {
        let (mut tree, frame) = (self.tree, self.tree.frame);
        let (n, blocks, places) = (frame.n(), frame.blocks(), &mut self.places[..]);
        tree.shrink(frame.radius_below(context.ceiling()));
        let (mut i, mut nodes) = (n - 1, 0);
        enter(&tree, places, i, T::default());
        while i < n {
            let (parent, place) = (places[i + 1].node, &places[i]);
            let (out, from) = self.vectors[i * blocks..][..2 * blocks].split_at_mut(blocks);
            let limit = if place.limit < tree.ball { place.limit } else { tree.ball };
            if let Some(node) = tree.child(&parent, i, place.u, limit, from, out) {
                nodes += 1;
                if nodes % POLL == 0 {
                    context.nodes.fetch_add(POLL, Relaxed);
                    context.check()?;
                    tree.shrink(frame.radius_below(context.ceiling()));
                    if nodes >= most {
                        break;
                    }
                }
                let hash = mix(places[i + 1].hash, place.x);
                if hash & place.gate == place.pass {
                    if i > 0 {
                        let (symmetric, stale) = (places[i + 1].symmetric & (place.x == 0.0), place.stale);
                        let place = &mut places[i];
                        (place.node, place.hash, place.symmetric, place.stale) = (node, hash, symmetric, i);
                        i -= 1;
                        let (sums, mu) = (&mut sums[i], &mu[i]);
                        let mut sum = sums[stale + 1];
                        for j in (i + 1..stale + 1).rev() {
                            sum = sum + T::from(places[j].x) * mu[j];
                            sums[j] = sum;
                        }
                        places[i].stale = places[i].stale.max(stale);
                        enter(&tree, places, i, sum);
                        continue;
                    }
                    context.offer(word(&frame.basis, frame.q, places))?;
                    tree.shrink(frame.radius_below(context.ceiling()));
                    // A leaf costs as much as many nodes.
                    context.check()?;
                }
            } else if let Some((x, u)) = places[i].other.take() {
                let place = &mut places[i];
                (place.x, place.u, place.side) = (x, u, -place.side);
                continue;
            } else {
                i += 1;
                if i == n {
                    break;
                }
            }
            let place = &mut places[i];
            place.x += place.side;
            place.u += place.side * frame.lengths[i];
        }
        context.nodes.fetch_add(nodes % POLL, Relaxed);
        Ok(nodes)
    }
}

/// Starts level i at the coefficient with the smallest |u|, given Σ x_j·μ_ji over the levels above.
#[inline(always)]
fn enter<T: Real>(tree: &Tree, places: &mut [Place], i: usize, sum: T) {
    let (length, offset) = (tree.frame.lengths[i], tree.offset(i));
    let x = (offset / length - sum.to_f64()).round_ties_even();
    let u = (sum + T::from(x)).to_f64() * length - offset;
    let symmetric = places[i + 1].symmetric;
    let side = if symmetric { 1.0 } else { 1f64.copysign(u) };
    // Keeping the last nonzero coefficient positive loses no word, as −v is a multiple of v.
    let other = (!symmetric).then_some((x - side, u - side * length));
    let place = &mut places[i];
    (place.x, place.u, place.side, place.other) = (x, u, side, other);
}

#[inline(always)]
fn mix(hash: u64, x: f64) -> u64 {
    // Adding zero turns −0 into 0, so the bits depend on the integer alone.
    let product = (hash ^ (x + 0.0).to_bits().rotate_left(20)).wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    product ^ product >> 32
}

/// Σ x_j·b_j mod q, in integers, so it is a word of the code whatever the floats did.
#[inline(never)]
fn word(basis: &Grid<i32>, q: u32, places: &[Place]) -> Word {
    let mut vector = vec![0i64; basis.columns()];
    for (row, place) in basis.iter().zip(places) {
        let factor = place.x as i64 % i64::from(q);
        if factor != 0 {
            vector.iter_mut().zip(row).for_each(|(sum, &entry)| *sum += factor * i64::from(entry));
        }
    }
    Word::new((0..).zip(vector.iter().map(|sum| sum.rem_euclid(q.into()) as u16)))
}
