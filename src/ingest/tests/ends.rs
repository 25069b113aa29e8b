//! Which two columns of a wide table are the ends.

use fastrand::Rng;

use super::*;

/// A table of `rows` messages among people 10 to 39, and its edges. In a cell's template `S` and `T` are the
/// ends, `s` and `t` their groups, `R` counts the rows, and `x` and `y` are small random numbers.
fn table(header: &str, template: &str, rows: usize) -> (String, String) {
    let mut rng = Rng::with_seed(rows as u64);
    let mut file = format!("{header}\n");
    let mut edges = Vec::new();
    for row in 0..rows {
        let people = rows.min(60) as u32 / 2;
        let source = rng.u32(..people);
        let [source, target] = [10 + source, 10 + (source + rng.u32(1..people)) % people];
        let time = 1_700_000_000 + 60 * row;
        for letter in template.chars() {
            file += &match letter {
                'S' => source.to_string(),
                'T' => target.to_string(),
                's' => (source % 3).to_string(),
                't' => (target % 3).to_string(),
                'R' => (5001 + 3 * row).to_string(),
                'x' => rng.u32(..2).to_string(),
                'y' => rng.u32(..90).to_string(),
                '@' => time.to_string(),
                other => other.to_string(),
            };
        }
        file.push('\n');
        edges.push(format!("{source}>{target}@{time}"));
    }
    (file, edges.join(" "))
}

#[test]
fn names_and_values_together_find_the_people_among_apps_groups_and_row_ids() {
    for (header, template) in [
        ("Vertex 1,Vertex 2,date,Imported ID,In-Reply-To ID,Source", "S,T,@,R,9R,Appx"),
        ("id,time,user_id,in_reply_to_status_id,in_reply_to_user_id,source", "R,@,S,7R,T,Appx"),
        ("user,target,source,time", "S,T,Appx,@"),
        ("time,From Bank,Account,To Bank,Account", "@,s,S,t,T"),
        ("time,from_bank,account,to_bank,account.1", "@,Bs,S,Bt,T"),
        ("time,origin_country,dest_country,origin_airport,dest_airport", "@,Cs,Ct,S,T"),
        ("time,dept1,dept2,person1,person2", "@,Ds,Dt,S,T"),
        ("time,source,target,sender,recipient", "@,Cs,Ct,S,T"),
        ("time,group,name,partner_group,partner", "@,Gs,S,Gt,T"),
        ("order_no,account_id,other_account_id,time", "R,S,T,@"),
        ("called_number,calling_number,time", "T,S,@"),
        ("b_number,a_number,time", "T,S,@"),
        ("speaker,listener,time,source_lang,target_lang", "S,T,@,en,Lx"),
        ("infectee,infector,time", "T,S,@"),
        ("beneficiary,originator,time", "T,S,@"),
        ("", "R,S,T,@"),
        // What was right without the values stays so.
        ("time,src_host,dst_host,src_bytes,dst_bytes", "@,S,T,y,y"),
        ("time,sender_email,recipient_email,sender_dept,recipient_dept", "@,S,T,Ds,Dt"),
        ("time,from_id,to_id,from_name,to_name", "@,S,T,NS,NT"),
        ("source,target,time,source_post,target_post", "S,T,@,PR,QR"),
        ("time,team1,team2,elo1,elo2", "@,S,T,Sy,Ty"),
        ("time,user1,user2,device1,device2", "@,S,T,DSx,DTx"),
        ("time,winner,loser,WRank,LRank", "@,S,T,Sx,Tx"),
        ("time,home,away,score1,score2", "@,S,T,y,y"),
        ("time,tap_in_station,tap_out_station", "@,S,T"),
        ("user,author,time", "S,T,@"),
        ("", "@ S T Cs Ct"),
    ] {
        for rows in [16, 300] {
            let (file, expected) = table(header, template, rows);
            assert!(edges(&file) == expected, "{header} {template} with {rows} rows: {:.80}", edges(&file));
        }
    }
}

#[test]
fn named_ends_of_two_kinds_are_not_given_up_for_columns_that_share_values() {
    for header in [
        "buyer,seller,time,buyer_region,seller_region",
        "source,target,time,tag1,tag2",
        "customer,merchant,time,home,branch_place",
        "",
    ] {
        let (file, _) = table(header, "S,9T,@,Zxxxx,Zxxxx", 300);
        assert_eq!(
            [reading(&file, "").read_as.source, reading(&file, "").read_as.target],
            [1, 2],
            "{header}"
        );
    }
}

#[test]
fn two_plausible_pairs_get_a_question() {
    for (header, template) in [
        ("time,from_city,to_city,from_person_id,to_person_id", "@,Cxxxxx,Cxxxxx,S,T"),
        ("time,from_country,to_country,person,contact", "@,Cs,Ct,S,T"),
    ] {
        let (file, expected) = table(header, template, 300);
        assert!(choices(&file).contains(&expected), "{header}");
    }
}

#[test]
fn an_id_is_no_time_and_a_header_must_fit_its_rows() {
    assert!(findings("Vertex 1,Vertex 2,Row ID\na,b,3\nb,c,4\n", "").contains("no time column"));
    let wider = "kind,src,kind,dst,ts\n1,2,1700000000\n2,3,1700000060\n";
    assert!(findings(wider, "").contains("5 names, and the rows have only 3 values"));
    assert_eq!(listed(&reading(wider, "source=1&target=2&time=3").graph), "1>2@1700000000 2>3@1700000060");
    assert_eq!(edges("u,v,t,note\na,b,1\nb,c,2\n"), "a>b@1 b>c@2");
}

#[test]
fn the_ends_say_when_the_direction_is_doubtful() {
    let ordered = String::from_iter(
        (0..40).map(|row| format!("{} {} {}\n", 5 + row % 7, 6 + row % 7 + row % 5, 1000 + row)),
    );
    assert!(findings(&ordered, "").contains("smaller id comes first in 100%"));
    assert_eq!([findings(&ordered, "directed=true"), findings(&ordered, "directed=false")], ["", ""]);
    assert_eq!(findings(table("u,v,t", "S,T,@", 300).0, ""), "");
    assert!(findings("A x 1\nB x 2\n", "").contains("No node both sends and receives"));
    assert!(
        findings("me,peer,type,time\na,b,Outgoing,1\nb,c,Incoming,2\n", "").contains("gives a direction")
    );
    assert!(findings("u,v,event,t\na,b,up,1\na,b,down,2\n", "").contains("\"down\" marks the end"));
}
