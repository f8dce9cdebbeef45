//! The searches against brute force. Every word that they hand in also passes the witness check.

use super::Hunt;
use crate::code::{Code, Role};
use crate::kernels::Level;
use crate::search::{Bounds, Budget, Context, Halt, Problem};
use crate::testing::{brute_distance, dense_matrix, problem, sparse_matrix};

/// Hunts with doubling efforts until a word of weight `goal` is found or `most` is spent.
fn hunt(problem: &Problem, goal: u32, most: f64, level: Level) -> Bounds {
    let bounds = Bounds::lightest(problem.n() as u32 + 1);
    let mut context = Context::new(problem, &bounds, Budget::unlimited());
    context.level = level;
    let (mut hunt, mut effort) = (Hunt::default(), 20e-6);
    while effort < most && bounds.upper().is_none_or(|upper| upper > goal) {
        let run = hunt.run(&context, effort);
        assert!(!matches!(run, Err(Halt::Failed(_))), "{run:?}");
        effort *= 2.0;
    }
    bounds
}

#[test]
fn small_codes_of_every_kind_give_their_distance() {
    let levels = Level::available();
    for seed in 0..240 {
        let (q, k) = [(2, 12), (3, 8), (4, 6), (5, 5), (8, 4), (9, 4), (64, 2), (257, 2)][seed as usize % 8];
        let n = k + [1, 9, 30, 70, 150][seed as usize % 5];
        let mut code = match seed % 3 {
            0 => Code::new(dense_matrix(q, k, n, seed), Role::Generator),
            1 => Code::new(dense_matrix(q, n - k, n, seed), Role::ParityCheck),
            _ => Code::new(sparse_matrix(q, n - k, n, 3, seed), Role::ParityCheck),
        };
        if seed % 7 < 2 && q.is_power_of_two() {
            code = code.binary_image().unwrap();
        }
        if seed % 11 < 3 {
            code = code.puncture((0..code.n()).step_by(7)).unwrap();
        }
        let problem = problem(&code);
        if f64::from(code.field().order()).powi(problem.k() as i32) < 3e5 {
            let d = brute_distance(&problem);
            assert_eq!(
                hunt(&problem, d.unwrap_or(0), 0.5, levels[seed as usize % levels.len()]).upper(),
                d,
                "seed {seed}"
            );
        }
    }
}
