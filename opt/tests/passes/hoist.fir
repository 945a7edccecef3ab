// The length moves out. The checked product may not: the loop might never reach it.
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
    v3: i32 = length v0
    jump -> b1(v2)
b1(v4: i32):
    v5: bool = lt v4, v3
    branch v5 -> b2, b3
b2:
    v6: i32 = mul.checked v1, v1
    v7: i32 = add.checked v4, v6
    jump -> b1(v7)
b3:
    print v4
    return
}

func @main() {
b0:
    return
}
