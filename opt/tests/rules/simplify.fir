// == applies: adding 0, multiplying by 1, and their like
func @f(x: i32) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    a: i32 = add.checked x, zero
    b: i32 = add zero, a
    c: i32 = sub b, zero
    d: i32 = or c, zero
    e: i32 = xor d, zero
    f: i32 = shl e, zero
    g: i32 = shr f, zero
    h: i32 = mul g, one
    i: i32 = mul one, h
    j: i32 = div i, one
    k: i32 = pow j, one
    print k
    return
}
// -- after --
func @f(v0: i32) {
b0:
    v1: i32 = const 0
    v2: i32 = const 1
    print v0
    return
}

// == must not: the constant is on the wrong side, or the operation is another
func @f(x: i32) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    a: i32 = sub zero, x
    b: i32 = div one, x
    c: i32 = shl zero, x
    d: i32 = and x, zero
    e: i32 = rem x, one
    return
}

// == must not: adding 0 to a float, which may be -0
func @f(x: f64) {
start:
    zero: f64 = const 0.0
    a: f64 = add x, zero
    return
}

// == applies: unbounded integers too
func @f(x: big) {
start:
    zero: big = const 0
    a: big = add x, zero
    print a
    return
}
// -- after --
func @f(v0: big) {
b0:
    v1: big = const 0
    print v0
    return
}

// == must not: unbounded integers, where they cost fuel
func @f(x: big) {
start:
    fuel 1
    zero: big = const 0
    a: big = add x, zero
    two: big = const 2
    r: big = rem x, two
    even: bool = eq r, zero
    return
}

// == applies: a square is a product
func @f(x: i32, y: f64) {
start:
    two: i32 = const 2
    a: i32 = pow x, two
    real: f64 = const 2.0
    b: f64 = pow y, real
    return
}
// -- after --
func @f(v0: i32, v1: f64) {
b0:
    v2: i32 = const 2
    v3: i32 = mul v0, v0
    v4: f64 = const 2.0
    v5: f64 = mul v1, v1
    return
}

// == must not: a checked square, or a cube
func @f(x: i32, y: f64) {
start:
    two: i32 = const 2
    a: i32 = pow.checked x, two
    three: f64 = const 3.0
    b: f64 = pow y, three
    return
}

// == applies: dividing by a power of two
func @f(x: f64) {
start:
    four: f64 = const 4.0
    a: f64 = div x, four
    return
}
// -- after --
func @f(v0: f64) {
b0:
    v1: f64 = const 4.0
    v2: f64 = const 0.25
    v3: f64 = mul v0, v2
    return
}

// == must not: a divisor whose reciprocal is inexact
func @f(x: f64) {
start:
    three: f64 = const 3.0
    a: f64 = div x, three
    zero: f64 = const 0.0
    b: f64 = div x, zero
    return
}

// == applies: two negations
func @f(x: bool) {
start:
    a: bool = not x
    b: bool = not a
    print b
    return
}
// -- after --
func @f(v0: bool) {
b0:
    v1: bool = not v0
    print v0
    return
}

// == must not: two negations of an unbounded integer
func @f(x: big) {
start:
    a: big = not x
    b: big = not a
    print b
    return
}

// == applies: a branch on a negation swaps its targets
func @f(x: bool) {
start:
    a: bool = not x
    branch a -> then, else
then:
    print x
    return
else:
    return
}
// -- after --
func @f(v0: bool) {
b0:
    v1: bool = not v0
    branch v0 -> b1, b2
b1:
    return
b2:
    print v0
    return
}

// == applies: a conversion to the same type, or by way of `big`
func @f(x: i64, s: str) {
start:
    a: i64 = convert x
    b: big = convert a
    c: i32 = convert b
    t: str = format s
    print t
    return
}
// -- after --
func @f(v0: i64, v1: str) {
b0:
    v2: big = convert v0
    v3: i32 = convert v0
    print v1
    return
}

// == must not: a conversion by way of a narrower type
func @f(x: i64) {
start:
    a: i8 = convert x
    b: i32 = convert a
    return
}

// == applies: a comparison with none
func @f(x: i32?) {
start:
    nothing: i32? = none
    a: bool = eq x, nothing
    b: bool = ne nothing, x
    return
}
// -- after --
func @f(v0: i32?) {
b0:
    v1: i32? = none
    v2: bool = is_some v0
    v3: bool = not v2
    v4: bool = is_some v0
    return
}

// == applies: a comparison of two full optionals
func @f(x: i32, y: i32) {
start:
    a: i32? = some x
    b: i32? = some y
    c: bool = ne a, b
    return
}
// -- after --
func @f(v0: i32, v1: i32) {
b0:
    v2: i32? = some v0
    v3: i32? = some v1
    v4: bool = ne v0, v1
    return
}

// == must not: a comparison with an optional that may be either
func @f(x: i32, b: i32?) {
start:
    a: i32? = some x
    c: bool = eq a, b
    return
}

// == applies: whether a power of two divides
func @f(x: i32) {
start:
    eight: i32 = const 8
    zero: i32 = const 0
    r: i32 = rem x, eight
    a: bool = eq r, zero
    return
}
// -- after --
func @f(v0: i32) {
b0:
    v1: i32 = const 8
    v2: i32 = const 0
    v3: i32 = rem v0, v1
    v4: i32 = const 7
    v5: i32 = and v0, v4
    v6: bool = eq v5, v2
    return
}

// == must not: another divisor, or another remainder, which has a sign
func @f(x: i32) {
start:
    six: i32 = const 6
    zero: i32 = const 0
    r: i32 = rem x, six
    a: bool = eq r, zero
    two: i32 = const 2
    one: i32 = const 1
    s: i32 = rem x, two
    b: bool = eq s, one
    return
}

// == applies: strings of one character
func @f(c: char) {
start:
    s: str = format c
    t: str = text "a"
    a: bool = lt s, t
    return
}
// -- after --
func @f(v0: char) {
b0:
    v1: str = format v0
    v2: str = text "a"
    v3: char = const 97
    v4: bool = lt v0, v3
    return
}

// == must not: a longer string, or a number as a string
func @f(c: char, n: i32) {
start:
    s: str = format c
    t: str = text "ab"
    a: bool = lt s, t
    u: str = format n
    b: bool = eq s, u
    return
}

// == applies: looking into what was just made
func @f(x: i32, m: str) {
start:
    a: i32? = some x
    b: i32 = unwrap a
    print b
    c: bool = is_some a
    n: i32? = none
    d: bool = is_some n
    e: exception = exception.new m
    t: str = exception.message e
    print t
    return
}
// -- after --
func @f(v0: i32, v1: str) {
b0:
    v2: i32? = some v0
    print v0
    v3: bool = const true
    v4: i32? = none
    v5: bool = const false
    v6: exception = exception.new v1
    print v1
    return
}

// == must not: unwrapping none, which must fail
func @f() {
start:
    n: i32? = none
    x: i32 = unwrap n
    return
}

// == applies: the length of a new array
func @f(x: i32, count: u8) {
start:
    a: [i32] = array.new x, x
    m: i32 = length a
    b: [i32] = array.fill count, x
    n: i32 = length b
    return
}
// -- after --
func @f(v0: i32, v1: u8) {
b0:
    v2: [i32] = array.new v0, v0
    v3: i32 = const 2
    v4: [i32] = array.fill v1, v0
    v5: i32 = convert v1
    return
}

// == must not: the same, if some array of that type is resized
func @f(x: i32, count: u8, other: [i32]) {
start:
    array.push other, x
    a: [i32] = array.new x, x
    m: i32 = length a
    b: [i32] = array.fill count, x
    n: i32 = length b
    return
}

// == applies: a call of a known closure
func @target(k: i32, x: i32) {
start:
    return
}
func @f(k: i32, x: i32) {
start:
    c: fn(i32) -> unit = closure.new @target k
    call.closure c, x
    return
}
// -- after --
func @target(v0: i32, v1: i32) {
b0:
    return
}
func @f(v0: i32, v1: i32) {
b0:
    v2: fn(i32) -> unit = closure.new @target v0
    call @target v0, v1
    return
}

// == must not: a closure that a call gave
func @same(c: fn() -> unit) -> fn() -> unit {
start:
    return c
}
func @f(c: fn() -> unit) {
start:
    d: fn() -> unit = call @same c
    call.closure d
    return
}

// == applies: a test of -1, 0 or 1 is a test of what was compared
func @f(a: str, b: str) {
start:
    above: bool = gt a, b
    below: bool = lt a, b
    x: i32 = convert above
    y: i32 = convert below
    order: i32 = sub x, y
    zero: i32 = const 0
    two: i32 = const 2
    same: bool = eq order, zero
    at_most: bool = le order, zero
    never: bool = ge order, two
    return
}
// -- after --
func @f(v0: str, v1: str) {
b0:
    v2: bool = gt v0, v1
    v3: bool = lt v0, v1
    v4: i32 = convert v2
    v5: i32 = convert v3
    v6: i32 = sub v4, v5
    v7: i32 = const 0
    v8: i32 = const 2
    v9: bool = eq v0, v1
    v10: bool = le v0, v1
    v11: bool = const false
    return
}

// == must not: floats have no such order
func @f(a: f64, b: f64) {
start:
    above: bool = gt a, b
    below: bool = lt a, b
    x: i32 = convert above
    y: i32 = convert below
    order: i32 = sub x, y
    zero: i32 = const 0
    same: bool = eq order, zero
    return
}

// == must not: the two comparisons have other operands
func @f(a: str, b: str) {
start:
    above: bool = gt a, b
    below: bool = lt b, a
    x: i32 = convert above
    y: i32 = convert below
    order: i32 = sub x, y
    zero: i32 = const 0
    same: bool = eq order, zero
    return
}

// == applies: the length and the characters of a known string
func @f(c: char) {
start:
    word: str = text "é€"
    piece: str = format c
    zero: i32 = const 0
    one: i32 = const 1
    n: i32 = length word
    m: i32 = length piece
    x: char = str.get word, one
    y: char = str.get piece, zero
    print y
    return
}
// -- after --
func @f(v0: char) {
b0:
    v1: str = text "é€"
    v2: str = format v0
    v3: i32 = const 0
    v4: i32 = const 1
    v5: i32 = const 2
    v6: i32 = const 1
    v7: char = const 8364
    print v0
    return
}

// == must not: the index is out of bounds
func @f(c: char) {
start:
    word: str = text "a"
    piece: str = format c
    one: i32 = const 1
    x: char = str.get word, one
    y: char = str.get piece, one
    return
}

// == applies: one character is parsed as a digit
func @f(c: char) {
start:
    piece: str = format c
    n: i64? = parse piece
    ok: bool = is_some n
    branch ok -> show, done
show:
    digit: i64 = unwrap n
    print digit
    jump -> done
done:
    return
}
// -- after --
func @f(v0: char) {
b0:
    v1: str = format v0
    v2: u32 = convert v0
    v3: u32 = const 48
    v4: u32 = sub v2, v3
    v5: u32 = const 10
    v6: bool = lt v4, v5
    v7: i64 = convert v4
    v8: i64? = some v7
    v9: i64? = none
    v10: i64? = select v6, v8, v9
    branch v6 -> b1, b2
b1:
    print v7
    jump -> b2
b2:
    return
}

// == must not: the choice is unwrapped where its condition may be false
func @f(ok: bool, x: i32) {
start:
    full: i32? = some x
    empty: i32? = none
    n: i32? = select ok, full, empty
    branch ok -> done, other
other:
    jump -> done
done:
    y: i32 = unwrap n
    return
}
