//! Telling a file's format from its extension and its first lines.

use crate::error::{Result, bail};
use crate::{Format, Sense, number};

/// Chooses between what the extension suggests and what the `head` of the text shows.
pub(crate) fn format(suggested: Option<Format>, head: &str) -> Result<Format> {
    let lines: Vec<&str> = head.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    match (suggested, by_keywords(&lines)) {
        // These two extensions each serve two formats.
        (Some(Format::Csv), Some(Format::Pisinger)) => Ok(Format::Pisinger),
        (Some(Format::Metis), Some(Format::Dimacs)) => Ok(Format::Dimacs),
        (Some(format), _) | (None, Some(format)) => Ok(format),
        (None, None) => by_layout(head, &lines),
    }
}

fn by_keywords(lines: &[&str]) -> Option<Format> {
    let has = |key: &str, words: usize| {
        let is_keyed = |line: &&str| {
            let mut all = line.split_ascii_whitespace();
            all.next().is_some_and(|first| first.eq_ignore_ascii_case(key))
                && all.count() + 1 == words
        };
        lines.iter().any(is_keyed)
    };
    let first = lines.iter().find(|line| !line.starts_with('\\'))?;
    let first_word = first.split([' ', ':']).next().unwrap_or_default();
    let tests = [
        (Format::Json, first.starts_with('{')),
        (Format::Mps, has("ROWS", 1)),
        (Format::Lp, Sense::named(first_word).is_some() || first.starts_with("/*")),
        (
            Format::Dimacs,
            lines.iter().find(|l| !l.starts_with('c')).is_some_and(|l| is_graph_header(l)),
        ),
        (Format::Cats, has("goods", 2) && has("bids", 2)),
        (Format::Pisinger, has("n", 2) && has("c", 2) && has("z", 2) && has("time", 2)),
        (Format::Mknap2, has("problem", 2) && lines.iter().any(|line| line.starts_with("+++"))),
        (Format::Bmcp, first.starts_with("m=") && first.contains("knapsack size")),
    ];
    tests.into_iter().find_map(|(format, passed)| passed.then_some(format))
}

fn is_graph_header(line: &str) -> bool {
    let words: Vec<&str> = line.split_ascii_whitespace().collect();
    matches!(words[..], ["p", "edge" | "edges" | "col", _, _])
}

fn by_layout(head: &str, lines: &[&str]) -> Result<Format> {
    let mut data = lines.iter().filter(|line| !line.starts_with('%'));
    let mut numbers = || -> Option<Vec<f64>> {
        data.next()?.split_ascii_whitespace().map(number::parse).collect()
    };
    // A graph's third number is a code of up to three binary digits, where a knapsack has its
    // optimum.
    let is_code = |third: f64| (0..8).any(|code| format!("{code:b}") == third.to_string());
    let candidates = match (numbers().as_deref(), numbers().as_deref()) {
        (Some([_]), Some(&[items, _, _])) if items > 0.0 => return Ok(Format::Mknap),
        (Some(&[_, _, third]), _) if !is_code(third) => return Ok(Format::Mknap),
        // As a graph it would have too many edges, and as a hypergraph a vertex out of range.
        (Some(&[_, second, 0.0]), Some(next))
            if head.split_ascii_whitespace().count() as f64 > 2.0 * second + 3.0
                && !head.contains('%')
                && next.iter().any(|&number| number > second) =>
        {
            return Ok(Format::Mknap);
        }
        (Some([_, _, _]), _) => "it could be mknap, metis or hmetis; ",
        (Some([_, _]), _) => "it could be spp, metis, hmetis or mknap2; ",
        (None, _) if lines.is_empty() => bail!(Invalid, "the file is empty"),
        (None, _) if crate::sheet::has_header(head) => return Ok(Format::Csv),
        _ => "",
    };
    let names = Format::all_names();
    bail!(Ambiguous, "the format is not clear: {candidates}name it with --format, one of {names}")
}
