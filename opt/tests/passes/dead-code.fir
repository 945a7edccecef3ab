// The counter only feeds itself. The unused division stays, because it can fail.
fourc-ir 1

func @f(go: bool, n: i32) {
start:
    one: i32 = const 1
    unused: [i32] = array.new n, n
    risky: i32 = div n, n
    jump -> head(n)
head(count: i32):
    next: i32 = add count, one
    branch go -> head(next), done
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

func @f(v0: bool, v1: i32) {
b0:
    v2: i32 = div v1, v1
    jump -> b1
b1:
    branch v0 -> b1, b2
b2:
    return
}

func @main() {
b0:
    return
}
