//! The habits of PuLP, Xpress, CPLEX and Gurobi, in their models and their answers.

use kcs_core::Selection;
use kcs_io::{Format, Model, ReadOptions, Sense};

use crate::{outline, read, read_with};

/// The selection in an answer that breaks nothing, or the error.
fn answer(text: &str, model: &Model) -> Result<Selection, String> {
    let proposal = kcs_io::read_answer(text.as_bytes(), model).map_err(|e| e.to_string())?;
    assert!(proposal.breaches(model).is_empty(), "{text}");
    Ok(proposal.selection().clone())
}

fn pulp(header: &str, [size, gain, loss]: [&str; 3]) -> String {
    format!(
        "{header}\nNAME p\nROWS\n N  OBJ\n L  _C1\nCOLUMNS\n    a _C1 {size}\n    a OBJ {gain}\n    \
         c OBJ {loss}\nRHS\n    RHS _C1 {size}\nBOUNDS\n BV BND a\n BV BND c\nENDATA\n"
    )
}

#[test]
fn every_pulp_gives_the_maximum_that_was_meant() {
    const MAX: &str = "*SENSE:Maximize";
    let three = ["1.000000000000e+00", "5.000000000000e+00", "-2.000000000000e-01"];
    let four = ["1.000000000000e0", "-5.000000000000e0", "2.000000000000e-1"];
    let four_plain = ["1.000000000000e0", "5.000000000000e0", "-2.000000000000e-1"];
    for (text, asked, value, warns) in [
        (pulp(MAX, three), None, 5.0, false),
        (pulp(MAX, ["1e0", "5e0", "-2e-1"]), None, 5.0, false),
        (pulp(MAX, four), None, 5.0, true),
        (pulp(MAX, four), Some(Sense::Maximize), 5.0, true),
        (pulp(MAX, four), Some(Sense::Minimize), -5.0, false),
        (pulp("*SENSE:Minimize", four), None, -5.0, false),
        (pulp("OBJSENSE\n MAX", four_plain), None, 5.0, false),
        (pulp("*SENSE:Maximize\nOBJSENSE\n MAX", four_plain), None, 5.0, false),
    ] {
        let any = ReadOptions::default;
        let model = read_with(&text, &asked.map_or_else(any, |sense| any().sense(sense)));
        assert_eq!(outline(&model), "a=5(_C1:1) c=-0.2() | _C1<=1", "{text}");
        assert_eq!((model.file_value(5.0), !model.warnings().is_empty()), (value, warns), "{text}");
    }
    let tiny = "1.000000000000e-10";
    assert!(outline(&read(pulp(MAX, [tiny, four[1], four[2]]))).starts_with("a=5("));
    assert!(read(pulp(MAX, [tiny; 3])).warnings()[0].contains("if PuLP 4 wrote"));
}

const XPRESS_MPS: &str = "* Names escaped using: @\nNAME noname\nOBJSENSE  MAXIMIZE\nROWS
 N  __OBJ___\n L  my@20row\nDELAYEDROWS\n L  R2\nMODELCUTS\n L  R3\nCOLUMNS
    a@4020b __OBJ___ 1\n    a@4020b my@20row 1\n    x[0] __OBJ___ 2\n    x[0] R2 1
    @_1a __OBJ___ 3\n    @_1a R3 1\nRHS\n    RHS00001 my@20row 1\n    RHS00001 R2 2\n    RHS00001 R3 3
BOUNDS\n BV BND00001 a@4020b\n BV BND00001 x[0]\n BV BND00001 @_1a\nENDATA\n";

const XPRESS_LP: &str = "\\Written from user model\n\\Names escaped using: @\n\nMaximize
__OBJ___: a@4020b + 2 x@5B0@5D + 3 @_1a\n\nSubject To\nmy@20row: a@4020b <= 1\n
Delayed rows\nR2: x@5B0@5D <= 2\n\nModel cuts\nR3: @_1a <= 3\n\nBounds\n
Binaries\na@4020b x@5B0@5D @_1a\n\nEnd\n";

#[test]
fn xpress_files_give_the_names_and_rows_that_were_meant() {
    for text in [XPRESS_MPS, XPRESS_LP] {
        let model = read(text);
        let expected = "a@20b=1(my row:1) x[0]=2(R2:1) 1a=3(R3:1) | my row<=1 R2<=2 R3<=3";
        assert_eq!(outline(&model), expected);
        for file in [
            "* Names escaped using: @\nNAME noname\n C a@4020b 1\n C x[0] 0\n C @_1a 1\n S R2 2\nENDATA",
            "=obj= 4\na@4020b 1\nx@5B0@5D 0\n@_1a 1",
        ] {
            assert_eq!(answer(file, &model), Ok(Selection::from_dense(&[1, 0, 1])));
        }
        assert!(outline(&read(text.replace("Names escaped", ""))).starts_with("a@4020b="));
    }
    let clash = "\\Names escaped using: @\nmax\n a + @_a\nst\nbin\n a @_a\nend";
    assert_eq!(outline(&read(clash)), "a=1() @_a=1() |");
    let keywords = "max\n model + cuts + delayed + a-b\nst\nbin\n model delayed a-b cuts\nend";
    assert_eq!(outline(&read(keywords)), "model=1() cuts=1() delayed=1() a-b=1() |");
}

#[test]
fn cplex_may_give_only_indices() {
    let file = |level: u8, variables: &[(u32, u32)]| {
        let line = |(at, n): &(u32, u32)| format!("  <variable index=\"{at}\" value=\"{n}\"/>\n");
        let lines = variables.iter().map(line).collect::<Vec<_>>().concat();
        format!(
            "<CPLEXSolution>\n <header\n writeLevel=\"{level}\"/>\n <variables>\n{lines} </variables>\n"
        )
    };
    let model = |a: &str, b: &str| read(format!("max\n {a} + {b}\nst\nbin\n {a} {b}\nend"));
    for (a, b, copies) in
        [("x1", "x2", [1, 0]), ("x2", "x1", [0, 1]), ("x0", "x1", [1, 0]), ("b", "a", [1, 0])]
    {
        for text in [file(1, &[(0, 1), (1, 0)]), file(3, &[(0, 1)])] {
            assert_eq!(answer(&text, &model(a, b)), Ok(Selection::from_dense(&copies)));
        }
    }
    for (text, words) in [
        (file(1, &[(0, 1)]), "has 1 variables"),
        (file(3, &[(2, 1)]), "has 3 variables"),
        (file(1, &[(1, 1), (1, 0)]), "twice"),
    ] {
        assert!(answer(&text, &model("a", "b")).unwrap_err().contains(words));
    }
}

#[test]
fn the_constant_of_an_lp_file_is_a_variable_fixed_at_one() {
    for (item, one) in [("b", "kcs_constant"), ("kcs_constant", "kcs_constant~")] {
        let model =
            read(format!("max\n 3 a + 2 {item} - 7.5\nst\n c: a <= 1\nbin\n a {item}\nend"));
        let mut text = Vec::new();
        kcs_io::write(&mut text, &model, Format::Lp).unwrap();
        let text = String::from_utf8(text).unwrap();
        assert!(
            text.contains(&format!("- 7.5 {one}\n")) && text.contains(&format!(" {one} = 1\n"))
        );
        let again = read(&text);
        assert_eq!((again.instance(), again.file_value(3.0)), (model.instance(), -4.5));
        for model in [&model, &again] {
            let unnamed = "Columns\n1\n0\n";
            for file in
                ["a 1".into(), format!("a 1\n{one} 1"), unnamed.into(), format!("{unnamed}1\n")]
            {
                assert_eq!(answer(&file, model), Ok(Selection::from_dense(&[1, 0])), "{file}");
            }
            assert!(answer(&format!("{one} 0"), model).unwrap_err().contains("so it is 1"));
        }
    }
    let item = read("max\n 2 kcs_constant\nst\nbounds\n kcs_constant = 1\ngen\n kcs_constant\nend");
    assert_eq!(item.instance().item_count(), 1);
}
