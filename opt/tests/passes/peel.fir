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
