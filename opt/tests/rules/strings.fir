// == applies: joins inside a right operand, to any depth
func @f(a: str, b: str, c: str, d: str, e: str) {
start:
    bc: str = str.concat b, c
    de: str = str.concat d, e
    rest: str = str.concat bc, de
    all: str = str.concat a, rest
    print all
    return
}
// -- after --
func @f(v0: str, v1: str, v2: str, v3: str, v4: str) {
b0:
    v5: str = str.concat v0, v1
    v6: str = str.concat v5, v2
    v7: str = str.concat v6, v3
    v8: str = str.concat v7, v4
    print v8
    return
}

// == must not: the right operand is used again
func @f(a: str, b: str, c: str) {
start:
    bc: str = str.concat b, c
    all: str = str.concat a, bc
    print all
    print bc
    return
}

// == must not: the program counts fuel, and a piece may be long
func @f(a: str, b: str, c: str) {
start:
    fuel 1
    bc: str = str.concat b, c
    all: str = str.concat a, bc
    print all
    return
}

// == applies: the string of a character is made where it is used
func @f(c: char, wanted: bool) {
start:
    piece: str = format c
    branch wanted -> show, done
show:
    print piece
    jump -> done
done:
    return
}
// -- after --
func @f(v0: char, v1: bool) {
b0:
    v2: str = format v0
    branch v1 -> b1, b2
b1:
    v3: str = format v0
    print v3
    jump -> b2
b2:
    return
}

// == must not: the string is a key
func @f(c: char, m: {str: i32}) {
start:
    key: str = format c
    known: bool = map.has m, key
    n: i32 = map.get m, key
    return
}

// == applies: code points that are only read
func @f(s: str, i: big) {
start:
    codes: [big] = str.code_points s
    n: i32 = length codes
    code: big = array.get codes, i
    print n
    print code
    return
}
// -- after --
func @f(v0: str, v1: big) {
b0:
    v2: [big] = str.code_points v0
    v3: i32 = length v0
    v4: char = str.get v0, v1
    v5: i32 = convert v4
    v6: big = convert v5
    print v3
    print v6
    return
}

// == must not: the code points are written
func @f(s: str, i: big) {
start:
    codes: [big] = str.code_points s
    array.set codes, i, i
    code: big = array.get codes, i
    print code
    return
}

// == applies: the program counts fuel, but the pieces are too short to use any
func @f(a: str, n: i32) {
start:
    fuel 1
    digits: str = format n
    comma: str = text ","
    item: str = str.concat digits, comma
    all: str = str.concat a, item
    print all
    return
}
// -- after --
func @f(v0: str, v1: i32) {
b0:
    fuel 1
    v2: str = format v1
    v3: str = text ","
    v4: str = str.concat v0, v2
    v5: str = str.concat v4, v3
    print v5
    return
}
