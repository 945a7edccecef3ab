//! Every operation on every number type, at the edges of its range: native code gives what the
//! interpreter gives, whether an operand is a parameter or a constant. Unbounded integers are also
//! held against the big-integer library, whose linear operations the runtime does not use.

mod support;

use dashu_int::IBig;
use fourc_common::ir::{Builder, FuncId, Module, Op, Type};
use fourc_engine::{Executable, Machine, Value};

const INTEGERS: [Type; 9] = [
    Type::I8,
    Type::I16,
    Type::I32,
    Type::I64,
    Type::U8,
    Type::U16,
    Type::U32,
    Type::U64,
    Type::BIG,
];
const COMPARISONS: [Op; 6] = [Op::Eq, Op::Ne, Op::Lt, Op::Le, Op::Gt, Op::Ge];
const ARITHMETIC: [Op; 6] = [Op::Add, Op::Sub, Op::Mul, Op::Div, Op::Rem, Op::Neg];
const BITWISE: [Op; 6] = [Op::And, Op::Or, Op::Xor, Op::Not, Op::Shl, Op::Shr];
const CHECKED: [Op; 6] = [
    Op::AddChecked,
    Op::SubChecked,
    Op::MulChecked,
    Op::DivChecked,
    Op::PowChecked,
    Op::NegChecked,
];

fn edges(ty: Type) -> Vec<Value> {
    if ty.is_float() {
        let numbers = [0.0, -0.0, 1.5, -2.0, 300.7, -3e9, 1e30, f64::INFINITY, f64::NAN];
        return numbers.map(Value::Float).into();
    }
    let (min, max) = ty.int().map_or((-(1 << 62), (1 << 62) - 1), |int| (int.min(), int.max()));
    let numbers =
        [min - 1, min, -7, -2, -1, 0, 1, 2, 3, 7, 31, 62, 63, 64, max / 3, max, max + 1, 1 << 100];
    numbers
        .into_iter()
        .filter(|&n| ty.int().is_none_or(|int| int.holds(n)))
        .map(Value::Int)
        .collect()
}

/// A module with one export `(a, b) -> str` for each case; `b` is ignored if there is a constant.
fn module(ty: Type, cases: &[(Op, Type, Option<Value>)]) -> Module {
    let (mut b, span) = (Builder::new(Default::default()), Default::default());
    for (op, result, constant) in cases {
        let id = b.declare_function("case", &[ty, ty], Type::STR);
        b.export("case", id);
        let mut args = b.begin(id, span);
        match *constant {
            Some(Value::Int(number)) => args[1] = b.int(ty, number, span),
            Some(Value::Float(number)) => args[1] = b.float(ty, number, span),
            _ => {}
        }
        let answer = match op {
            Op::Convert => b.typed(*op, *result, &args[..1], span),
            Op::Neg | Op::NegChecked | Op::Not => b.op(*op, &args[..1], span),
            _ => b.op(*op, &args, span),
        };
        let text = b.op(Op::Format, &[answer], span);
        b.ret(Some(text), span);
        b.end();
    }
    let main = b.declare_function("main", &[], Type::UNIT);
    b.begin(main, span);
    b.end();
    b.finish(main)
}

fn agree(ty: Type, ops: &[Op], targets: &[Type]) {
    let values = edges(ty);
    let constants = || [None].into_iter().chain(values.iter().step_by(2).cloned().map(Some));
    let operations = ops.iter().flat_map(|&op| constants().map(move |constant| (op, ty, constant)));
    let cases: Vec<_> =
        operations.chain(targets.iter().map(|&to| (Op::Convert, to, None))).collect();
    let module = module(ty, &cases);
    let settings: Vec<_> = support::every_setting().collect();
    let mut machines = [0, 3, 5]
        .map(|it| Machine::new(&Executable::new(module.clone(), settings[it]).unwrap(), vec![]));
    for (index, case) in cases.iter().enumerate() {
        let seconds = &values[..if case.2.is_some() { 1 } else { values.len() }];
        for args in values.iter().flat_map(|a| seconds.iter().map(|b| [a.clone(), b.clone()])) {
            let [expected, plain, tuned] = machines.each_mut().map(|machine| {
                machine.call(FuncId::from_index(index), &args).map_err(support::describe)
            });
            assert_eq!((&plain, &tuned), (&expected, &expected), "{case:?} on {args:?}");
        }
    }
}

#[test]
fn integers_agree() {
    for ty in INTEGERS {
        let extra: &[Type] = match ty {
            Type::BIG => &[],
            Type::I32 => &[Type::F32, Type::F64, Type::CHAR],
            _ => &[Type::F32, Type::F64],
        };
        let checked = &CHECKED[..if ty == Type::BIG { 0 } else { CHECKED.len() }];
        agree(
            ty,
            &[&ARITHMETIC, &BITWISE, &COMPARISONS, checked, &[Op::Pow]].concat(),
            &[&INTEGERS, extra].concat(),
        );
    }
}

/// Native code divides by a constant in several ways, by what it knows of the dividend.
#[test]
fn dividing_by_constants_is_exact_up_to_the_last_multiple() {
    let int_max = i128::from(i32::MAX);
    let long_max = i128::from(i64::MAX);
    let divisors = [3, 5, 7, 10, 641, 1_000_003, (1 << 30) + 1, int_max, int_max + 2, long_max];
    // The mask of -1 leaves the sign unknown.
    let dividends = [(Type::I32, -1), (Type::I32, int_max), (Type::U32, int_max * 2 + 1)];
    let long_dividends = [(Type::I64, int_max), (Type::I64, long_max), (Type::BIG, long_max / 2)];
    for (ty, mask) in dividends.into_iter().chain(long_dividends) {
        let greatest = if mask < 0 { int_max } else { mask };
        for divisor in divisors.into_iter().filter(|&divisor| divisor <= greatest) {
            let (mut b, span) = (Builder::new(Default::default()), Default::default());
            for op in [Op::Div, Op::Rem] {
                let id = b.declare_function("case", &[ty], Type::I64);
                b.export("case", id);
                let args = [b.begin(id, span)[0], b.int(ty, mask, span)];
                let args = [b.op(Op::And, &args, span), b.int(ty, divisor, span)];
                let answer = b.op(op, &args, span);
                let answer = b.typed(Op::Convert, Type::I64, &[answer], span);
                b.ret(Some(answer), span);
                b.end();
            }
            let main = b.declare_function("main", &[], Type::UNIT);
            b.begin(main, span);
            b.end();
            let executable = Executable::new(b.finish(main), Default::default()).unwrap();
            let mut machine = Machine::new(&executable, vec![]);
            let last = greatest - greatest % divisor;
            let mut numbers = vec![0, 1, divisor - 1, divisor, last - 1, last, greatest];
            if mask < 0 {
                numbers.extend([-1, -divisor, 1 - divisor, -last, 1 - last, -greatest - 1]);
            }
            for n in numbers {
                for (index, expected) in [n / divisor, n % divisor].into_iter().enumerate() {
                    let found = machine.call(FuncId::from_index(index), &[Value::Int(n)]);
                    assert_eq!(found.unwrap(), Value::Int(expected), "{n} by {divisor} as {ty:?}");
                }
            }
        }
    }
}

#[test]
fn floats_agree() {
    let targets = [&INTEGERS[..8], &[Type::F32, Type::F64]].concat();
    for ty in [Type::F32, Type::F64] {
        agree(ty, &[&ARITHMETIC[..], &COMPARISONS, &[Op::Pow]].concat(), &targets);
    }
}

#[test]
fn long_integers_match_the_library() {
    let magnitudes = [1_usize, 62, 64, 128, 64 * 9, 64 * 20].map(|bits| IBig::ONE << bits);
    let numbers =
        magnitudes.iter().flat_map(|it| [it.clone(), it - 1_u8, 1_u8 - it, -(it / 3_u8) - 1_u8]);
    let numbers: Vec<IBig> = numbers.collect();
    let (mut b, span, mut expected) =
        (Builder::new(Default::default()), Default::default(), String::new());
    let main = b.declare_function("main", &[], Type::UNIT);
    b.begin(main, span);
    for (x, y) in numbers.iter().flat_map(|x| numbers.iter().map(move |y| (x, y))) {
        let args = [x, y].map(|number| b.big(&number.to_string(), span));
        for (op, answer) in ARITHMETIC.into_iter().zip([x + y, x - y, x * y, x / y, x % y]) {
            let result = b.op(op, &args, span);
            b.effect(Op::Print, &[result], span);
            expected += &answer.to_string();
        }
    }
    b.end();
    let mut machine =
        Machine::new(&Executable::new(b.finish(main), Default::default()).unwrap(), vec![]);
    machine.run().unwrap();
    assert!(machine.take_output() == expected);
}
