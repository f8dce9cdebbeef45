//! Cyclic, constacyclic and quasi-cyclic symmetry, found from any basis of the code.
//!
//! Each usual arrangement of equal cycles is tried, longest first. The multipliers that go with a
//! permutation are solved for, so scaling the columns hides nothing.

use super::Monomial;
use crate::code::{Role, Word};
use crate::matrix::{Dense, Echelon};
use crate::search::{Budget, Problem, Run};

/// The most steps of elimination spent on solving for multipliers, over all arrangements.
const MAX_SOLVING_WORK: usize = 1 << 32;

/// A verified symmetry whose cycles all have one length, but for fixed positions.
#[derive(Clone, Debug)]
pub(crate) struct Shift {
    pub map: Monomial,
    /// The order of its permutation of the positions.
    pub order: u32,
    pub description: String,
}

/// Where the cycles lie. The positions form `groups` equal runs, each of which may fix one end.
#[derive(Clone, Copy)]
struct Arrangement {
    order: usize,
    interleaved: bool,
    groups: usize,
    fixed: Option<End>,
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    First,
    Last,
}

impl Arrangement {
    /// All that fit length n, longest cycles first.
    fn all(n: usize) -> Vec<Self> {
        let mut all = Vec::new();
        let (first, last) = (Some(End::First), Some(End::Last));
        for (groups, fixed) in [(1, None), (1, last), (1, first), (2, last), (2, first)] {
            let moved = (n / groups).saturating_sub(usize::from(fixed.is_some()));
            for order in (2..=moved).filter(|&order| n.is_multiple_of(groups) && moved.is_multiple_of(order)) {
                all.push(Arrangement { order, interleaved: false, groups, fixed });
                if order < moved {
                    all.push(Arrangement { order, interleaved: true, groups, fixed });
                }
            }
        }
        all.sort_by_key(|arrangement| std::cmp::Reverse(arrangement.order));
        all
    }

    fn image(self, n: usize, j: u32) -> u32 {
        let run = n / self.groups;
        let moved = run - usize::from(self.fixed.is_some());
        let start = j as usize / run * run + usize::from(self.fixed == Some(End::First));
        match (j as usize).checked_sub(start).filter(|&i| i < moved) {
            None => j,
            Some(i) if self.interleaved => (start + (i + moved / self.order) % moved) as u32,
            Some(i) => (start + i / self.order * self.order + (i + 1) % self.order) as u32,
        }
    }

    fn describe(self, n: usize, scaled: bool) -> String {
        let (order, cycles) = (self.order, (n - self.fixed.map_or(0, |_| self.groups)) / self.order);
        let border = match self.fixed {
            None => "",
            Some(_) if self.groups == 1 => "extended ",
            Some(_) => "bordered ",
        };
        let lie = if self.interleaved { "interleaved " } else { "" };
        match (cycles, scaled) {
            (1, false) => format!("{border}cyclic"),
            (1, true) => format!("{border}constacyclic"),
            (_, false) => format!("{border}quasi-cyclic, {cycles} {lie}blocks of {order}"),
            (_, true) => format!("{border}quasi-twisted, {cycles} {lie}blocks of {order}"),
        }
    }
}

/// The shift of highest order that keeps the code, and the stabilisers of a CSS problem.
pub(crate) fn find(problem: &Problem, budget: &Budget) -> Run<Option<Shift>> {
    let (n, field) = (problem.n(), problem.field());
    // A map keeps the code exactly when the map with inverse multipliers keeps the dual.
    let dual = problem.code().role() == Role::ParityCheck;
    let mut space = Space::new(if dual { problem.dual(budget)? } else { problem.generator(budget)? }, budget);
    let given = problem.sent_matrix(budget)?.iter_rows().filter(|row| !row.is_empty()).min_by_key(|row| row.len());
    let probe = Word::new(given.unwrap_or_default().iter().copied());
    for arrangement in Arrangement::all(n) {
        budget.check()?;
        let moved = Word::new(probe.entries().map(|(j, value)| (arrangement.image(n, j), value)));
        let plain = space.contains(&moved);
        if !plain && (field.order() == 2 || !space.may_hold_support(moved.support())?) {
            continue;
        }
        let image = (0..n as u32).map(|j| arrangement.image(n, j)).collect();
        let mut map = Monomial { image, scale: vec![1; n] };
        if !(plain && space.is_kept_by(&map)?) {
            match space.multipliers(&map.image)? {
                Some(scale) => map.scale = scale,
                None => continue,
            }
            if !space.is_kept_by(&map)? {
                continue;
            }
        }
        if dual {
            map.scale.iter_mut().for_each(|scale| *scale = field.inv(*scale));
        }
        if keeps_stabilisers(problem, &map, budget)? {
            let description = arrangement.describe(n, map.scale.iter().any(|&scale| scale != 1));
            return Ok(Some(Shift { map, order: arrangement.order as u32, description }));
        }
    }
    Ok(None)
}

/// For a map that keeps the code.
fn keeps_stabilisers(problem: &Problem, map: &Monomial, budget: &Budget) -> Run<bool> {
    for row in problem.quantum().iter().flat_map(|quantum| quantum.stabilisers.iter_rows()) {
        budget.check()?;
        if problem.counts(&map.apply(&Word::new(row.iter().copied()), problem.field())) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A row space.
struct Space<'a> {
    basis: &'a Echelon,
    /// For each column, the row whose pivot it is.
    pivot_row: Vec<Option<u32>>,
    work_left: usize,
    budget: &'a Budget,
}

impl<'a> Space<'a> {
    fn new(basis: &'a Echelon, budget: &'a Budget) -> Self {
        let mut pivot_row = vec![None; basis.rows.columns()];
        (0..).zip(&basis.pivots).for_each(|(i, &j)| pivot_row[j as usize] = Some(i));
        Space { basis, pivot_row, work_left: MAX_SOLVING_WORK, budget }
    }

    fn contains(&self, word: &Word) -> bool {
        let (rows, field) = (&self.basis.rows, self.basis.rows.field());
        let terms = word.entries().filter_map(|(j, value)| Some((self.pivot_row[j as usize]? as usize, value)));
        if field.order() == 2 {
            let mut sum = vec![0u64; rows.columns().div_ceil(64)];
            word.support().iter().for_each(|&j| sum[j as usize / 64] |= 1 << (j % 64));
            for row in terms.filter_map(|(i, _)| rows.row_bits(i)) {
                sum.iter_mut().zip(row).for_each(|(a, b)| *a ^= b);
            }
            return sum.iter().all(|&bits| bits == 0);
        }
        let terms: Vec<_> = terms.collect();
        let entry = |j| terms.iter().fold(0, |sum, &(i, value)| field.add(sum, field.mul(value, rows.get(i, j))));
        let mut entries = word.to_dense(rows.columns()).into_iter().enumerate();
        entries.all(|(j, value)| self.pivot_row[j].is_some() || entry(j) == value)
    }

    fn is_kept_by(&self, map: &Monomial) -> Run<bool> {
        let rows = &self.basis.rows;
        for i in 0..rows.rows() {
            if rows.columns() > 256 {
                self.budget.check()?;
            }
            if !self.contains(&map.apply(&Word::new(rows.row_entries(i)), rows.field())) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Charges for an elimination, unless that is too much.
    fn affords(&mut self, rows: usize, columns: usize) -> bool {
        let left = self.work_left.checked_sub(rows.saturating_mul(rows).saturating_mul(columns));
        left.map(|left| self.work_left = left).is_some()
    }

    /// A quick test that fails only if no vector of the space lies within `support`.
    fn may_hold_support(&mut self, support: &[u32]) -> Run<bool> {
        let rows: Vec<u32> = support.iter().filter_map(|&j| self.pivot_row[j as usize]).collect();
        let outside = |&j: &usize| self.pivot_row[j].is_none() && support.binary_search(&(j as u32)).is_err();
        let columns: Vec<usize> = (0..self.pivot_row.len()).filter(outside).take(2 * rows.len() + 64).collect();
        if !self.affords(rows.len(), columns.len()) {
            return Ok(false);
        }
        let mut part = Dense::zeros(self.basis.rows.field(), rows.len(), columns.len())?;
        for (i, &row) in rows.iter().enumerate() {
            columns.iter().enumerate().for_each(|(j, &at)| part.set(i, j, self.basis.rows.get(row as usize, at)));
        }
        Ok(Echelon::new(part, self.budget)?.rank() < rows.len())
    }

    /// The multipliers with which `image` keeps the space, if any do. They are still to be verified.
    fn multipliers(&mut self, image: &[u32]) -> Run<Option<Vec<u16>>> {
        let Echelon { rows, pivots } = self.basis;
        let field = rows.field();
        if field.order() == 2 || !self.affords(rows.rows(), rows.columns()) {
            return Ok(None);
        }
        let moved = Echelon::with_order(rows.clone(), pivots.iter().map(|&j| image[j as usize]), self.budget)?;
        if moved.rank() < pivots.len() {
            return Ok(None);
        }
        // Row i must go to a multiple of the moved row i, which ties the multipliers of its support.
        let mut scale = vec![0; image.len()];
        let mut waiting = Vec::new();
        for root in 0..image.len() {
            if scale[root] == 0 {
                scale[root] = 1;
                waiting.push(root);
            }
            while let Some(known) = waiting.pop() {
                let ties = match self.pivot_row[known] {
                    Some(i) => (i as usize..i as usize + 1, 0..image.len()),
                    None => (0..pivots.len(), known..known + 1),
                };
                if ties.1.len() > 256 {
                    self.budget.check()?;
                }
                for (i, j) in ties.0.flat_map(|i| ties.1.clone().map(move |j| (i, j))) {
                    let (from, to) = (rows.get(i, j), moved.rows.get(i, image[j] as usize));
                    if (from == 0) != (to == 0) {
                        return Ok(None);
                    }
                    let (other, over, under) = if j == known { (pivots[i] as usize, from, to) } else { (j, to, from) };
                    if from != 0 && scale[other] == 0 {
                        scale[other] = field.mul(scale[known], field.div(over, under));
                        waiting.push(other);
                    }
                }
            }
        }
        Ok(Some(scale))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::Code;
    use crate::field::Field;
    use crate::matrix::Matrix;
    use crate::testing::{brute_force, dense_matrix, problem};

    /// Rows x^i·g modulo x^n − twist.
    fn shifts(q: u32, n: usize, g: &[u16], rows: usize, twist: u16) -> Matrix {
        let field = Field::new(q).unwrap();
        let entry = |i: usize, j: usize| (i, (i + j) % n, field.mul(g[j], if i + j >= n { twist } else { 1 }));
        let entries = (0..rows).flat_map(|i| (0..g.len()).map(move |j| (i, j))).map(|(i, j)| entry(i, j));
        Matrix::from_entries(&field, rows, n, entries).unwrap()
    }

    fn remapped(matrix: &Matrix, n: usize, place: impl Fn(usize, usize, u16) -> Vec<(usize, u16)>) -> Matrix {
        let entries = matrix.entries().flat_map(|(i, j, v)| place(i, j, v).into_iter().map(move |(j, v)| (i, j, v)));
        Matrix::from_entries(matrix.field(), matrix.rows(), n, entries).unwrap()
    }

    fn expect(matrix: &Matrix, order: u32, description: &str) {
        let code = Code::from_generator(matrix.clone());
        for code in [code.clone(), Code::from_parity_check(code.to_matrix(Role::ParityCheck).unwrap())] {
            let problem = problem(&code);
            let shift = find(&problem, &Budget::unlimited()).unwrap().unwrap();
            assert_eq!((shift.order, shift.description.as_str()), (order, description));
            let words = brute_force(&problem, u32::MAX);
            let kept = |word| words.contains(&shift.map.apply(word, code.field()).normalised(code.field()));
            assert!(words.iter().all(kept));
        }
    }

    #[test]
    fn each_arrangement_is_found_from_either_matrix() {
        let hamming = shifts(2, 7, &[1, 1, 0, 1], 4, 1);
        expect(&hamming, 7, "cyclic");
        let with_parity = |i, j, v| if i == j { vec![(j, v), (7, 1)] } else { vec![(j, v)] };
        expect(&remapped(&hamming, 8, with_parity), 7, "extended cyclic");
        expect(&shifts(3, 4, &[2, 1, 1], 2, 2), 4, "constacyclic");
        let golay = shifts(3, 11, &[2, 0, 1, 2, 1, 1], 6, 1);
        let scaled = |_, j, v| vec![(j, if j % 4 == 1 { 3 - v } else { v })];
        expect(&remapped(&golay, 11, scaled), 11, "constacyclic");
        let pair = shifts(5, 5, &[1, 2, 0, 3], 5, 1);
        let beside = |i, j, v| if i == j { vec![(j, v), (5 + j, 1)] } else { vec![(j, v)] };
        let double = remapped(&pair, 10, beside);
        expect(&double, 5, "quasi-cyclic, 2 blocks of 5");
        let woven = remapped(&double, 10, |_, j, v| vec![(j % 5 * 2 + j / 5, v)]);
        expect(&woven, 5, "quasi-cyclic, 2 interleaved blocks of 5");
    }

    #[test]
    fn random_codes_have_none() {
        for q in [2, 3, 4, 257] {
            let problem = problem(&Code::from_generator(dense_matrix(q, 12, 36, 1)));
            assert!(find(&problem, &Budget::unlimited()).unwrap().is_none());
        }
    }

    #[test]
    fn a_shift_must_keep_the_stabilisers() {
        let checks = Code::from_parity_check(shifts(2, 7, &[1, 0, 1, 1, 1], 3, 1));
        let budget = Budget::unlimited();
        let order = |rows| {
            let problem = Problem::css(&checks, &shifts(2, 7, &[1, 0, 1, 1, 1], rows, 1), &budget).unwrap();
            find(&problem, &budget).unwrap().map(|shift| shift.order)
        };
        assert_eq!(order(3), Some(7));
        assert_ne!(order(1), Some(7));
    }
}
