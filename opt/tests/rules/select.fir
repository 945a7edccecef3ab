// == applies: one cheap arm
func @f(go: bool, first: i32) {
start:
    jump -> head(first)
head(a: i32):
    branch go -> arm, join(a)
arm:
    b: i32 = mul a, a
    jump -> join(b)
join(next: i32):
    print next
    jump -> head(next)
}
// -- after --
func @f(v0: bool, v1: i32) {
b0:
    jump -> b1(v1)
b1(v2: i32):
    v3: i32 = mul v2, v2
    v4: i32 = select v0, v3, v2
    jump -> b2(v4)
b2(v5: i32):
    print v5
    jump -> b1(v5)
}

// == must not: outside a loop
func @f(go: bool, a: i32) {
start:
    branch go -> arm, join(a)
arm:
    b: i32 = mul a, a
    jump -> join(b)
join(c: i32):
    jump -> head
head:
    print c
    branch go -> head, done
done:
    return
}

// == must not: an arm that may fail
func @f(go: bool, first: i32) {
start:
    jump -> head(first)
head(a: i32):
    branch go -> arm, join(a)
arm:
    b: i32 = mul.checked a, a
    jump -> join(b)
join(next: i32):
    print next
    jump -> head(next)
}

// == must not: an arm that loads
global @g: i32
func @f(go: bool, first: i32) {
start:
    jump -> head(first)
head(a: i32):
    branch go -> arm, join(a)
arm:
    b: i32 = global.get @g
    jump -> join(b)
join(next: i32):
    print next
    jump -> head(next)
}

// == must not: a choice between floats
func @f(go: bool, first: f64) {
start:
    jump -> head(first)
head(a: f64):
    branch go -> arm, join(a)
arm:
    b: f64 = mul a, a
    jump -> join(b)
join(next: f64):
    print next
    jump -> head(next)
}

// == must not: a long arm
func @f(go: bool, first: i32) {
start:
    jump -> head(first)
head(a: i32):
    branch go -> arm, join(a)
arm:
    c: i32 = neg a
    d: i32 = neg c
    e: i32 = neg d
    f: i32 = neg e
    b: i32 = neg f
    jump -> join(b)
join(next: i32):
    print next
    jump -> head(next)
}

// == applies: a division by a power of two
func @f(go: bool, first: i32) {
start:
    jump -> head(first)
head(a: i32):
    branch go -> arm, join(a)
arm:
    four: i32 = const 4
    b: i32 = div a, four
    jump -> join(b)
join(next: i32):
    print next
    jump -> head(next)
}
// -- after --
func @f(v0: bool, v1: i32) {
b0:
    jump -> b1(v1)
b1(v2: i32):
    v3: i32 = const 4
    v4: i32 = div v2, v3
    v5: i32 = select v0, v4, v2
    jump -> b2(v5)
b2(v6: i32):
    print v6
    jump -> b1(v6)
}

// == must not: a real division
func @f(go: bool, first: i32) {
start:
    jump -> head(first)
head(a: i32):
    branch go -> arm, join(a)
arm:
    three: i32 = const 3
    b: i32 = div a, three
    jump -> join(b)
join(next: i32):
    print next
    jump -> head(next)
}

// == must not: three choices
func @f(go: bool, a: i32, b: i32) {
start:
    jump -> head(a, a, a)
head(x: i32, y: i32, z: i32):
    branch go -> head(a, a, a), head(b, b, b)
}

// == applies: a checked count chooses its step
func @f(go: bool, first: i32) {
start:
    jump -> head(first)
head(a: i32):
    branch go -> arm, join(a)
arm:
    one: i32 = const 1
    b: i32 = add.checked a, one
    jump -> join(b)
join(next: i32):
    print next
    jump -> head(next)
}
// -- after --
func @f(v0: bool, v1: i32) {
b0:
    jump -> b1(v1)
b1(v2: i32):
    v3: i32 = const 1
    v4: i32 = const 0
    v5: i32 = select v0, v3, v4
    v6: i32 = add.checked v2, v5
    jump -> b2(v6)
b2(v7: i32):
    print v7
    jump -> b1(v7)
}

// == applies: the same in the other arm
func @f(go: bool, first: i32) {
start:
    jump -> head(first)
head(a: i32):
    branch go -> join(a), arm
arm:
    b: i32 = sub.checked a, first
    jump -> join(b)
join(next: i32):
    print next
    jump -> head(next)
}
// -- after --
func @f(v0: bool, v1: i32) {
b0:
    jump -> b1(v1)
b1(v2: i32):
    v3: i32 = const 0
    v4: i32 = select v0, v3, v1
    v5: i32 = sub.checked v2, v4
    jump -> b2(v5)
b2(v6: i32):
    print v6
    jump -> b1(v6)
}

// == must not: a checked sum of something else than the other arm passes
func @f(go: bool, first: i32) {
start:
    jump -> head(first)
head(a: i32):
    branch go -> arm, join(a)
arm:
    b: i32 = sub.checked first, a
    jump -> join(b)
join(next: i32):
    print next
    jump -> head(next)
}
