//! Guesses which name a misspelt one was meant to be.

/// The number of slips between two names, if it is small enough for one to be meant as the other.
fn distance(written: &str, meant: &str) -> Option<usize> {
    const LONGEST_NAME: usize = 64;
    if written.eq_ignore_ascii_case(meant) {
        return Some(0);
    }
    // One slip for every three letters, and three at the most.
    let allowed = (written.len().max(meant.len()) / 3).min(3);
    if written.len().abs_diff(meant.len()) > allowed || written.len() > LONGEST_NAME {
        return None;
    }
    let distance = strsim::osa_distance(&written.to_lowercase(), &meant.to_lowercase());
    (distance <= allowed).then_some(distance)
}

pub(crate) fn is_misspelling(written: &str, keyword: &str) -> bool {
    // A word of two letters is allowed no slip, but `fi` is surely `if`.
    let is_swap = written.len() == 2 && written.chars().rev().eq(keyword.chars());
    written.len() > 1 && (is_swap || distance(written, keyword).is_some())
}

/// The candidate that `written` is most likely a misspelling of.
pub fn nearest<'a>(
    written: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let mut near = Vec::new();
    for candidate in candidates {
        if candidate != written
            && let Some(slips) = distance(written, candidate)
        {
            near.push((slips, candidate));
        }
    }
    // Ties go by the alphabet, so that the order of the candidates does not matter.
    let (_, name) = near.into_iter().min()?;
    Some(name)
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn suggests_close_names_only() {
        let names = ["count", "total", "x", "WrInt"];
        assert_eq!(nearest("cuont", names), Some("count"));
        assert_eq!(nearest("wrint", names), Some("WrInt"));
        assert_eq!(nearest("y", names), None);
        assert_eq!(nearest("average", names), None);
    }
}
