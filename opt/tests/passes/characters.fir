// The next character, or nothing at the end.
fourc-ir 1

func @f(c: char, more: bool) {
start:
    end: str = text ""
    a: str = text "a"
    piece: str = format c
    branch more -> join(piece), join(end)
join(s: str):
    early: bool = lt s, a
    print early
    return
}

func @main() {
b:
    return
}

// ---- after ----
fourc-ir 1

entry @main

func @f(v0: char, v1: bool) {
b0:
    v2: i32 = const -1
    v3: str = text ""
    v4: i32 = const 97
    v5: str = text "a"
    v6: i32 = convert v0
    v7: str = format v0
    branch v1 -> b1(v7, v6), b1(v3, v2)
b1(v8: str, v9: i32):
    v10: bool = lt v9, v4
    print v10
    return
}

func @main() {
b0:
    return
}
