// `x` stays 1 round the loop, so the branch on it is decided. Dividing by zero is left to fail.
fourc-ir 1

func @f(go: bool) -> i32 {
start:
    one: i32 = const 1
    zero: i32 = const 0
    jump -> head(one)
head(x: i32):
    same: bool = eq x, one
    branch same -> stay, change
change:
    two: i32 = add x, one
    jump -> head(two)
stay:
    branch go -> head(x), done
done:
    bad: i32 = div x, zero
    return bad
}

func @main() {
b:
    return
}

// ---- after ----
fourc-ir 1

entry @main

func @f(v0: bool) -> i32 {
b0:
    v1: i32 = const 1
    v2: i32 = const 0
    jump -> b1
b1:
    v3: i32 = const 1
    v4: bool = const true
    jump -> b2
b2:
    branch v0 -> b1, b3
b3:
    v5: i32 = div v3, v2
    return v5
}

func @main() {
b0:
    return
}
