// == applies: unused arithmetic and unused objects go
struct %P {x: i32, y: i32}
func @f(a: i32) {
start:
    b: i32 = add a, a
    p: %P = struct.new a, b
    two: i32 = const 2
    half: i32 = div a, two
    return
}
// -- after --
struct %P {x: i32, y: i32}
func @f(v0: i32) {
b0:
    return
}

// == must not: what may fail stays
func @f(a: i32, items: [i32], o: i32?) {
start:
    b: i32 = add.checked a, a
    c: i32 = div a, a
    d: i32 = array.get items, a
    e: i32 = unwrap o
    f: [i32] = array.fill a, a
    g: char = convert a
    return
}

// == must not: what has an effect stays
func @f(a: i32, items: [i32]) {
start:
    r: i32 = random a
    line: str? = read_line
    last: i32 = array.pop items
    return
}

// == applies: a cycle of values that only feed each other goes
func @f(go: bool, one: i32) {
start:
    jump -> head(one)
head(n: i32):
    m: i32 = add n, one
    branch go -> head(m), done
done:
    return
}
// -- after --
func @f(v0: bool, v1: i32) {
b0:
    jump -> b1
b1:
    branch v0 -> b1, b2
b2:
    return
}

// == must not: a value that a loop can make grow
func @f(go: bool, s: str) {
start:
    jump -> head(s)
head(t: str):
    u: str = str.concat t, t
    branch go -> head(u), done
done:
    return
}

// == must not: the parameters of a function and of a call's targets
func @raise(e: exception) {
start:
    throw e
}
func @f(e: exception, unused: i32) {
start:
    call @raise e -> done, handler
done:
    return
handler(caught: exception):
    return
}

// == applies: unused unbounded arithmetic goes
func @f(a: big) {
start:
    b: big = mul a, a
    return
}
// -- after --
func @f(v0: big) {
b0:
    return
}

// == must not: the same where it costs fuel
func @f(a: big) {
start:
    fuel 1
    b: big = mul a, a
    return
}
