//! Text at compile time, where there is no `String`, no iterator and no `==` on `str`.

/// A message under construction. Parts that do not fit are left out.
pub(super) struct Text {
    bytes: [u8; 1024],
    len: usize,
}

impl Text {
    pub const fn new() -> Self {
        Self { bytes: [0; 1024], len: 0 }
    }

    pub const fn push(&mut self, mut parts: &[&str]) {
        while let [part, others @ ..] = parts {
            let free = self.bytes.split_at_mut(self.len).1;
            if let Some((room, _)) = free.split_at_mut_checked(part.len()) {
                room.copy_from_slice(part.as_bytes());
                self.len += part.len();
            }
            parts = others;
        }
    }

    pub const fn as_str(&self) -> &str {
        match str::from_utf8(self.bytes.split_at(self.len).0) {
            Ok(text) => text,
            Err(_) => unreachable!(),
        }
    }
}

pub(super) const fn contains(mut names: &[&str], wanted: &str) -> bool {
    while let [name, others @ ..] = names {
        let (mut left, mut right) = (name.as_bytes(), wanted.as_bytes());
        loop {
            match (left, right) {
                ([], []) => return true,
                ([a, more_left @ ..], [b, more_right @ ..]) if *a == *b => {
                    (left, right) = (more_left, more_right);
                }
                _ => break,
            }
        }
        names = others;
    }
    false
}

/// The name that is fewest edits away from a wrong one, if a third of its letters or less differ.
pub(super) const fn nearest<'a>(mut names: &[&'a str], wrong: &str) -> Option<&'a str> {
    let (mut best, mut limit) = (None, wrong.len().div_ceil(3) + 1);
    while let [name, others @ ..] = names {
        let edits = distance(name.as_bytes(), wrong.as_bytes());
        if edits < limit && edits < wrong.len() {
            (best, limit) = (Some(*name), edits);
        }
        names = others;
    }
    best
}

/// The optimal string alignment distance: insertions, deletions, changes and swaps of neighbours,
/// whatever the case. Very long names count as far apart.
const fn distance(a: &[u8], b: &[u8]) -> usize {
    const LONGEST: usize = 48;
    const fn min(a: usize, b: usize) -> usize {
        if a < b { a } else { b }
    }
    if a.len() > LONGEST || b.len() > LONGEST {
        return usize::MAX;
    }
    // `table[i][j]` is the distance between the first `i` bytes of `a` and the first `j` of `b`.
    let mut table = [[0; LONGEST + 1]; LONGEST + 1];
    let mut cell = 0;
    while cell < (a.len() + 1) * (b.len() + 1) {
        let (i, j) = (cell / (b.len() + 1), cell % (b.len() + 1));
        let mut edits = i + j;
        if i > 0 && j > 0 {
            let change = !a[i - 1].eq_ignore_ascii_case(&b[j - 1]) as usize;
            edits = min(table[i - 1][j - 1] + change, min(table[i - 1][j], table[i][j - 1]) + 1);
        }
        if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
            edits = min(edits, table[i - 2][j - 2] + 1);
        }
        table[i][j] = edits;
        cell += 1;
    }
    table[a.len()][b.len()]
}

#[cfg(test)]
mod tests {
    use super::{Text, contains, distance, nearest};

    #[test]
    fn distances_count_each_kind_of_edit_once() {
        for (a, b, edits) in
            [("kitten", "sitting", 3), ("job", "jbo", 1), ("Done", "done", 0), ("", "ab", 2)]
        {
            assert_eq!(distance(a.as_bytes(), b.as_bytes()), edits, "{a} and {b}");
        }
    }

    #[test]
    fn only_a_near_name_is_suggested() {
        let names = ["done", "dropped", "x"];
        assert_eq!(nearest(&names, "droped"), Some("dropped"));
        assert_eq!(["result", "y"].map(|wrong| nearest(&names, wrong)), [None, None]);
        assert!(contains(&names, "x") && !contains(&names, "don") && !contains(&names, "dones"));
    }

    #[test]
    fn a_part_that_does_not_fit_is_left_out() {
        let mut text = Text::new();
        text.push(&["é", &"é".repeat(600), "!"]);
        assert_eq!(text.as_str(), "é!");
    }
}
