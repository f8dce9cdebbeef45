//! A graph on 32 vertices, one to a vector lane, in forms that the compiler vectorises.

/// Each vertex's neighbours as a bit mask. A vertex with any neighbour is its own too.
pub(crate) struct Conflicts([u32; 32]);

impl Conflicts {
    /// The graph in which each mask is a clique.
    #[inline(always)]
    pub fn new(cliques: &[u32]) -> Self {
        let mut neighbours = [0; 32];
        for &clique in cliques {
            for (i, lane) in neighbours.iter_mut().enumerate() {
                *lane |= if clique & 1 << i != 0 { clique } else { 0 };
            }
        }
        Conflicts(neighbours)
    }

    #[inline(always)]
    pub fn degree(&self, vertex: u32) -> u32 {
        self.0[vertex as usize % 32].count_ones()
    }

    /// `vertices` after `count` times removing the one with the most neighbours left.
    #[inline(always)]
    pub fn thin(&self, mut vertices: u32, count: u32) -> u32 {
        const GONE: i32 = -(1 << 16);
        // The degree, and below it the vertex, so that one maximum finds both.
        let mut keys = [0; 32];
        for (i, key) in keys.iter_mut().enumerate() {
            let present = ((self.0[i] & vertices).count_ones() << 5 | i as u32) as i32;
            *key = if vertices & 1 << i != 0 { present } else { GONE };
        }
        for _ in 0..count {
            let mut best = GONE;
            for key in keys {
                best = best.max(key);
            }
            let bit = 1 << (best & 31);
            vertices &= !bit;
            for (key, neighbours) in keys.iter_mut().zip(self.0) {
                let lowered = if neighbours & bit != 0 { *key - 32 } else { *key };
                *key = if *key == best { GONE } else { lowered };
            }
        }
        vertices
    }
}
