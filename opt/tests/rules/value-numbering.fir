// == applies: the same question, also with its operands swapped
func @f(a: i32, b: i32) {
start:
    x: i32 = mul a, b
    y: i32 = mul b, a
    print y
    return
}
// -- after --
func @f(v0: i32, v1: i32) {
b0:
    v2: i32 = mul v0, v1
    print v2
    return
}

// == must not: operands whose order matters, and constants of two types
func @f(a: i32, b: i32) {
start:
    x: i32 = sub a, b
    y: i32 = sub b, a
    c: i32 = const 1
    d: u8 = const 1
    return
}

// == applies: a check that has passed
func @f(a: i32, b: i32) {
start:
    x: i32 = div a, b
    print x
    y: i32 = div a, b
    z: i32 = neg y
    return
}
// -- after --
func @f(v0: i32, v1: i32) {
b0:
    v2: i32 = div v0, v1
    print v2
    v3: i32 = neg v2
    return
}

// == must not: the earlier one does not dominate
func @f(go: bool, a: i32) {
start:
    branch go -> then, join
then:
    x: i32 = neg a
    jump -> join
join:
    y: i32 = neg a
    return
}

// == must not: new objects, and effects
func @f(a: i32) {
start:
    x: [i32] = array.new a
    y: [i32] = array.new a
    r: i32 = random a
    s: i32 = random a
    return
}

// == applies: a load, across a store to another place
struct %P {x: i32, y: i32}
func @f(p: %P, q: %P, a: i32) {
start:
    x: i32 = field.get .x p
    field.set .y q, a
    y: i32 = field.get .x p
    print y
    return
}
// -- after --
struct %P {x: i32, y: i32}
func @f(v0: %P, v1: %P, v2: i32) {
b0:
    v3: i32 = field.get .x v0
    field.set .y v1, v2
    print v3
    return
}

// == must not: a load, across a store to what may be the same object
struct %P {x: i32, y: i32}
func @f(p: %P, q: %P, a: i32) {
start:
    x: i32 = field.get .x p
    field.set .x q, a
    y: i32 = field.get .x p
    print y
    return
}

// == must not: a load, across a store in one arm
struct %P {x: i32, y: i32}
func @f(p: %P, q: %P, a: i32, go: bool) {
start:
    x: i32 = field.get .x p
    branch go -> then, join
then:
    field.set .x q, a
    jump -> join
join:
    y: i32 = field.get .x p
    print y
    return
}

// == must not: a load, across a call that stores
struct %P {x: i32, y: i32}
func @f(p: %P, q: %P, a: i32) {
start:
    x: i32 = field.get .x p
    call @writer q, a
    y: i32 = field.get .x p
    print y
    return
}
func @writer(q: %P, a: i32) {
start:
    field.set .x q, a
    return
}

// == must not: a load in a loop that stores later on
struct %P {x: i32, y: i32}
func @f(go: bool, p: %P, q: %P) {
start:
    x: i32 = field.get .x p
    jump -> head
head:
    y: i32 = field.get .x p
    field.set .x q, y
    branch go -> head, done
done:
    return
}

// == must not: a load in a cycle with two entrances that stores
struct %P {x: i32, y: i32}
func @f(go: bool, p: %P, q: %P) {
start:
    x: i32 = field.get .x p
    branch go -> left, right
left:
    y: i32 = field.get .x p
    jump -> right
right:
    field.set .x q, x
    jump -> left
}

// == must not: a load, across more stores than are looked through
struct %P {x: i32, y: i32}
func @f(p: %P, q: %P, a: i32) {
start:
    x: i32 = field.get .x p
    field.set .y q, a    // 65 times
    y: i32 = field.get .x p
    print y
    return
}

// == must not: an element and a length, across a pop
func @f(a: [i32], i: i32) {
start:
    x: i32 = array.get a, i
    m: i32 = length a
    last: i32 = array.pop a
    y: i32 = array.get a, i
    n: i32 = length a
    return
}

// == must not: a key, across a change of the map
func @f(m: {i32: i32}, k: i32, j: i32) {
start:
    a: bool = map.has m, k
    map.set m, j, j
    b: bool = map.has m, k
    map.remove m, j
    c: bool = map.has m, k
    return
}

// == applies: a store answers the next load
struct %P {x: i32, y: i32}
global @g: i32
func @f(p: %P, items: [i32], m: {i32: i32}, i: i32, v: i32) {
start:
    global.set @g v
    a: i32 = global.get @g
    field.set .x p, a
    b: i32 = field.get .x p
    array.set items, i, b
    c: i32 = array.get items, i
    map.set m, i, c
    d: i32 = map.get m, i
    print d
    return
}
// -- after --
struct %P {x: i32, y: i32}
global @g: i32
func @f(v0: %P, v1: [i32], v2: {i32: i32}, v3: i32, v4: i32) {
b0:
    global.set @g v4
    field.set .x v0, v4
    array.set v1, v3, v4
    map.set v2, v3, v4
    print v4
    return
}

// == must not: a store does not answer a load at another index
func @f(items: [i32], i: i32, j: i32) {
start:
    array.set items, i, i
    c: i32 = array.get items, j
    return
}

// == applies: a new struct or optional answers for its parts
struct %P {x: i32, y: i32}
func @f(a: i32, b: i32) {
start:
    p: %P = struct.new a, b
    y: i32 = field.get .y p
    o: i32? = some y
    z: i32 = unwrap o
    print z
    return
}
// -- after --
struct %P {x: i32, y: i32}
func @f(v0: i32, v1: i32) {
b0:
    v2: %P = struct.new v0, v1
    v3: i32? = some v1
    print v1
    return
}

// == applies: an unwrap that passed answers `is_some`
func @f(o: i32?) {
start:
    x: i32 = unwrap o
    has: bool = is_some o
    print has
    return
}
// -- after --
func @f(v0: i32?) {
b0:
    v1: i32 = unwrap v0
    v2: bool = const true
    print v2
    return
}

// == applies: each arm of a branch knows its condition
func @f(a: i32, b: i32) {
start:
    c: bool = lt a, b
    branch c -> yes, no
yes:
    d: bool = lt a, b
    print d
    return
no:
    e: bool = lt a, b
    print e
    return
}
// -- after --
func @f(v0: i32, v1: i32) {
b0:
    v2: bool = lt v0, v1
    branch v2 -> b1, b2
b1:
    v3: bool = const true
    print v3
    return
b2:
    v4: bool = const false
    print v4
    return
}

// == must not: a condition that was read from memory may have changed
global @flag: bool
func @writer(v: bool) {
start:
    global.set @flag v
    return
}
func @f(v: bool) {
start:
    c: bool = global.get @flag
    call @writer v
    branch c -> yes, no
yes:
    d: bool = global.get @flag
    return
no:
    return
}
