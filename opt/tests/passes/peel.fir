// The checked product is invariant, so the first turn is copied for value numbering to reuse.
fourc-ir 1

func @f(items: [i32], n: i32) {
start:
    zero: i32 = const 0
    jump -> head(zero)
head(i: i32):
    count: i32 = length items
    more: bool = lt i, count
    branch more -> body, done
body:
    step: i32 = mul.checked n, n
    next: i32 = add.checked i, step
    jump -> head(next)
done:
    print i
    return
}

func @main() {
b:
    return
}

// ---- after ----
fourc-ir 1

entry @main

func @f(v0: [i32], v1: i32) {
b0:
    v2: i32 = const 0
    jump -> b1(v2)
b1(v3: i32):
    v4: i32 = length v0
    v5: bool = lt v3, v4
    branch v5 -> b2, b5(v3)
b2:
    v6: i32 = mul.checked v1, v1
    v7: i32 = add.checked v3, v6
    jump -> b3(v7)
b3(v8: i32):
    v9: i32 = length v0
    v10: bool = lt v8, v9
    branch v10 -> b4, b5(v8)
b4:
    v11: i32 = mul.checked v1, v1
    v12: i32 = add.checked v8, v11
    jump -> b3(v12)
b5(v13: i32):
    print v13
    return
}

func @main() {
b0:
    return
}
