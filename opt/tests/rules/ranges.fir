// == applies: checked arithmetic that cannot overflow
func @f(go: bool, byte: u8) {
start:
    jump -> head
head:
    x: i32 = convert byte
    a: i32 = mul.checked x, x
    b: i32 = sub.checked x, a
    c: i32 = neg.checked b
    branch go -> head, done
done:
    return
}
// -- after --
func @f(v0: bool, v1: u8) {
b0:
    jump -> b1
b1:
    v2: i32 = convert v1
    v3: i32 = mul v2, v2
    v4: i32 = sub v2, v3
    v5: i32 = neg v4
    branch v0 -> b1, b2
b2:
    return
}

// == must not: checked arithmetic that can, by just one
func @f(go: bool, byte: u8) {
start:
    jump -> head
head:
    x: i32 = convert byte
    high: i32 = const 2147483393
    a: i32 = add.checked x, high
    branch go -> head, done
done:
    return
}

// == must not: the one quotient that overflows
func @f(go: bool, a: i32) {
start:
    jump -> head
head:
    minus: i32 = const -1
    b: i32 = div.checked a, minus
    branch go -> head, done
done:
    return
}

// == applies: a comparison with one possible answer
func @f(go: bool, byte: u8) {
start:
    jump -> head
head:
    x: i32 = convert byte
    top: i32 = const 255
    yes: bool = le x, top
    no: bool = gt x, top
    branch go -> head, done
done:
    return
}
// -- after --
func @f(v0: bool, v1: u8) {
b0:
    jump -> b1
b1:
    v2: i32 = convert v1
    v3: i32 = const 255
    v4: bool = const true
    v5: bool = const false
    branch v0 -> b1, b2
b2:
    return
}

// == must not: a comparison with two
func @f(go: bool, byte: u8) {
start:
    jump -> head
head:
    x: i32 = convert byte
    top: i32 = const 255
    maybe: bool = lt x, top
    branch go -> head, done
done:
    return
}

// == must not: floats have no ranges
func @f(go: bool) {
start:
    jump -> head
head:
    x: f64 = const 1.0
    same: bool = eq x, x
    branch go -> head, done
done:
    return
}

// == must not: a function without a loop would not repay the analysis
func @f(byte: u8) {
start:
    x: i32 = convert byte
    a: i32 = mul.checked x, x
    return
}
