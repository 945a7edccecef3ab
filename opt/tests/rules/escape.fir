// == applies: a struct that is only read and written
struct %P {x: i32, y: i32}
func @f(go: bool, a: i32, b: i32) {
start:
    p: %P = struct.new a, b
    branch go -> then, join
then:
    field.set .x p, b
    jump -> join
join:
    x: i32 = field.get .x p
    print x
    return
}
// -- after --
struct %P {x: i32, y: i32}
func @f(v0: bool, v1: i32, v2: i32) {
b0:
    branch v0 -> b1, b2(v1)
b1:
    jump -> b2(v2)
b2(v3: i32):
    print v3
    return
}

// == must not: a struct that is returned
struct %P {x: i32, y: i32}
func @f(a: i32) -> %P {
start:
    p: %P = struct.new a, a
    return p
}

// == must not: a struct that is compared
struct %P {x: i32, y: i32}
func @f(a: i32, q: %P) {
start:
    p: %P = struct.new a, a
    same: bool = eq p, q
    return
}

// == must not: a struct that is stored in a field
struct %P {x: i32, y: i32}
struct %Box {p: %P}
func @f(a: i32, box: %Box) {
start:
    p: %P = struct.new a, a
    field.set .p box, p
    return
}

// == must not: a struct that goes to another block
struct %P {x: i32, y: i32}
func @f(a: i32) {
start:
    p: %P = struct.new a, a
    jump -> next(p)
next(q: %P):
    print q
    return
}
