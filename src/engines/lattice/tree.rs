//! The Kannan-Fincke-Pohst tree for one radius R, and the two cuts that keep it small.
//!
//! The vector v sought has at most R nonzero entries, all 1 over GF(2) and ±1 over GF(3). A node
//! fixes its last coefficients, and with them z_i = ⟨v, q_i⟩ on those levels. Lengths are measured
//! from the point c·(1, …, 1) in the middle of such vectors, which gives u_i = z_i − c·⟨1, q_i⟩.

use super::frame::Frame;
use crate::kernels::Level;
use crate::kernels::lattice::{Block, Gauge, advance};

/// The lowest threshold, which keeps rounding noise from being counted as entries.
const FLOOR: f32 = 1.0 / 4096.0;

/// What a node hands down to its children, beside the vector y = Σ u_i·q_i.
#[derive(Clone, Copy)]
pub(super) struct Node {
    /// Σ u_i².
    pub length: f64,
    /// Σ u_i·z_i, which is ⟨v, y⟩.
    product: f64,
    /// About the R-th largest entry of y.
    threshold: f32,
}

impl Node {
    pub const ROOT: Node = Node { length: 0.0, product: 0.0, threshold: FLOOR };
}

#[derive(Clone, Copy)]
pub(super) struct Tree<'a> {
    pub frame: &'a Frame,
    pub level: Level,
    pub radius: u32,
    /// The c above.
    middle: f64,
    /// The largest Σ u_i², margin included.
    pub ball: f64,
    margin: f64,
    /// How far the threshold moves for each entry too many above it.
    stride: f32,
    refine: f64,
}

impl<'a> Tree<'a> {
    pub fn new(frame: &'a Frame, radius: u32, level: Level) -> Self {
        let middle = if frame.q == 2 { (f64::from(radius) / frame.n() as f64).min(0.5) } else { 0.0 };
        let (margin, stride) = (frame.margin(radius), 0.25 / radius.max(1) as f32);
        let refine = 0.5;
        let mut tree = Tree { frame, level, radius, middle, ball: 0.0, margin, stride, refine };
        tree.shrink(radius);
        tree
    }

    /// Gives up the words heavier than `radius`. Nodes already made stay valid.
    pub fn shrink(&mut self, radius: u32) {
        self.radius = self.radius.min(radius);
        // ‖v − c·1‖² = weight·(1 − 2c) + n·c², which grows with the weight because c ≤ 1/2.
        let (c, n) = (self.middle, self.frame.n() as f64);
        self.ball = f64::from(self.radius) * (1.0 - 2.0 * c) + n * c * c + self.margin;
    }

    /// z_i − u_i.
    #[inline(always)]
    pub fn offset(&self, i: usize) -> f64 {
        self.middle * self.frame.sums[i]
    }

    /// The child of `parent` that has `u` on level i, with its y written to `out`, unless it is cut.
    /// `limit` is the ball, or less when pruning.
    ///
    /// A cut child also rules out its siblings further out on the same side: they are longer, and
    /// have a larger inner product with this same y.
    #[inline(always)]
    pub fn child(
        &self,
        parent: &Node,
        i: usize,
        u: f64,
        limit: f64,
        from: &[Block],
        out: &mut [Block],
    ) -> Option<Node> {
        let length = parent.length + u * u;
        // The ball loses no word, because a projection is no longer than the vector.
        if length > limit {
            return None;
        }
        let product = parent.product + u * (u + self.offset(i));
        let direction = &self.frame.directions[i * from.len()..][..from.len()];
        let mut gauge = Gauge { threshold: parent.threshold, two_sided: self.frame.q != 2 };
        let mut second = false;
        loop {
            let (excess, count) = advance(self.level, out, from, u as f32, direction, gauge);
            // Hölder's cut loses no word, because for any t ≥ 0 each of the at most R nonzero
            // entries of v adds at most t, and its own excess over t, to ⟨v, y⟩.
            let support = f64::from(self.radius) * f64::from(gauge.threshold) + f64::from(excess);
            let spare = support + self.margin - product;
            if spare < 0.0 {
                return None;
            }
            // The bound is convex in t with slope −surplus, which says what a second try can gain.
            let surplus = (count as i32 - self.radius as i32) as f32;
            let moved = gauge.threshold + surplus * self.stride;
            let threshold = if moved > FLOOR { moved } else { FLOOR };
            if second || f64::from((threshold - gauge.threshold) * surplus) * self.refine <= spare {
                return Some(Node { length, product, threshold });
            }
            (gauge.threshold, second) = (threshold, true);
        }
    }
}
