//! Patterns of paths, such as `stations[..].sender:frame`.

pub(super) struct Pattern<'a> {
    steps: Vec<Step<'a>>,
    /// What follows the colon.
    pub port: Option<&'a str>,
}

#[derive(Clone, Copy, PartialEq)]
enum Step<'a> {
    /// `**`
    AnyDepth,
    /// A name or `*`, with an index if only one element is meant.
    One(&'a str, Option<usize>),
}

impl<'a> Pattern<'a> {
    pub fn parse(text: &'a str) -> Result<Self, String> {
        let (path, port) = text.split_once(':').map_or((text, None), |(a, b)| (a, Some(b)));
        let steps: Option<Vec<Step>> = segments(path).map(Step::parse).collect();
        match steps {
            Some(mut steps) if port.is_none_or(is_name) => {
                if port.is_none() {
                    steps.push(Step::AnyDepth);
                }
                Ok(Self { steps, port })
            }
            _ => Err(format!(
                "`{text}` is not a path; write one like `server`, `stations[2].sender`, \
                 `stations[..].sender`, `**.sender` or `server:done`"
            )),
        }
    }

    pub fn matches(&self, path: &str) -> bool {
        self.reached(path)[self.steps.len()]
    }

    /// Whether it may match a member of the population with this path, or something inside one.
    pub fn may_match_members_of(&self, population: &str) -> bool {
        self.reached(&format!("{population}[..]")).contains(&true)
    }

    /// For each `n`, whether the path matches the first `n` steps.
    fn reached(&self, path: &str) -> Vec<bool> {
        let mut reached = vec![false; self.steps.len() + 1];
        reached[0] = true;
        self.skip_any_depth(&mut reached);
        for segment in segments(path) {
            for (n, step) in self.steps.iter().enumerate().rev() {
                reached[n + 1] = step.takes(segment)
                    && (reached[n] || *step == Step::AnyDepth && reached[n + 1]);
            }
            reached[0] = false;
            self.skip_any_depth(&mut reached);
        }
        reached
    }

    pub fn takes_port(&self, name: &str) -> bool {
        self.port.is_none_or(|port| port == "*" || port == name)
    }

    fn skip_any_depth(&self, reached: &mut [bool]) {
        for (n, step) in self.steps.iter().enumerate() {
            reached[n + 1] |= reached[n] && *step == Step::AnyDepth;
        }
    }
}

impl<'a> Step<'a> {
    fn parse(segment: &'a str) -> Option<Self> {
        if segment == "**" {
            return Some(Self::AnyDepth);
        }
        let (name, index) = match segment.split_once('[') {
            None => (segment, None),
            Some((name, "..]" | "*]")) => (name, None),
            Some((name, index)) => (name, Some(index.strip_suffix(']')?.parse().ok()?)),
        };
        is_name(name).then_some(Self::One(name, index))
    }

    fn takes(self, segment: &str) -> bool {
        match (self, Step::parse(segment)) {
            (Self::One(name, index), Some(Step::One(found, at))) => {
                (name == "*" || name == found)
                    && (index.is_none() || index == at || segment.ends_with("[..]"))
            }
            _ => true,
        }
    }
}

/// Splits at the dots outside brackets.
fn segments(path: &str) -> impl Iterator<Item = &str> {
    let mut in_brackets = false;
    let is_separator = move |c| {
        in_brackets = c == '[' || in_brackets && c != ']';
        c == '.' && !in_brackets
    };
    path.split(is_separator).filter(move |_| !path.is_empty())
}

fn is_name(text: &str) -> bool {
    let is_foreign = |c: char| c.is_ascii() && !c.is_ascii_alphanumeric() && c != '_';
    text == "*" || !text.is_empty() && !text.contains(is_foreign)
}
