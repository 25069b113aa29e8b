use super::*;

const AB_BC: &str = "a>b@1 b>c@2";

#[test]
fn the_usual_headers_name_the_columns() {
    for file in [
        "time,target,source\n1,b,a\n2,c,b\n",
        "Sender;Recipient;Weight;Timestamp\na;b;7;1\nb;c;9;2\n",
        "t\ti\tj\n1\ta\tb\n2\tb\tc\n",
        ",u,i,ts,label\n0,a,b,1,0\n1,b,c,2,0\n",
        "  source target time\n0      a      b    1\n1      b      c    2\n",
        "v,w,t\na,b,1\nb,c,2\n",
        "ts,id.orig_h,id.orig_p,id.resp_h\n1,a,80,b\n2,b,81,c\n",
        "node2|node1|time\nb|a|1\nc|b|2\n",
        "# FromNodeId ToNodeId Time\na b 1\nb c 2\n",
        "\"to\",\"from\",\"time\"\n\"1\",\"b\",\"a\",1\n\"2\",\"c\",\"b\",2\n",
    ] {
        assert_eq!(edges(file), AB_BC, "{file}");
    }
}

#[test]
fn what_stands_above_the_data_is_no_edge() {
    for top in ["sep=,\n", "My contacts\n\n", "3\n", "# one\n% two\n", ",,\n"] {
        assert_eq!(edges(format!("{top}a,b,1\nb,c,2\n")), AB_BC, "{top}");
    }
}

#[test]
fn without_a_header_the_values_show_the_layout() {
    let expected = "7>8@1246262420 8>9@1246262440";
    assert_eq!(edges("7 8 1246262420\n8 9 1246262440\n"), expected);
    assert_eq!(edges("1246262420 7 8 NUR PAT\n1246262440 8 9 PAT PAT\n"), expected);
    assert_eq!(edges("7 8 5 1246262420\n8 9 -2 1246262440\n"), expected);
    assert_eq!(edges("7::8::5::1246262420\n8::9::1::1246262440\n"), expected);
    assert_eq!(edges(":START_ID,:END_ID,since\n7,8,1246262420\n8,9,1246262440\n"), expected);
    assert_eq!(edges("5 1 3\n1 2 4\n"), "5>1@3 1>2@4");
}

#[test]
fn a_konect_file_tells_its_direction_and_its_weights_are_named_as_unused() {
    let konect = reading("% sym positive\n% 2 3 3\n1 2 1 10\n2 3 1 20\n", "");
    assert_eq!((listed(&konect.graph).as_str(), konect.graph.directed), ("1>2@10 2>3@20", false));
    assert!(warning(&konect, WarningCode::UnusedColumns).detail.contains(": 3."));
    assert_eq!((konect.read_as.time, konect.read_as.columns.len()), (4, 4));
}

#[test]
fn options_pick_columns_by_name_or_position() {
    let picked = reading("x,y,z,w\n1,b,a,9\n2,c,b,8\n", "source=Z&target=2&time=x");
    assert_eq!(listed(&picked.graph), AB_BC);
    assert_eq!(refusal("x,y,z\na,b,1\n", "time=when").fault().param.as_deref(), Some("time"));
}

#[test]
fn each_choice_of_an_ambiguous_file_reads_it() {
    for file in ["a b 7 30\nb c 40 9\n", "a,b,01/02/2024\nb,c,03/04/2024\n"] {
        let readings = choices(file);
        assert!(readings.len() == 2 && readings[0] != readings[1]);
    }
}

#[test]
fn labels_are_text_of_any_size() {
    let file = "007,7,1\n18446744073709551616,\"a \"\"b\"\",\nc\",2\n東京,-3,3\n";
    assert_eq!(edges(file), "007>7@1 18446744073709551616>a \"b\",\nc@2 東京>-3@3");
}

#[test]
fn marks_inside_labels_do_not_outvote_blanks() {
    for header in ["", "source target time\n"] {
        let file = format!("{header}{}", "sp|P1|X sp|P2|X 1700000000\n".repeat(9));
        assert!(edges(file).starts_with("sp|P1|X>sp|P2|X@1700000000"));
    }
    assert_eq!(edges("Washington,_D.C.,_US Rome 5\n"), "Washington,_D.C.,_US>Rome@5");
}

#[test]
fn a_self_loop_is_dropped_and_its_node_stays() {
    let read = reading("a b 1\nc c 2\n", "");
    assert_eq!((read.graph.labels.len(), warning(&read, WarningCode::SelfLoopsDropped).count), (3, 1));
}

#[test]
fn a_timetable_gives_each_edge_its_transition_time() {
    for file in ["u,v,t,arrival\na,b,5,7\nb,c,1,1\n", "u,v,t,transition\na,b,5,2\nb,c,1,0\n"] {
        assert_eq!(reading(file, "").graph.edges.optional.transitions, Some(vec![0, 2]));
    }
    assert_eq!(refusal("u,v,t,arrival\na,b,5,7\nb,c,3,2\n", "").fault().line, Some(3));
}

#[test]
fn a_reading_that_may_be_wrong_comes_with_a_warning() {
    let by_first =
        String::from_iter((0..20).map(|row| format!("{} {} {}\n", row / 2, (row + 3) % 10, (row + 6) % 10)));
    for (file, code) in [
        (by_first.as_str(), WarningCode::ColumnsGuessed),
        ("Ann@x.org bo@x.org 1\nbo@x.org ann@x.org 2\n", WarningCode::SuspectLabels),
        ("Jos\u{e9} Ann 1\nAnn Jose\u{301} 2\n", WarningCode::SuspectLabels),
        ("Ann Bob 1\nBob \u{ff21}nn 2\n", WarningCode::SuspectLabels),
        ("Ann Bob 1\nBob Ann. 2\n", WarningCode::SuspectLabels),
        ("a b 0.25\nb c 0.75\n", WarningCode::SuspectTimes),
        ("a b 46083.375\nb c 46083.520833\n", WarningCode::SuspectTimes),
    ] {
        assert_eq!(warning(&reading(file, ""), code).count, 1);
    }
}
