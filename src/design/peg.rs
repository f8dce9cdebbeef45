//! Progressive edge growth, after Hu, Eleftheriou and Arnold.
//!
//! Columns are added lightest first, and each edge goes to the check that is furthest from its
//! column, and then least used. Row weights are kept level. Where that leaves only near checks, the
//! edge is exchanged with an earlier one.

use super::climb::{self, Family};
use super::trial::Meter;
use super::{Design, Goal, check_girth, other_label, random_label, require};
use crate::code::{Code, Word};
use crate::distance::Options;
use crate::error::{Error, Result};
use crate::field::Field;
use crate::matrix::{Entry, Matrix};
use crate::search::{Halt, Rng, Run};
use rand::Rng as _;
use rand::seq::IndexedRandom;

/// The edge visits of one construction. Past them, far checks are no longer told apart.
const VISITS: f64 = 2e8;
/// The visits that a second of a time limit allows, so that a long code is grown in time.
const VISITS_PER_SECOND: f64 = 3e6;
/// The exchanges tried for one edge.
const EXCHANGES: usize = 64;
/// The effort after which a girth is given up.
const PATIENCE: f64 = 10.0;

/// The degrees of a Tanner graph, whose edges are to be chosen.
#[derive(Clone, Debug)]
#[must_use]
pub struct Peg {
    field: Field,
    /// Ascending.
    degrees: Vec<usize>,
    checks: usize,
    girth: u32,
}

impl Peg {
    /// Every column and every row has the same weight.
    pub fn regular(length: usize, column_weight: usize, row_weight: usize) -> Result<Self> {
        let edges = length.saturating_mul(column_weight);
        Matrix::check_size(0, length, edges)?;
        let cause = format!("{length} columns of weight {column_weight} do not fill rows of weight {row_weight}");
        let cure = "Make length times column weight a multiple of the row weight";
        require(row_weight > 0 && edges.is_multiple_of(row_weight), cause, cure)?;
        Self::irregular([(column_weight, length)], edges / row_weight)
    }

    /// Columns by `(weight, how many have it)`, on this many checks. Row weights differ by at most 1.
    pub fn irregular(columns: impl IntoIterator<Item = (usize, usize)>, checks: usize) -> Result<Self> {
        let (mut degrees, mut edges) = (Vec::new(), 0usize);
        for (weight, count) in columns {
            edges = edges.saturating_add(weight.saturating_mul(count));
            Matrix::check_size(checks, degrees.len().saturating_add(count), edges)?;
            let cause = format!("a column cannot have weight {weight} on {checks} checks");
            require((1..=checks).contains(&weight), cause, "Give weights from 1 to the number of checks")?;
            degrees.extend(std::iter::repeat_n(weight, count));
        }
        let cause = format!("with {} columns and {checks} checks, the code may have no word", degrees.len());
        require(degrees.len() > checks, cause, "Give more columns than checks, or heavier rows")?;
        require(checks > 0, "there are no checks", "Give a length and weights of at least 1")?;
        degrees.sort_unstable();
        Ok(Peg { field: Field::binary(), degrees, checks, girth: 4 })
    }

    /// Labels the edges from this field. The default is GF(2).
    pub fn field(self, field: &Field) -> Self {
        Peg { field: field.clone(), ..self }
    }

    /// Allows no cycle shorter than this. Without it, the girth is what the growth reaches.
    pub fn girth(self, girth: u32) -> Self {
        Peg { girth, ..self }
    }

    /// Grows a graph, and then exchanges edges against its light words without lowering the girth.
    /// Of the options, the threads, seed, time limit and monitor apply.
    pub fn design(&self, goal: &Goal, options: &Options) -> Result<Design> {
        check_girth(self.girth)?;
        let cause = format!("girth {} is impossible with these weights and {} checks", self.girth, self.checks);
        require(self.has_room(), cause, "Give a longer code, or a smaller girth")?;
        climb::design(self, goal, options)
    }

    fn edges(&self) -> usize {
        self.degrees.iter().sum()
    }

    /// Moore's bound: the paths from a check differ in their ends until they are half the girth long.
    fn has_room(&self) -> bool {
        let (column, row) = (self.degrees[0], self.edges() / self.checks);
        let (mut level, mut reached) = (row, [1usize, 0]);
        for depth in 1..self.girth.min(200) as usize / 2 {
            reached[depth % 2] = reached[depth % 2].saturating_add(level);
            level = level.saturating_mul(if depth % 2 == 1 { column } else { row } - 1);
        }
        reached[0] <= self.checks && reached[1] <= self.degrees.len()
    }

    /// One pass of the growth, or `None` if it falls below the girth.
    fn grow(&self, rng: &mut Rng, meter: &mut Meter) -> Run<Option<Graph>> {
        let (columns, rows) = (vec![Vec::new(); self.degrees.len()], vec![Vec::new(); self.checks]);
        let (mut graph, mut reach) = (Graph { columns, rows, girth: u32::MAX }, Reach::new(self, meter));
        let (weight, mut heavier) = (self.edges() / self.checks, self.edges() % self.checks);
        // The checks by their weight so far.
        let mut by_weight = vec![Vec::new(); weight + 2];
        by_weight[0].extend(0..self.checks as u32);
        for (column, &degree) in self.degrees.iter().enumerate() {
            for _ in 0..degree {
                reach.spread(&graph, column, self.girth, true, meter)?;
                let (cycle, used, at) = reach.furthest(&by_weight[..weight + usize::from(heavier > 0)], rng, meter)?;
                let check = by_weight[used].swap_remove(at);
                by_weight[used + 1].push(check);
                heavier -= usize::from(used == weight);
                let edge = (check, random_label(&self.field, rng));
                let longer = if cycle < reach.unreached {
                    graph.lengthen(column, edge, cycle, &mut reach, rng, meter)?
                } else {
                    None
                };
                if longer.is_none() {
                    graph.join(column, edge);
                }
                graph.girth = graph.girth.min(longer.unwrap_or(cycle));
                if graph.girth < self.girth {
                    return Ok(None);
                }
            }
        }
        Ok(Some(graph))
    }
}

#[derive(Clone)]
pub(super) struct Graph {
    columns: Vec<Vec<Entry>>,
    rows: Vec<Vec<u32>>,
    /// No cycle is shorter.
    girth: u32,
}

impl Graph {
    fn join(&mut self, column: usize, edge: Entry) {
        self.columns[column].push(edge);
        self.rows[edge.0 as usize].push(column as u32);
    }

    fn cut(&mut self, column: usize, at: usize) -> Entry {
        let edge = self.columns[column].swap_remove(at);
        self.rows[edge.0 as usize].retain(|&other| other as usize != column);
        edge
    }

    /// Places by an exchange an edge that would close a `cycle` below the girth. Gives the length that it keeps.
    fn lengthen(
        &mut self,
        column: usize,
        edge: Entry,
        cycle: u32,
        reach: &mut Reach,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Run<Option<u32>> {
        for girth in [cycle + 4, cycle + 2] {
            if girth <= self.girth && self.exchange(column, edge, girth, reach, rng, meter)? {
                return Ok(Some(girth));
            }
        }
        Ok(None)
    }

    /// Gives `edge` to some other column, and one of that column's edges to `column`, if that can be
    /// done with no cycle below `girth`. Otherwise nothing changes.
    fn exchange(
        &mut self,
        column: usize,
        edge: Entry,
        girth: u32,
        reach: &mut Reach,
        rng: &mut Rng,
        meter: &mut Meter,
    ) -> Run<bool> {
        let is_whole = self.columns.last().is_some_and(|edges| !edges.is_empty());
        let grown = if is_whole { self.columns.len() } else { column + 1 };
        for _ in 0..EXCHANGES {
            let other = rng.random_range(0..grown);
            if other == column || self.columns[other].is_empty() {
                continue;
            }
            let taken = self.cut(other, rng.random_range(0..self.columns[other].len()));
            reach.spread(self, other, girth, false, meter)?;
            if reach.cycle(edge.0) >= girth {
                self.join(other, edge);
                reach.spread(self, column, girth, false, meter)?;
                if reach.cycle(taken.0) >= girth {
                    self.join(column, taken);
                    return Ok(true);
                }
                self.cut(other, self.columns[other].len() - 1);
            }
            self.join(other, taken);
        }
        Ok(false)
    }
}

/// For one column, the cycle that an edge to each check would close.
struct Reach {
    /// The search that last met each check, and the length of its cycle.
    checks: Vec<(u64, u32)>,
    columns: Vec<u64>,
    search: u64,
    /// No cycle through a check that was not met is shorter.
    unreached: u32,
    /// The visits after which a search need not go deeper.
    allowance: usize,
}

impl Reach {
    fn new(shape: &Peg, meter: &Meter) -> Self {
        let visits = meter.budget.remaining().map_or(VISITS, |left| VISITS.min(left * VISITS_PER_SECOND));
        let (checks, columns) = (vec![(0, 0); shape.checks], vec![0; shape.degrees.len()]);
        Reach { checks, columns, search: 0, unreached: 0, allowance: visits as usize / shape.edges() }
    }

    fn cycle(&self, check: u32) -> u32 {
        let (search, length) = self.checks[check as usize];
        if search == self.search { length } else { self.unreached }
    }

    /// Finds the checks that would close a cycle below `girth`. With `freely`, it goes on while
    /// the allowance lasts.
    fn spread(&mut self, graph: &Graph, column: usize, girth: u32, freely: bool, meter: &mut Meter) -> Run<()> {
        self.search += 1;
        self.columns[column] = self.search;
        let (mut level, mut visits): (Vec<u32>, usize) = (graph.columns[column].iter().map(|edge| edge.0).collect(), 0);
        level.iter().for_each(|&check| self.checks[check as usize] = (self.search, 2));
        self.unreached = 4;
        while !level.is_empty() {
            let is_enough = self.unreached >= girth && (!freely || visits > self.allowance);
            if is_enough {
                return Ok(());
            }
            for check in std::mem::take(&mut level) {
                let before = visits;
                for &other in &graph.rows[check as usize] {
                    if std::mem::replace(&mut self.columns[other as usize], self.search) == self.search {
                        continue;
                    }
                    visits += graph.columns[other as usize].len();
                    for &(next, _) in &graph.columns[other as usize] {
                        if self.checks[next as usize].0 != self.search {
                            self.checks[next as usize] = (self.search, self.unreached);
                            level.push(next);
                        }
                    }
                }
                meter.spend(5e-9 * (4 + visits - before) as f64)?;
            }
            self.unreached += 2;
        }
        self.unreached = u32::MAX;
        Ok(())
    }

    /// The longest cycle among these checks, and the list and place of a random one of the first that has it.
    fn furthest(&self, by_weight: &[Vec<u32>], rng: &mut Rng, meter: &mut Meter) -> Run<(u32, usize, usize)> {
        let mut best = (0, 0, 0);
        for (weight, checks) in by_weight.iter().enumerate().filter(|list| !list.1.is_empty()) {
            let start = rng.random_range(0..checks.len());
            for at in (start..checks.len()).chain(0..start) {
                meter.spend(2e-9)?;
                if self.cycle(checks[at]) > best.0 {
                    best = (self.cycle(checks[at]), weight, at);
                }
                if best.0 == self.unreached {
                    return Ok(best);
                }
            }
        }
        Ok(best)
    }
}

impl Family for Peg {
    type Member = Graph;

    fn task(&self) -> String {
        "growing the graph".into()
    }

    fn first(&self, rng: &mut Rng, meter: &mut Meter) -> Run<Graph> {
        let start = meter.spent;
        while meter.spent - start < PATIENCE || meter.budget.remaining().is_some() {
            if let Some(graph) = self.grow(rng, meter)? {
                return Ok(graph);
            }
        }
        let cause = format!("no graph of girth {} was found, though one may exist", self.girth);
        Err(Halt::Failed(Error::limit(cause, "Ask for less, give a longer code, or search on with --time-limit")))
    }

    fn vary(&self, graph: &Graph, word: &Word, _goal: u32, rng: &mut Rng, meter: &mut Meter) -> Run<Graph> {
        let mut next = graph.clone();
        let column = word.support().choose(rng).map_or(0, |&j| j as usize);
        let (check, label) = next.cut(column, rng.random_range(0..self.degrees[column]));
        let relabels = self.field.order() > 2 && rng.random();
        if relabels {
            next.join(column, (check, other_label(&self.field, label, rng)));
        } else if !next.exchange(column, (check, label), graph.girth, &mut Reach::new(self, meter), rng, meter)? {
            next.join(column, (check, label));
            // A graph too tight for any exchange can only be grown again.
            if rng.random_ratio(1, 8) {
                return Ok(self.grow(rng, meter)?.filter(|other| other.girth >= graph.girth).unwrap_or(next));
            }
        }
        Ok(next)
    }

    fn code(&self, graph: &Graph) -> Result<Code> {
        let columns = graph.columns.iter().enumerate();
        let entries = columns.flat_map(|(j, edges)| edges.iter().map(move |&(i, label)| (i as usize, j, label)));
        Matrix::from_entries(&self.field, self.checks, self.degrees.len(), entries).map(Code::from_parity_check)
    }

    fn girth(&self, graph: &Graph) -> Option<u32> {
        Some(graph.girth).filter(|&girth| girth < u32::MAX)
    }

    fn ceiling(&self) -> (u32, String) {
        (self.checks as u32 + 1, "Singleton's bound".into())
    }
}
