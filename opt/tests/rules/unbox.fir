// == applies: structs that meet in a parameter and are only read
struct %P {x: i32, y: i32}
func @f(go: bool, a: i32, b: i32) {
start:
    p: %P = struct.new a, b
    q: %P = struct.new b, a
    branch go -> join(p), join(q)
join(r: %P):
    x: i32 = field.get .x r
    print x
    return
}
// -- after --
struct %P {x: i32, y: i32}
func @f(v0: bool, v1: i32, v2: i32) {
b0:
    branch v0 -> b1(v1, v2), b1(v2, v1)
b1(v3: i32, v4: i32):
    print v3
    return
}

// == must not: one of them is written
struct %P {x: i32, y: i32}
func @f(go: bool, a: i32, b: i32) {
start:
    p: %P = struct.new a, b
    q: %P = struct.new b, a
    branch go -> join(p), join(q)
join(r: %P):
    field.set .x p, b
    x: i32 = field.get .x r
    print x
    return
}

// == must not: one of them is used whole
struct %P {x: i32, y: i32}
func @f(go: bool, a: i32, b: i32) {
start:
    p: %P = struct.new a, b
    q: %P = struct.new b, a
    branch go -> join(p), join(q)
join(r: %P):
    print q
    x: i32 = field.get .x r
    print x
    return
}

// == must not: one of them comes from elsewhere
struct %P {x: i32, y: i32}
func @f(go: bool, a: i32, b: i32, q: %P) {
start:
    p: %P = struct.new a, b
    branch go -> join(p), join(q)
join(r: %P):
    x: i32 = field.get .x r
    print x
    return
}

// == must not: a struct of many fields
struct %Wide {a: i32, b: i32, c: i32, d: i32, e: i32, f: i32, g: i32, h: i32, i: i32}
func @f(x: i32) {
start:
    p: %Wide = struct.new x, x, x, x, x, x, x, x, x
    jump -> next(p)
next(q: %Wide):
    y: i32 = field.get .a q
    return
}

// == applies: an optional that is unwrapped after a test
func @f(go: bool, a: f64) {
start:
    full: f64? = some a
    empty: f64? = none
    branch go -> join(full), join(empty)
join(o: f64?):
    has: bool = is_some o
    branch has -> yes, no
yes:
    x: f64 = unwrap o
    print x
    return
no:
    return
}
// -- after --
func @f(v0: bool, v1: f64) {
b0:
    v2: bool = const true
    v3: bool = const false
    v4: f64 = const 0.0
    branch v0 -> b1(v2, v1), b1(v3, v4)
b1(v5: bool, v6: f64):
    branch v5 -> b2, b3
b2:
    print v6
    return
b3:
    return
}

// == must not: an unwrap without a test
func @f(go: bool, a: f64) {
start:
    full: f64? = some a
    empty: f64? = none
    branch go -> join(full), join(empty)
join(o: f64?):
    x: f64 = unwrap o
    return
}

// == must not: an unwrap after a test that failed
func @f(go: bool, a: f64) {
start:
    full: f64? = some a
    empty: f64? = none
    branch go -> join(full), join(empty)
join(o: f64?):
    has: bool = is_some o
    branch has -> no, yes
yes:
    x: f64 = unwrap o
    print x
    return
no:
    return
}

// == must not: an optional that is never allocated anyway
func @f(go: bool, a: i32) {
start:
    full: i32? = some a
    empty: i32? = none
    branch go -> join(full), join(empty)
join(o: i32?):
    has: bool = is_some o
    branch has -> yes, no
yes:
    x: i32 = unwrap o
    print x
    return
no:
    return
}
