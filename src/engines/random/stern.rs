//! Stern's information-set decoding over any field, with Canteaut and Chabaud's incremental pivots.
//!
//! A round splits the information set in two, lists the sums of a few rows from each half, and
//! tries the pairs that agree on a window of the redundancy. A pair is first judged by a digest of
//! 128 bits, so that most cost a fraction of a nanosecond.

use super::search::{Means, Search, Sink};
use super::shape::{BLOCK_COST, BUCKET_COST, Model, Shape};
use super::tableau::Tableau;
use super::target::Target;
use crate::code::Role;
use crate::kernels::Level;
use crate::kernels::random::packing::{LANES, Packing, with_packing};
use crate::kernels::random::pairs::{BLOCK, Digests, near_pairs};
use crate::matrix::{Dense, Entry};
use crate::search::{Rng, Run};
use rand::seq::SliceRandom;
use std::ops::Range;

/// The nominal seconds that [`start`] takes, or infinity if the matrix does not fit in `memory`.
pub(super) fn setup_cost(target: &Target, memory: usize) -> f64 {
    let (matrix, q) = (target.matrix(), target.field().order());
    let (n, rank) = (matrix.columns(), matrix.rows().min(matrix.columns()));
    let k = if target.code.role() == Role::Generator { rank } else { (n - rank).max(n / 8) };
    let symbol_bits = if q <= 4 { (q - 1).ilog2() as usize + 1 } else { 16 };
    let bytes = k * (n - k.min(n)).next_multiple_of(LANES) * symbol_bits / 8;
    if bytes > memory / 2 || Dense::bytes(target.field(), matrix.rows(), n) > 1 << 28 {
        return f64::INFINITY;
    }
    let symbol = with_packing!(target.field(), Level::current(), |packing| packing.cell_cost()) / LANES as f64;
    let row_operation = 4e-9 + n as f64 * if q == 2 { symbol } else { symbol.max(0.1e-9) };
    2e-6 + (rank * matrix.rows()) as f64 * row_operation / 2.0 + (rank * n) as f64 * 2e-9
}

pub(super) fn start(target: &Target, means: Means) -> Run<Box<dyn Search>> {
    with_packing!(target.field(), means.level, |packing| Ok(Box::new(Stern::new(packing, target, means)?)))
}

/// A vector's symbols on the window, and its first two cells.
type Sketch<P> = [<P as Packing>::Cell; 3];

struct Stern<P: Packing> {
    level: Level,
    tableau: Tableau<P>,
    model: Model,
    shape: Shape,
    /// The aim that the shape was chosen for, and the rounds' cost at that time.
    chosen_for: (u32, f64),
    spent: f64,
    /// The exchanges since the trial began.
    exchanged: usize,
    /// The rows and the slots, in this round's order.
    order: Vec<u32>,
    slots: Vec<u32>,
    /// The q − 1 nonzero multiples of each row of `order`.
    multiples: Vec<Sketch<P>>,
    /// The row and the factor of each.
    terms: Vec<Entry>,
    sides: [Side<P>; 2],
    near: Vec<[u32; 2]>,
}

/// The sums from one half of the information set, sorted by their value on the window.
struct Side<P: Packing> {
    /// The sums of all terms but the last, with the multiples in them and the first that may follow.
    prefixes: Vec<(Sketch<P>, [u32; 2], usize)>,
    starts: Vec<u32>,
    digests: Digests,
    /// The prefix, and in the low `shift` bits the last multiple.
    names: Vec<u32>,
    shift: u32,
}

impl<P: Packing> Stern<P> {
    fn new(packing: P, target: &Target, means: Means) -> Run<Self> {
        let tableau = Tableau::new(&packing, target, means.budget)?;
        let (k, redundancy) = (tableau.information.len(), tableau.redundancy.len());
        let model = Model {
            q: target.field().order() as usize,
            k,
            redundancy,
            row_operation: tableau.operation_cost(),
            sketch_operation: packing.cell_cost(),
            sketch_bytes: size_of::<Sketch<P>>() + 16,
            memory: means.memory / 2,
        };
        let side = || Side {
            prefixes: Vec::new(),
            starts: Vec::new(),
            digests: Digests::default(),
            names: Vec::new(),
            shift: 0,
        };
        Ok(Stern {
            level: means.level,
            shape: Shape { terms: 0, window: 0, exchanges: 0, cost: k as f64 * model.row_operation },
            tableau,
            model,
            chosen_for: (0, 0.0),
            spent: 0.0,
            exchanged: 0,
            order: (0..k as u32).collect(),
            slots: (0..redundancy as u32).collect(),
            multiples: Vec::new(),
            terms: Vec::new(),
            sides: [side(), side()],
            near: Vec::new(),
        })
    }

    #[inline(always)]
    fn round(&mut self, sink: &mut dyn Sink, rng: &mut Rng) -> Run<()> {
        let Model { q, k, redundancy, .. } = self.model;
        let Shape { terms, window, exchanges, .. } = self.shape;
        for _ in 0..exchanges {
            sink.spend(self.tableau.exchange(rng))?;
        }
        self.exchanged += exchanges;
        if self.exchanged >= k.min(redundancy) {
            self.exchanged = 0;
            sink.new_trial();
        }
        self.tableau.try_rows(sink)?;
        if terms == 0 {
            return Ok(());
        }
        self.order.shuffle(rng);
        self.slots.partial_shuffle(rng, window);
        self.sketch(sink)?;
        let (packing, middle) = (&self.tableau.rows.packing, k / 2 * (q - 1));
        for (side, range) in self.sides.iter_mut().zip([0..middle, middle..k * (q - 1)]) {
            // A word's multiples are as light as it is, so the left side starts with the factor 1.
            let first_step = if range.start == 0 { q - 1 } else { 1 };
            side.list_prefixes(packing, &self.multiples, range.clone(), q - 1, first_step, terms);
            let last = (range.end, if terms == 1 { first_step } else { 1 });
            side.sort(packing, &self.multiples, last, window, &self.model, sink)?;
        }
        self.join(sink)
    }

    #[inline(always)]
    fn sketch(&mut self, sink: &mut dyn Sink) -> Run<()> {
        let (rows, window) = (&self.tableau.rows, &self.slots[self.slots.len() - self.shape.window..]);
        // Logical tests may follow the redundancy in the second cell, and are no part of the weight.
        let has_second = self.model.redundancy > LANES;
        self.multiples.clear();
        self.terms.clear();
        for chunk in self.order.chunks(64) {
            for &i in chunk {
                let row = rows.row(i as usize);
                let mut sketch = [P::ZERO, row[0], if has_second { row[1] } else { P::ZERO }];
                for (lane, &slot) in window.iter().enumerate() {
                    P::set(&mut sketch[0], lane, P::at(row, slot as usize));
                }
                self.multiples.push(sketch);
                self.terms.push((i, 1));
                for factor in 2..self.model.q {
                    let mut multiple = [P::ZERO; 3];
                    rows.packing.add_scaled(&mut multiple[..2], factor as u16, &sketch[..2]);
                    self.multiples.push(multiple);
                    self.terms.push((i, factor as u16));
                }
            }
            sink.spend(self.model.sketch_cost(window.len()) * chunk.len() as f64 / self.model.k as f64)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn join(&mut self, sink: &mut dyn Sink) -> Run<()> {
        let (Shape { terms, window, .. }, [left, right]) = (self.shape, &self.sides);
        let buckets = left.starts.len() - 2;
        let digested = P::METRIC.symbols().min(self.model.redundancy);
        let agreed = self.slots[self.slots.len() - window..].iter().filter(|&&slot| (slot as usize) < digested).count();
        let mut limit = sink.limit();
        let digest_limit = self.model.digest_limit(digested - agreed).min(limit.saturating_sub(2 * terms as u32));
        // A sparse code has many rows that are zero on the window, and one bucket must not take all the time.
        let most = [left, right].map(|side| 3 * side.names.len() / buckets + 2 * BLOCK);
        let (candidate_cost, minus_one) = (self.model.candidate_cost(terms), self.tableau.field.neg(1));
        let mut cost = 0.0;
        self.near.clear();
        for key in 0..buckets {
            let (lefts, rights) = (left.bucket(key, most[0]), right.bucket(key, most[1]));
            cost += BUCKET_COST + (lefts.len() * rights.len().div_ceil(BLOCK)) as f64 * BLOCK_COST;
            let (lefts, rights) = ((&left.digests, lefts), (&right.digests, rights));
            near_pairs(self.level, P::METRIC, lefts, rights, digest_limit, &mut self.near);
            if self.near.len() < 256 && cost < 50e-6 && key + 1 < buckets {
                continue;
            }
            for &[a, b] in &self.near {
                let (added, taken) = (left.terms(a as usize), right.terms(b as usize));
                let mut message: [Entry; 6] = [(0, 0); 6];
                for t in 0..terms {
                    let (i, factor) = self.terms[taken[t] as usize];
                    let negated = if minus_one == 1 { factor } else { self.tableau.field.neg(factor) };
                    (message[2 * t], message[2 * t + 1]) = (self.terms[added[t] as usize], (i, negated));
                }
                self.tableau.try_message(&message[..2 * terms], &mut limit, sink)?;
            }
            sink.spend(std::mem::take(&mut cost) + candidate_cost * self.near.len() as f64)?;
            self.near.clear();
        }
        Ok(())
    }
}

#[inline(always)]
fn sum<P: Packing>(packing: &P, a: &Sketch<P>, b: &Sketch<P>) -> Sketch<P> {
    let second = if P::METRIC.symbols() > LANES { packing.sum(&a[2], &b[2]) } else { P::ZERO };
    [packing.sum(&a[0], &b[0]), packing.sum(&a[1], &b[1]), second]
}

impl<P: Packing> Side<P> {
    #[inline(always)]
    fn list_prefixes(
        &mut self,
        packing: &P,
        multiples: &[Sketch<P>],
        range: Range<usize>,
        units: usize,
        first_step: usize,
        terms: usize,
    ) {
        let next_row = |at: usize| (at / units + 1) * units;
        self.prefixes.clear();
        if terms == 1 {
            return self.prefixes.push(([P::ZERO; 3], [0; 2], range.start));
        }
        for a in range.clone().step_by(first_step) {
            if terms == 2 {
                self.prefixes.push((multiples[a], [a as u32, 0], next_row(a)));
                continue;
            }
            for b in next_row(a)..range.end {
                self.prefixes.push((sum(packing, &multiples[a], &multiples[b]), [a as u32, b as u32], next_row(b)));
            }
        }
    }

    /// Adds a last term to each prefix, from the multiples up to `end` in steps of `step`.
    #[inline(always)]
    fn sort(
        &mut self,
        packing: &P,
        multiples: &[Sketch<P>],
        (end, step): (usize, usize),
        window: usize,
        model: &Model,
        sink: &mut dyn Sink,
    ) -> Run<()> {
        self.shift = multiples.len().next_power_of_two().ilog2();
        self.starts.clear();
        self.starts.resize(model.q.pow(window as u32) + 2, 0);
        let lasts = |first: usize| (end - first).div_ceil(step);
        let entries: usize = self.prefixes.iter().map(|prefix| lasts(prefix.2)).sum();
        let entry_cost = model.entry_cost(2.0 * entries as f64);
        let starts = &mut self.starts[..];
        for chunk in self.prefixes.chunks(64) {
            for (prefix, _, first) in chunk {
                for last in multiples[*first..end].iter().step_by(step) {
                    starts[packing.key(&packing.sum(&prefix[0], &last[0]), window) + 2] += 1;
                }
            }
            sink.spend(0.25 * entry_cost * (lasts(chunk[chunk.len() / 2].2) * chunk.len()) as f64)?;
        }
        for key in 1..starts.len() {
            starts[key] += starts[key - 1];
        }
        self.digests.low.resize(entries + BLOCK, 0);
        self.digests.high.resize(entries + BLOCK, 0);
        self.names.resize(entries, 0);
        let (lows, highs, names) =
            (&mut self.digests.low[..entries], &mut self.digests.high[..entries], &mut self.names[..]);
        let mut cost = 0.0;
        for (number, (prefix, _, first)) in self.prefixes.iter().enumerate() {
            let mut name = (number << self.shift) + first;
            for last in multiples[*first..end].iter().step_by(step) {
                let sketch = sum(packing, prefix, last);
                let next = &mut starts[packing.key(&sketch[0], window) + 1];
                let at = *next as usize;
                *next += 1;
                [lows[at], highs[at]] = P::digest(&sketch[1], &sketch[2]);
                names[at] = name as u32;
                name += step;
            }
            cost += 0.75 * entry_cost * lasts(*first) as f64;
            if cost > 50e-6 {
                sink.spend(std::mem::take(&mut cost))?;
            }
        }
        sink.spend(cost)
    }

    #[inline(always)]
    fn bucket(&self, key: usize, most: usize) -> Range<usize> {
        let start = self.starts[key] as usize;
        start..(self.starts[key + 1] as usize).min(start + most)
    }

    /// The multiples in an entry's sum. As many count as the round has terms.
    #[inline(always)]
    fn terms(&self, entry: usize) -> [u32; 3] {
        let name = self.names[entry];
        let [a, b] = self.prefixes[(name >> self.shift) as usize].1;
        [name & ((1 << self.shift) - 1), a, b]
    }
}

impl<P: Packing> Search for Stern<P> {
    fn next_cost(&self) -> f64 {
        if self.model.k == 0 { f64::INFINITY } else { self.shape.cost }
    }

    fn step(&mut self, sink: &mut dyn Sink, rng: &mut Rng) -> Run<()> {
        self.level.run(
            #[inline(always)]
            || self.round(sink, rng),
        )?;
        self.spent += self.shape.cost;
        if sink.aim() != self.chosen_for.0 || self.spent > 2.0 * self.chosen_for.1 {
            // Cheap rounds come first, so that a short search still sees many information sets.
            self.shape = self.model.best(sink.aim() as usize, (self.spent / 4.0).max(5e-6));
            self.chosen_for = (sink.aim(), self.spent);
            sink.spend(1e-6)?;
        }
        Ok(())
    }
}
