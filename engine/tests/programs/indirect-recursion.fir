// A function can be under way twice without calling itself: through another function, or through
// a closure. It must check the stack's limit all the same.
// prints: true0
fourc-ir 1

global @again: (fn(i32) -> i32)?

func @main() {
start:
    ten: i32 = const 10
    answer: bool = call @is_even ten
    print answer
    closure: fn(i32) -> i32 = function @count_down
    present: (fn(i32) -> i32)? = some closure
    global.set @again present
    last: i32 = call @count_down ten
    print last
    return
}

func @is_even(n: i32) -> bool {
start:
    zero: i32 = const 0
    is_zero: bool = eq n, zero
    branch is_zero -> done, more
done:
    return is_zero
more:
    one: i32 = const 1
    less: i32 = sub n, one
    answer: bool = call @is_odd less
    return answer
}

func @is_odd(n: i32) -> bool {
start:
    answer: bool = call @is_even n
    opposite: bool = not answer
    return opposite
}

func @count_down(n: i32) -> i32 {
start:
    zero: i32 = const 0
    is_zero: bool = eq n, zero
    branch is_zero -> done, more
done:
    return n
more:
    one: i32 = const 1
    less: i32 = sub n, one
    stored: (fn(i32) -> i32)? = global.get @again
    closure: fn(i32) -> i32 = unwrap stored
    last: i32 = call.closure closure, less
    return last
}
