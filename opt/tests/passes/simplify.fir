// A known closure is called directly, and what was wrapped is used as it is.
fourc-ir 1

func @add(a: i32, b: i32) -> i32 {
start:
    sum: i32 = add a, b
    return sum
}

func @f(x: i32) -> bool {
start:
    zero: i32 = const 0
    eight: i32 = const 8
    same: i32 = add.checked x, zero
    wrapped: i32? = some same
    content: i32 = unwrap wrapped
    adder: fn(i32) -> i32 = closure.new @add content
    sum: i32 = call.closure adder, eight
    rest: i32 = rem sum, eight
    divides: bool = eq rest, zero
    return divides
}

func @main() {
b:
    return
}
