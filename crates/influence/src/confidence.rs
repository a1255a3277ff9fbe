//! Confidence bounds for a chance, from the Chernoff bound of Hoeffding (1963).
//!
//! The share of hits in n independent trials of mean chance p lies as far out as q with a probability of at most
//! `exp(−n·KL(q, p))`. The trials need not have equal chances.

use libm::log;

/// The chances that `hits` of so many `trials` do not rule out. Each end is wrong with a probability of `risk`.
pub(crate) fn interval(hits: u64, trials: u64, risk: f64) -> [f64; 2] {
    let (share, limit) = (hits as f64 / trials as f64, -log(risk) / trials as f64);
    [0.0, 1.0].map(|mut outside| {
        let mut inside = share;
        for _ in 0..64 {
            let middle = f64::midpoint(inside, outside);
            *(if divergence(share, middle) < limit { &mut inside } else { &mut outside }) = middle;
        }
        outside
    })
}

/// The Kullback–Leibler divergence between two coins.
fn divergence(share: f64, chance: f64) -> f64 {
    let term = |share: f64, chance: f64| if share > 0.0 { share * log(share / chance) } else { 0.0 };
    term(share, chance) + term(1.0 - share, 1.0 - chance)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_hits_and_all_hits_have_closed_forms() {
        let edge = 0.01f64.powf(1.0 / 50.0);
        let (none, all) = (interval(0, 50, 0.01), interval(50, 50, 0.01));
        assert_eq!((none[0], all[1]), (0.0, 1.0));
        assert!((none[1] - (1.0 - edge)).abs() < 1e-12 && (all[0] - edge).abs() < 1e-12);
    }

    #[test]
    fn each_end_is_wrong_no_more_often_than_the_risk() {
        for chance in [0.02, 0.3, 0.9f64] {
            let (mut mass, mut wrong) = ((1.0 - chance).powi(200), [0.0; 2]);
            for hits in 0..=200 {
                let [low, high] = interval(hits, 200, 0.05);
                wrong[0] += if low > chance { mass } else { 0.0 };
                wrong[1] += if high < chance { mass } else { 0.0 };
                mass *= (200 - hits) as f64 / (hits + 1) as f64 * chance / (1.0 - chance);
            }
            assert!(wrong.iter().all(|risk| (0.002..0.05).contains(risk)), "{chance}: {wrong:?}");
        }
    }
}
