//! Quantiles of Student's t.

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

pub(in crate::study) fn t_quantile(share: f64, freedom: u64) -> f64 {
    let freedom = freedom as f64;
    if freedom < 100.0 {
        return StudentsT::new(0.0, 1.0, freedom).map_or(f64::NAN, |student| student.inverse_cdf(share));
    }
    // Fisher's expansion (Abramowitz and Stegun 26.7.5): the exact inverse is slow and loses digits out here.
    let z = Normal::standard().inverse_cdf(share);
    let square = z * z;
    let first = (square + 1.0) / 4.0;
    let second = ((5.0 * square + 16.0) * square + 3.0) / 96.0;
    let third = (((3.0 * square + 19.0) * square + 17.0) * square - 15.0) / 384.0;
    z * (1.0 + (first + (second + third / freedom) / freedom) / freedom)
}

#[test]
fn agrees_with_printed_tables() {
    for (freedom, printed) in [(1, 12.706), (9, 2.262), (30, 2.042), (100, 1.984), (120, 1.980), (10_000_000, 1.960)] {
        assert!((t_quantile(0.975, freedom) - printed).abs() < 5e-4, "{freedom}");
    }
}
