//! What a language tells the shared generator: its spellings, and the rules that it draws from.

use super::Feature;
use super::builder::Builder;
use super::model::{Expr, Routine, Type, Variable};
use crate::tree::{ATOM, Node};

/// One construct, and the way to make it. A rule that does not apply says so before it has
/// built anything.
pub(super) struct Rule<Build> {
    pub(super) name: &'static str,
    pub(super) needs: &'static [Feature],
    pub(super) weight: usize,
    pub(super) build: Build,
}

pub(super) type TypeRule = Rule<fn(&mut Builder) -> Option<Type>>;
pub(super) type ValueRule = Rule<fn(&mut Builder, &Type) -> Option<Expr>>;
pub(super) type StatementRule = Rule<fn(&mut Builder) -> Option<Node>>;

/// Writes a table of rules, each as `weight "name" [needed features] => function`.
macro_rules! rules {
    ($($weight:literal $name:literal [$($feature:ident),*] => $build:expr,)*) => {
        &[$($crate::generate::dialect::Rule {
            name: $name,
            needs: &[$($crate::generate::Feature::$feature),*],
            weight: $weight,
            build: $build,
        }),*]
    };
}
pub(super) use rules;

/// An infix operator. Rules ask for it by its `meaning`, which is its spelling in C.
pub(super) struct Operator {
    pub(super) meaning: &'static str,
    pub(super) spelling: &'static str,
    /// How tightly it binds; higher is tighter.
    pub(super) level: u8,
    /// The loosest levels that its two operands may have without parentheses.
    pub(super) left_level: u8,
    pub(super) right_level: u8,
}

/// An operator that groups from the left.
pub(super) const fn left(meaning: &'static str, spelling: &'static str, level: u8) -> Operator {
    Operator { meaning, spelling, level, left_level: level, right_level: level + 1 }
}

/// An operator that does not chain.
pub(super) const fn alone(meaning: &'static str, spelling: &'static str, level: u8) -> Operator {
    Operator { meaning, spelling, level, left_level: level + 1, right_level: level + 1 }
}

/// The power operator, beside which languages disagree about a minus sign.
pub(super) const fn power(spelling: &'static str, level: u8) -> Operator {
    Operator { meaning: "**", spelling, level, left_level: ATOM, right_level: ATOM }
}

/// What happens to integers that outgrow their type.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Integers {
    Wrapping,
    /// At 32 bits, with a run-time error.
    Checked,
    Unbounded,
}

/// Templates for the statements that all five languages have.
pub(super) struct Syntax {
    /// Ends a simple statement.
    pub(super) end: &'static str,
    pub(super) assign: &'static str,
    pub(super) not: &'static str,
    /// Condition, block, further arms.
    pub(super) if_then: &'static str,
    pub(super) else_if: Option<&'static str>,
    pub(super) otherwise: &'static str,
    /// Condition, block.
    pub(super) while_do: &'static str,
    pub(super) leave_loop: &'static str,
}

/// Conditions without parentheses, blocks in braces, statements ended by `;`.
pub(super) const BRACES: Syntax = Syntax {
    end: ";",
    assign: "§ = §;",
    not: "!§",
    if_then: "if § {§}§",
    else_if: Some(" else if § {§}"),
    otherwise: " else {§}",
    while_do: "while § {§}",
    leave_loop: "break;",
};

pub(super) struct Dialect {
    pub(super) syntax: Syntax,
    pub(super) integers: Integers,
    pub(super) operators: &'static [Operator],
    /// Whether a function may assign its parameters.
    pub(super) writable_parameters: bool,

    /// The features that no rule needs, such as those that only change literals.
    pub(super) literal_features: &'static [Feature],
    /// The types that every program has.
    pub(super) basic_types: &'static [Type],
    /// The others, in an order in which later ones may be built from earlier ones.
    pub(super) types: &'static [TypeRule],
    pub(super) values: &'static [&'static [ValueRule]],
    pub(super) statements: &'static [&'static [StatementRule]],
    /// Statements that stop the program.
    pub(super) failures: &'static [&'static [StatementRule]],
    /// Long loops that share nothing with the rest of the program. It may end with one.
    pub(super) workouts: &'static [&'static [StatementRule]],
    /// The same, for tight loops.
    pub(super) loop_workouts: &'static [&'static [StatementRule]],

    /// The static errors that can be planted, in the form that `mistakes` reads.
    pub(super) mistakes: &'static str,

    /// A new value of a type, whose parts may be any expressions.
    pub(super) literal: fn(&mut Builder, &Type) -> Expr,
    /// Gives a variable the name that its type calls for.
    pub(super) name: fn(String, &Type) -> String,
    pub(super) declare: fn(&mut Builder, &Variable, Node) -> Node,
    pub(super) function: fn(&mut Builder, Routine) -> Node,
    /// An array with these elements of this type.
    pub(super) array: fn(&Builder, &Type, Node) -> Node,
    /// The length of an array.
    pub(super) length: fn(&Type, Node) -> Node,
    /// Prints all that an expression holds. Only a simple one is evaluated just once.
    pub(super) show: fn(&mut Builder, &Type, Node) -> Node,
    /// Puts the top-level declarations and statements together.
    pub(super) program: fn(&mut Builder, Node) -> Node,
}

impl Dialect {
    pub(super) fn operator(&self, meaning: &str) -> Option<&'static Operator> {
        self.operators.iter().find(|operator| operator.meaning == meaning)
    }

    /// Every rule's name, with the features that it needs.
    pub(super) fn constructs(&self) -> Vec<(&'static str, &'static [Feature])> {
        let types = self.types.iter().map(|rule| (rule.name, rule.needs));
        let values = self.values.iter().copied().flatten().map(|rule| (rule.name, rule.needs));
        let statements = self
            .statements
            .iter()
            .chain(self.failures)
            .chain(self.workouts)
            .chain(self.loop_workouts);
        let statements = statements.copied().flatten();
        types.chain(values).chain(statements.map(|rule| (rule.name, rule.needs))).collect()
    }
}
