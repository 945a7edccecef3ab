// == applies: a constant goes down through two functions
func @show(n: i32) {
b:
    print n
    return
}
func @relay(n: i32) {
b:
    call @show n
    return
}
func @main() {
b:
    one: i32 = const 1
    two: i32 = const 2
    call @relay one
    call @show one
    return
}
// -- after --
func @show(v0: i32) {
b0:
    v1: i32 = const 1
    print v1
    return
}
func @relay(v0: i32) {
b0:
    v1: i32 = const 1
    call @show v1
    return
}
func @main() {
b0:
    v0: i32 = const 1
    v1: i32 = const 2
    call @relay v0
    call @show v0
    return
}

// == must not: two calls differ
func @show(n: i32) {
b:
    print n
    return
}
func @main() {
b:
    one: i32 = const 1
    two: i32 = const 2
    call @show one
    call @show two
    return
}

// == must not: the host can call it
export show = @show
func @show(n: i32) {
b:
    print n
    return
}
func @main() {
b:
    one: i32 = const 1
    two: i32 = const 2
    call @show one
    return
}

// == must not: a closure is made of it
func @show(n: i32) {
b:
    print n
    return
}
func @main() {
b:
    one: i32 = const 1
    two: i32 = const 2
    call @show one
    f: fn(i32) -> unit = function @show
    call.closure f, two
    return
}

// == must not: it passes itself something else
func @show(n: i32) {
b:
    print n
    m: i32 = add n, n
    call @show m
    return
}
func @main() {
b:
    one: i32 = const 1
    two: i32 = const 2
    call @show one
    return
}

// == must not: a function that it calls passes it something else
func @show(n: i32) {
b:
    print n
    call @back
    return
}
func @back() {
b:
    two: i32 = const 2
    call @show two
    return
}
func @main() {
b:
    one: i32 = const 1
    two: i32 = const 2
    call @show one
    return
}
