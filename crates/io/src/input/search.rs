//! Finds the end of a field. Fields are a few bytes long, too short to repay the start of a vectorised search.

/// The position of the first byte of `text` that is one of `wanted`, which are ASCII.
#[inline(always)]
pub(crate) fn find_any<const N: usize>(text: &[u8], wanted: [u8; N]) -> Option<usize> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let (words, tail) = text.as_chunks::<8>();
    for (index, &word) in words.iter().enumerate() {
        // Subtracting one sets the top bit of a byte that is zero, and of no byte before it.
        let zeros = |difference: u64| difference.wrapping_sub(ONES) & !difference & (ONES << 7);
        let found = wanted
            .iter()
            .fold(0, |found, &byte| found | zeros(u64::from_le_bytes(word) ^ (ONES * u64::from(byte))));
        if found != 0 {
            return Some(8 * index + found.trailing_zeros() as usize / 8);
        }
    }
    tail.iter().position(|byte| wanted.contains(byte)).map(|position| 8 * words.len() + position)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_a_plain_search() {
        for (filler, position) in (0..=255).flat_map(|filler| (0..20).map(move |position| (filler, position)))
        {
            let text: Vec<u8> = (0..19).map(|index| if index == position { b';' } else { filler }).collect();
            assert_eq!(find_any(&text, [b',', b';']), text.iter().position(|byte| b",;".contains(byte)));
        }
    }
}
