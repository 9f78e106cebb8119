use kcs_io::ErrorKind::{Ambiguous, Invalid};
use kcs_io::{DecimalMark, Format, ReadOptions};

use crate::{options, outline, read, read_with, refused};

pub(crate) const PLAIN: &str =
    "item,value,max,cpu,ram\nCafé,1250,3,0.5,\n007,9.5,,4,24\ncapacity,,,8,32\n";

const OUTLINE: &str = "Café=1250*3(cpu:0.5) 007=9.5(cpu:4 ram:24) | cpu<=8 ram<=32";

fn csv() -> ReadOptions {
    options(Format::Csv)
}

#[test]
fn sheets_as_people_save_them_give_the_same_instance() {
    for text in [
        PLAIN,
        "Name;Profit;Limit;cpu;ram\nCafé;1.250;3;0,5;\n007;9,5;;4;24\nCapacity;;;8;32",
        "ITEM\tVALUE (€)\tMAX\tcpu\tram\nAvailable\t\t\t8\t32\nCafé\t1 250 €\t3\t0.5\n007\t9.5\t\t4\t24\n",
        "sep=;\nitem;value;max;cpu;ram\nCafé;1,250;3;0.5;0\n=\"007\";9.5;1;4;24\ncapacity;0;0;8;32\n",
        "Value, by item\n\n,,,,,,\n, item , value ,max,, cpu, \"ram\",\n,\"Café\",\"1,250\",3.0,,.5,,\n,,,,,,,\n, 007 ,9.5,,,4,24,\n,capacity:,,,,8,32,\n",
        ",value,max,cpu,ram\nCafé,1250,3,0.5,\n007,9.5,,4,24\ncapacity,,,8,32\n",
        ",cpu,item,ram,max,value\n0,0.5,Café,,3,1250\n1,4,007,24,,9.5\n2,8,capacity,32,,\n",
        "job,value,max,cpu,ram\nCafé,1250,3,0.5,,\n007,9.5,,4,24,\ncapacity,,,8,32,\n",
    ] {
        let model = read(text);
        assert_eq!((outline(&model).as_str(), model.warnings()), (OUTLINE, &[][..]), "{text}");
    }
}

#[test]
fn a_doubtful_number_is_decided_by_the_file_or_by_the_option() {
    let text = "item;value;cpu\na;1,250;2\ncapacity;;8\n";
    refused(
        text,
        &csv(),
        Ambiguous,
        "line 2: \"1,250\" could hold decimals or thousands; pass --decimal",
    );
    assert_eq!(read_with(text, &csv().decimal(DecimalMark::Point)).instance().values(), [1250.0]);
    assert_eq!(read_with(text, &csv().decimal(DecimalMark::Comma)).instance().values(), [1.25]);
    assert_eq!(read(text.replace('8', "8,5")).instance().values(), [1.25]);
    assert_eq!(read(text.replace('8', "8.5")).instance().values(), [1250.0]);
    assert_eq!(read("item,value,cpu\na,1.250,2\ncapacity,,8\n").instance().values(), [1.25]);
}

#[test]
fn a_weight_is_a_size_where_it_has_a_capacity() {
    assert_eq!(
        outline(&read("item,weight,value\na,2,5\ncapacity,8,\n")),
        "a=5(weight:2) | weight<=8"
    );
    let model = read("item,weight,cpu\na,5,2\ncapacity,,8\n");
    assert_eq!(outline(&model), "a=5(cpu:2) | cpu<=8");
    assert!(model.warnings()[0].contains("taken as the values"));

    let (bare, options) = ("item,weight,cpu\na,5,2\n", csv().capacity(8.0));
    refused(bare, &options, Ambiguous, "\"weight\" could hold values or sizes");
    assert_eq!(outline(&read_with(bare, &options.value_column("Weight"))), "a=5(cpu:2) | cpu<=8");
}

#[test]
fn columns_can_be_named_and_skipped() {
    let text = "year,who,fun,cpu\n2024,a,5,2\n,capacity,,8\n";
    let options = csv().name_column("who").value_column("fun");
    refused(text, &options, Invalid, "\"year\" has no capacity");
    assert_eq!(outline(&read_with(text, &options.ignore_column("year"))), "a=5(cpu:2) | cpu<=8");
}

#[test]
fn remarks_are_skipped_with_a_warning_unless_they_could_be_sizes() {
    let text = "item,value,remark,cpu\na,5,late,2\ncapacity,,,8\nAs of May\n";
    let model = read(text);
    assert_eq!((outline(&model).as_str(), model.warnings().len()), ("a=5(cpu:2) | cpu<=8", 2));
    for (from, to) in [(",,,8", ",,3,8"), ("capacity,,,8", "b,1,2,3"), ("capacity,,,8", "")] {
        refused(
            text.replace(from, to),
            &csv().capacity(1.0),
            Invalid,
            "line 2: \"a\" has \"late\"",
        );
    }
}

#[test]
fn a_total_is_not_an_item_but_a_budget_may_be() {
    let model = read("item,value,cpu\nbudget,5,2\n'sum,1,1\nTotal,6,3\ncapacity,,8\n");
    assert_eq!(outline(&model), "budget=5(cpu:2) sum=1(cpu:1) | cpu<=8");
    assert!(model.warnings()[0].contains("\"Total\" was skipped"));
}

#[test]
fn faults_are_named_and_placed() {
    for (from, to, kind, words) in [
        ("9.5", "NaN", Invalid, "line 3: \"007\" has \"NaN\" under \"value\""),
        ("\n007", "\n\n\nCafé", Invalid, "line 5: two items are named \"Café\""),
        ("007", "", Invalid, "line 3: the row has no item name"),
        ("007", "\"007", Invalid, "line 3: a quote is opened and never closed"),
        ("1250", "1,250", Invalid, "line 2: the row has more cells than the header"),
        (",24", ",24,1", Invalid, "line 3: the row has more cells than the header"),
        ("9.5", "\"9,5\"", Invalid, "write all numbers one way"),
        (",ram", ",", Invalid, "column 5, which has no header"),
        (",ram", ",cpu", Invalid, "two columns are named \"cpu\""),
        (",32", ",", Invalid, "the column \"ram\" has no capacity"),
        (",32\n", ",32\nlimit,,,1,1", Invalid, "a second row of capacities"),
        (",3,", ",2.5,", Invalid, "item \"Café\" has the max 2.5"),
        (",24", ",-24", Invalid, "item \"007\" has the size -24"),
        ("max", "profit", Ambiguous, "both \"value\" and \"profit\""),
        ("value", "fun", Ambiguous, "--value-column"),
    ] {
        refused(PLAIN.replacen(from, to, 1), &csv(), kind, words);
    }
}
