use kcs_io::ErrorKind::{Ambiguous, Invalid, TooLarge, Unsupported};
use kcs_io::Format::{self, Bmcp, Cats, Dimacs, Hmetis, Metis, Mknap, Mknap2, Pisinger, Spp};
use kcs_io::ReadOptions;

use crate::{options, outline, outline_objective, read, read_with, refused};

const KNAPSACK: &str = "x1=5(c1:1) x2=6.5(c1:2 c2:3) | c1<=7 c2<=8";
const PATH: &str = "v1=1(edge1:1) v2=4(edge1:1 edge2:1) v3=1(edge2:1) v4=1() | edge1<=1 edge2<=1";

/// A format, a file in it, and the file's instance.
pub(crate) const SAMPLES: [(Format, &str, &str); 10] = [
    (Mknap, " 1\n 2 2 0\n 5 6.5 1\n 2 0 3 7 8", KNAPSACK),
    (Mknap, "2 2 12\n5 6.5\n1 2\n0 3\n7 8\n", KNAPSACK),
    (
        Mknap2,
        "Prose\n2 9 // an example\n+++\nproblem A.DAT\n\n+++\n2 2\n5 6.5\n7 8\n1 2 0 3\n\n12\n",
        KNAPSACK,
    ),
    (
        Pisinger,
        "knap_1\nn 2\nc 7\nz 9\ntime 0.00\n1,5,1,1\n2,4,2,1\n-----\n\n",
        "x1=5(c1:1) x2=4(c1:2) | c1<=7",
    ),
    (
        Cats,
        "% note\ngoods 1\nbids 2\ndummy 1\n\n0\t2.5\t0\t1\t#\n1 3 1 #",
        "bid0=2.5(good0:1 good1:1) bid1=3(good1:1) | good0<=1 good1<=1",
    ),
    (Dimacs, "c note\np edge 4 4\nn 2 4\ne 1 2\ne 2 3\ne 2 1\ne 3 2\n", PATH),
    (
        Bmcp,
        "m=2  n=2  knapsack size=9\n\nThe weight of 2 items\n3 4\n\nThe profit of 2 elements\n5 6\n\nRelation\n1 1\n0 1\n",
        "x1=0(budget1:3) x2=0(budget1:4) | budget1<=9",
    ),
    (Spp, "2 2\n5 6\n2\n1 2\n1\n2\n", "x1=5(c1:1) x2=6(c1:1 c2:1) | c1<=1 c2<=1"),
    (Metis, "% note\n4 2 11\n1 2 9\n4 1 9 3 8\n1 2 8\n1\n", PATH),
    (Hmetis, "2 2 11\n5 1 2\n6 2\n3\n4\n", "edge1=5(v1:1 v2:1) edge2=6(v2:1) | v1<=3 v2<=4"),
];

#[test]
fn each_format_is_read_and_told_unless_it_is_ambiguous() {
    for (format, text, expected) in SAMPLES {
        assert_eq!(outline(&read_with(text, &options(format))), expected);
        if matches!(format, Spp | Metis | Hmetis) {
            refused(text, &ReadOptions::default(), Ambiguous, "--format, one of mps, lp");
        } else {
            assert_eq!(read(text).format(), Some(format));
        }
    }
    let coverage = "coverage element1=5 element2=6 | (element1:1 element2:1) (element2:1)";
    assert_eq!(outline_objective(&read(SAMPLES[6].1)), coverage);
    assert_eq!(read("2 1 0\n50 60\n1 2\n7\n").format(), Some(Mknap));
}

#[test]
fn one_of_several_problems_must_be_picked() {
    let text = "2\n1 1 0\n5 1 7\n1 1 0\n6 2 8\n";
    refused(text, &options(Mknap), Ambiguous, "2 problems; pick one with --problem");
    refused(text, &options(Mknap).problem(3), Invalid, "no problem 3");
    assert_eq!(outline(&read_with(text, &options(Mknap).problem(2))), "x1=6(c1:2) | c1<=8");
}

#[test]
fn graphs_and_hypergraphs_take_their_options() {
    let complement = read_with("3 1\n2\n1\n", &options(Metis).complement(true));
    assert_eq!(
        outline(&complement),
        "v1=1(edge1:1) v2=1(edge2:1) v3=1(edge1:1 edge2:1) | edge1<=1 edge2<=1"
    );
    let by_size = read_with("1 2\n1 2 2\n", &options(Hmetis).capacity(3.0));
    assert_eq!(outline(&by_size), "edge1=2(v1:1 v2:1) | v1<=3 v2<=3");
    assert!(by_size.warnings()[0].contains("--unit-values"));
    assert_eq!(
        read_with("1 2\n1 2\n", &options(Hmetis).unit_values(true)).instance().values(),
        [1.0]
    );
    refused(
        "1 2\n1 2\n",
        &options(Hmetis).complement(true),
        Unsupported,
        "--complement does not apply",
    );
}

#[test]
fn faults_are_named_and_placed() {
    for (format, text, words) in [
        (Mknap, "2 1 0\n5 6\n1 2\n", "ends within the capacities"),
        (Mknap, "1 1 0\n5\n1\n7\n8", "line 5: the header's counts are met"),
        (Pisinger, "k\nn 2\nc 7\nz 9\ntime 0\n1,5,1,1\n", "promises 2 items, but there are 1"),
        (Cats, "goods 1\nbids 1\n0 2 1 #\n", "line 3: there is no good 1"),
        (Cats, "goods 1\nbids 1\n0 2 0", "expected a bid"),
        (Spp, "1 2\n5 6\n1\n0\n", "line 4: there is no item 0"),
        (Dimacs, "p edge 4 3\ne 1 2\n", "promises 3 edges"),
        (Metis, "3 1\n2\n3\n\n", "only one of the vertices 1 and 2"),
        (Hmetis, "2 2\n1 2\n", "promises 2 hyperedges"),
    ] {
        refused(text, &options(format), Invalid, words);
    }
}

#[test]
fn a_header_cannot_claim_memory() {
    for (format, header) in [
        (Mknap, "N 1 0"),
        (Spp, "1 N"),
        (Cats, "bids N"),
        (Dimacs, "p edge N 1"),
        (Metis, "N 1"),
        (Hmetis, "1 N"),
    ] {
        refused(header.replace('N', "1000000000000"), &options(format), TooLarge, "limit");
    }
    refused("40000000 40000000 0\n1", &options(Mknap), Invalid, "cut off");
    refused("p edge 1000000 0", &options(Dimacs).complement(true), TooLarge, "complement");
}
