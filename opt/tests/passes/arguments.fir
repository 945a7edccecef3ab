// Every call of `@count_up` passes 8 for `limit`, or hands it on. `n` differs from call to call.
fourc-ir 1

func @count_up(n: i32, limit: i32) {
start:
    more: bool = lt n, limit
    branch more -> again, done
again:
    one: i32 = const 1
    next: i32 = add n, one
    call @count_up next, limit
    jump -> done
done:
    return
}

func @main() {
start:
    zero: i32 = const 0
    eight: i32 = const 8
    call @count_up zero, eight
    return
}

// ---- after ----
fourc-ir 1

entry @main

func @count_up(v0: i32, v1: i32) {
b0:
    v2: i32 = const 8
    v3: bool = lt v0, v2
    branch v3 -> b1, b2
b1:
    v4: i32 = const 1
    v5: i32 = add v0, v4
    call @count_up v5, v2
    jump -> b2
b2:
    return
}

func @main() {
b0:
    v0: i32 = const 0
    v1: i32 = const 8
    call @count_up v0, v1
    return
}
