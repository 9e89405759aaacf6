//! Logs of times and tables of rates, as people have them.

use std::fs;

use devs_lab::{Error, Rates, Times};
use tempfile::tempdir;

use super::subject::{assert_refused, experiment};

fn with_file<T>(text: &str, options: &str, read: impl FnOnce(String) -> T) -> T {
    let folder = tempdir().unwrap();
    let file = folder.path().join("log.csv");
    fs::write(&file, text).unwrap();
    read(format!("{}{options}", file.display()))
}

fn times(text: &str, options: &str) -> Result<Times, Error> {
    with_file(text, options, Times::read)
}

#[test]
fn every_form_of_a_log_gives_the_same_times() {
    for (text, options) in [
        ("id time\n1 0\n2   30\n 3 120\n", ""),
        ("# id time\n1 0\n2 30\n3 120\n", ""),
        ("id,time_s,service\n1,0,2\n2,30,3\n3,120,1\n", ""),
        (",seconds\n0,0\n1,30\n2,120\n", ""),
        ("```csv\nid,time\n-,[min]\n1,0\n2,０．５\n3,2\n```\n", ":unit=s"),
        ("time\n45352.5\n45353.75\n45357.5\n", ":numbers=day:unit=h:origin=first"),
        ("time\n120\n0\n30\n", ""),
        ("id,arrival,time\n1,0,2\n2,30,3\n3,120,4\n", ":column=Arrival"),
        ("t,t\n9,0\n9,30\n9,120\n", ":column=2"),
        ("Time (min)\n0\n0.5\n2\n", ":unit=s"),
        ("time_ms\n7000\n37000\n127000\n", ":origin=7000:unit=seconds"),
        ("timestamp\n1709280930\n1709280960\n1709281050\n", ""),
        ("1709280930123\n1709280960123\n1709281050123\n", ""),
        ("ts\n1709280930123456789\n1709280960123456789\n1709281050123456789\n", ""),
        (
            "timestamp\n2024-02-29T23:59:30Z\n2024-03-01T01:00:00+01:00\n2024-03-01 00:01:30 UTC\n",
            ":unit=s",
        ),
        ("2023-12-31 23:59:00.25\n2023-12-31 23:59:30.25\n2024-01-01 00:01:00.25\n", ":unit=s"),
        ("arrival time\n2024/03/01 8:15\n2024/03/01 8:15:30\n2024/03/01 8:17\n", ":unit=s"),
        (
            "2024-03-01\nid;time\n1;01.03.2024 08:15:00\n2;01.03.2024 08:15:30\n3;01.03.2024 08:17:00\n",
            ":unit=s",
        ),
        ("time\n3/13/24 11:59:30 PM\n3/14/24 12:00 AM\n3/14/24 12:01:30 am\n", ":unit=s:dates=mdy"),
        ("time\n13/03/2024 08:15\n13/03/2024 08:15:30\n13/03/2024 08:17\n", ":unit=s"),
        ("time\n1 Mar 2024 08:15\n\"March 1, 2024 08:15:30\"\n01-Mar-24 08:17\n", ":unit=s"),
        ("date,time\n2024-03-01,23:59:30\n2024-03-02,00:00:00\n2024-03-02,00:01:30\n", ":unit=s"),
        ("time\n23:59:30\n24:00:00\n24:01:30\n", ":unit=s"),
        ("time\n20240301T081500Z\n20240301T081530Z\n20240301T0817Z\n", ":unit=s"),
        ("time\n20240229235930\n20240301000000\n20240301000130\n", ":unit=s:dates=ymd"),
        ("date,time\n20240229,23:59:30\n20240301,0:00\n20240301,0:01:30\n", ":unit=s"),
        (
            "time\n01/Mar/2024:08:15:00 +0000\n01/Mar/2024:09:15:30 +0100\n01/Mar/2024:08:17:00 +0000\n",
            ":unit=s",
        ),
        (
            "time\nSun Mar 31 01:59:30 CET 2024\nSun Mar 31 03:00:00 CEST 2024\nSun Mar 31 01:01:30 UTC 2024\n",
            ":unit=s",
        ),
        ("time\n23:59:30\n1 days 00:00:00\n\"1 day, 0:01:30\"\n", ":unit=s"),
        ("time\n59:30.5\n60:00.5\n61:30.5\n", ":unit=s"),
        ("time\n59:30\n60:00.0\n61:30\n", ":unit=s"),
        ("time (mm:ss)\n00:15\n00:45\n02:15\n", ":unit=s:origin=00:15"),
        ("time\n2024-03-01 08:00\n2024-03-01 08:00:30\n2024-03-01 08:02\n", ":unit=s:origin=08:00"),
        ("time\n2024-03-01 08:00 JST\n2024-02-29 23:00:30 UTC\n2024-03-01 10:02 AEDT\n", ":unit=s"),
        ("time\n24-Jan-01\n24-Jan-31\n24-Apr-30\n", ":unit=day:dates=ymd"),
        ("day,time\n2,120\n1,0\n1,30\n", ":day=none"),
        ("time\n11:59:30 a.m.\n12:00 p.m.\n12:01:30 p.m.\n", ":unit=s"),
        ("day,time\n1,11:59:30 PM\n2,12:00 AM\n2,00:01:30\n", ":unit=s"),
        (
            "day,date,time\nFri,1.3.2024,23:59:30\nSat,2.3.2024,0:00\nSat,2.3.2024,0:01:30\n",
            ":unit=s",
        ),
        ("StartDay,StartTime\n1,23:59:30\n2,0:00\n2,0:01:30\n", ":unit=s:column=StartTime"),
        ("on,time\n2024-03-01,23:59:30\n2024-03-02,0:00\n2024-03-02,0:01:30\n", ":unit=s:day=on"),
        ("born,time\n1980-03-01,8:00\n1975-03-02,8:00:30\n1990-03-02,8:02\n", ":unit=s:day=none"),
        ("id time\n1 2024-03-01 08:15\n2 2024-03-01 08:15:30\n3 2024-03-01 08:17\n", ":unit=s"),
        ("   time  size\n0     0     3\n1    30     4\n2   120     1\n", ""),
        ("\"time\" \"size\"\n\"1\" 0 3\n\"2\" 30 4\n\"3\" 120 1\n", ""),
        (",0\n0,0\n1,30\n2,120\n", ""),
        ("# Door 3, east\n# unit: s\n0\n30\n# after lunch\n120\n", ""),
        ("Report\n\"\"\ntime\n0\n30\n120\n", ""),
        ("id,arrivalTime\n1,0\n2,30\n3,120\n", ""),
        ("date\n2024-01-01\n2024-01-31\n2024-04-30\n", ":unit=day"),
    ] {
        let times = times(text, options).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(*times, [0.0, 30.0, 120.0], "{text}");
    }
}

#[test]
fn the_user_names_the_unit_and_the_origin() {
    for (text, options, expected) in [
        ("time\n08:15:30\n09:00\n", ":unit=min:origin=08:00", [15.5, 60.0]),
        ("time\n2024-03-01T06:00\n2024-03-02T12:00\n", ":unit=h:origin=2024-03-01", [6.0, 36.0]),
        ("time\n1709251200\n1709251290\n", ":unit=min:origin=2024-02-29T23:00Z", [60.0, 61.5]),
        ("time\n1709280930000000001\n1709280930000000004\n", ":unit=ns", [0.0, 3.0]),
        ("time\n1709280930\n1709280970\n", ":origin=0", [1709280930.0, 1709280970.0]),
        ("time\n-0.1\n0.2\n", ":origin=first", [0.0, 0.3]),
    ] {
        assert_eq!(*times(text, options).unwrap(), expected, "{text}");
    }
}

#[test]
fn what_is_done_to_a_log_is_among_the_warnings() {
    for (text, words) in [
        ("time\n3\n1\n2\n", "line 3: the times are not in order, so they were sorted"),
        ("time\n1709280930\n1709280970\n", "seconds since 1970"),
        ("time\n5352.3\n5352.4\n", ":origin=first"),
        ("time\n0815\n0905\n", "write `08:15`"),
        ("time,calls\n0,5\n60,7\n120,0\n", "`calls` could be a count"),
        ("day,time\n1,8.5\n2,10\n", ":day=none"),
        ("time\n0\n1709280930\n1709280950\n", "from 1970, but one is 0"),
        ("oops\n1\n2\n", "`oops` was taken for the title"),
    ] {
        let warnings =
            with_file(text, "", |log| experiment().set("log", log).run().unwrap().warnings());
        assert!(warnings.len() == 1 && warnings[0].contains(words), "{warnings:?}");
    }
    let laps = times("time\n05:30\n45:10\n", ":unit=s:origin=first").unwrap();
    assert!(laps.notes()[0].contains("hours and minutes"));
    assert!(times("time (m)\n1\n2\n", ":unit=s").unwrap().notes()[0].contains(":numbers="));
    let short_year = times("time\n24.03.01\n24.03.02\n", ":unit=h:origin=first").unwrap();
    assert!(short_year.notes()[0].contains(":dates=ymd"));
    assert_eq!(times("id,time\n1,0\n2,5\n3,10\n", "").unwrap().notes(), [""; 0]);
    assert_eq!(times("time\n1\n2\n", "").unwrap().notes(), [""; 0]);
}

#[test]
fn a_log_with_two_readings_is_refused_with_both() {
    let cases: [(&str, &str, &[&str]); 29] = [
        ("hourOfDay,arrivals\n8,3\n9,5\n", "", &["`arrivals` beside `hourOfDay`"]),
        ("start,end,arrivals\n8,9,3\n9,10,5\n", "", &["`arrivals` beside `start`"]),
        ("time,Number of arrivals\n0,3\n60,5\n", "", &["table of counts"]),
        ("day,time\n1,500\n2,100\n", "", &["`day`", ":day=none"]),
        ("day,time\n1,100\n2,500\n", ":day=day", &["the times are numbers"]),
        ("date\n20240228\n20240301\n", ":unit=h", &[":dates=ymd", ":origin=0"]),
        ("time\n202402282359\n202402290001\n", ":origin=first", &["a date or a number"]),
        ("on,time\n2024-03-01,8:00\n2024-03-02,9:00\n", ":unit=h", &[":day=on", ":day=none"]),
        ("weekday,time\nMon,8:00\nTue,9:00\n", ":unit=h", &["line 3", "`weekday`"]),
        ("arrived_at,time\n1,5\n2,6\n", "", &["`time`, `arrived_at`"]),
        ("time\n45352.5\n45353.75\n", ":unit=h", &[":numbers=day", ":origin=0"]),
        ("time\n1\n\"\"\n2\n", "", &["line 3", "empty"]),
        ("id\n1\n2\n", "", &["line 1", "column `time`"]),
        ("id,arrival,time\n1,0.5,2\n", "", &["`arrival`, `time`", ":column="]),
        (
            "hour,arrivals\n8,3\n9,5\n",
            "",
            &["`arrivals` beside `hour`", "counts", ":column=arrivals"],
        ),
        ("time,count\n8,3\n9,5\n", "", &["`count`"]),
        ("n/a\n1.5\n", "", &["line 1", "`n/a`"]),
        ("1 100\n2 250\n", "", &["thousands", "two columns"]),
        ("arrival time\n1 100\n2 250\n", "", &["line 2", "one number or 2 columns"]),
        ("gap\n3\n1\n", "", &["line 3", "gaps", ":column=gap"]),
        ("time\n2024-03-01T08:15:30Z\n", "", &["line 2", ":unit="]),
        ("time\n01/02/2024\n02/02/2024\n", ":unit=h", &[":dates=dmy", ":dates=mdy"]),
        ("time\n23:50\n00:10\n", ":unit=h", &["line 3", "next day", "out of order"]),
        ("time\n2024-03-01T08:00Z\n2024-03-01T09:00\n", ":unit=h", &["line 3", "time zone"]),
        ("time\n2024-02-28\n2024-02-30\n", ":unit=h", &["line 3", "`2024-02-30`"]),
        ("time\n08:15\n", ":unit=h:origin=09:00", &["origin", "after"]),
        ("time\n1\n", ":unit=year", &["unknown unit"]),
        ("time\n1\n", ":colum=time", &["did you mean `column`"]),
        ("time\n1\n", ":column=tme", &["did you mean `time`"]),
    ];
    for (text, options, words) in cases {
        assert_refused(times(text, options), words);
    }
}

#[test]
fn rates_are_read_in_the_order_of_their_periods() {
    for (text, options) in [
        ("6\n4\n0.5\n", ""),
        ("calls\n6\n4\n0.5\n", ""),
        ("hour,calls\n2,0.5\n0,6\n1,4\n", ""),
        ("Period;Rate (1/h);note\n1;6;a\n2;4;b\n3;0,5;c\n", ""),
        ("time rate\n0:00-1:00 6\n1:00-2:00 4\n2:00-3:00 0.5\n", ""),
        ("time,rate\n1 AM,4\n12:00 AM,6\n2 am,0.5\n", ""),
        ("day,hour,rate\n1,2,0.5\n1,0,6\n1,1,4\n", ""),
        ("time,rate\n2024-03-01 01:00,4\n2024-03-01 00:00,6\n2024-03-01 02:00,0.5\n", ""),
        ("day,rate\nMon,6\nTue,4\nWed,0.5\n", ""),
        ("hour,calls,mails\n0,1,6\n1,1,4\n2,1,0.5\n", ":column=mails"),
    ] {
        let rates =
            with_file(text, options, Rates::read).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(*rates, [6.0, 4.0, 0.5], "{text}");
    }
    let cases: [(&str, &[&str]); 12] = [
        ("time,rate\n8:00 AM,6\n9:00 AM,4\n", &["starts at 8:00 AM"]),
        ("time,rate\n01:00,6\n02:00,4\n", &["starts at 01:00"]),
        ("time,rate\n2024-03-01 08:00,6\n2024-03-01 09:00,4\n", &["starts at 2024-03-01 08:00"]),
        ("day,hour,rate\n1,8,6\n1,9,4\n", &["`hour` starts at 8"]),
        ("hour_of_day,rate\n8,6\n9,4\n", &["starts at 8"]),
        ("hour,rate\n8,6\n", &["starts at 8"]),
        ("rate\n6\n-1\n", &["line 3", "0 or more"]),
        ("hour,rate\n8,6\n9,4\n", &["line 2", "starts at 8"]),
        ("hour,rate\n0,6\n1,4\n3,1\n", &["line 4", "equal steps"]),
        ("hour,calls,mails\n0,1,6\n", &["`calls`, `mails`", ":column="]),
        ("0,6\n1,4\n", &["two columns"]),
        ("rate\n", &["no rates"]),
    ];
    for (text, words) in cases {
        assert_refused(with_file(text, "", Rates::read), words);
    }
}
