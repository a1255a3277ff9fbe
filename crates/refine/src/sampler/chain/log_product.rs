//! Sums of logarithms.

/// `Σ ln factor(value)` at the price of one logarithm, for factors within 1e±37.
#[inline]
pub(super) fn log_product(values: &[f64], factor: impl Fn(f64) -> f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    let (mut product, mut exponent) = (1.0, 0);
    let (runs, rest) = values.as_chunks::<8>();
    for run in runs {
        let [a, b, c, d, e, f, g, h] = run.map(&factor);
        let bits = (product * (((a * e) * (c * g)) * ((b * f) * (d * h)))).to_bits();
        exponent += (bits >> 52) as i64 - 1023;
        product = f64::from_bits(bits & !EXPONENT | 1.0_f64.to_bits());
    }
    let product = rest.iter().fold(product, |product, &value| product * factor(value));
    product.ln() + exponent as f64 * std::f64::consts::LN_2
}
