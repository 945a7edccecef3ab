// The entry pays for the blocks outside the loop, and the header for those inside.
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
    step: i32 = const 1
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
    fuel 4
    v2: i32 = const 0
    jump -> b1(v2)
b1(v3: i32):
    fuel 7
    v4: i32 = length v0
    v5: bool = lt v3, v4
    branch v5 -> b2, b3
b2:
    v6: i32 = const 1
    v7: i32 = add.checked v3, v6
    jump -> b1(v7)
b3:
    print v3
    return
}

func @main() {
b0:
    fuel 1
    return
}
