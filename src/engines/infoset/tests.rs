//! Completeness: each task, and each whole proof, against brute force.

use super::task::Blocks;
use super::*;
use crate::code::{Code, Role, Word};
use crate::field::Field;
use crate::kernels::Level;
use crate::matrix::Matrix;
use crate::search::units::{Progress, prove};
use crate::search::{Bounds, Budget, Halt, Problem, Rng, rng};
use crate::testing::{brute_distance, brute_force, dense_matrix, distance_by, listed_by, problem, sparse_matrix};
use rand::Rng as _;
use rand::seq::SliceRandom;

/// Fields, with the greatest dimension that brute force does quickly.
const FIELDS: [(u32, usize); 12] =
    [(2, 16), (2, 15), (3, 10), (4, 8), (5, 7), (7, 5), (8, 5), (9, 5), (16, 4), (25, 3), (37, 3), (257, 2)];

fn build(context: &Context) -> Run<Infoset> {
    Infoset::new(context, *ROOM.end())
}

fn level(seed: u64) -> Level {
    let levels = Level::available();
    levels[seed as usize % levels.len()]
}

/// Dense or sparse, of any rate, from either matrix, and sometimes punctured.
fn any_code(q: u32, k: usize, rng: &mut Rng) -> Code {
    let n = k + [rng.random_range(0..=k), rng.random_range(k - 1..=3 * k), rng.random_range(0..200)]
        [rng.random_range(0..3)];
    let code = match rng.random_range(0..6) {
        0 => Code::from_generator(sparse_matrix(q, k, n, 2, rng.random())),
        1 if n > k => Code::from_generator(dense_matrix(q, k, n, rng.random())).dual().unwrap().dual().unwrap(),
        2 => Code::from_parity_check(
            Code::from_generator(sparse_matrix(q, k, n, 3, rng.random())).to_matrix(Role::ParityCheck).unwrap(),
        ),
        _ => Code::from_generator(dense_matrix(q, k, n, rng.random())),
    };
    if n > 3 && rng.random_ratio(1, 8) { code.puncture([0, n / 2]).unwrap() } else { code }
}

/// The words that one task offers, with its units run in any order by two workers.
fn offered(engine: &Infoset, task: &Task, problem: &Problem, level: Level, rng: &mut Rng) -> Vec<Word> {
    let bounds = Bounds::listing(task.target - 1);
    let mut context = Context::new(problem, &bounds, Budget::unlimited());
    context.level = level;
    let step = engine.step(&task.key(), &context).unwrap();
    let mut units: Vec<u64> = (0..step.units()).collect();
    if units.len() < 200 {
        units.shuffle(rng);
    }
    let mut workers = [step.worker().unwrap(), step.worker().unwrap()];
    units.into_iter().for_each(|unit| workers[rng.random_range(0..2)](unit).unwrap());
    bounds.listed()
}

#[test]
#[ignore = "slow"]
fn any_task_keeps_its_promise() {
    let mut promised = [0; 3];
    for seed in 0..240 {
        let (mut rng, (q, k)) = (rng(seed, 5), FIELDS[seed as usize % FIELDS.len()]);
        let problem = problem(&any_code(q, k, &mut rng));
        let all = brute_force(&problem, u32::MAX);
        let bounds = Bounds::listing(problem.n() as u32);
        let context = Context::new(&problem, &bounds, Budget::unlimited());
        let engine = Infoset::new(&context, if q > 16 { 1 << 22 } else { 1 << rng.random_range(12..18) }).unwrap();
        let layout = &engine.layouts[0];
        for round in 0..6 {
            // The task is fitted round one word, which so lies on the edge of every cut.
            let edge = &all[rng.random_range(0..all.len().min(1500))];
            let on =
                |word: &Word, positions: &[u32]| word.support().iter().filter(|j| positions.contains(j)).count() as u32;
            let (part, extra) = (rng.random_range(0..layout.parts.len()), rng.random_range(0..layout.parts.len()));
            let (reach, positions) = (rng.random_range(0..=layout.pool.len()), &layout.parts[part].positions);
            let (target, weight) = (edge.weight() + 1, on(edge, positions));
            let mut task = Task { target, layout: 0, part, weight, reach, extra, limit: 0, method: Method::List };
            let zone = layout.zone(&task);
            task.limit = on(edge, &zone);
            let count = rng.random_range(task.limit as usize / 3 + 1..=task.limit as usize + 1);
            let width = zone.len().min(count * if q > 9 { 3 } else { 8 });
            let blocks = Blocks { count, width, bonus: rng.random_range(0..2) };
            let kind = [0, 1, 1, 1, 1, 2][round];
            task.method = [Method::List, Method::Join(blocks), Method::Solve][kind];
            if engine.task(&task.key()).is_none() || (kind == 1 && q > 16 && count <= task.limit as usize / 2) {
                continue;
            }
            let found = offered(&engine, &task, &problem, level(seed / 12 + round as u64), &mut rng);
            let light = all.iter().take_while(|word| word.weight() < target);
            for word in light.filter(|word| on(word, positions) == weight && on(word, &zone) <= task.limit) {
                let place = found.binary_search_by(|other| (other.weight(), other).cmp(&(word.weight(), word)));
                assert!(place.is_ok(), "seed {seed}: {task:?} missed {word:?}");
                promised[kind] += 1;
            }
        }
    }
    assert!(promised.iter().all(|&count| count > 5000), "{promised:?}");
}

#[test]
fn proofs_agree_with_brute_force() {
    for seed in 0..240 {
        let (mut rng, (q, k)) = (rng(seed, 6), FIELDS[seed as usize % FIELDS.len()]);
        let problem = problem(&any_code(q, if seed % 5 == 0 { rng.random_range(1..=k) } else { k }, &mut rng));
        let (d, level) = (brute_distance(&problem).unwrap(), level(seed / 12));
        assert_eq!(distance_by(&problem, level, build), Some(d), "seed {seed}");
        let heaviest = d + rng.random_range(0..3);
        assert_eq!(listed_by(&problem, heaviest, level, build), brute_force(&problem, heaviest), "seed {seed}");
    }
}
