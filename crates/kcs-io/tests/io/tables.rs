use std::fs;

use kcs_io::ErrorKind::{Ambiguous, Invalid};
use kcs_io::{ObjectiveKind, ReadOptions};
use tempfile::TempDir;

use crate::{outline, outline_objective, read_with, refused};

const ITEMS: &str = "item,value,max\na,5,2\nb,4,\n";

fn file(folder: &TempDir, name: &str, text: &str) -> std::path::PathBuf {
    let path = folder.path().join(name);
    fs::write(&path, text).unwrap();
    path
}

#[test]
fn tables_join_by_name() {
    let folder = TempDir::new().unwrap();
    let uses = file(&folder, "uses.csv", "Resource;Name;Amount\ncpu;b;0,5\nram;a;\ncpu;a;2\n");
    let capacities = file(&folder, "capacities.csv", "constraint,limit\ncpu,8\n");
    let options = ReadOptions::default().uses(uses).capacities(capacities);
    refused(ITEMS, &options, Invalid, "uses.csv: constraint \"ram\" has no capacity");
    let model = read_with(ITEMS, &options.capacity(3.0));
    assert_eq!(outline(&model), "a=5*2(cpu:2 ram:1) b=4(cpu:0.5) | cpu<=8 ram<=3");
}

#[test]
fn a_column_of_the_items_may_be_a_constraint_too() {
    let folder = TempDir::new().unwrap();
    let options =
        ReadOptions::default().uses(file(&folder, "uses.csv", "item,good\na,pier\n")).capacity(1.0);
    let model = read_with("item,value,cost\na,5,7\ncapacity,,9\n", &options);
    assert_eq!(outline(&model), "a=5(cost:7 pier:1) | cost<=9 pier<=1");
    assert_eq!(model.warnings(), ["the column \"good\" was taken as the constraint"]);
    refused("item,value,year\na,5,2024\n", &options, Invalid, "\"year\" has no capacity");
}

#[test]
fn a_slip_that_makes_a_new_constraint_is_pointed_out() {
    let folder = TempDir::new().unwrap();
    let uses = file(&folder, "uses.csv", "item,constraint\na,north pier\nb,North  pier.\n");
    let model = read_with(ITEMS, &ReadOptions::default().uses(uses).capacity(1.0));
    assert!(model.warnings()[0].ends_with("were read as different constraints"));
}

#[test]
fn faults_name_their_table() {
    let folder = TempDir::new().unwrap();
    for (text, kind, words) in [
        (
            "item,constraint\na,cpu\nB,cpu\n",
            Invalid,
            "uses.csv, line 3: \"B\" is not in the table of items; did you mean \"b\"?",
        ),
        ("a,cpu\n", Invalid, "uses.csv: found no header row"),
        ("item,constraint,x,y\na,cpu,1,2\n", Ambiguous, "any of \"x\", \"y\" could be the size"),
    ] {
        refused(
            ITEMS,
            &ReadOptions::default().uses(file(&folder, "uses.csv", text)).capacity(1.0),
            kind,
            words,
        );
    }
}

#[test]
fn covers_make_an_objective() {
    let folder = TempDir::new().unwrap();
    let covers = file(&folder, "covers.csv", "item,element,amount\nb,east,0.5\na,west,2\n");
    let elements = file(&folder, "elements.csv", "element,value\nwest,7\n");
    let (items, options) = (
        "item,cost\na,1\nb,2\ncapacity,2\n",
        ReadOptions::default().covers(covers).elements(elements),
    );
    refused(items, &options, Ambiguous, "--objective");
    let model = read_with(items, &options.objective(ObjectiveKind::Cap).cap(1.5));
    assert_eq!(outline(&model), "a=0(cost:1) b=0(cost:2) | cost<=2");
    assert_eq!(outline_objective(&model), "cap west=7 east=1 | (west:2) (east:0.5)");
    assert_eq!(model.objective().unwrap().cap(), 1.5);
}
