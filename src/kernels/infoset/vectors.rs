//! Vectors of 64-bit words with a population count, for each family of instructions.

/// # Safety
/// Every method needs the instructions of the implementing type.
pub(super) trait Vector: Copy {
    const WORDS: usize;
    /// `from` must point to `WORDS` words.
    unsafe fn load(from: *const u64) -> Self;
    unsafe fn splat(word: u64) -> Self;
    unsafe fn add(self, other: Self) -> Self;
    /// For words below 2^32.
    unsafe fn min(self, other: Self) -> Self;
    /// For words below 2^32.
    unsafe fn any_below(self, bound: Self) -> bool;
    /// In each word, the number of bits that differ. `ones` has every bit set.
    unsafe fn bit_distance(self, other: Self, ones: Self) -> Self;
    /// In each word, the number of symbols that differ. `tops` has the highest bit of each.
    unsafe fn symbol_distance(self, other: Self, tops: Self) -> Self;
}

/// Implements [`Vector`] from one expression for each method.
macro_rules! vector {
    ($type:ty, $words:expr, $($name:ident($($argument:ident $(: $kind:ty)?),*) -> $result:ty = $body:expr;)*) => {
        impl super::Vector for $type {
            const WORDS: usize = $words;
            $(
                #[inline(always)]
                #[allow(unused_unsafe)]
                unsafe fn $name($($argument $(: $kind)?),*) -> $result {
                    // SAFETY: the caller vouches for the instructions, and for the pointer of a load.
                    unsafe { $body }
                }
            )*
        }
    };
}

mod portable {
    vector! { u64, 1,
        load(from: *const u64) -> Self = *from;
        splat(word: u64) -> Self = word;
        add(self, other: Self) -> Self = self.wrapping_add(other);
        min(self, other: Self) -> Self = Ord::min(self, other);
        any_below(self, bound: Self) -> bool = self < bound;
        bit_distance(self, other: Self, _ones: Self) -> Self = (self ^ other).count_ones().into();
        symbol_distance(self, other: Self, tops: Self) -> Self = {
            let differ = self ^ other;
            (((differ & !tops).wrapping_add(!tops) | differ) & tops).count_ones().into()
        };
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    vector! { __m512i, 8,
        load(from: *const u64) -> Self = _mm512_loadu_si512(from.cast());
        splat(word: u64) -> Self = _mm512_set1_epi64(word as i64);
        add(self, other: Self) -> Self = _mm512_add_epi64(self, other);
        min(self, other: Self) -> Self = _mm512_min_epu32(self, other);
        any_below(self, bound: Self) -> bool = _mm512_cmplt_epu64_mask(self, bound) != 0;
        bit_distance(self, other: Self, _ones: Self) -> Self = _mm512_popcnt_epi64(_mm512_xor_si512(self, other));
        symbol_distance(self, other: Self, tops: Self) -> Self = {
            let (differ, lows) = (_mm512_xor_si512(self, other), _mm512_xor_si512(tops, Self::splat(!0)));
            let carried = _mm512_add_epi64(_mm512_and_si512(differ, lows), lows);
            _mm512_popcnt_epi64(_mm512_and_si512(_mm512_or_si512(carried, differ), tops))
        };
    }

    vector! { __m256i, 4,
        load(from: *const u64) -> Self = _mm256_loadu_si256(from.cast());
        splat(word: u64) -> Self = _mm256_set1_epi64x(word as i64);
        add(self, other: Self) -> Self = _mm256_add_epi64(self, other);
        min(self, other: Self) -> Self = _mm256_min_epu32(self, other);
        any_below(self, bound: Self) -> bool = _mm256_movemask_epi8(_mm256_cmpgt_epi32(bound, self)) != 0;
        bit_distance(self, other: Self, ones: Self) -> Self = {
            // Each operand is split into nibbles first, as it serves several pairs. The compiler
            // would undo that if it could see that the two masks are equal.
            let nibble = _mm256_set1_epi8(15);
            let hidden = _mm256_and_si256(nibble, ones);
            let lows = _mm256_xor_si256(_mm256_and_si256(self, hidden), _mm256_and_si256(other, nibble));
            let highs = _mm256_xor_si256(
                _mm256_and_si256(_mm256_srli_epi16::<4>(self), hidden),
                _mm256_and_si256(_mm256_srli_epi16::<4>(other), nibble),
            );
            // One table counts up from 4 and the other down, so the sum of absolute differences adds both.
            let counts = _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
            let four = _mm256_set1_epi8(4);
            let (up, down) = (_mm256_add_epi8(four, counts), _mm256_sub_epi8(four, counts));
            _mm256_sad_epu8(_mm256_shuffle_epi8(up, lows), _mm256_shuffle_epi8(down, highs))
        };
        symbol_distance(self, other: Self, tops: Self) -> Self = {
            let (differ, lows) = (_mm256_xor_si256(self, other), _mm256_xor_si256(tops, Self::splat(!0)));
            let carried = _mm256_add_epi64(_mm256_and_si256(differ, lows), lows);
            let marks = _mm256_and_si256(_mm256_or_si256(carried, differ), tops);
            marks.bit_distance(Self::splat(0), Self::splat(!0))
        };
    }
}

#[cfg(target_arch = "aarch64")]
mod neon {
    use std::arch::aarch64::*;

    vector! { uint64x2_t, 2,
        load(from: *const u64) -> Self = vld1q_u64(from);
        splat(word: u64) -> Self = vdupq_n_u64(word);
        add(self, other: Self) -> Self = vaddq_u64(self, other);
        min(self, other: Self) -> Self =
            vreinterpretq_u64_u32(vminq_u32(vreinterpretq_u32_u64(self), vreinterpretq_u32_u64(other)));
        any_below(self, bound: Self) -> bool = vmaxvq_u32(vreinterpretq_u32_u64(vcltq_u64(self, bound))) != 0;
        bit_distance(self, other: Self, _ones: Self) -> Self =
            vpaddlq_u32(vpaddlq_u16(vpaddlq_u8(vcntq_u8(vreinterpretq_u8_u64(veorq_u64(self, other))))));
        symbol_distance(self, other: Self, tops: Self) -> Self = {
            let (differ, lows) = (veorq_u64(self, other), veorq_u64(tops, Self::splat(!0)));
            let carried = vaddq_u64(vandq_u64(differ, lows), lows);
            vandq_u64(vorrq_u64(carried, differ), tops).bit_distance(Self::splat(0), Self::splat(!0))
        };
    }
}
