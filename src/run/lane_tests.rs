//! The lane against single steps, on programs that use each of its instructions and each of its ways out.

use std::sync::Arc;

use super::*;
use crate::interpretation::{Halt, Machine};
use crate::testing::{Random, check};

/// Each takes an integer. The larger ones lead to overflows and faults.
const SAMPLES: [&str; 18] = [
    // Calls, with results that wait in frames.
    "main(n) { return fib(n % 9 + 3) }
     proc fib(n: Int) -> Int { if n < 2 { return n }; here: return fib(n - 1) + fib(n - 2) }
     invariant low at here = n != 3 or CHECK",
    // Second calls that are much like those, with a result in a field, another operand, or an argument out of range.
"state { last: Int }
 main(n) { return count(n % 5 + 6) + less(n % 4 + 5) + down(n % 7 + 5, n / 40) }
 proc count(n: Int) -> Int { if n < 2 { return 1 }; last := count(n - 1); return count(n - 2) + last }
 proc less(n: Int) -> Int { if n < 2 { return 2 }; let a = less(n - 1); here: return (a + less(n - a) + n) % 3 + 1 }
 proc down(n: Nat, extra: Int) -> Int { return if extra == 0 { 0 } else { odd(n) } }
 proc odd(n: Nat) -> Int { if n < 2 { return n }; return odd(n - 1) + odd(n - 3) }
 invariant small at here = a != 3 or CHECK",
// A copy between two calls that is not of a result.
"state { total: Int }
 main(n) { walk(n % 6 + 6); return total }
 proc walk(n: Int) { if n <= 0 { return }; walk(n - 1); let own = n; walk(n - 2); total := total + own }",
// Results that outgrow a register between two calls, and one that is no number of its variable's type.
"main(n) { return grow(n % 6 + 5) % 7 + fit(n % 8 + 4) }
 proc grow(n: Int) -> Int { if n < 2 { return 2 ** 58 }; return grow(n - 1) + grow(n - 2) }
 proc fit(n: Int) -> Int { if n < 2 { return n }; let a: 0..40 = fit(n - 1); return a + fit(n - 2) }",
// A list that is changed in place by callees, and one that is passed by value.
    "state { swaps: Nat }
     main(n) { let xs = [(i * 7919 + n) % 300 - 9 for i in 0..<20]; sort(xs, 0, 19 + n / 40); return total(xs, 0) }
     proc sort(var xs: List<Int>, low: Int, high: Int) {
       if low >= high { return }
       let i = low
       for j in low..<high { if xs[j] < xs[high] { xs[i], xs[j] := xs[j], xs[i]; here: i := i + 1; swaps := swaps + 1 } }
       xs[i], xs[high] := xs[high], xs[i]
       sort(xs, low, i - 1)
       sort(xs, i + 1, high)
     }
     proc total(xs: List<Int>, at: Int) -> Int { return if at == len(xs) { 0 } else { xs[at] + total(xs, at + 1) } }
     invariant few = swaps < 40 or CHECK
     invariant near at here = j - i < 9 or CHECK",
    // Reals, up to where they are too large or no number.
    "main(n) {
       let (x, y, rounds) = (0.5, -1.25, 0)
       while rounds < 60 {
         x, y := x * x - y * y + n / 50.0, 2.0 * x * y - 0.0
         if abs(x) < 1e9 { y := min(y, sqrt(abs(x)) % 0.75) / (rounds - n) + floor(x) ** 2 - -1.5 * 0.0 }
         rounds := rounds + 1
       }
       return rounds
     }",
    // Products as terms, on either side, of which some are too large though the sum would not be.
    "main(n) {
       let (x, y, big) = (0.1, -0.0, 10.0 ** (n * 4))
       for i in 0..<40 {
         x, y := y - x * 0.3 + 0.7 * y * 0.1, (x * y - 1.0) % 5.0 + (0.0 * x - y * 0.0)
         if i > 25 { x := min(x, big * big - big * big) + (x + big * y) * 0.0 }
       }
       return floor(x * 1000.0)
     }",
    // Two reads and two stores in one list, where the second needs the first, a wider list, or an index that is none.
    "state { xs: List<Int> = [1, 2, 3, 0, 4], ages: Map<Int, Int>, text: Str = \"abc\", kept: List<Int> }
     main(n) {
       for i in 0..<60 {
         let k = xs[xs[i % 4] % 5] - xs[i % 5]
         xs[i % 5], xs[(i + k) % (5 + n / 40)] := xs[4], xs[0] + i * n
         ages[i], ages[k % 3] := k, i
         if text[i % 3] == text[k % 3] { kept := xs } else if k % 2 == 0 { kept := [7] } else { kept := kept ++ [k] }
       }
       return len(kept)
     }",
    // Integers that outgrow a register and come back.
    "fn mix(a: Int, b: 0..50) -> Int = { let c = a * 31 + b; if c in -5..5 { c } else { max(c, -c / 7) } }
     main(n) {
       let x = n
       for i in 0..n + 30 { x := mix(x, i % 52); if i % 16 == 15 { x := x % 1000 - 2 ** (i % 70) } }
       return x
     }",
    // Tuples, records, and constants that are neither scalars nor flat.
    "const WAYS = [(1, 0), (0, 1), (-1, 0), (0, -1)]
     state { at: (Int, Int), cells: List<(seen: 0..6, last: Int)> = repeat((seen: 0, last: 0), 9), grid: List<List<Int>> = repeat([0, 0], 2) }
     main(n) {
       for i in 0..<60 {
         let (dx, dy) = WAYS[(i * i + n) % 7 % (4 + n / 45)]
         let before = at
         at := (at.0 + dx, at.1 + dy)
         cells[(at.0 + i) % 9].seen, cells[i % 9].last := cells[(at.0 + i) % 9].seen + 1, before.1 * 100
         grid[i % 2][dx % 2] := len(grid[0]) + grid[0][0] * 20
       }
       return at.0
     }
     invariant near = at.0 < 4 or CHECK",
    // Variants, guards, strings as patterns, and results that are no scalars.
    "enum Order { Push(Int), Pair(Int, Str), Add, Jump(Nat) }
     state { stack: List<Int> = [1] }
     main(n) {
       for i in 0..<50 {
         match order(i + n) {
           Push(k) if k % 2 == 0 => { stack := stack ++ [k] }
           Pair(k, \"a\") => { stack[0] := k }
           Pair(_, text) => { stack := stack ++ [len(text)] }
           Add => { stack := take(stack, len(stack) - 1 - n / 40) }
           _ => { order(i) }
         }
       }
       return stack[0]
     }
     proc order(i: Int) -> Order { return [Push(i), Add, Pair(i, \"a\"), Jump(1), Pair(0, \"bc\")][i % 5] }",
    // Sets and maps, with scalars and strings as keys.
    "state { seen: Set<Int>, counts: Map<Str, Nat>, last: Map<Int, Int> }
     main(n) {
       let (text, word) = (\"ab ba a ab b ba ab a \" ++ str(n), \"\")
       for i in 0..<len(text) + n / 45 {
         if text[i] == \" \" {
           counts[word] := if word in counts { counts[word] + 1 } else { 1 }
           word := \"\"
         } else { word := word ++ text[i] }
         if i - n not in seen { seen := seen | {i * 3 % 40} }
         last[i % 30 - 3] := if i % 7 in last or n > 30 { last[i % 7] } else { i }
       }
       return len(counts)
     }
     invariant few = all(counts[key] < 3 for key in counts) or CHECK",
    // Locals within one step, loops within it, and assertions.
    "state { xs: List<Int> = [3, 1, 2], total: Nat }
     main(n) {
       for i in 0..<40 {
         atomic {
           let (ys, k) = (xs, i % 3)
           for y in ys { k := k + y; total := total + 1 }
           ys[0] := k
           match (i % 2, ys) { (0, zs) => { xs := reversed(zs) }, _ => { xs[1] := sum(y % 3 for y in ys) } }
           assert total != n * 3
         }
       }
       return total
     }
     invariant few = total < 70 or CHECK",
    // Scalars by `var`, results that nobody uses, and calls on only some ways through an expression.
    "main(n) {
       let (a, b) = (0, 1)
       for x in {3, 1, 2, n} { for c in \"abc\" { swap(a, b); if odd(a + x) and odd(b) or c == \"b\" { a := a + 1 } } }
       return a
     }
     proc swap(var a: Int, var b: 0..900) -> Bool { a, b := b, a + b; return a < b }
     proc odd(n: Int) -> Bool { return n > 0 and not odd(n % 5 - 1) }",
    // A store in the step that returns, with a check that may fail after it. And a claim about where the run is.
    "main(n) {
       let (xs, names) = (repeat(0, 40), [\"a\"])
       let limits: List<0..60> = xs
       for i in 0..<40 { limits[i] := next(i + n, names); xs[i] := next(limits[i], names); if i == 30 { late: skip } }
       return sum(xs)
     }
     proc next(n: Int, names: List<Str>) -> Int { if n % 9 == 0 { return next(n + 1, names ++ names) }; return n + len(names) }
     invariant early = not @late or CHECK",
    // A state that comes back, at a depth and with frames that differ on the way.
    "main(n) { loop { walk(n % 4 + 1, [n]) } }
     proc walk(n: Int, xs: List<Int>) { if n > 0 { walk(n - 1, xs); walk(n - 1, xs ++ [0]) } }",
    // One where only the elements of a list tell the rounds apart.
    "state { xs: List<Int> = [0, 0] }
     main(n) { loop { for i in 0..6 { xs[0] := (xs[0] + i) % (n + 2); if xs[0] == 0 { xs[1] := 1 - xs[1] } } } }",
    // Printing, which the lane leaves to the closures, and a big integer in a frame.
    "main(n) { return down(30, 2 ** (n + 30)) }
     proc down(n: Int, big: Int) -> Int {
       if n % 10 == 0 { print(n) }
       return if n == 0 { 0 } else { down(n - 1, big / 4) + big % 7 }
     }",
];

/// Stops when the depth is one that it has ruled out, and counts the steps that the lane makes.
struct DepthWatch {
    depths: Depths,
    depth_at_start: usize,
    skipped: u64,
}

impl Observer for DepthWatch {
    fn arrived(&mut self, machine: &mut Machine, _: &Control, _: DataAfter) -> bool {
        match self.depths {
            Depths::From(least) => machine.calls().depth() < least,
            Depths::Unchanged => machine.calls().depth() != self.depth_at_start,
        }
    }

    fn restrict(&self, fast_forward: &mut FastForward) {
        fast_forward.depths = self.depths;
    }

    fn skipped(&mut self, steps: u64) {
        self.skipped += steps;
    }
}

/// Makes `steps` steps, and says whether the observer stopped at the last. It must stop at no other.
fn follow(plain: &mut Stepper, steps: Step, observer: &mut impl Observer) -> bool {
    let mut has_stopped = false;
    for _ in 0..steps {
        assert!(!has_stopped, "the lane has passed a stop at step {}", plain.step());
        plain.advance(None).unwrap();
        has_stopped = plain.show_to(observer);
    }
    has_stopped
}

fn assert_alike(fast: &Stepper, plain: &Stepper) {
    assert_eq!(fast.describe(999), plain.describe(999), "step {}", fast.step());
    for field in fast.machine.layout().in_state(fast.control().live(&fast.algorithm)) {
        assert_eq!(fast.machine.data()[field], plain.machine.data()[field], "step {}", fast.step());
    }
    assert!(fast.machine.calls() == plain.machine.calls(), "step {}", fast.step());
    assert_eq!(fast.machine.calls().bytes(), plain.machine.calls().bytes());
    assert_eq!(fast.machine.printed().from(0), plain.machine.printed().from(0));
    assert_eq!(fast.computational_steps(), plain.computational_steps());
    assert_eq!(fast.visits(), plain.visits());
    assert_eq!(fast.last_step(), plain.last_step());
}

/// How the runs of one sample have gone.
#[derive(Default, Debug)]
struct Tally {
    steps: u64,
    in_the_lane: u64,
    faults: u64,
    repeats: u64,
    breaches: u64,
}

fn started(algorithm: &Arc<Algorithm>, input: usize) -> Stepper {
    let mut stepper = Stepper::new(algorithm);
    stepper.advance(Some(&Decision::Input(input.into()))).unwrap();
    stepper.advance(None).unwrap();
    stepper
}

fn compare_runs(algorithm: &Arc<Algorithm>, random: &mut Random, tally: &mut Tally) {
    let input = random.below(50);
    let mut fast = started(algorithm, input).eager_for_the_lane();
    let mut plain = started(algorithm, input);
    let mut observers = [(); 2].map(|()| Both {
        first: Checks::new(algorithm),
        second: DepthWatch { depths: Depths::From(0), depth_at_start: 0, skipped: 0 },
    });
    // A snapshot shares the data, which the lane must then copy before it stores.
    let mut kept = None;
    while fast.step() < 3_000 && observers[0].first.repetition.period.is_none() {
        let depth = fast.depth();
        let depths = random.of(&[Depths::From(0), Depths::From(0), Depths::From(depth), Depths::Unchanged]);
        for Both { second, .. } in &mut observers {
            *second = DepthWatch { depths, depth_at_start: depth, ..*second };
        }
        if random.one_in(3) {
            kept = Some((fast.snapshot(), fast.describe(999)));
        }
        let ended = fast.run_undecided(random.of(&[500, 60, 17]), &mut observers[0]);
        let steps = fast.step() - plain.step();
        assert_eq!(follow(&mut plain, steps, &mut observers[1]), ended == Ok(true));
        assert_alike(&fast, &plain);
        tally.breaches += observers[0].first.invariants.broken.len() as u64;
        observers.iter_mut().for_each(|observer| observer.first.invariants.dismiss_broken());
        match ended {
            Ok(_) if steps > 0 => assert_eq!(fast.changes(), plain.changes()),
            Ok(_) => break,
            Err(halt) => {
                assert!(matches!(halt, Halt::Fault(_)));
                assert_eq!(plain.advance(None), Err(halt));
                tally.faults += 1;
                break;
            }
        }
    }
    let [of_fast, of_plain] = observers;
    assert_eq!(of_fast.first.repetition.period, of_plain.first.repetition.period);
    tally.repeats += u64::from(of_fast.first.repetition.period.is_some());
    tally.steps += fast.step() as u64;
    tally.in_the_lane += of_fast.second.skipped;
    if let Some((snapshot, description)) = kept {
        fast.restore(&snapshot);
        assert_eq!(fast.describe(999), description);
    }
}

#[test]
fn the_lane_agrees_with_single_steps() {
    let mut tallies = vec![];
    for sample in SAMPLES {
        let source_of = |items: &str| Algorithm::of(&format!("algorithm a  input Nat  output Int  {items}"));
        let with = |check| source_of(&sample.replace("CHECK", check));
        // Without its invariants, a sample is in the lane whatever they ask.
        let algorithms = [with("true"), with("false"), source_of(sample.split("invariant").next().unwrap())];
        let mut tally = Tally::default();
        check(30, |random| compare_runs(&random.of(&algorithms), random, &mut tally));
        assert!(tally.in_the_lane * 8 > tally.steps, "{tally:?}\n{sample}");
        assert_eq!(tally.breaches > 0, sample.contains("CHECK"), "{tally:?}\n{sample}");
        tallies.push(tally);
    }
    assert!(tallies.iter().filter(|tally| tally.faults > 0).count() >= 6, "{tallies:#?}");
    assert_eq!(tallies.iter().filter(|tally| tally.repeats > 0).count(), 2, "{tallies:#?}");
}

#[test]
fn a_store_of_a_result_copies_no_list_of_the_caller() {
    let algorithm = Algorithm::of(
        "algorithm a  input Nat
         main(n) { let xs = repeat(0, 4000); for i in 0..<4000 { xs[i] := next(i) } }
         proc next(i: Int) -> Int { return i + 1 }",
    );
    let mut stepper = started(&algorithm, 0);
    // Under a budget of weight, each copy counts as work.
    stepper.machine.allow_weight(1 << 28);
    let mut watch = DepthWatch { depths: Depths::From(0), depth_at_start: 0, skipped: 0 };
    assert_eq!(stepper.run_undecided(u64::MAX, &mut watch), Ok(false));
    assert!(watch.skipped > 10_000 && stepper.machine.work() < 20_000, "{} {}", watch.skipped, stepper.machine.work());
}

#[test]
fn calls_in_the_lane_stop_at_the_limit_on_frames() {
    let algorithm = Algorithm::of("algorithm a  input Nat  main(n) { down(n) }  proc down(n: Int) { down(n + 1) }");
    let mut stepper = started(&algorithm, 0);
    let halt = stepper.run_undecided(u64::MAX, &mut Unobserved).unwrap_err();
    assert!(halt.message().contains("2 million frames"), "{}", halt.message());
    assert_eq!(stepper.depth(), crate::limits::FRAMES - 1);
}

#[test]
fn calls_in_the_lane_stop_at_the_limit_on_what_frames_hold() {
    // The frames share three lists, each of which counts anew as the two frames before do not have it.
    let algorithm = Algorithm::of(
        "algorithm a  input Nat  const LISTS = [repeat(1000, 100000 + i) for i in 0..2]
         main(n) { down(n, []) }  proc down(n: Int, xs: List<Int>) { down(n + 1, LISTS[n % 3]) }",
    );
    let mut fast = started(&algorithm, 0).eager_for_the_lane();
    let halt = fast.run_undecided(u64::MAX, &mut Unobserved).unwrap_err();
    assert!(halt.message().contains("512 MiB"), "{}", halt.message());
    let mut plain = started(&algorithm, 0);
    assert_eq!(std::iter::repeat_with(|| plain.advance(None)).find_map(Result::err), Some(halt));
    assert_eq!(fast.step(), plain.step());
}
