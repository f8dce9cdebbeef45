//! Packed rows with the one elimination step that the searches share.

use crate::kernels::random::packing::{LANES, Packing};

/// The positions of a mask's set bits.
#[inline(always)]
pub(super) fn ones(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let at = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        at
    })
}

/// The places and values of a vector's nonzero symbols, among those that `mask` marks.
pub(super) fn nonzeros<P: Packing>(vector: &[P::Cell], mask: &[u64]) -> impl Iterator<Item = (usize, u16)> {
    vector.iter().zip(mask).enumerate().flat_map(|(at, (cell, mask))| {
        ones(P::support(cell) & mask).map(move |lane| (at * LANES + lane, P::get(cell, lane)))
    })
}

pub(super) struct Rows<P: Packing> {
    pub packing: P,
    /// The cells of each row.
    pub stride: usize,
    cells: Vec<P::Cell>,
    holders: Vec<(u32, u16)>,
}

impl<P: Packing> Rows<P> {
    pub fn zeros(packing: &P, rows: usize, stride: usize) -> Self {
        Rows { packing: packing.clone(), stride, cells: vec![P::ZERO; rows * stride], holders: vec![(0, 0); rows] }
    }

    #[inline(always)]
    pub fn row(&self, i: usize) -> &[P::Cell] {
        &self.cells[i * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, i: usize) -> &mut [P::Cell] {
        &mut self.cells[i * self.stride..][..self.stride]
    }

    /// The nominal seconds of one row operation on this many cells.
    pub fn operation_cost(packing: &P, cells: usize) -> f64 {
        1.5e-9 + packing.cell_cost() * cells as f64
    }

    /// Adds to each of the first `rows` rows its own symbol at `slot` times `change`.
    /// Returns the nominal seconds that it took.
    #[inline(always)]
    pub fn eliminate(&mut self, rows: usize, slot: usize, change: &[P::Cell]) -> f64 {
        let (mut count, stride) = (0, self.stride);
        // Listing the rows first avoids a branch that no processor could predict.
        for i in 0..rows {
            let value = P::get(&self.cells[i * stride + slot / LANES], slot % LANES);
            self.holders[count] = (i as u32, value);
            count += usize::from(value != 0);
        }
        for &(i, value) in &self.holders[..count] {
            self.packing.add_scaled(&mut self.cells[i as usize * stride..][..change.len()], value, change);
        }
        let scan = if stride * size_of::<P::Cell>() > 128 { 1.5e-9 } else { 0.7e-9 };
        rows as f64 * scan + count as f64 * Self::operation_cost(&self.packing, change.len())
    }
}
