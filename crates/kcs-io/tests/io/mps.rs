use std::fmt::Write;

use kcs_core::{ItemId, Selection};
use kcs_io::ErrorKind::{Invalid, NotPacking};
use kcs_io::{Format, Sense};

use crate::{options, outline, read, read_with, refused};

pub(crate) const PLAIN: &str = "NAME t
OBJSENSE
 MAX
ROWS
 N gain
 L room
COLUMNS
 m 'MARKER' 'INTORG'
 a gain 3 room 0.1
 b gain 4 room 0.2
 m 'MARKER' 'INTEND'
RHS
 rhs room 0.3
BOUNDS
ENDATA
";

const OUTLINE: &str = "a=3(room:0.1) b=4(room:0.2) | room<=0.3";

/// The plain file, with some of its text replaced.
fn edited(edits: &[(&str, &str)]) -> String {
    edits.iter().fold(PLAIN.into(), |text, (from, to)| {
        assert!(text.contains(from), "{from}");
        text.replacen(from, to, 1)
    })
}

fn bounded(bounds: &str) -> String {
    edited(&[("BOUNDS\n", &format!("BOUNDS\n{bounds}\n"))])
}

const NO_SENSE: (&str, &str) = ("OBJSENSE\n MAX\n", "");

#[test]
fn every_dialect_gives_the_same_instance() {
    let dialects: &[&[(&str, &str)]] = &[
        &[],
        &[("OBJSENSE\n MAX", "OBJSENSE MAXIMIZE")],
        &[NO_SENSE, ("NAME t", "OBJSENSE\nMAX\nNAME")],
        &[NO_SENSE, ("NAME", "*SENSE:Maximize\nNAME")],
        &[("NAME", "*SENSE:Minimize\nNAME")],
        &[NO_SENSE, ("gain 3", "gain -3"), ("gain 4", "gain -4.0D0")],
        &[(" rhs room", " room"), ("BOUNDS\n", "BOUNDS\n UP a 1\n BV b\n")],
        &[
            (" L room", " N other\n l room $ why"),
            (" b gain", " a other 9 * why\n\n* why\n b gain"),
        ],
        &[(" N gain", " N other\n N gain"), ("ROWS", "OBJNAME gain\nROWS")],
        &[(" L room", " G room"), ("0.1", "-0.1"), ("0.2", "-0.2"), ("0.3", "-0.3")],
        &[(" L room", " G room"), ("room 0.3", "room 0\nRANGES\n r room -0.3")],
        &[(" L room", " E room"), ("room 0.3", "room -0.1\nRANGES\n r room 0.4")],
        &[(" L room", " E room"), ("room 0.3", "room 0.3\nRANGES\n r room -0.3")],
        &[("room 0.3", "room 0.3\nRANGES\n r room 0.3")],
        &[
            (" L room", " L room\n G idle\n L loose"),
            (" b gain", " a idle 1 loose 1\n b gain"),
            ("RHS\n", "RHS\n rhs loose 1e30\n"),
        ],
        &[(" a gain 3 room", "a\tgain\t3\troom"), ("ENDATA\n", "endata")],
    ];
    for edits in dialects {
        assert_eq!(outline(&read(edited(edits))), OUTLINE, "{edits:?}");
    }
}

#[test]
fn names_may_hold_blanks_or_look_like_sections() {
    let fixed = "NAME\nROWS\n N  COST\n L  BAY 1\nCOLUMNS\n    RED BOX   COST      -2             BAY 1     3\n    \
        RHS       COST      -1\nRHS\n              BAY 1     4\nBOUNDS\n BV BND       RED BOX\n BV BND       RHS\nENDATA\n";
    assert_eq!(outline(&read(fixed)), "RED BOX=2(BAY 1:3) RHS=1() | BAY 1<=4");
}

#[test]
fn bounds_follow_highs_and_scip() {
    let a = ItemId::new(0);
    for (bounds, max) in [
        (" LO s a 0", u64::MAX),
        (" PL s a", u64::MAX),
        (" UP s a 1e20", u64::MAX),
        (" UP s a 2.9", 2),
    ] {
        assert_eq!(read(bounded(bounds)).instance().max(a), max, "{bounds}");
    }
}

#[test]
fn lower_bounds_and_constants_are_folded_away_exactly() {
    let model = read(bounded(" LI s a 1\n UI s a 3").replace("rhs room", "rhs gain -10 room"));
    assert_eq!(outline(&model), "a=3*2(room:0.1) b=4(room:0.2) | room<=0.2");
    assert_eq!(model.file_value(4.0), 17.0);
    let (a, b) = (ItemId::new(0), ItemId::new(1));
    assert_eq!(model.file_copies(&Selection::from_iter([b])), [(a, 1.0), (b, 1.0)]);
    assert_eq!(model.file_load(model.instance().constraints().next().unwrap(), 0.2), 0.3);
}

#[test]
fn a_column_that_a_row_fixes_is_a_constant() {
    let one = " one gain 100 pin 1\n one room -1\nRHS\n rhs pin 1\n";
    let model = read(edited(&[(" L room", " L room\n E pin"), ("RHS\n", one)]));
    assert_eq!(outline(&model), "a=3(room:0.1) b=4(room:0.2) one=100*0() | room<=1.3");
    assert_eq!(model.file_value(0.0), 100.0);
}

#[test]
fn a_lost_sense_is_pointed_out_and_can_be_supplied() {
    let model = read(edited(&[NO_SENSE]));
    assert_eq!(model.sense(), Sense::Minimize);
    assert!(model.warnings()[0].contains("--maximize"));
    let model = read_with(edited(&[NO_SENSE]), &options(Format::Mps).sense(Sense::Maximize));
    assert_eq!((outline(&model).as_str(), model.warnings()), (OUTLINE, &[][..]));

    let negated = read(edited(&[("gain 3", "gain -3"), ("gain 4", "gain -4")]));
    assert!(negated.warnings()[0].contains("--minimize"));
}

#[test]
fn what_is_not_packing_is_refused_by_name() {
    for (text, words) in [
        (edited(&[(" L room", " G room")]), "row \"room\" (>= 0.3) demands"),
        (edited(&[(" L room", " E room")]), "row \"room\" (= 0.3) demands"),
        (edited(&[("0.2", "-0.2")]), "\"a\" has a positive coefficient and \"b\" a negative"),
        (edited(&[("0.3", "-1")]), "row \"room\" (<= -1) is broken"),
        (edited(&[("RHS", " flow gain 1 room 1\nRHS")]), "\"flow\" is continuous"),
        (bounded(" MI s b"), "\"b\" may be negative"),
        (bounded(" LO s b 0.2\n UP s b 0.8"), "\"b\" has no value"),
        (bounded(" SC s b 4"), "semi-continuous"),
        (bounded("QUADOBJ\n a a 1"), "quadratic"),
        (bounded("SOS\n S1 s"), "SOS"),
        (bounded("INDICATORS"), "indicator"),
    ] {
        refused(text, &options(Format::Mps), NotPacking, words);
    }
}

#[test]
fn faults_are_placed() {
    for (text, words) in [
        (edited(&[("4 room", "4 rom")]), "line 10: row \"rom\" is not declared"),
        (edited(&[("0.2", "NaN")]), "line 10: \"NaN\" is not a finite number"),
        (edited(&[("4 room 0.2", "4 gain 1")]), "line 10: column \"b\" is listed twice"),
        (edited(&[("RHS", " a room 1\nRHS")]), "line 12: column \"a\" comes twice"),
        (edited(&[(" L room", " L room\n L room")]), "line 7: two rows"),
        (edited(&[("room 0.3", "room 0.3 room 1")]), "two right-hand sides"),
        (edited(&[(" b gain", " a room 1\n b gain")]), "lists constraint \"room\" twice"),
        (bounded(" UP s c 1"), "line 15: column \"c\" is not listed"),
        (bounded(" UP s a 1\n UP s a 2"), "two upper bounds"),
        (edited(&[("ENDATA\n", "")]), "without ENDATA"),
        (PLAIN[..PLAIN.find("m 0.2").unwrap()].into(), "without ENDATA"),
    ] {
        refused(text, &options(Format::Mps), Invalid, words);
    }
}

/// Columns, markers and faults fall across the blocks that threads parse apart.
#[test]
fn a_long_file_is_read_alike_on_any_number_of_threads() {
    const ITEMS: usize = 40_000;
    let mut columns = String::new();
    for i in 0..ITEMS {
        let (before, after) = (" m 'MARKER' 'INTEND'", " m 'MARKER' 'INTORG'");
        let marker = if i % 9000 == 0 { format!("{before}\n{after}\n") } else { String::new() };
        write!(columns, "{marker} item_{} room {}\r\n item_{0} gain {i}\r\n", i * 7, i + 1)
            .unwrap();
    }
    let text = edited(&[(" a gain 3 room 0.1\n b gain 4 room 0.2\n", &columns)]);
    let broken = text.replace(" item_210000 gain", " item_210000 loss");
    let line = broken.lines().position(|line| line.contains("loss")).unwrap() as u64 + 1;
    for threads in [1, 3] {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let instance = read(&text).into_instance();
            assert!(instance.values().iter().copied().eq((0..ITEMS).map(|i| i as f64)));
            let is_right =
                |item: ItemId| instance.sizes(item).map(|(_, s)| s).eq([item.index() as f64 + 1.0]);
            assert!(instance.items().all(is_right));
            assert_eq!(refused(&broken, &options(Format::Mps), Invalid, "loss").line(), Some(line));
        });
    }
}
