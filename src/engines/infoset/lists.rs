//! Numbered lists of the sums of columns that have a given weight on each of some ranges.

use super::cost::{binomial, power};
use crate::kernels::infoset::Addition;
use crate::matrix::Entry;
use std::ops::Range;

/// All ways to give `weight` of these columns nonzero coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Factor {
    pub start: usize,
    pub length: usize,
    pub weight: usize,
}

impl Factor {
    pub fn size(&self, coefficients: usize) -> f64 {
        binomial(self.length, self.weight) * power(coefficients as f64, self.weight)
    }
}

/// Every nonzero multiple of every column, packed. Plane 0 holds the keys.
pub(super) struct Multiples {
    pub words: Vec<u64>,
    pub planes: usize,
    pub columns: usize,
    /// q − 1.
    pub coefficients: usize,
}

impl Multiples {
    #[inline(always)]
    fn plane(&self, plane: usize) -> &[u64] {
        let length = self.columns * self.coefficients;
        &self.words[plane * length..][..length]
    }
}

/// C(n, k), for a result that fits.
#[inline(always)]
pub(super) fn choose(n: usize, k: usize) -> u64 {
    match k {
        _ if k > n => 0,
        1 => n as u64,
        2 => n as u64 * (n as u64 - 1) / 2,
        3 if n < 1 << 20 => n as u64 * (n as u64 - 1) * (n as u64 - 2) / 6,
        4 if n < 1 << 15 => n as u64 * (n as u64 - 1) * (n as u64 - 2) * (n as u64 - 3) / 24,
        _ => (0..k.min(n - k)).fold(1, |product, i| product * (n - i) as u128 / (i + 1) as u128) as u64,
    }
}

/// One term of the sums: the `depth`-th lowest column of its factor.
#[derive(Clone, Copy, Debug)]
struct Slot {
    start: usize,
    end: usize,
    depth: usize,
    coefficients: usize,
    /// The choices for the lower factors and for all coefficients up to this one.
    unit: u64,
}

impl Slot {
    /// The choices for this and the lower slots in which this one lies below `column`.
    #[inline]
    fn count_below(&self, column: usize) -> u64 {
        self.unit * choose(column - self.start, self.depth)
    }
}

/// A product of factors in colexicographic order, so the sums whose last column lies below a given
/// one come first.
#[derive(Clone, Debug)]
pub(super) struct List {
    slots: Vec<Slot>,
    pub size: u64,
}

impl List {
    /// If `normalised`, the lowest term has coefficient 1. The size must fit 63 bits.
    pub fn new(factors: &[Factor], coefficients: usize, normalised: bool) -> Self {
        let (mut slots, mut size) = (Vec::new(), 1);
        for &Factor { start, length, weight } in factors {
            for depth in 1..=weight {
                let coefficients = if normalised && slots.is_empty() { 1 } else { coefficients };
                size *= coefficients as u64;
                slots.push(Slot { start, end: start + length - (weight - depth), depth, coefficients, unit: size });
            }
            size *= choose(length, weight);
        }
        List { slots, size }
    }

    /// How many sums have their last column below `column`, which must lie in the last factor's range.
    pub fn count_below(&self, column: usize) -> u64 {
        self.slots.last().map_or(1, |slot| slot.count_below(column))
    }

    /// The choices for the slots below `level`, when that one holds `column`.
    #[inline(always)]
    fn choices_under(&self, level: usize, column: usize) -> u64 {
        let slot = &self.slots[level];
        if slot.depth == 1 { slot.unit / slot.coefficients as u64 } else { self.slots[level - 1].count_below(column) }
    }

    /// The column that the slot at `level` holds in the sum of this number.
    fn column(&self, level: usize, number: u64) -> usize {
        let slot = &self.slots[level];
        let (mut low, mut high) = (slot.start + slot.depth - 1, slot.end);
        while number > 0 && high - low > 1 {
            let middle = (low + high) / 2;
            (low, high) = if slot.count_below(middle) <= number { (middle, high) } else { (low, middle) };
        }
        low
    }

    /// Appends the columns and coefficients of one sum, last column first.
    pub fn terms(&self, mut number: u64, terms: &mut Vec<Entry>) {
        for level in (0..self.slots.len()).rev() {
            let column = self.column(level, number);
            let choices = self.choices_under(level, column);
            number -= self.slots[level].count_below(column);
            terms.push((column as u32, (number / choices) as u16 + 1));
            number %= choices;
        }
    }

    /// Works out the sums with these numbers.
    pub fn fill(&self, numbers: Range<u64>, multiples: &Multiples, addition: impl Addition, sums: &mut Sums) {
        (sums.size, sums.filled) = ((numbers.end - numbers.start) as usize, 0);
        sums.words.resize(sums.size * multiples.planes, 0);
        sums.first_columns.resize(sums.size, 0);
        match self.slots.len() {
            0 => sums.words.fill(0),
            slots => {
                self.descend(slots - 1, numbers, multiples, addition, &mut vec![0; slots * multiples.planes], sums)
            }
        }
    }

    /// `partial` starts with the sum of the slots above `level`.
    fn descend(
        &self,
        level: usize,
        numbers: Range<u64>,
        multiples: &Multiples,
        addition: impl Addition,
        partial: &mut [u64],
        sums: &mut Sums,
    ) {
        let (slot, all) = (&self.slots[level], multiples.coefficients);
        let (above, below) = partial.split_at_mut(multiples.planes);
        if level == 0 {
            let (skip, count) = (numbers.start as usize, (numbers.end - numbers.start) as usize);
            let stride = if slot.coefficients == all { 1 } else { all };
            for (plane, &above) in above.iter().enumerate() {
                let terms = &multiples.plane(plane)[slot.start * all + skip * stride..];
                let words = &mut sums.words[plane * sums.size + sums.filled..][..count];
                match stride {
                    1 => words
                        .iter_mut()
                        .zip(&terms[..count])
                        .for_each(|(word, &term)| *word = addition.add(above, term)),
                    _ => words
                        .iter_mut()
                        .enumerate()
                        .for_each(|(i, word)| *word = addition.add(above, terms[i * stride])),
                }
            }
            let firsts = &mut sums.first_columns[sums.filled..][..count];
            if slot.coefficients == 1 {
                firsts.iter_mut().enumerate().for_each(|(i, first)| *first = (slot.start + skip + i) as u32);
            } else {
                let (mut column, mut coefficient) = (slot.start + skip / slot.coefficients, skip % slot.coefficients);
                for first in firsts {
                    *first = column as u32;
                    (column, coefficient) =
                        if coefficient + 1 == slot.coefficients { (column + 1, 0) } else { (column, coefficient + 1) };
                }
            }
            sums.filled += count;
            return;
        }
        let mut column = self.column(level, numbers.start);
        let mut start = slot.count_below(column);
        while start < numbers.end {
            let choices = self.choices_under(level, column);
            for coefficient in 0..slot.coefficients {
                if start + choices > numbers.start && start < numbers.end {
                    for (plane, &above) in above.iter().enumerate() {
                        below[plane] = addition.add(above, multiples.plane(plane)[column * all + coefficient]);
                    }
                    let inner = numbers.start.saturating_sub(start)..choices.min(numbers.end - start);
                    self.descend(level - 1, inner, multiples, addition, below, sums);
                }
                start += choices;
            }
            column += 1;
        }
    }
}

/// Consecutive sums of a list, plane after plane.
#[derive(Default)]
pub(super) struct Sums {
    pub words: Vec<u64>,
    /// The column of each sum's lowest term.
    pub first_columns: Vec<u32>,
    pub size: usize,
    filled: usize,
}
