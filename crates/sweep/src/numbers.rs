//! Numbers as they are printed and stored.

/// A number with this many decimals, and no minus sign on zero.
pub fn decimal(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    if text.bytes().all(|byte| b"-0.".contains(&byte)) {
        text.replace('-', "")
    } else {
        text
    }
}

/// A number as the stored files have it: with six decimals, or as many more as give six significant digits. Below 10^-9 it
/// has an exponent, as readers of CSV drop late decimals.
pub fn significant(value: f64) -> String {
    if value != 0.0 && value.abs() < 1e-9 {
        return format!("{value:.5e}");
    }
    let zeros = if value == 0.0 {
        0.0
    } else {
        -1.0 - value.abs().log10().floor()
    };
    decimal(value, 6 + zeros.max(0.0) as usize)
}

/// A value and the ends of its interval, all rounded at one place: the first digit of half the width, or the second if that
/// starts with 1. A value with no interval keeps two significant digits. Below 0.001 they share a power of ten, as in `5.9e-18`.
pub fn rounded(value: f64, interval: Option<(f64, f64)>) -> (String, Option<(String, String)>) {
    let half_width = interval
        .map(|(low, high)| (high - low) / 2.0)
        .filter(|&half| half > 0.0);
    let size = if value == 0.0 {
        half_width.unwrap_or(0.0)
    } else {
        value.abs()
    };
    if size == 0.0 {
        return ("0".into(), None);
    }
    let first = size.log10().floor() as i32;
    let last = half_width.map_or(first - 1, |half| (half / 2.0).log10().floor() as i32);
    // The value keeps a digit, however wide its interval is.
    let last = last.min(first);
    // Rounding may carry into the next power of ten.
    let carries = (size / 10f64.powi(last)).round() >= 10f64.powi(first + 1 - last);
    let exponent = Some(first + i32::from(carries))
        .filter(|&power| power < -3)
        .unwrap_or(0);
    let text = |number: f64| {
        let digits = decimal(
            number / 10f64.powi(exponent),
            (exponent - last).max(0) as usize,
        );
        match exponent {
            _ if number == 0.0 => "0".into(),
            0 => digits,
            _ => format!("{digits}e{exponent}"),
        }
    };
    (
        text(value),
        interval.map(|(low, high)| (text(low), text(high))),
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_number_is_rounded_by_its_uncertainty() {
        let text = |value, interval| match super::rounded(value, interval) {
            (value, Some((low, high))) => format!("{value} [{low}, {high}]"),
            (value, None) => value,
        };
        assert_eq!(text(4.4912, Some((4.4312, 4.5612))), "4.49 [4.43, 4.56]");
        assert_eq!(
            text(0.01034, Some((0.00912, 0.01181))),
            "0.0103 [0.0091, 0.0118]"
        );
        assert_eq!(
            text(2.57e-18, Some((2.441e-18, 2.71e-18))),
            "2.57e-18 [2.44e-18, 2.71e-18]"
        );
        assert_eq!(text(158.5, Some((151.2, 166.0))), "158 [151, 166]");
        assert_eq!(text(0.0, Some((-1.2e-7, 1.2e-7))), "0 [-1.2e-7, 1.2e-7]");
        assert_eq!(text(-0.00002, None), "-2.0e-5");
        assert_eq!(
            text(9.98e-7, Some((9.4e-7, 10.6e-7))),
            "1.00e-6 [0.94e-6, 1.06e-6]"
        );
        assert_eq!(text(0.0, None), "0");
    }
}
