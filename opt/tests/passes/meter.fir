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
