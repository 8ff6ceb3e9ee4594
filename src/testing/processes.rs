//! Random processes, as text and as a naive machine of their own.

use std::collections::BTreeMap;

use super::Random;

#[cfg(test)]
mod tests;

/// All are of the type `0..2`. `x` and `t` are locals of a process, or the parameter and the local of `helper`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Variable {
    A,
    B,
    X,
    T,
}

const ALWAYS_SEEN: [Variable; 3] = [Variable::A, Variable::B, Variable::X];

impl Variable {
    fn name(self) -> &'static str {
        ["a", "b", "x", "t"][self as usize]
    }
}

/// `(of + plus) % 3`. As a condition, it is compared with 0.
#[derive(Clone, Copy)]
struct Sum {
    of: Variable,
    plus: usize,
}

impl Sum {
    fn text(self) -> String {
        format!("({} + {}) % 3", self.of.name(), self.plus)
    }
}

/// The numbers are indexes of instructions.
#[derive(Clone, Copy)]
enum Instruction {
    /// `t` lives from its `let` to the one store that reads it.
    Store {
        to: Variable,
        value: Sum,
        next: usize,
    },
    Await {
        condition: Sum,
        next: usize,
    },
    Test {
        condition: Sum,
        yes: usize,
        no: usize,
    },
    /// Any value but that of `other`.
    Choose {
        to: Variable,
        other: Variable,
        next: usize,
    },
    Either {
        first: usize,
        second: usize,
    },
    /// `x` is the argument for a `var`.
    Call {
        next: usize,
    },
    Return,
    Jump {
        next: usize,
    },
    Ended,
}

const ENDED: usize = 0;
const RETURN: usize = 1;

pub struct System {
    pub text: String,
    code: Vec<Instruction>,
    helper: usize,
    /// The name, the first instruction and the `me` of each process.
    members: Vec<(String, usize, usize)>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Frame {
    at: usize,
    locals: BTreeMap<Variable, usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct State {
    fields: [usize; 2],
    /// The process's own frame comes first.
    stacks: Vec<Vec<Frame>>,
}

/// Statements, made from the last to the first so that each knows what follows it.
struct Block {
    text: String,
    entry: usize,
}

impl System {
    pub fn random(random: &mut Random) -> System {
        let code = vec![Instruction::Ended, Instruction::Return];
        let mut system =
            System { text: "algorithm system\nstate { a: 0..2, b: 0..2 }\n".into(), code, helper: 0, members: vec![] };
        let helper = system.block(random, 1, RETURN, false);
        system.helper = helper.entry;
        system.text += &format!("proc helper(var x: 0..2) {{ {} }}\n", helper.text);
        let sizes: &[usize] = random.of(&[&[2][..], &[1, 1], &[1], &[2, 1], &[0, 2]]);
        for (name, &size) in ["P", "Q"].into_iter().zip(sizes) {
            let again = system.add(Instruction::Jump { next: ENDED });
            let mut body = system.block(random, 1, again, true);
            if random.one_in(2) {
                system.code[again] = Instruction::Jump { next: body.entry };
                body.text = format!("loop {{ {} }}", body.text);
            }
            // `t` stands for `me`, which nothing else reads.
            let entry = system.add(Instruction::Store {
                to: Variable::X,
                value: Sum { of: Variable::T, plus: 0 },
                next: body.entry,
            });
            system.text += &format!("process {name}(me in 0..<{size}) {{ let x: 0..2 = me; {} }}\n", body.text);
            system.members.extend((0..size).map(|me| (format!("{name}[{me}]"), entry, me)));
        }
        system
    }

    fn add(&mut self, instruction: Instruction) -> usize {
        self.code.push(instruction);
        self.code.len() - 1
    }

    fn block(&mut self, random: &mut Random, depth: usize, next: usize, is_process: bool) -> Block {
        let last = self.statement(random, depth, next, is_process);
        if random.one_in(2) {
            return last;
        }
        let first = self.statement(random, depth, last.entry, is_process);
        Block { text: format!("{}; {}", first.text, last.text), entry: first.entry }
    }

    fn statement(&mut self, random: &mut Random, depth: usize, next: usize, is_process: bool) -> Block {
        let to = random.of(&ALWAYS_SEEN);
        let sum = Sum { of: random.of(&ALWAYS_SEEN), plus: random.below(3) };
        let (name, value) = (to.name(), sum.text());
        let (text, instruction) = match random.below(if depth == 0 { 4 } else { 9 }) {
            1 => (format!("await {value} != 0"), Instruction::Await { condition: sum, next }),
            2 if to != sum.of => {
                let text = format!("choose {name} in 0..2 where {name} != {}", sum.of.name());
                (text, Instruction::Choose { to, other: sum.of, next })
            }
            3 | 8 if is_process => ("helper(x)".into(), Instruction::Call { next }),
            4 => {
                let (yes, no) = (self.block(random, 0, next, is_process), self.block(random, 0, next, is_process));
                let text = format!("if {value} != 0 {{ {} }} else {{ {} }}", yes.text, no.text);
                (text, Instruction::Test { condition: sum, yes: yes.entry, no: no.entry })
            }
            5 => {
                let store = self.add(Instruction::Store { to, value: Sum { of: Variable::T, plus: 1 }, next });
                let keep = self.add(Instruction::Store { to: Variable::T, value: sum, next: store });
                let text = format!("if {value} != 0 {{ let t = {value}; {name} := (t + 1) % 3 }}");
                (text, Instruction::Test { condition: sum, yes: keep, no: next })
            }
            6 => {
                let first = self.add(Instruction::Await { condition: sum, next });
                let second = self.add(Instruction::Store { to, value: sum, next });
                (
                    format!("either {{ await {value} != 0 }} or {{ {name} := {value} }}"),
                    Instruction::Either { first, second },
                )
            }
            7 => {
                // That of a process is a step that changes nothing.
                let end = Instruction::Store { to, value: Sum { of: to, plus: 0 }, next: ENDED };
                let leave = self.add(if is_process { end } else { Instruction::Return });
                (format!("if {value} != 0 {{ return }}"), Instruction::Test { condition: sum, yes: leave, no: next })
            }
            _ => (format!("{name} := {value}"), Instruction::Store { to, value: sum, next }),
        };
        Block { text, entry: self.add(instruction) }
    }

    pub fn start(&self) -> State {
        let stack = |&(_, at, me): &(String, usize, usize)| vec![Frame { at, locals: [(Variable::T, me)].into() }];
        State { fields: [0, 0], stacks: self.members.iter().map(stack).collect() }
    }

    pub fn has_ended(&self, state: &State) -> bool {
        state.stacks.iter().all(|stack| stack[0].at == ENDED && stack.len() == 1)
    }

    /// Each with its name, in order.
    pub fn options(&self, state: &State) -> Vec<(String, State)> {
        let of_process = |(process, (name, ..)): (usize, &(String, usize, usize))| {
            let at = state.stacks[process].last().unwrap().at;
            let options = self.steps(state, process, at).into_iter();
            options.map(|(picks, next)| (format!("{name}{picks}"), next)).collect::<Vec<_>>()
        };
        self.members.iter().enumerate().flat_map(of_process).collect()
    }

    fn steps(&self, state: &State, process: usize, at: usize) -> Vec<(String, State)> {
        let value = |sum: Sum| (state.get(process, sum.of) + sum.plus) % 3;
        let mut after = state.clone();
        let next = match self.code[at] {
            Instruction::Store { to, value: sum, next } => {
                if sum.of == Variable::T {
                    after.top(process).locals.remove(&Variable::T);
                }
                after.set(process, to, value(sum));
                next
            }
            Instruction::Await { condition, next } if value(condition) != 0 => next,
            Instruction::Await { .. } | Instruction::Ended => return vec![],
            Instruction::Test { condition, yes, no } => {
                if value(condition) != 0 {
                    yes
                } else {
                    no
                }
            }
            Instruction::Choose { to, other, next } => {
                let option = |chosen: usize| {
                    let mut after = state.clone();
                    after.set(process, to, chosen);
                    (format!(" {}={chosen}", to.name()), self.moved(after, process, next))
                };
                return (0..3).filter(|&chosen| chosen != state.get(process, other)).map(option).collect();
            }
            Instruction::Either { first, second } => {
                let arm = |(name, at): (&'static str, usize)| {
                    self.steps(state, process, at).into_iter().map(move |(_, next)| (name.into(), next))
                };
                return [(" arm1", first), (" arm2", second)].into_iter().flat_map(arm).collect();
            }
            Instruction::Call { .. } => {
                let locals = std::mem::take(&mut after.top(process).locals);
                after.stacks[process].push(Frame { at, locals });
                self.helper
            }
            Instruction::Return => {
                let callee = after.stacks[process].pop().unwrap();
                after.top(process).locals = callee.locals;
                let Instruction::Call { next } = self.code[after.top(process).at] else {
                    panic!("a caller is at a call")
                };
                next
            }
            Instruction::Jump { .. } => panic!("no process rests at a jump"),
        };
        vec![(String::new(), self.moved(after, process, next))]
    }

    fn moved(&self, mut state: State, process: usize, mut next: usize) -> State {
        while let Instruction::Jump { next: further } = self.code[next] {
            next = further;
        }
        state.top(process).at = next;
        if next == ENDED {
            state.top(process).locals.clear();
        }
        state
    }
}

impl State {
    fn top(&mut self, process: usize) -> &mut Frame {
        self.stacks[process].last_mut().unwrap()
    }

    /// `None` for a local that is not in scope.
    fn find(&self, process: usize, variable: Variable) -> Option<usize> {
        self.fields.get(variable as usize).or(self.stacks[process].last().unwrap().locals.get(&variable)).copied()
    }

    fn get(&self, process: usize, variable: Variable) -> usize {
        self.find(process, variable).unwrap()
    }

    fn set(&mut self, process: usize, variable: Variable, value: usize) {
        match self.fields.get_mut(variable as usize) {
            Some(field) => *field = value,
            None => _ = self.top(process).locals.insert(variable, value),
        }
    }
}
