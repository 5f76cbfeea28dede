//! Finding the end of a run of bytes on which a state loops.

/// A set of bytes, laid out so that two vector shuffles can test 32 bytes at once. For the byte
/// `0bHBBB_EEEE`, `H` picks the half, `EEEE` the element in it, and `BBB` the bit of that element.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct ByteSet([[u8; 16]; 2]);

impl ByteSet {
    pub(super) fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte >> 7)][usize::from(byte & 15)] |= 1 << (byte >> 4 & 7);
    }

    pub(super) fn insert_all(&mut self, other: &Self) {
        let pairs = self
            .0
            .as_flattened_mut()
            .iter_mut()
            .zip(other.0.as_flattened());
        pairs.for_each(|(element, other)| *element |= other);
    }

    #[inline(always)]
    fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 7)][usize::from(byte & 15)] >> (byte >> 4 & 7) & 1 != 0
    }

    /// The first offset from `at` on whose byte is not in the set, or the input's length.
    #[inline(always)]
    pub(super) fn skip(&self, input: &[u8], mut at: usize) -> usize {
        while at < input.len() && self.contains(input[at]) {
            at += 1;
        }
        at
    }
}

/// Proof that this processor has the instructions that `ByteSet::skip_avx2` is compiled for.
#[cfg(all(target_arch = "x86_64", feature = "std"))]
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

#[cfg(all(target_arch = "x86_64", feature = "std"))]
impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        use std::is_x86_feature_detected as has;
        (has!("avx2") && has!("bmi1") && has!("bmi2")).then_some(Self(()))
    }
}

#[cfg(all(target_arch = "x86_64", feature = "std"))]
mod avx2 {
    use core::arch::x86_64::*;

    use super::ByteSet;

    #[inline]
    #[allow(unsafe_code, reason = "vector loads take pointers")]
    fn load16(bytes: &[u8; 16]) -> __m128i {
        // SAFETY: it reads the 16 bytes of the reference, and needs no alignment.
        unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    #[allow(unsafe_code, reason = "vector loads take pointers")]
    fn load32(bytes: &[u8; 32]) -> __m256i {
        // SAFETY: it reads the 32 bytes of the reference, and needs no alignment.
        unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
    }

    impl ByteSet {
        /// [`Self::skip`], 32 bytes at a time.
        #[inline]
        #[target_feature(enable = "avx2,bmi1,bmi2")]
        pub(in crate::cached) fn skip_avx2(&self, input: &[u8], at: usize) -> usize {
            // Most runs end within their first block. With that apart, the rest stays out of its way.
            if let Some(block) = input[at..].first_chunk()
                && let outside @ 1.. = self.outside(load32(block))
            {
                return at + outside.trailing_zeros() as usize;
            }
            self.skip_far(input, at)
        }

        #[inline(never)]
        #[target_feature(enable = "avx2,bmi1,bmi2")]
        fn skip_far(&self, input: &[u8], mut at: usize) -> usize {
            while let Some(block) = input[at..].first_chunk() {
                match self.outside(load32(block)) {
                    0 => at += 32,
                    outside => return at + outside.trailing_zeros() as usize,
                }
            }
            // The last block ends with the input, and so may overlap bytes that were already read.
            // An extra bit is set just past each block, so that the search for the first set bit
            // stops at the block's end.
            let Some(block) = input.last_chunk() else {
                let (Some(head), Some(tail)) = (input.first_chunk(), input.last_chunk()) else {
                    return self.skip(input, at);
                };
                let halves = self.outside(_mm256_set_m128i(load16(tail), load16(head)));
                let outside = halves & 0xFFFF | (halves >> 16 | 1 << 16) << (input.len() - 16);
                return at + (outside >> at).trailing_zeros() as usize;
            };
            let outside = u64::from(self.outside(load32(block)));
            at + ((outside | 1 << 32) >> (at + 32 - input.len())).trailing_zeros() as usize
        }

        /// A bit for each byte that is not in the set.
        #[inline]
        #[target_feature(enable = "avx2")]
        fn outside(&self, bytes: __m256i) -> u32 {
            let (low, high) = (load16(&self.0[0]), load16(&self.0[1]));
            // A shuffle gives zero where the index has its top bit set, which picks the half.
            let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN));
            let element = _mm256_or_si256(
                _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(low), bytes),
                _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(high), flipped),
            );
            let nibble = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), _mm256_set1_epi8(15));
            let powers = _mm256_set1_epi64x(i64::from_le_bytes([1, 2, 4, 8, 16, 32, 64, 128]));
            let member = _mm256_and_si256(element, _mm256_shuffle_epi8(powers, nibble));
            _mm256_movemask_epi8(_mm256_cmpeq_epi8(member, _mm256_setzero_si256())) as u32
        }
    }
}

#[cfg(all(test, target_arch = "x86_64", feature = "std"))]
mod tests {
    use alloc::vec::Vec;

    use super::ByteSet;

    /// The processor decides which of the two a parse uses, so no other test compares them.
    #[test]
    fn vectors_agree_with_the_plain_loop() {
        for stop in (0..=u8::MAX).step_by(5) {
            let mut set = ByteSet::default();
            (0..=u8::MAX)
                .filter(|&byte| byte != stop)
                .for_each(|byte| set.insert(byte));
            for (length, place) in
                (0..70).flat_map(|length| (0..=length).map(move |at| (length, at)))
            {
                let byte =
                    |at: usize| stop.wrapping_add(if at == place { 0 } else { 1 + 3 * at as u8 });
                let input: Vec<_> = (0..length).map(byte).collect();
                for at in [0, place / 2, place, (place + 1).min(length), length] {
                    let end = if at <= place { place } else { length };
                    assert_eq!(set.skip(&input, at), end);
                    if super::Avx2::detect().is_some() {
                        #[allow(unsafe_code, reason = "it tests the vector code")]
                        // SAFETY: the processor has the features, as just checked.
                        let found = unsafe { set.skip_avx2(&input, at) };
                        assert_eq!(found, end);
                    }
                }
            }
        }
    }
}
