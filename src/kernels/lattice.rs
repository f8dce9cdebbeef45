//! The inner loop of the Hölder cut: move a projection one level down, and sum what exceeds a threshold.
//!
//! Every level does the same IEEE operations on 16 lanes in the same order, without fused
//! multiply-add, so all of them give the same bits.

use super::{Isa, Level};

pub(crate) const LANES: usize = 16;

/// Sixteen coordinates, on one cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub(crate) struct Block(pub [f32; LANES]);

/// Which entries count, and from what size on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gauge {
    pub threshold: f32,
    /// Whether a negative entry counts by its absolute value, or not at all.
    pub two_sided: bool,
}

impl Gauge {
    #[inline(always)]
    fn mask(self) -> u32 {
        u32::MAX >> u32::from(self.two_sided)
    }
}

/// Sets `out = from + factor·direction`. Returns the sum of the amounts by which its entries exceed
/// the threshold, and how many do.
#[inline(always)]
pub(crate) fn advance(
    level: Level,
    out: &mut [Block],
    from: &[Block],
    factor: f32,
    direction: &[Block],
    gauge: Gauge,
) -> (f32, u32) {
    match level.isa() {
        // SAFETY: a `Level` exists only after its features were detected.
        #[cfg(target_arch = "x86_64")]
        Isa::Avx512 => unsafe { x86::avx512(out, from, factor, direction, gauge) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        Isa::Avx2 => unsafe { x86::avx2(out, from, factor, direction, gauge) },
        // SAFETY: as above.
        #[cfg(target_arch = "aarch64")]
        Isa::Neon => unsafe { neon(out, from, factor, direction, gauge) },
        Isa::Portable => portable(out, from, factor, direction, gauge),
    }
}

fn portable(out: &mut [Block], from: &[Block], factor: f32, direction: &[Block], gauge: Gauge) -> (f32, u32) {
    let (mut sums, mut counts) = ([0.0; LANES], [0; LANES]);
    for ((out, from), direction) in out.iter_mut().zip(from).zip(direction) {
        for i in 0..LANES {
            out.0[i] = from.0[i] + factor * direction.0[i];
            let excess = f32::from_bits(out.0[i].to_bits() & gauge.mask()) - gauge.threshold;
            sums[i] += if excess > 0.0 { excess } else { 0.0 };
            counts[i] += u32::from(excess > 0.0);
        }
    }
    for half in [8, 4, 2, 1] {
        (0..half).for_each(|i| sums[i] += sums[i + half]);
    }
    (sums[0], counts.iter().sum())
}

#[cfg(target_arch = "aarch64")]
#[inline]
#[target_feature(enable = "neon")]
fn neon(out: &mut [Block], from: &[Block], factor: f32, direction: &[Block], gauge: Gauge) -> (f32, u32) {
    use std::arch::aarch64::*;
    let (zero, threshold, mask) = (vdupq_n_f32(0.0), vdupq_n_f32(gauge.threshold), vdupq_n_u32(gauge.mask()));
    let (mut sums, mut counts) = ([zero; 4], vdupq_n_u32(0));
    for ((out, from), direction) in out.iter_mut().zip(from).zip(direction) {
        for (sum, at) in sums.iter_mut().zip([0, 4, 8, 12]) {
            // SAFETY: a block holds four floats from each of these offsets on.
            let moved = unsafe {
                let step = vmulq_n_f32(vld1q_f32(direction.0.as_ptr().add(at)), factor);
                let moved = vaddq_f32(vld1q_f32(from.0.as_ptr().add(at)), step);
                vst1q_f32(out.0.as_mut_ptr().add(at), moved);
                moved
            };
            let excess = vsubq_f32(vreinterpretq_f32_u32(vandq_u32(vreinterpretq_u32_f32(moved), mask)), threshold);
            *sum = vaddq_f32(*sum, vmaxq_f32(excess, zero));
            counts = vsubq_u32(counts, vcgtq_f32(excess, zero));
        }
    }
    let four = vaddq_f32(vaddq_f32(sums[0], sums[2]), vaddq_f32(sums[1], sums[3]));
    (vaddv_f32(vadd_f32(vget_low_f32(four), vget_high_f32(four))), vaddvq_u32(counts))
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use super::{Block, Gauge};
    use std::arch::x86_64::*;

    #[inline]
    #[target_feature(enable = "avx2")]
    fn total(eight: __m256) -> f32 {
        let four = _mm_add_ps(_mm256_castps256_ps128(eight), _mm256_extractf128_ps::<1>(eight));
        let two = _mm_add_ps(four, _mm_movehl_ps(four, four));
        _mm_cvtss_f32(_mm_add_ss(two, _mm_movehdup_ps(two)))
    }

    #[inline]
    #[target_feature(enable = "avx2,popcnt")]
    pub fn avx2(out: &mut [Block], from: &[Block], factor: f32, direction: &[Block], gauge: Gauge) -> (f32, u32) {
        let (zero, factor, threshold) = (_mm256_setzero_ps(), _mm256_set1_ps(factor), _mm256_set1_ps(gauge.threshold));
        let mask = _mm256_castsi256_ps(_mm256_set1_epi32(gauge.mask() as i32));
        let (mut sums, mut count) = ([zero; 2], 0);
        for ((out, from), direction) in out.iter_mut().zip(from).zip(direction) {
            for (sum, at) in sums.iter_mut().zip([0, 8]) {
                // SAFETY: a block holds eight floats from each of these offsets on, aligned to 32 bytes.
                let moved = unsafe {
                    let step = _mm256_mul_ps(factor, _mm256_load_ps(direction.0.as_ptr().add(at)));
                    let moved = _mm256_add_ps(_mm256_load_ps(from.0.as_ptr().add(at)), step);
                    _mm256_store_ps(out.0.as_mut_ptr().add(at), moved);
                    moved
                };
                let excess = _mm256_sub_ps(_mm256_and_ps(moved, mask), threshold);
                *sum = _mm256_add_ps(*sum, _mm256_max_ps(excess, zero));
                count += _mm256_movemask_ps(_mm256_cmp_ps::<_CMP_GT_OQ>(excess, zero)).count_ones();
            }
        }
        (total(_mm256_add_ps(sums[0], sums[1])), count)
    }

    #[inline]
    #[target_feature(enable = "avx2,popcnt,avx512f,avx512dq")]
    pub fn avx512(out: &mut [Block], from: &[Block], factor: f32, direction: &[Block], gauge: Gauge) -> (f32, u32) {
        let (zero, factor, threshold) = (_mm512_setzero_ps(), _mm512_set1_ps(factor), _mm512_set1_ps(gauge.threshold));
        let mask = _mm512_castsi512_ps(_mm512_set1_epi32(gauge.mask() as i32));
        let (mut sum, mut count) = (zero, 0);
        for ((out, from), direction) in out.iter_mut().zip(from).zip(direction) {
            // SAFETY: a block is sixteen floats, aligned to 64 bytes.
            let moved = unsafe {
                let step = _mm512_mul_ps(factor, _mm512_load_ps(direction.0.as_ptr()));
                let moved = _mm512_add_ps(_mm512_load_ps(from.0.as_ptr()), step);
                _mm512_store_ps(out.0.as_mut_ptr(), moved);
                moved
            };
            let excess = _mm512_sub_ps(_mm512_and_ps(moved, mask), threshold);
            sum = _mm512_add_ps(sum, _mm512_max_ps(excess, zero));
            count += _mm512_cmp_ps_mask::<_CMP_GT_OQ>(excess, zero).count_ones();
        }
        (total(_mm256_add_ps(_mm512_castps512_ps256(sum), _mm512_extractf32x8_ps::<1>(sum))), count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::Rng;

    #[test]
    fn every_level_gives_the_same_bits() {
        let mut rng = crate::search::rng(5, 0);
        for (blocks, two_sided) in [1, 2, 5, 10, 64].into_iter().flat_map(|blocks| [(blocks, false), (blocks, true)]) {
            let mut vector = || -> Vec<Block> {
                (0..blocks).map(|_| Block(std::array::from_fn(|_| rng.random_range(-1.0..1.0)))).collect()
            };
            let (from, direction, mut expected) = (vector(), vector(), vector());
            let gauge = Gauge { threshold: 0.3, two_sided };
            let (sum, count) = portable(&mut expected, &from, -0.7, &direction, gauge);
            let sizes = expected.iter().flat_map(|block| block.0).map(|x| if two_sided { x.abs() } else { x });
            let excesses: Vec<f64> = sizes.filter(|&x| x > 0.3).map(|x| f64::from(x) - 0.3).collect();
            assert_eq!(count as usize, excesses.len());
            assert!((f64::from(sum) - excesses.iter().sum::<f64>()).abs() < 1e-3);
            for level in Level::available() {
                let mut out = vec![Block::default(); blocks];
                assert_eq!(advance(level, &mut out, &from, -0.7, &direction, gauge), (sum, count), "{level:?}");
                assert_eq!(out, expected, "{level:?}");
            }
        }
    }
}
