// == applies: a tiny callee, and its result
func @double(n: i32) -> i32 {
start:
    m: i32 = add n, n
    return m
}
func @f(x: i32) {
start:
    y: i32 = call @double x
    print y
    return
}
// -- after --
func @double(v0: i32) -> i32 {
b0:
    v1: i32 = add v0, v0
    return v1
}
func @f(v0: i32) {
b0:
    jump -> b1(v0)
b1(v1: i32):
    v2: i32 = add v1, v1
    jump -> b2(v2)
b2(v3: i32):
    print v3
    return
}

// == applies: a callee of 6 for a call that runs once
func @callee(x: i32) {
start:
    print x    // 5 times
    return
}
func @f(x: i32) {
start:
    call @callee x
    return
}
// -- after --
func @callee(v0: i32) {
b0:
    print v0    // 5 times
    return
}
func @f(v0: i32) {
b0:
    jump -> b1(v0)
b1(v1: i32):
    print v1    // 5 times
    jump -> b2
b2:
    return
}

// == must not: a callee of 7 for a call that runs once
func @callee(x: i32) {
start:
    print x    // 6 times
    return
}
func @f(x: i32) {
start:
    call @callee x
    return
}

// == applies: a callee of 40 in a hot caller
export callee = @callee
export f = @f
func @callee(x: i32) {
start:
    print x    // 39 times
    return
}
func @f(x: i32) {
start:
    call @callee x
    return
}
// -- after --
export callee = @callee
export f = @f
func @callee(v0: i32) {
b0:
    print v0    // 39 times
    return
}
func @f(v0: i32) {
b0:
    jump -> b1(v0)
b1(v1: i32):
    print v1    // 39 times
    jump -> b2
b2:
    return
}

// == must not: a callee of 41 in a hot caller
export callee = @callee
export f = @f
func @callee(x: i32) {
start:
    print x    // 40 times
    return
}
func @f(x: i32) {
start:
    call @callee x
    return
}

// == applies: a callee of 120 in a loop
export callee = @callee
func @callee(x: i32) {
start:
    print x    // 119 times
    return
}
func @f(go: bool, x: i32) {
start:
    jump -> head
head:
    call @callee x
    branch go -> head, done
done:
    return
}
// -- after --
export callee = @callee
func @callee(v0: i32) {
b0:
    print v0    // 119 times
    return
}
func @f(v0: bool, v1: i32) {
b0:
    jump -> b1
b1:
    jump -> b2(v1)
b2(v2: i32):
    print v2    // 119 times
    jump -> b3
b3:
    branch v0 -> b1, b4
b4:
    return
}

// == must not: a callee of 121 in a loop
export callee = @callee
func @callee(x: i32) {
start:
    print x    // 120 times
    return
}
func @f(go: bool, x: i32) {
start:
    jump -> head
head:
    call @callee x
    branch go -> head, done
done:
    return
}

// == applies: a callee of 400 with no other use
func @callee(x: i32) {
start:
    print x    // 399 times
    return
}
func @f(go: bool, x: i32) {
start:
    jump -> head
head:
    call @callee x
    branch go -> head, done
done:
    return
}
// -- after --
func @callee(v0: i32) {
b0:
    print v0    // 399 times
    return
}
func @f(v0: bool, v1: i32) {
b0:
    jump -> b1
b1:
    jump -> b2(v1)
b2(v2: i32):
    print v2    // 399 times
    jump -> b3
b3:
    branch v0 -> b1, b4
b4:
    return
}

// == must not: a callee of 401 with no other use
func @callee(x: i32) {
start:
    print x    // 400 times
    return
}
func @f(go: bool, x: i32) {
start:
    jump -> head
head:
    call @callee x
    branch go -> head, done
done:
    return
}

// == must not: a large callee with no other use, but with a loop of its own
func @callee(x: i32) {
start:
    jump -> head
head:
    print x    // 200 times
    jump -> head
}
func @f(go: bool, x: i32) {
start:
    jump -> head
head:
    call @callee x
    branch go -> head, done
done:
    return
}

// == applies: only until the caller has grown by 600
func @callee(x: i32) {
start:
    print x    // 119 times
    return
}
func @f(go: bool, x: i32) {
start:
    jump -> head
head:
    call @callee x    // 7 times
    branch go -> head, done
done:
    return
}
// -- after --
func @callee(v0: i32) {
b0:
    print v0    // 119 times
    return
}
func @f(v0: bool, v1: i32) {
b0:
    jump -> b1
b1:
    jump -> b2(v1)
b2(v2: i32):
    print v2    // 119 times
    jump -> b3
b3:
    jump -> b4(v1)
b4(v3: i32):
    print v3    // 119 times
    jump -> b5
b5:
    jump -> b6(v1)
b6(v4: i32):
    print v4    // 119 times
    jump -> b7
b7:
    jump -> b8(v1)
b8(v5: i32):
    print v5    // 119 times
    jump -> b9
b9:
    jump -> b10(v1)
b10(v6: i32):
    print v6    // 119 times
    jump -> b11
b11:
    call @callee v1    // 2 times
    branch v0 -> b1, b12
b12:
    return
}

// == applies: a call in the copy hands its exception to the call's handler
func @raise(e: exception) {
start:
    print e    // 7 times
    throw e
}
func @callee(e: exception) {
start:
    call @raise e
    return
}
func @f(e: exception) {
start:
    call @callee e -> done, handler
done:
    return
handler(caught: exception):
    print caught
    return
}
// -- after --
func @raise(v0: exception) {
b0:
    print v0    // 7 times
    throw v0
}
func @callee(v0: exception) {
b0:
    call @raise v0
    return
}
func @f(v0: exception) {
b0:
    jump -> b1(v0)
b1(v1: exception):
    call @raise v1 -> b2, b4
b2:
    jump -> b3
b3:
    return
b4(v2: exception):
    jump -> b5(v2)
b5(v3: exception):
    print v3
    return
}

// == applies: without a handler, a throw stays a throw
func @raise(e: exception) {
start:
    throw e
}
func @f(e: exception) {
start:
    call @raise e
    return
}
// -- after --
func @raise(v0: exception) {
b0:
    throw v0
}
func @f(v0: exception) {
b0:
    jump -> b1(v0)
b1(v1: exception):
    throw v1
}

// == must not: a recursive function is not copied into others, nor a hidden one into itself
hidden func @again() {
start:
    call @again
    return
}
func @f() {
start:
    call @again
    return
}

// == applies: a small recursive function is unfolded twice
func @f(x: i32) {
start:
    print x
    call @f x
    return
}
// -- after --
func @f(v0: i32) {
b0:
    print v0
    jump -> b1(v0)
b1(v1: i32):
    print v1
    jump -> b2(v1)
b2(v2: i32):
    print v2
    call @f v2
    jump -> b3
b3:
    jump -> b4
b4:
    return
}

// == must not: a large recursive function
func @f(x: i32) {
start:
    print x    // 160 times
    call @f x
    return
}

// == applies: the test for the base case goes in front of the call, and takes its fuel along
func @f(n: i32, one: i32) {
start:
    fuel 9
    small: bool = lt n, one
    branch small -> base, deeper
base:
    return
deeper:
    print n    // 80 times
    call @f one, n
    return
}
// -- after --
func @f(v0: i32, v1: i32) {
b0:
    fuel 9
    v2: bool = lt v0, v1
    branch v2 -> b1, b2
b1:
    return
b2:
    print v0    // 80 times
    jump -> b3(v1, v0)
b3(v3: i32, v4: i32):
    v5: bool = lt v3, v4
    branch v5 -> b4, b5
b4:
    fuel 9
    jump -> b6
b5:
    call @f v1, v0
    jump -> b6
b6:
    return
}

// == must not: a test with an effect would run twice
func @f(n: i32, one: i32) {
start:
    print one
    small: bool = lt n, one
    branch small -> base, deeper
base:
    return
deeper:
    print n    // 80 times
    call @f one, n
    return
}

// == must not: a test that may fail cannot come before its fuel
func @f(n: i32, one: i32) {
start:
    fuel 9
    m: i32 = div n, one
    small: bool = lt m, one
    branch small -> base, deeper
base:
    return
deeper:
    print n    // 80 times
    call @f one, n
    return
}
