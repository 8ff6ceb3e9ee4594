//! `astep dap`, through pipes.

mod breakpoints;
pub mod client;
mod decisions;
mod protocol;
mod stepping;
mod values;

const SUMS: &str = "algorithm sums
input Nat
output Int
state { calls: Nat }
main(n) {
  let answer = sum(n)
  return answer
}

proc sum(n: Int) -> Int {
  calls := calls + 1
  if n == 0 { return 0 }
  let rest = sum(n - 1)
  return rest + n
}";

const LOCKS: &str = "algorithm locks
state { taken: List<Bool> = [false, false] }
proc take(lock: Nat) {
  atomic { await not taken[lock]; taken[lock] := true }
}
process P(me in 0..1) {
  take(me)
  take(1 - me)
}";
