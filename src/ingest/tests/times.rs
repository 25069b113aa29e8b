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

#[test]
fn a_length_of_time_counts_seconds() {
    for length in
        ["1 days 02:03:04", "1 day, 2:03:04", "1.02:03:04", "26:03:04", "P1DT2H3M4S", "26h3m4s", "93784s"]
    {
        assert_eq!(edges(format!("u;v;time\na;b;{length}\n")), "a>b@93784", "{length}");
    }
    assert_eq!(edges("a,b,-1 days +23:59:00\nb,c,0 days 00:00:01.5\n"), "a>b@-60 b>c@1.5");
    assert_eq!(edges("source,target,offset\na,b,PT1M30S\n"), "a>b@90");
    assert_eq!(edges("u,v,t,24h\na,b,1,2\n"), "a>b@1");
}

#[test]
fn a_named_zone_is_that_zone() {
    let at = |time: &str, query: &str| listed(&reading(format!("u,v,t\na,b,{time}\n"), query).graph);
    for (time, query) in [
        ("2024-07-01 14:00:00 Europe/Paris", ""),
        ("2024-07-01T14:00[Europe/Paris]", "time_zone=Asia/Tokyo"),
        ("1 July 2024 9:00 AM (America/Argentina/Buenos_Aires)", ""),
        ("2024-07-01 20:00 Singapore", ""),
        ("2024-07-01 14:00", "time_zone=Europe/Paris"),
        ("2024-07-01 07:00", "time_zone=-05:00"),
        ("2024-07-01T12:00:00Z", "time_zone=Europe/Paris"),
        ("2024-07-01 12:00 UTC", "time_zone=Europe/Paris"),
        ("14h 01/07/2024 Europe/Paris", "time_format=%Hh %d/%m/%Y %Q"),
        ("05h 01/07/2024 PDT", "time_format=%Hh %d/%m/%Y %Z"),
        ("14h 01/07/2024", "time_format=%Hh %d/%m/%Y&time_zone=Europe/Paris"),
        ("240701T12:00Z", "time_format=%y%m%dT%H:%MZ&time_zone=Europe/Paris"),
    ] {
        assert_eq!(at(time, query), "a>b@1719835200", "{time} {query}");
    }
    assert_eq!(edges("a b 2024-07-01 14:00 Europe/Paris\n"), "a>b@1719835200");
    // The clocks skip the first and repeat the second.
    assert_eq!(at("2024-03-31 02:30", "time_zone=Europe/Paris"), at("2024-03-31T01:30Z", ""));
    assert_eq!(at("2024-10-27 02:30", "time_zone=Europe/Paris"), at("2024-10-27T00:30Z", ""));
    for (file, query) in [("a b 2024-07-01\n", "time_zone=Mars/Olympus"), ("a b 5\n", "time_zone=Asia/Tokyo")]
    {
        assert_eq!(refusal(file, query).parameter(), Some("time_zone"));
    }
    assert!(findings("u,v,t\na,b,2024-07-01 14:00 Mars/Olympus\n", "").contains("time_format"));
    assert!(findings("u,v,t,z\na,b,2024-07-01 14:00,Europe/Paris\n", "").contains("names zones"));
}

#[test]
fn a_time_may_be_spread_over_columns() {
    for (file, query) in [
        ("u,v,year,month,day,hour,minute\na,b,1970,1,2,9,5\nb,c,1970,1,3,0,0\n", ""),
        ("day,month,year,time,u,v\n2,Jan,1970,9:05,a,b\n3,Jan,1970,0:00,b,c\n", ""),
        ("date,origin,dest,dep_time\n1970-01-02,a,b,0905\n1970-01-03,b,c,0000\n", ""),
        ("year,month,day,dep_time,origin,dest\n1970,1,2,905,a,b\n1970,1,3,0,b,c\n", ""),
        ("u,v,date,hour,minute\na,b,1970-01-02,9,5\nb,c,1970-01-03,0,0\n", ""),
        ("u,v,date,time\na,b,19700102,090500\nb,c,19700103,000000\n", ""),
        ("u,v,yr,mo,dy,hr,min\na,b,1970,1,2,9,5\nb,c,1970,1,3,0,0\n", ""),
        ("u,v,day,time\na,b,1,09:05\nb,c,2,00:00\n", ""),
        ("a b 1970 1 2 9 5\nb c 1970 1 3 0 0\n", "time=3,4,5,6,7"),
        ("u,v,d,c\na,b,1,905\nb,c,2,0\n", "time=d,c"),
    ] {
        let first = reading(file, query);
        assert_eq!(listed(&first.graph), "a>b@119100 b>c@172800", "{file}");
        let last_row = file.lines().last().unwrap().to_owned() + "\n";
        assert_eq!(
            listed(&try_read_from(last_row.as_bytes(), "", Some(&first)).unwrap().graph),
            "b>c@172800",
            "{file}"
        );
    }
    let by_hour = "u,v,day,hour\na,b,1,9\nb,c,2,2\n";
    assert!(findings(by_hour, "").contains("day, hour were read together"));
    assert_eq!(listed(&reading(by_hour, "time=day").graph), "a>b@1 b>c@2");
    assert_eq!(edges("u,v,day,time\na,b,1,100\nb,c,2,1200\n"), "a>b@100 b>c@1200");
    for lengths in [
        "travel_time\na,b,1970-01-02,240\nb,c,1970-01-03,130\n",
        "talk_time\na,b,1970-01-02,2:40\nb,c,1970-01-03,1:30\n",
    ] {
        assert_eq!(edges(format!("u,v,date,{lengths}")), "a>b@86400 b>c@172800");
    }
    assert_eq!(refusal("u,v,year,doy\na,b,2024,73\n", "time=year,doy").parameter(), Some("time"));
    let flights = "flight_date,origin,dest,planned_dep_time,dep_time\n1970-01-02,a,b,0900,0905\n";
    assert_eq!(choices(flights), ["a>b@118800", "a>b@119100"]);
}

#[test]
fn digits_that_may_be_dates_get_a_question_if_their_order_depends_on_it() {
    let day_first = "u,v,date\na,b,31011970\nb,c,1021970\n";
    assert_eq!(choices(day_first), ["a>b@2592000 b>c@2678400", "b>c@1021970 a>b@31011970"]);
    assert_eq!(
        edges("u,v,block\na,b,18052000\nb,c,18052001\nc,a,18052002\n"),
        "a>b@18052000 b>c@18052001 c>a@18052002"
    );
    assert!(findings("a b 20240131093000\nb c 20240201000000\n", "").contains("time_format=%Y%m%d%H%M%S"));
}

#[test]
fn a_time_that_cannot_be_read_points_to_time_format_and_keeps_its_delimiter() {
    for header in ["source,target,time\n", "Node 1,Node 2,when\n"] {
        let file = format!("{header}a,b,Day 1 09:05\nb,c,Day 2 00:00\n");
        for query in ["", "on_error=skip"] {
            let error = findings(&file, query);
            assert!(
                error.contains("\"Day 1 09:05\"") && error.contains("time_format") && !error.contains("skip"),
                "{error}"
            );
        }
        assert_eq!(listed(&reading(&file, "time_format=Day %d %H:%M").graph), "a>b@119100 b>c@172800");
    }
    assert!(findings("a,b,Day 1 09:05\nb,c,Day 2 00:00\n", "").contains("time_format"));
}

#[test]
fn times_that_may_be_out_of_order_get_a_warning() {
    let weights = String::from_iter(
        (0..40).map(|row| format!("n{} n{} {}\n", row % 7, (row + 3) % 7, 1 + row * row % 5)),
    );
    for (file, words) in [
        ("a,b,3/14/65\nb,c,7/21/70\n", "Years of two digits"),
        ("a,b,22:10\nb,c,00:20\n", "past midnight"),
        (weights.as_str(), "weight"),
    ] {
        assert!(findings(file, "").contains(words), "{file}");
    }
    for file in ["a,b,3/14/99\nb,c,7/21/04\n", "a,b,00:20\nb,c,22:10\n", "a,b,22:10\nb,c,24:20\n"] {
        assert_eq!(findings(file, ""), "", "{file}");
    }
}
