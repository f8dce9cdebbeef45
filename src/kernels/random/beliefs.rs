//! Layered belief propagation over GF(q), for many independent trials at once.
//!
//! The priors favour no nonzero value over another, and then no message does either. So a message
//! is one number over every field: the odds of each nonzero value against zero.

use crate::kernels::Level;
use crate::matrix::Matrix;
use std::ops::Range;

/// The trials that run side by side.
pub(crate) const TRIALS: usize = 16;

/// One number for each trial.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(64))]
pub(crate) struct Odds(pub [f32; TRIALS]);

impl Odds {
    pub const EVEN: Odds = Odds([1.0; TRIALS]);
}

/// Keeps a value within a factor `most` of 1, so that nothing overflows or becomes subnormal.
#[inline(always)]
fn confine(value: f32, most: f32) -> f32 {
    let value = if value > 1.0 / most { value } else { 1.0 / most };
    if value < most { value } else { most }
}

/// Updates some checks in turn. `messages` starts at the first of them and has an entry for each
/// nonzero; `beliefs` holds each column's prior times its messages.
pub(crate) fn sweep(
    level: Level,
    checks: &Matrix,
    rows: Range<usize>,
    strongest: f32,
    messages: &mut [Odds],
    beliefs: &mut [Odds],
    scratch: &mut Vec<[Odds; 2]>,
) {
    let others = (checks.field().order() - 1) as f32;
    level.run(
        #[inline(always)]
        || {
            let mut rest = messages;
            for i in rows {
                let row = checks.row(i);
                let own = rest.split_off_mut(..row.len()).expect("each nonzero has a message");
                if scratch.len() < row.len() {
                    scratch.resize(row.len(), [Odds::EVEN; 2]);
                }
                // A check multiplies biases, which are P(zero) − P(one nonzero value).
                let mut product = Odds::EVEN;
                for (at, &(j, _)) in row.iter().enumerate() {
                    let (message, [bias, before]) = (&own[at], &mut scratch[at]);
                    let (mut belief, message, mut new_bias) = (beliefs[j as usize], *message, Odds::EVEN);
                    *before = product;
                    for t in 0..TRIALS {
                        belief.0[t] /= message.0[t];
                        new_bias.0[t] = (1.0 - belief.0[t]) / (1.0 + others * belief.0[t]);
                        product.0[t] = flush(product.0[t] * new_bias.0[t]);
                    }
                    (beliefs[j as usize], *bias) = (belief, new_bias);
                }
                let mut after = Odds::EVEN;
                for at in (0..row.len()).rev() {
                    let (j, message, [bias, before]) = (row[at].0, &mut own[at], scratch[at]);
                    let (mut belief, mut sent) = (beliefs[j as usize], Odds::EVEN);
                    for t in 0..TRIALS {
                        let all = before.0[t] * after.0[t];
                        sent.0[t] = confine((1.0 - all) / (1.000_001 + others * all), strongest);
                        belief.0[t] = confine(belief.0[t] * sent.0[t], 1e24);
                        after.0[t] = flush(after.0[t] * bias.0[t]);
                    }
                    (beliefs[j as usize], *message) = (belief, sent);
                }
            }
        },
    );
}

/// Subnormal numbers are very slow on some processors.
#[inline(always)]
fn flush(bias: f32) -> f32 {
    if bias.abs() < 1e-12 { 0.0 } else { bias }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::Field;

    #[test]
    fn one_check_gives_the_exact_marginals_at_every_level() {
        let priors = [0.2f32, 3.0, 0.5];
        for q in [2u16, 3, 7] {
            let checks = Matrix::from_rows(&Field::new(q.into()).unwrap(), &[[1, 1, 1]]).unwrap();
            let odds = |j: usize, value: u16| if value == 0 { 1.0 } else { priors[j] };
            let mass = |a: u16| (0..q).map(|b| odds(0, a) * odds(1, b) * odds(2, (2 * q - a - b) % q)).sum::<f32>();
            let results = Level::available().into_iter().map(|level| {
                let mut beliefs = priors.map(|prior| Odds([prior; TRIALS]));
                sweep(level, &checks, 0..1, 1e4, &mut [Odds::EVEN; 3], &mut beliefs, &mut Vec::new());
                beliefs
            });
            let results: Vec<_> = results.collect();
            assert!(results.iter().all(|beliefs| *beliefs == results[0]));
            assert!((results[0][0].0[5] - mass(1) / mass(0)).abs() < 1e-4);
        }
    }
}
