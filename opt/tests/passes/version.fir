// Where `n` fits both arrays, the loop runs in a copy whose indices are proved to be in bounds.
fourc-ir 1

func @copy(to: [i32], from: [i32], n: i32) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    jump -> head(zero)
head(i: i32):
    more: bool = lt i, n
    branch more -> body, done
body:
    x: i32 = array.get from, i
    array.set to, i, x
    next: i32 = add i, one
    jump -> head(next)
done:
    return
}

func @main() {
b:
    return
}

// ---- after ----
fourc-ir 1

entry @main

func @copy(v0: [i32], v1: [i32], v2: i32) {
b0:
    v3: i32 = const 0
    v4: i32 = const 1
    v5: i32 = length v1
    v6: bool = le v2, v5
    branch v6 -> b1, b5
b1:
    v7: i32 = length v0
    v8: bool = le v2, v7
    branch v8 -> b2, b5
b2:
    jump -> b3(v3)
b3(v9: i32):
    v10: bool = lt v9, v2
    branch v10 -> b4, b8
b4:
    v11: i32 = array.get v1, v9
    array.set v0, v9, v11
    v12: i32 = add v9, v4
    jump -> b3(v12)
b5:
    jump -> b6(v3)
b6(v13: i32):
    v14: bool = lt v13, v2
    branch v14 -> b7, b8
b7:
    v15: i32 = array.get v1, v13
    array.set v0, v13, v15
    v16: i32 = add v13, v4
    jump -> b6(v16)
b8:
    return
}

func @main() {
b0:
    return
}
