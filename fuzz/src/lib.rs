//! What the fuzz targets do with their bytes. From the repository's root:
//!
//! ```text
//! mkdir -p fuzz/corpus/lp
//! cargo fuzz run --sanitizer none lp fuzz/corpus/lp examples
//! ```

use std::sync::LazyLock;

use kcs_io::{Format, Model, ReadOptions};

/// No reader may panic, and what one accepts must survive being written and read again.
pub fn read_as(format: Format, bytes: &[u8]) {
    let Ok(model) = kcs_io::read(bytes, &ReadOptions::default().format(format)) else { return };
    for format in [Format::Mps, Format::Lp, Format::Json, Format::Csv] {
        let mut text = Vec::new();
        let Ok(warnings) = kcs_io::write(&mut text, &model, format) else { continue };
        let shown = String::from_utf8_lossy(&text);
        let again = kcs_io::read(&text[..], &ReadOptions::default().format(format));
        let again = again.unwrap_or_else(|error| panic!("{error} in\n{shown}"));
        if warnings.is_empty() && is_exact(&model) {
            assert_eq!(again.instance(), model.instance(), "{shown}");
            assert_eq!(again.objective(), model.objective(), "{shown}");
        }
    }
}

/// Whether no lower bound has to be added back, and every upper bound is exact as a float.
fn is_exact(model: &Model) -> bool {
    let instance = model.instance();
    let is_exact = |max| max < 1 << f64::MANTISSA_DIGITS || max == u64::MAX;
    instance.items().all(|item| model.lower_bound(item) == 0.0 && is_exact(instance.max(item)))
}

/// Tries the detection of formats, and every benchmark format.
pub fn read_benchmark(bytes: &[u8]) {
    // A header may rightly ask for millions of isolated vertices, which only takes time.
    let mut numbers = bytes.split(|byte| !byte.is_ascii_digit());
    if bytes.contains(&0) || numbers.any(|digits| (5..9).contains(&digits.len())) {
        return;
    }
    let _ = kcs_io::read(bytes, &ReadOptions::default());
    for &format in Format::ALL {
        if !matches!(format, Format::Mps | Format::Lp | Format::Json | Format::Csv) {
            let _ = kcs_io::read(bytes, &ReadOptions::default().format(format));
        }
    }
}

/// Reads an answer to an example, and checks it.
pub fn read_answer(bytes: &[u8]) {
    static MODEL: LazyLock<Model> = LazyLock::new(|| {
        let sheet = include_bytes!("../../examples/projects.csv");
        kcs_io::read(&sheet[..], &ReadOptions::default()).expect("the example is sound")
    });
    if let Ok(proposal) = kcs_io::read_answer(bytes, &MODEL) {
        MODEL.instance().violations(proposal.selection());
    }
}
