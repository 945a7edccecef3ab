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
