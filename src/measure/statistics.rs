//! What a few noisy runs say. Nothing here assumes a distribution, since a disturbed run can be far off.

use serde::Serialize;

/// The accepted chance that the true median lies beyond one given end of its interval.
const TAIL: f64 = 0.025;

/// The median of some figures, in a 95% confidence interval. With fewer than six figures no interval is
/// that sure, and it is their whole range.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Estimate {
    pub median: f64,
    pub low: f64,
    pub high: f64,
}

impl Estimate {
    /// There must be a figure.
    pub fn of(figures: impl IntoIterator<Item = f64>) -> Self {
        let mut sorted: Vec<_> = figures.into_iter().collect();
        sorted.sort_by(f64::total_cmp);
        let (last, skipped) = (sorted.len() - 1, outliers(sorted.len()));
        let median = sorted[last / 2].midpoint(sorted[last.div_ceil(2)]);
        Self { median, low: sorted[skipped], high: sorted[last - skipped] }
    }
}

/// How many figures at each end lie outside the interval, by the sign test.
fn outliers(count: usize) -> usize {
    // The chance that exactly so many figures are below the median, as a logarithm since it can be tiny.
    let mut exactly = -(count as f64) * std::f64::consts::LN_2;
    let mut at_most = 0.0;
    for below in 0..count {
        at_most += exactly.exp();
        if at_most > TAIL {
            return below.saturating_sub(1);
        }
        exactly += ((count - below) as f64 / (below + 1) as f64).ln();
    }
    0
}

impl std::fmt::Display for Estimate {
    fn fmt(&self, output: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(output, "{:.2} ({:.2} to {:.2})", self.median, self.low, self.high)
    }
}
