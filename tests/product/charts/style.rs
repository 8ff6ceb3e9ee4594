//! The converted text is what a person would write.

use super::draw::*;

#[test]
fn comments_keep_their_places() {
    let inner = branch("n < 0", &[comment("Nothing to do.")], &[comment("Nor here.")]);
    let body = [
        comment("Two\nlines"),
        declare("Integer", "N"),
        input("n"),
        branch("n > 0", &[output("n"), comment("Last.")], &[inner]),
        "<breakpoint expression=\"n = 1\" always=\"False\"/><more/>".into(),
    ];
    let wanted = "\
algorithm a

main {
  # Two
  # lines
  let n: Int = read()
  if n > 0 {
    print(n)

    # Last.
  } else if n < 0 {
    # Nothing to do.
  } else {
    # Nor here.
  }

  # Breakpoint if n = 1
  skip
}
";
    assert_eq!(given(&[main(&body)], "import").out, wanted);
}

#[test]
fn nothing_is_converted_or_bracketed_without_need() {
    let digit = [assign("Sum", "(sum + (n % 10))"), assign("n", "n / 10")];
    let body = [
        declare("Integer", "n, i, Sum, Die"),
        input("n"),
        assign("sum", "0"),
        count("i; 0; n - 1", &[branch("n % 2 = 0", &[output("ToString(i) & \": \" & ToFixed(i / 3, 2)")], &[])]),
        repeat("while", "n > 0", &digit),
        repeat("do", "die < 6", &[assign("die", "Random(6) + 1")]),
        count("i; sum; 1; dec", &[output("2 ^ i")]),
    ];
    let wanted = r#"algorithm a

main {
  let n: Int = read()
  let sum = 0
  for i in 0..<n {
    if n % 2 == 0 {
      print(f"{i}: {i / 3.0:.2}")
    }
  }
  while n > 0 {
    sum := sum + n % 10
    n := n / 10
  }
  let die = 0
  loop {
    choose die in 1..6
    if die >= 6 {
      break
    }
  }
  for i in reversed(1..sum) {
    print(2 ** i)
  }
}
"#;
    assert_eq!(given(&[main(&body)], "import").out, wanted);
}

#[test]
fn a_counter_has_no_second_local_and_a_long_line_is_broken() {
    let long = ["number > 1000000"; 6].join(" or ");
    let body = [
        declare("Integer", "number"),
        assign("number", "0"),
        count("number; 1; 3", &[branch(&long, &[output("1")], &[])]),
    ];
    let test = ["number > 1000000"; 6].join("\n        or ");
    let wanted = format!(
        "algorithm a\n\nmain {{\n  for number in 1..3 {{\n    if {test} {{\n      print(\"1\")\n    }}\n  }}\n}}\n"
    );
    assert_eq!(given(&[main(&body)], "import").out, wanted);
}
