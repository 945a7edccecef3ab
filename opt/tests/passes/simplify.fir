// A known closure is called directly, what was wrapped is used as it is, and a square is a product.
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

func @powers(x: f64) -> f64 {
start:
    two: f64 = const 2.0
    three: f64 = const 3.0
    square: f64 = pow x, two
    cube: f64 = pow square, three
    return cube
}

func @main() {
b:
    return
}

// ---- after ----
fourc-ir 1

entry @main

func @add(v0: i32, v1: i32) -> i32 {
b0:
    v2: i32 = add v0, v1
    return v2
}

func @f(v0: i32) -> bool {
b0:
    v1: i32 = const 0
    v2: i32 = const 8
    v3: i32? = some v0
    v4: fn(i32) -> i32 = closure.new @add v0
    v5: i32 = call @add v0, v2
    v6: i32 = rem v5, v2
    v7: i32 = const 7
    v8: i32 = and v5, v7
    v9: bool = eq v8, v1
    return v9
}

func @powers(v0: f64) -> f64 {
b0:
    v1: f64 = const 2.0
    v2: f64 = const 3.0
    v3: f64 = mul v0, v0
    v4: f64 = pow v3, v2
    return v4
}

func @main() {
b0:
    return
}
