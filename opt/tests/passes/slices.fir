// A substring, written as a loop.
fourc-ir 1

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
    next: i32 = add i, one
    jump -> head(longer, next)
done:
    return part
}

func @main() {
b:
    return
}

// ---- after ----
fourc-ir 1

entry @main

func @f(v0: str, v1: i32, v2: i32) -> str {
b0:
    v3: str = text ""
    v4: i32 = const 1
    v5: i32 = const 0
    v6: i32 = length v0
    v7: bool = le v2, v6
    v8: bool = le v5, v1
    v9: bool = and v7, v8
    v10: bool = lt v1, v2
    v11: bool = and v9, v10
    branch v11 -> b1, b2(v3, v1)
b1:
    v12: str = str.slice v0, v1, v2
    jump -> b2(v12, v2)
b2(v13: str, v14: i32):
    v15: bool = lt v14, v2
    branch v15 -> b3, b4
b3:
    v16: char = str.get v0, v14
    v17: str = format v16
    v18: str = str.concat v13, v17
    v19: i32 = add v14, v4
    jump -> b2(v13, v19)
b4:
    return v13
}

func @main() {
b0:
    return
}
