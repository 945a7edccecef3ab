// == applies: arithmetic is folded, and wraps as it would
func @f() {
start:
    a: u8 = const 200
    b: u8 = add a, a
    print b
    return
}
// -- after --
func @f() {
b0:
    v0: u8 = const 200
    v1: u8 = const 144
    print v1
    return
}

// == must not: an operation that would fail is left to fail
func @f() {
start:
    a: u8 = const 200
    z: u8 = const 0
    b: u8 = add.checked a, a
    c: u8 = div a, z
    return
}

// == applies: a select with a constant condition is its operand
func @f(a: i32, b: i32) {
start:
    no: bool = const false
    c: i32 = select no, a, b
    print c
    return
}
// -- after --
func @f(v0: i32, v1: i32) {
b0:
    v2: bool = const false
    v3: i32 = select v2, v0, v1
    print v1
    return
}

// == must not: a select with an unknown condition
func @f(go: bool) {
start:
    a: i32 = const 1
    b: i32 = const 2
    c: i32 = select go, a, b
    print c
    return
}

// == applies: a constant condition decides a branch
func @f(a: i32) {
start:
    yes: bool = const true
    branch yes -> then, else
then:
    print a
    return
else:
    return
}
// -- after --
func @f(v0: i32) {
b0:
    v1: bool = const true
    jump -> b1
b1:
    print v0
    return
}

// == applies: a parameter that every edge gives one constant
func @f(go: bool) {
start:
    a: i32 = const 1
    b: i32 = const 1
    branch go -> join(a), join(b)
join(x: i32):
    print x
    return
}
// -- after --
func @f(v0: bool) {
b0:
    v1: i32 = const 1
    v2: i32 = const 1
    branch v0 -> b1, b1
b1:
    v3: i32 = const 1
    print v3
    return
}

// == applies: a parameter that a loop only passes on is a copy
func @f(go: bool, a: i32) {
start:
    jump -> head(a)
head(x: i32):
    print x
    branch go -> head(x), done
done:
    return
}
// -- after --
func @f(v0: bool, v1: i32) {
b0:
    jump -> b1
b1:
    print v1
    branch v0 -> b1, b2
b2:
    return
}

// == must not: edges that disagree
func @f(go: bool) {
start:
    a: i32 = const 1
    b: i32 = const 2
    branch go -> join(a), join(b)
join(x: i32):
    print x
    return
}

// == must not: two parameters that swap in each turn
func @f() {
start:
    a: i32 = const 1
    b: i32 = const 2
    jump -> head(a, b)
head(x: i32, y: i32):
    print x
    jump -> head(y, x)
}

// == applies: small unbounded integers are folded
func @f() {
start:
    a: big = const 3
    b: big = pow a, a
    c: big = shl b, a
    d: i32 = convert c
    print d
    return
}
// -- after --
func @f() {
b0:
    v0: big = const 3
    v1: big = const 27
    v2: big = const 216
    v3: i32 = const 216
    print v3
    return
}

// == must not: an unbounded result or operand of more than a word
func @f() {
start:
    a: big = const 4294967296
    b: big = mul a, a
    n: big = const 64
    c: big = shl a, n
    d: big = shr a, n
    m: u64 = const 18446744073709551615
    e: big = convert m
    return
}
