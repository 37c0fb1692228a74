use gsa_tables::{ErrorKind, Parameter, ParameterFile, TableError};

use crate::file;

fn read(text: &str) -> Result<ParameterFile, TableError> {
    ParameterFile::read(file(text).path())
}

#[track_caller]
fn assert_lists(text: &str, expected: &[&str]) -> String {
    let list = read(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    let describe = |Parameter { name, numbers, group, dist, .. }: &Parameter| {
        format!(
            "{name} {numbers:?} {} {}",
            group.as_deref().unwrap_or("-"),
            dist.as_deref().unwrap_or("-")
        )
    };
    assert_eq!(list.parameters.iter().map(describe).collect::<Vec<_>>(), expected, "{text:?}");
    list.notices.join("\n")
}

#[test]
fn separators_comments_headers_and_quotes() {
    for text in [
        "\"stage 1\" 0 1.5\nk -1 2\n",
        "stage 1,0,1.5\r\nk,-1,2",
        "stage 1, 0, 1.5, NA\nk, -1, 2, NA\n",
        "\u{feff}stage 1;0;1,5;;\nk;-1;2;;\n",
        "stage 1\t0\t1.5\nk\t\t-1\t2\n",
        "# inputs\n\n\"stage 1\"  0  1,5  # metres\nk  -1  2d0\n",
        "name,lower,upper\nstage 1,0,1.5\nk,-1,2\n",
        "My inputs\nname low high\n\"stage 1\" 0 1.5\nk -1 2\n",
    ] {
        assert_lists(text, &["stage 1 [0.0, 1.5] - -", "k [-1.0, 2.0] - -"]);
    }
    assert_eq!(read("# inputs\n\na 0 1\n").unwrap().parameters[0].line, 3);
}

#[test]
fn groups_and_distributions() {
    assert_lists(
        "a,0,1,g,unif\nb,0,1,,Norm\nc,0,1,2,unif\n",
        &["a [0.0, 1.0] g unif", "b [0.0, 1.0] - norm", "c [0.0, 1.0] 2 unif"],
    );
    assert_lists("a 1 3 0.5 NA triang\n", &["a [1.0, 3.0, 0.5] - triang"]);
    assert_lists("a,1,3 0.5,g,triang\n", &["a [1.0, 3.0, 0.5] g triang"]);
    for text in ["a 0 9 4 2 truncnorm\n", "a 0 9 4 2 NA truncnorm\n"] {
        assert_lists(text, &["a [0.0, 9.0, 4.0, 2.0] - truncnorm"]);
    }
}

#[test]
fn groups_that_are_spelled_almost_alike_are_told() {
    let notices = |text| read(text).unwrap().notices.join("\n");
    assert!(notices("a 0 1 soil\nb 0 1 Soil.\n").contains("line 2: \"Soil.\" was read as another"));
    assert_eq!(notices("k 0 1 k\nK 0 1 K\na 0 1 soil\nb 0 1 soil\n"), "");
}

#[test]
fn the_fourth_column() {
    let notices = assert_lists("a 0 1 norm\nb 1 2\n", &["a [0.0, 1.0] - norm", "b [1.0, 2.0] - -"]);
    assert!(notices.contains("read as distributions"));
    let notices =
        assert_lists("a 0 1 norm\nb 1 2 soil\n", &["a [0.0, 1.0] norm -", "b [1.0, 2.0] soil -"]);
    assert!(notices.contains("read as groups"));
    assert!(
        assert_lists("a 2 1 3 weibull\n", &["a [2.0, 1.0] 3 weibull"]).contains("read as a group")
    );
}

#[test]
fn malformed_lines_are_named() {
    for (text, line) in [
        ("a 0 l\nb 0 1\n", 1),
        ("a 0 1\nb 0\nc 0 1\nd 0 1\n", 2),
        ("river bed 0 1\nb 0 1\n", 1),
        ("a 0 1\nb 0 inf\n", 2),
        ("a,0,1\nb,,1\n", 2),
        ("a;0;1 000\n", 1),
        ("a 1 3 0.5 triang\n", 1),
        ("\"two\nlines\",0,1\nb,0,1\n", 1),
    ] {
        let error = read(text).unwrap_err();
        assert!(
            matches!(error.kind, ErrorKind::Parameter(_)) && error.line == Some(line),
            "{text:?}: {error}"
        );
    }
    assert!(matches!(read("a 0 1\na 0 2\n").unwrap_err().kind, ErrorKind::RepeatedName(_)));
    assert!(matches!(read("[inputs]\n").unwrap_err().kind, ErrorKind::Parameter(_)));
}

#[test]
fn columns_are_taken_by_their_headings() {
    for text in [
        "name,min,max,unit\na,0,1,m\nb,3,4,m\n",
        ",name,min,max\n0,a,0,1\n1,b,3,4\n",
        "\"name\" \"min\" \"max\"\n\"1\" \"a\" 0 1\n\"2\" \"b\" 3 4\n",
        "min max\na 0 1\nb 3 4\n",
        ",Upper bound,Lower bound\na,1,0\nb,4,3\n",
        "Parameter;Default;Min (SI);Max (SI);Description\na;0,5;0;1;first\nb;3,5;3;4\n",
        "label,max,name,min\nRain,1,a,0\nWind,4,b,3\n",
        "# name max min\na 1 0\nb 4 3\n",
        "name  upper bound  lower bound\n----  ---  ---\na 1 0\nb 4 3\n",
        "name\t\tmax\tmin\na\t\t1\t0\nb\t4\t\t3\n",
        "name,min,max\n-,m,m\na,0,1\nname,min,max\nb,3,4\n",
        "name,bounds\na,\"[0, 1]\"\nb,\"[3, 4]\"\n",
        ",name,p2,p1\n,a,1,0\n,b,4,3\n",
    ] {
        assert_lists(text, &["a [0.0, 1.0] - -", "b [3.0, 4.0] - -"]);
    }
    let notices = assert_lists("\"min\" \"max\"\n0 1\n", &["x1 [0.0, 1.0] - -"]);
    assert!(notices.contains("no column has names"));
}

#[test]
fn headings_give_the_distribution() {
    assert_lists("name,mean,sd\na,0,2\n", &["a [0.0, 2.0] - norm"]);
    assert_lists("name,min,mode,max\na,2,3,6\n", &["a [2.0, 6.0, 0.25] - triang"]);
    assert_lists("name,p1,p2,dist\na,1,2,Normal\n", &["a [1.0, 2.0] - normal"]);
    let notices = assert_lists("name,min,max,dist\na,5,2,norm\n", &["a [5.0, 2.0] - norm"]);
    assert!(notices.contains("not as bounds"));
    assert_eq!(assert_lists("name,min,max,group\na,1,2,norm\n", &["a [1.0, 2.0] norm -"]), "");
    assert_lists(
        "name,dist,min,max,mu,sigma\na,uniform,0,1,,\nb,normal,,,5,2\nc,normal,0,9,5,2\n\
         d,log-normal,-,-,0,1\n",
        &[
            "a [0.0, 1.0] - unif",
            "b [5.0, 2.0] - norm",
            "c [0.0, 9.0, 5.0, 2.0] - truncnorm",
            "d [0.0, 1.0] - lognorm",
        ],
    );
}

#[test]
fn headings_that_leave_a_doubt_are_refused() {
    for (text, cause) in [
        ("name,mean,cv\na,1,0.2\n", "line 1: the heading \"cv\" is unknown"),
        ("name,min,max,log\na,1,9,TRUE\n", "line 1: the heading \"log\" is unknown"),
        ("name,min,low,max\na,0,1,2\n", "line 1: \"low\" means the same"),
        ("name,min,max,mean,sd\na,0,9,5,2\n", "line 2: input \"a\": its numbers do not tell"),
        ("name,min,max,dist\na,0,9,normal\n", "needs the columns mean and sd"),
        ("name,mean,sd,dist\na,1,2,lognormal\n", "meanlog and sdlog"),
        ("name,mean,sd,dist\na,1,2,gamma\n", "no distribution \"gamma\""),
        ("name,p1,p2,p3,dist\na,1,,3,unif\n", "from p1 on"),
        ("name,mean,sd\na,1,2,3\n", "has 3 columns, but this line has 4"),
    ] {
        let message = read(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{text:?}: {message}");
    }
}

#[test]
fn a_doubtful_reading_by_place_is_told() {
    for (text, notice) in [
        ("name,links,rechts\na,0,1\n", "\"links\" and \"rechts\" are unknown"),
        ("name,lower,upper,group,dist\na,0,1,NA,norm\n", "not as bounds"),
        ("name,a,b,dist\nx,0,1,norm\n", "\"a\" and \"b\" are unknown"),
        ("a 0 1 m\nb 0 1 kg\n", "If it holds units"),
        ("a 0 1 None\nb 0 1 None\n", "\"None\" was read as no group"),
        ("a 0 1 normal\nb 0 1 uniform\n", "read as distributions"),
    ] {
        let notices = read(text).unwrap().notices;
        assert!(matches!(&notices[..], [only] if only.contains(notice)), "{text:?}: {notices:?}");
    }
}

#[test]
fn a_damaged_first_input_is_no_heading() {
    for (first, cell) in
        [("K,10^-6,10^-3", "10^-6"), ("mu,-pi,pi", "-pi"), ("K,5%,9%", "5%"), ("K,?,?", "?")]
    {
        for header in ["", "name,low,high\n", "name,mean,sd\n"] {
            for separator in [",", " "] {
                let text = format!("{header}{first}\nb,0,1\nc,0,1\n").replace(',', separator);
                let message = read(&text).unwrap_err().to_string();
                assert!(message.contains(&format!("{cell:?}")), "{text:?}: {message}");
            }
        }
    }
    assert_eq!(read("name min max\nK small large\nb 0 1\n").unwrap_err().line, Some(2));
    assert_eq!(read("K,small,large\nb,0,1\n").unwrap_err().line, Some(1));
}

#[test]
fn a_line_of_totals_is_no_input() {
    assert_eq!(read("a,0,1\nb,2,3\nTotal,2,4\n").unwrap_err().line, Some(3));
    assert_eq!(read("a,0,1\nb,2,3\ntotal,10,20\n").unwrap().parameters.len(), 3);
}

#[test]
fn words_under_an_unknown_fourth_heading_are_groups() {
    let text = "name,min,max,category\na,0,1,g\nb,0,1,h\n";
    assert!(assert_lists(text, &["a [0.0, 1.0] g -", "b [0.0, 1.0] h -"]).contains("as groups"));
    for (heading, cell) in [("measure", "kg"), ("family", "normal"), ("spacing", "log")] {
        let error = read(&format!("name,min,max,{heading}\na,1,2,{cell}\n")).unwrap_err();
        assert!(error.to_string().contains("is unknown"), "{error}");
    }
}
