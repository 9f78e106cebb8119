use kcs_io::ErrorKind::{Invalid, NotPacking};
use kcs_io::Format;

use crate::{options, outline, read, refused};

pub(crate) const PLAIN: &str = "Maximize\n gain: 3 a + 4 b\nSubject To\n c1: 0.3 a + b <= 1.2\nBounds\n b <= 2\nBinary\n a\nGeneral\n b\nEnd\n";

#[test]
fn every_dialect_gives_the_same_instance() {
    for text in [
        PLAIN,
        "\\ note\nMAXIMISE 3a+4b s.t. .3a+b=<1.2 bounds 0<=b<=2 bin a gen b end",
        "max\no:\n+3 a\n+4 b\n\nsuch that\nc1 :\n+3e-1 a \\ note\n+1 b\n<= +1.2\nbound\n2 >= b\nbinaries\na\nintegers\nb\nsemi\nend\n",
        "min\n -3 a - 4 b\nst\n -0.3 a - b >= -1.2\nbounds\n b < 2\nbin\n a\ngen\n b\nsemi-continuous\nsos\nend",
        "max\n a + 2 a + 4 b\nst\n 0.1 a + b + 0.2 a + 0.1 <= 1.3\nbounds\n b <= 2\nbin\n a\ngen\n b\nend",
        "max\n 3 a - - 4 b\nst\n -inf <= 0.3 a + b <= 1.2\nbounds\n b <= 2\n a <= Infinity\nbin\n a\ngen\n b\nend",
        "max\n 3 a + 4 b\nst\nlazy constraints\n 1.2 >= 0.3 a + b\nbounds\n b <= 2\nbin\n a\ngen\n b\nend",
    ] {
        assert_eq!(outline(&read(text)), "a=3(c1:0.3) b=4*2(c1:1) | c1<=1.2", "{text}");
    }
}

#[test]
fn keywords_may_name_rows_and_variables() {
    let text = "max\n 2 bin + x[1,2] + 7\nst\n end: bin + x[1,2] <= 5\n bin <= 3\n c2: bin <= 4\ngen\n bin x[1,2]\nend";
    let model = read(text);
    let expected = "bin=2*inf(end:1 c2~:1 c2:1) x[1,2]=1*inf(end:1) | end<=5 c2~<=3 c2<=4";
    assert_eq!((outline(&model).as_str(), model.file_value(0.0)), (expected, 7.0));
}

#[test]
fn a_binary_keeps_a_tighter_bound() {
    let model = read("min\n - x - y\nst\nbounds\n x = 0\n y = 1\nbin\n x y\nend");
    assert_eq!((outline(&model).as_str(), model.file_value(0.0)), ("x=1*0() y=1*0() |", -1.0));
}

#[test]
fn faults_are_named_and_placed() {
    for (from, to, kind, words) in [
        ("End\n", "", Invalid, "without End"),
        ("End\n", "End\n c\n", Invalid, "line 12: expected nothing after End"),
        ("0.3 a", "0,3 a", Invalid, "line 4: \"0,3\" is not a finite number"),
        ("a + b <=", "a b <=", Invalid, "line 4: expected <=, >= or =, found \"b\""),
        ("+ b <= 1.2", "<= 1.2 - b", Invalid, "every variable on the left"),
        ("Bounds", " c1: a <= 1\nBounds", Invalid, "two constraints are named \"c1\""),
        ("Maximize\n gain:", "max:", Invalid, "lp_solve"),
        ("<= 1.2", "<= 1.2;", Invalid, "lp_solve"),
        (" b <= 2", " b free", NotPacking, "\"b\" may be negative"),
        ("4 b\n", "4 b + [ a ^ 2 ] / 2\n", NotPacking, "quadratic"),
        ("c1:", "c1: a = 1 ->", NotPacking, "indicator"),
        ("End", "Semi-Continuous\n b\nEnd", NotPacking, "semi-continuous"),
        ("End", "SOS\n s: S1 :: a:1\nEnd", NotPacking, "SOS"),
        (" b\nEnd", "End", NotPacking, "\"b\" is continuous"),
    ] {
        refused(PLAIN.replacen(from, to, 1), &options(Format::Lp), kind, words);
    }
    refused(
        "max\n spare\nst\ngen\n spare\nend",
        &options(Format::Lp),
        Invalid,
        "nothing limits item \"spare\"",
    );
}
