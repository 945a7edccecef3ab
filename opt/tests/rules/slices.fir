// == applies: the bound is included, and the counter has an offset
func @f(s: str, first: i32, n: i32) -> str {
start:
    empty: str = text ""
    one: i32 = const 1
    jump -> head(s, first)
head(part: str, i: i32):
    more: bool = ge n, i
    branch more -> body, done
body:
    at: i32 = add.checked n, i
    c: char = str.get s, at
    piece: str = format c
    longer: str = str.concat part, piece
    next: i32 = add i, one
    jump -> head(longer, next)
done:
    return part
}
// -- after --
func @f(v0: str, v1: i32, v2: i32) -> str {
b0:
    v3: str = text ""
    v4: i32 = const 1
    v5: i32 = const 1
    v6: i32 = add v2, v5
    v7: i32 = add v1, v2
    v8: i32 = add v6, v2
    v9: i32 = const 0
    v10: i32 = length v0
    v11: bool = le v8, v10
    v12: bool = le v9, v1
    v13: bool = and v11, v12
    v14: bool = lt v1, v6
    v15: bool = and v13, v14
    v16: bool = le v9, v7
    v17: bool = and v15, v16
    v18: bool = lt v7, v8
    v19: bool = and v17, v18
    branch v19 -> b1, b2(v0, v1)
b1:
    v20: str = str.slice v0, v7, v8
    v21: str = str.concat v0, v20
    jump -> b2(v21, v6)
b2(v22: str, v23: i32):
    v24: bool = ge v2, v23
    branch v24 -> b3, b4
b3:
    v25: i32 = add.checked v2, v23
    v26: char = str.get v0, v25
    v27: str = format v26
    v28: str = str.concat v22, v27
    v29: i32 = add v23, v4
    jump -> b2(v28, v29)
b4:
    return v22
}

// == applies: the loop also leaves before its last step
func @f(s: str, first: i32, n: i32) -> str {
start:
    one: i32 = const 1
    jump -> head(s, first)
head(part: str, i: i32):
    more: bool = le i, n
    branch more -> body, done(part)
body:
    c: char = str.get s, i
    piece: str = format c
    longer: str = str.concat part, piece
    goes_on: bool = lt i, n
    branch goes_on -> step, done(longer)
step:
    next: i32 = add i, one
    jump -> head(longer, next)
done(whole: str):
    return whole
}
// -- after --
func @f(v0: str, v1: i32, v2: i32) -> str {
b0:
    v3: i32 = const 1
    v4: i32 = const 1
    v5: i32 = add v2, v4
    v6: i32 = const 0
    v7: i32 = length v0
    v8: bool = le v5, v7
    v9: bool = le v6, v1
    v10: bool = and v8, v9
    v11: bool = lt v1, v5
    v12: bool = and v10, v11
    branch v12 -> b1, b2(v0, v1)
b1:
    v13: str = str.slice v0, v1, v5
    v14: str = str.concat v0, v13
    jump -> b2(v14, v5)
b2(v15: str, v16: i32):
    v17: bool = le v16, v2
    branch v17 -> b3, b5(v15)
b3:
    v18: char = str.get v0, v16
    v19: str = format v18
    v20: str = str.concat v15, v19
    v21: bool = lt v16, v2
    branch v21 -> b4, b5(v15)
b4:
    v22: i32 = add v16, v3
    jump -> b2(v15, v22)
b5(v23: str):
    return v23
}

// == must not: the second way out gives something else
func @f(s: str, first: i32, n: i32) -> str {
start:
    one: i32 = const 1
    jump -> head(s, first)
head(part: str, i: i32):
    more: bool = le i, n
    branch more -> body, done(part)
body:
    c: char = str.get s, i
    piece: str = format c
    longer: str = str.concat part, piece
    goes_on: bool = lt i, n
    branch goes_on -> step, done(part)
step:
    next: i32 = add i, one
    jump -> head(longer, next)
done(whole: str):
    return whole
}

// == must not: the counter is seen afterwards, and differs by the way out
func @f(s: str, first: i32, n: i32) -> str {
start:
    one: i32 = const 1
    jump -> head(s, first)
head(part: str, i: i32):
    more: bool = le i, n
    branch more -> body, done(part)
body:
    c: char = str.get s, i
    piece: str = format c
    longer: str = str.concat part, piece
    goes_on: bool = lt i, n
    branch goes_on -> step, done(longer)
step:
    next: i32 = add i, one
    jump -> head(longer, next)
done(whole: str):
    print i
    return whole
}

// == must not: the step is not 1
func @f(s: str, first: i32, n: i32) -> str {
start:
    empty: str = text ""
    one: i32 = const 1
    jump -> head(empty, first)
head(part: str, i: i32):
    more: bool = lt i, n
    branch more -> body, done
body:
    c: char = str.get s, i
    piece: str = format c
    longer: str = str.concat part, piece
    next: i32 = add i, n
    jump -> head(longer, next)
done:
    return part
}

// == must not: the loop does something else too
func @f(s: str, first: i32, n: i32) -> str {
start:
    empty: str = text ""
    one: i32 = const 1
    jump -> head(empty, first)
head(part: str, i: i32):
    more: bool = lt i, n
    branch more -> body, done
body:
    c: char = str.get s, i
    piece: str = format c
    longer: str = str.concat part, piece
    print c
    next: i32 = add i, one
    jump -> head(longer, next)
done:
    return part
}

// == must not: the loop counts fuel
func @f(s: str, first: i32, n: i32) -> str {
start:
    empty: str = text ""
    one: i32 = const 1
    jump -> head(empty, first)
head(part: str, i: i32):
    more: bool = lt i, n
    branch more -> body, done
body:
    c: char = str.get s, i
    piece: str = format c
    longer: str = str.concat part, piece
    fuel 5
    next: i32 = add i, one
    jump -> head(longer, next)
done:
    return part
}

// == must not: the test does not end the loop at the bound
func @f(s: str, first: i32, n: i32) -> str {
start:
    empty: str = text ""
    one: i32 = const 1
    jump -> head(empty, first)
head(part: str, i: i32):
    more: bool = gt i, n
    branch more -> body, done
body:
    c: char = str.get s, i
    piece: str = format c
    longer: str = str.concat part, piece
    next: i32 = add i, one
    jump -> head(longer, next)
done:
    return part
}
