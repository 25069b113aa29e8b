use super::*;

#[test]
fn a_time_may_be_written_in_many_ways() {
    for time in [
        "1084585996",
        "1084585996.0",
        "1.084585996e9",
        "1084585996,0",
        "2004-05-15T01:53:16Z",
        "2004-05-15 03:53:16+02:00",
        "2004/05/15 01:53:16",
        "15.05.2004 01:53:16",
        "5/15/2004 1:53:16 AM",
        "May 15, 2004 1:53:16 am",
        "15-May-04 01:53:16",
        "Fri, 14 May 2004 18:53:16 -0700 (PDT)",
    ] {
        assert_eq!(edges(format!("u;v;t\na;b;{time}\n")), "a>b@1084585996", "{time}");
    }
}

#[test]
fn times_are_exact_and_the_tick_is_what_the_values_need() {
    assert_eq!(
        edges("a b 9223372036854775807\nb c -9223372036854775808\n"),
        format!("b>c@{} a>b@{}", i64::MIN, i64::MAX)
    );
    assert_eq!(edges("a b 1700000000.123456789\nb c 0.1\n"), "b>c@0.1 a>b@1700000000.123456789");
    assert_eq!(reading("a b 5.000\nb c 6.0\n", "").graph.clock.decimals, 0);
    assert_eq!(reading("a b 5.500\nb c 6\n", "time_format=decimal_point").graph.clock.decimals, 1);
}

#[test]
fn the_whole_file_decides_between_day_and_month() {
    let undecided = "a,b,02/01/1970\n".repeat(30_000);
    assert!(edges(format!("{undecided}b,c,13/01/1970\n")).starts_with("a>b@86400 "));
    assert!(edges(format!("{undecided}b,c,12/31/1970\n")).starts_with("a>b@2678400 "));
    assert_eq!(refusal(&undecided, "").code(), Code::AmbiguousInput);
    assert_eq!(refusal("a,b,13/01/1970\na,b,14/01/1970\nb,c,01/13/1970\n", "").fault().line, Some(3));
}

#[test]
fn a_date_and_a_time_of_day_may_have_a_column_each() {
    assert_eq!(edges("date,time,from,to\n1970-01-02,00:01,a,b\n"), "a>b@86460");
}

#[test]
fn a_pattern_reads_any_other_form() {
    assert_eq!(listed(&reading("a b 19700102\n", "time_format=%Y%m%d").graph), "a>b@86400");
}

#[test]
fn numbers_get_a_unit_only_if_they_look_like_unix_time() {
    use crate::graph::TimeUnit::{H, Ms, S};
    let unit = |time, query| reading(format!("a b {time}\n"), query).graph.clock.unit;
    let units =
        [unit("20", ""), unit("1700000000", ""), unit("1700000000000", ""), unit("20", "time_unit=h")];
    assert_eq!(units, [None, Some(S), Some(Ms), Some(H)]);
}
