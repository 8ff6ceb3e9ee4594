//! Random transition systems and formulas, as tables and as the text of a file.

use crate::algorithm::Form;
use crate::syntax::ast::Fairness;
use crate::testing::Random;

/// Its state is one number, which starts as 0.
#[derive(Clone)]
pub struct System {
    pub form: Form,
    pub states: usize,
    pub families: Vec<Family>,
}

/// Without processes there is one, with one member and no fairness.
#[derive(Clone)]
pub struct Family {
    pub fairness: Fairness,
    pub members: usize,
    pub arms: Vec<Arm>,
}

#[derive(Clone)]
pub struct Arm {
    pub fairness: Fairness,
    /// For each member and each state.
    pub effects: Vec<Vec<Effect>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    Blocks,
    Faults,
    Goes(usize),
}

/// An option of a state.
#[derive(Clone)]
pub struct Offer {
    pub name: String,
    /// `None` if it faults.
    pub target: Option<usize>,
    /// The name and the fairness of each subject that it belongs to.
    pub subjects: Vec<(String, Fairness)>,
}

fn fairness(random: &mut Random) -> Fairness {
    random.of(&[Fairness::None, Fairness::Weak, Fairness::Strong])
}

fn mark(fairness: Fairness) -> &'static str {
    match fairness {
        Fairness::None => "",
        Fairness::Weak => "fair ",
        Fairness::Strong => "strongly fair ",
    }
}

impl System {
    pub fn random(random: &mut Random) -> System {
        let form = random.of(&[Form::Main, Form::Graph, Form::Processes, Form::Processes]);
        let states = 2 + random.below(4);
        let may_fault = random.one_in(4);
        let effect = |random: &mut Random| match random.below(12) {
            0..=3 => Effect::Blocks,
            5..=7 if form == Form::Processes => Effect::Blocks,
            4 if may_fault => Effect::Faults,
            _ => Effect::Goes(random.below(states)),
        };
        let arm = |random: &mut Random, members| Arm {
            fairness: if form == Form::Processes && random.one_in(2) { Fairness::None } else { fairness(random) },
            effects: (0..members).map(|_| (0..states).map(|_| effect(random)).collect()).collect(),
        };
        let family = |random: &mut Random, fairness, members| Family {
            fairness,
            members,
            arms: (0..2 + random.below(2)).map(|_| arm(random, members)).collect(),
        };
        let families = match form {
            Form::Processes => [2, 1].into_iter().map(|members| (fairness(random), members)).collect(),
            Form::Graph | Form::Main => vec![(Fairness::None, 1)],
        };
        let families = families.into_iter().map(|(fairness, members)| family(random, fairness, members)).collect();
        System { form, states, families }
    }

    pub fn offers(&self, state: usize) -> Vec<Offer> {
        let mut offers = vec![];
        for (number, family) in self.families.iter().enumerate() {
            for member in 0..family.members {
                for (index, arm) in family.arms.iter().enumerate() {
                    let process =
                        if self.form == Form::Processes { format!("P{number}[{member}] ") } else { String::new() };
                    let name = format!("{process}a{number}_{index}");
                    let target = match arm.effects[member][state] {
                        Effect::Blocks => continue,
                        Effect::Faults => None,
                        Effect::Goes(target) => Some(target),
                    };
                    let mut subjects = vec![(process, family.fairness), (name.clone(), arm.fairness)];
                    subjects.retain(|&(_, fairness)| fairness != Fairness::None);
                    offers.push(Offer { name, target, subjects });
                }
            }
        }
        offers
    }

    pub fn text(&self, formula: &Ltl) -> String {
        let mut text = format!("algorithm system\nstate {{ s: 0..<{} }}\n", self.states);
        for (number, family) in self.families.iter().enumerate() {
            let mut arms = vec![];
            for (index, arm) in family.arms.iter().enumerate() {
                let code = |effect: &Effect| match *effect {
                    Effect::Blocks => -1,
                    Effect::Faults => 99,
                    Effect::Goes(target) => target as i32,
                };
                let table: Vec<Vec<i32>> = arm.effects.iter().map(|row| row.iter().map(code).collect()).collect();
                let label = format!("a{number}_{index}");
                arms.push(format!("{{ {label}: await {table:?}[me][s] >= 0; s := {table:?}[me][s] }}"));
                if arm.fairness != Fairness::None {
                    text += &format!("{}{label}\n", mark(arm.fairness));
                }
            }
            let step = format!("either {}", arms.join("\n  or "));
            text += &match self.form {
                Form::Graph => format!("const me = 0\nop go {{ {step} }}\ngraph {{ ini -> go -> go }}\n"),
                Form::Processes => {
                    let heading = format!("{}process P{number}(me in 0..<{})", mark(family.fairness), family.members);
                    format!("{heading} {{ loop {{ atomic {{ {step} }} }} }}\n")
                }
                Form::Main => format!("const me = 0\nmain {{ loop {{ atomic {{ {step} }} }} }}\n"),
            };
        }
        text + &format!("property it = {}\n", formula.text())
    }
}

#[derive(Clone, PartialEq)]
pub enum Ltl {
    /// The states of which it is true.
    Atom(Vec<usize>),
    Not(Box<Ltl>),
    And(Box<Ltl>, Box<Ltl>),
    Or(Box<Ltl>, Box<Ltl>),
    Implies(Box<Ltl>, Box<Ltl>),
    Always(Box<Ltl>),
    Eventually(Box<Ltl>),
    Until(Box<Ltl>, Box<Ltl>),
}

impl Ltl {
    pub fn random(random: &mut Random, states: usize, depth: usize) -> Ltl {
        let kind = if depth == 0 { 0 } else { random.below(12) };
        if kind == 0 {
            return Ltl::Atom((0..states).filter(|_| random.one_in(2)).collect());
        }
        let mut operand = || Box::new(Ltl::random(random, states, depth - 1));
        match kind {
            1 => Ltl::Not(operand()),
            2 => Ltl::And(operand(), operand()),
            3 => Ltl::Or(operand(), operand()),
            4 => Ltl::Implies(operand(), operand()),
            5 => Ltl::Always(operand()),
            6 | 7 => Ltl::Eventually(operand()),
            8 => Ltl::Until(operand(), operand()),
            9 => Ltl::Eventually(Ltl::Always(operand()).into()),
            _ => Ltl::Always(Ltl::Eventually(operand()).into()),
        }
    }

    fn text(&self) -> String {
        match self {
            Ltl::Atom(states) if states.is_empty() => "s < 0".into(),
            Ltl::Atom(states) => format!("s in {states:?}"),
            Ltl::Not(operand) => format!("not ({})", operand.text()),
            Ltl::And(left, right) => format!("({}) and ({})", left.text(), right.text()),
            Ltl::Or(left, right) => format!("({}) or ({})", left.text(), right.text()),
            Ltl::Implies(left, right) => format!("({}) -> ({})", left.text(), right.text()),
            Ltl::Always(operand) => format!("always({})", operand.text()),
            Ltl::Eventually(operand) => format!("eventually({})", operand.text()),
            Ltl::Until(left, right) => format!("until({}, {})", left.text(), right.text()),
        }
    }
}
