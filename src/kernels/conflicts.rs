//! A graph on 32 vertices, one to a vector lane, in forms that the compiler vectorises.

const LANES: usize = 32;

/// Each vertex's neighbours as a bit mask. A vertex with any neighbour is its own too.
pub(crate) struct Conflicts([u32; LANES]);

// Plain counted loops are what the vectoriser turns into whole registers.
#[allow(clippy::needless_range_loop)]
impl Conflicts {
    /// The graph in which each mask is a clique.
    #[inline(always)]
    pub fn new(cliques: &[u32]) -> Self {
        let mut neighbours = [0; LANES];
        for &clique in cliques {
            for i in 0..LANES {
                neighbours[i] |= clique & ((clique << (31 - i)) as i32 >> 31) as u32;
            }
        }
        Conflicts(neighbours)
    }

    #[inline(always)]
    pub fn degree(&self, vertex: u32) -> u32 {
        self.0[vertex as usize % LANES].count_ones()
    }

    /// `vertices` after `count` times removing the one with the most neighbours left.
    #[inline(always)]
    pub fn thin(&self, mut vertices: u32, count: u32) -> u32 {
        if count == 0 {
            return vertices;
        }
        // The degree, and below it the vertex, so that one maximum finds both.
        let mut keys = [0; LANES];
        for i in 0..LANES {
            let absent = (!vertices << (31 - i)) as i32 >> 31;
            keys[i] = ((self.0[i] & vertices).count_ones() << 5 | i as u32) as i32 | absent;
        }
        for _ in 0..count {
            let mut best = -1;
            for i in 0..LANES {
                best = best.max(keys[i]);
            }
            vertices &= !(1 << (best & 31));
            for i in 0..LANES {
                let adjacent = (self.0[i] >> (best & 31) & 1) as i32;
                keys[i] = (keys[i] - (adjacent << 5)) | -i32::from(keys[i] == best);
            }
        }
        vertices
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::Level;

    #[test]
    fn thinning_removes_the_busiest_vertices_at_every_level() {
        // A star on 31, an edge between 0 and 1, and a triangle.
        let cliques = [1 << 31 | 1 << 2, 1 << 31 | 1 << 3, 1 << 31 | 1 << 4, 0b11, 0b111 << 16];
        let all = cliques.iter().fold(0, |all, clique| all | clique);
        for level in Level::available() {
            let removed = level.run(
                #[inline(always)]
                || [1, 2, 4].map(|count| all ^ Conflicts::new(std::hint::black_box(&cliques)).thin(all, count)),
            );
            assert_eq!(removed, [1 << 31, 1 << 31 | 1 << 18, 1 << 31 | 3 << 17 | 2]);
        }
    }
}
