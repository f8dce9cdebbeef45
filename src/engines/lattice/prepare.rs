//! Reduces a code's lattice for as long as that pays: progressive BKZ, steered by surveys of the tree.

use super::api::Settings;
use super::embed;
use super::frame::Frame;
use super::grid::Grid;
use super::proof::SAMPLE;
use super::pruned;
use super::reduce::Reducer;
use super::survey::Survey;
use super::tree::Tree;
use crate::code::Word;
use crate::search::{Context, Run};

const MAX_BLOCK_SIZE: usize = 40;

/// Offers the rows that may be lighter than any word so far.
pub(super) fn offer_rows(basis: &Grid<i32>, context: &Context) -> Run<()> {
    let q = context.problem.field().order() as i32;
    let word = |row: &[i32]| Word::new((0..).zip(row.iter().map(|entry| entry.rem_euclid(q) as u16)));
    let mut words: Vec<Word> = basis.iter().map(word).collect();
    words.sort_by_key(Word::weight);
    words.into_iter().try_for_each(|word| context.budget.check().and_then(|()| context.offer(word)).map(drop))
}

/// A reduced basis, for at most about `effort` seconds of work beyond LLL.
pub(super) fn reduced_basis(context: &Context, settings: &Settings, effort: f64) -> Run<Grid<i32>> {
    context.budget.monitor().begin("reducing the lattice basis", 0);
    let mut reducer = Reducer::new(embed::starting_basis(context, settings)?, settings.delta);
    offer_rows(reducer.basis(), context)?;
    reducer.lll(context)?;
    offer_rows(reducer.basis(), context)?;
    let Some(block_size) = settings.block_size else { return progressive(reducer, context, effort) };
    converge(&mut reducer, block_size, context)?;
    offer_rows(reducer.basis(), context)?;
    Ok(reducer.basis().clone())
}

/// BKZ at this block size, after smaller blocks have done the cheap part.
pub(super) fn converge(reducer: &mut Reducer, block_size: usize, team: &dyn super::grid::Team) -> Run<()> {
    /// Beyond this many tours a basis changes without getting better.
    const MAX_TOURS: usize = 200;
    for smaller in (10..block_size.min(reducer.basis().rows())).step_by(10) {
        reducer.bkz(smaller, false, 4, team)?;
    }
    reducer.bkz(block_size, false, MAX_TOURS, team)
}

/// A basis and what its tree is thought to cost.
struct Candidate {
    frame: Frame,
    radius: u32,
    seconds: f64,
}

impl Candidate {
    /// Surveys the tree if the ceiling has moved, and returns the effort of that.
    fn update(&mut self, context: &Context) -> Run<f64> {
        let radius = self.frame.radius_below(context.ceiling());
        if radius == self.radius {
            return Ok(0.0);
        }
        let size = if self.seconds > 2.0 { 4 * SAMPLE } else { SAMPLE };
        let survey = Survey::new(&Tree::new(&self.frame, radius, context.level), size, f64::INFINITY, context)?;
        (self.radius, self.seconds) = (radius, survey.seconds());
        Ok(survey.effort)
    }
}

fn progressive(mut reducer: Reducer, context: &Context, effort: f64) -> Run<Grid<i32>> {
    let (n, q) = (context.problem.n(), context.problem.field().order());
    let frame_seconds = (n * n * (n + 100)) as f64 * 0.3e-9;
    let candidate = |reducer: &Reducer, seconds| -> Run<Candidate> {
        Ok(Candidate { frame: Frame::rough(reducer.basis(), q, context)?, radius: u32::MAX, seconds })
    };
    let mut best = candidate(&reducer, 0.0)?;
    let (mut other_work, mut hunted) = (best.update(context)?, 0.0);
    for round in 0.. {
        let spent = reducer.seconds() + other_work;
        if spent >= effort.min(0.5 * best.seconds) || reducer.has_failed() || context.bounds.settled() {
            break;
        }
        let block_size = (10 + 4 * round).min(20 + round).min(MAX_BLOCK_SIZE);
        reducer.bkz(block_size, block_size > 16, 4, context)?;
        offer_rows(reducer.basis(), context)?;
        let mut latest = candidate(&reducer, best.seconds)?;
        if !context.bounds.is_listing() && hunted < spent / 8.0 {
            // Each unit by which the ceiling falls shrinks the tree several times.
            let seconds = pruned::search(&latest.frame, spent / 8.0, context)?;
            (hunted, other_work) = (hunted + seconds, other_work + seconds);
        }
        other_work += frame_seconds + latest.update(context)? + best.update(context)?;
        if latest.seconds < best.seconds {
            best = latest;
        } else if block_size >= n.min(MAX_BLOCK_SIZE) && latest.frame.basis == best.frame.basis {
            break;
        }
        if round >= 200 {
            break;
        }
    }
    Ok(best.frame.basis)
}
