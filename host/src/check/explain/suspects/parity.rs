//! Writes the change that a bit needs as an XOR of signals, by linear algebra over GF(2).

use super::experiment::Cases;

/// With more, the XOR is more likely chance than a slip.
const MOST_TERMS: usize = 12;
const MOST_SOLUTIONS: usize = 4;

/// The smallest sets of `columns`, by index, whose XOR is `wanted` in the cases that are `judged`.
pub fn smallest_sums(columns: &[Cases], wanted: Cases, judged: Cases) -> Vec<Vec<usize>> {
    let fits = |sum: Cases| (sum ^ wanted) & judged == 0;
    let indices = || 0..columns.len();
    let singles = indices().filter(|&one| fits(columns[one])).map(|one| vec![one]);
    let pairs = indices().flat_map(|high| (0..high).map(move |low| (low, high)));
    let pairs = pairs.filter(|&(low, high)| fits(columns[low] ^ columns[high]));
    let few = singles.chain(pairs.map(|(low, high)| vec![low, high]));
    let mut sums: Vec<_> = few.take(MOST_SOLUTIONS).collect();
    if sums.is_empty() {
        sums.extend(
            sum(columns, wanted, judged).filter(|terms| (1..=MOST_TERMS).contains(&terms.len())),
        );
    }
    sums
}

/// Any such set, by Gaussian elimination.
pub fn sum(columns: &[Cases], wanted: Cases, judged: Cases) -> Option<Vec<usize>> {
    let mut basis: Vec<Row> = Vec::new();
    for (index, &column) in columns.iter().enumerate() {
        let mut row = Row::reduced(column & judged, &basis, columns.len());
        row.terms[index] = true;
        basis.extend((row.cases != 0).then_some(row));
    }
    let rest = Row::reduced(wanted & judged, &basis, columns.len());
    (rest.cases == 0).then(|| (0..columns.len()).filter(|&index| rest.terms[index]).collect())
}

struct Row {
    cases: Cases,
    /// The columns that were XORed into it.
    terms: Vec<bool>,
}

impl Row {
    fn reduced(cases: Cases, basis: &[Self], columns: usize) -> Self {
        let mut row = Self { cases, terms: vec![false; columns] };
        for other in basis {
            // It shrinks if and only if it has the top bit of the other.
            if row.cases ^ other.cases < row.cases {
                row.cases ^= other.cases;
                row.terms.iter_mut().zip(&other.terms).for_each(|(own, other)| *own ^= other);
            }
        }
        row
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_is_found_on_the_judged_cases_alone() {
        let [a, b, c] = [0b1010_1010, 0b1100_1100, 0b1111_0000].map(Cases::new);
        let (all, half) = (Cases::new(0xff), Cases::new(0x0f));
        assert_eq!(smallest_sums(&[a, b, c], a ^ c, all), [[0, 2]]);
        assert_eq!(smallest_sums(&[a, b, c], a ^ b ^ c, all), [[0, 1, 2]]);
        assert_eq!(smallest_sums(&[a, b, c], a ^ c, half)[0], [0]);
        assert!(smallest_sums(&[a, b, c], a & b, all).is_empty());
    }
}
