//! Writing a matrix of circulant blocks as its table of shifts.

use super::{Positions, check_room, push_line};
use crate::error::{Error, Result};
use crate::matrix::Matrix;

/// The table for the largest circulant size that fits. `punctured` is emptied if it is
/// whole blocks, and so goes into AFF3CT's line.
pub(super) fn table(matrix: &Matrix, punctured: &mut Positions) -> Result<String> {
    if matrix.entries().any(|(.., value)| value != 1) {
        return Err(Error::input("a table of shifts cannot hold entries other than 0 and 1", "Write alist or mtx"));
    }
    let common = num_integer::gcd(matrix.rows(), matrix.columns());
    let mut sizes = (2..=common).rev().filter(|&size| common.is_multiple_of(size) && matrix.rows() > 0);
    let size = sizes.find(|&size| is_circulant(matrix, size));
    let size = size.ok_or_else(|| Error::input("the matrix is not made of circulant blocks", "Write alist or mtx"))?;
    let (rows, columns) = (matrix.rows() / size, matrix.columns() / size);
    check_room(rows * columns, 3)?;
    let mut out = String::new();
    push_line(&mut out, [columns, rows, size]);
    for i in 0..rows {
        let mut cells = vec![String::from("-1"); columns];
        for block in matrix.row(i * size).chunk_by(|a, b| a.0 as usize / size == b.0 as usize / size) {
            let shifts: Vec<_> = block.iter().map(|entry| (entry.0 as usize % size).to_string()).collect();
            cells[block[0].0 as usize / size] = shifts.join("&");
        }
        push_line(&mut out, cells);
    }
    let mut hidden = vec![0; columns];
    punctured.iter().for_each(|j| hidden[j / size] += 1);
    if hidden.contains(&size) && hidden.iter().all(|&count| count % size == 0) {
        out.push('\n');
        push_line(&mut out, hidden.iter().map(|&count| u8::from(count == 0)));
        *punctured = Positions::default();
    }
    Ok(out)
}

/// Whether moving one step down and right within its block takes every entry to an entry.
fn is_circulant(matrix: &Matrix, size: usize) -> bool {
    let next = |at: usize| at - at % size + (at + 1) % size;
    matrix.entries().all(|(i, j, _)| matrix.get(next(i), next(j)) != 0)
}
