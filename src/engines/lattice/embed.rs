//! The lattice of a code: all integer vectors that are words mod q.

use super::api::Settings;
use super::grid::Grid;
use crate::matrix::Echelon;
use crate::search::{Context, Run};

/// Formula (1) as rows, in the code's own column order: q·e_j for each redundant position, then the generator.
pub(super) fn systematic(generator: &Echelon) -> Grid<i32> {
    let (n, q, free) = (generator.rows.columns(), generator.rows.field().order() as i32, generator.free_columns());
    Grid::from_fn(n, n, |i, j| match free.get(i) {
        Some(&column) => q * i32::from(column as usize == j),
        None => i32::from(generator.rows.get(i - free.len(), j)),
    })
}

pub(super) fn starting_basis(context: &Context, _settings: &Settings) -> Run<Grid<i32>> {
    Ok(systematic(context.problem.generator(&context.budget)?))
}
