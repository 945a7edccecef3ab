fourc-ir 1

func @leaf() {
start:
    return
}

func @itself() {
start:
    call @itself
    return
}

func @ping() {
start:
    call @pong
    return
}

func @pong() {
start:
    call @ping
    call @raise
    return
}

func @raise() {
start:
    message: str = text "no"
    e: exception = exception.new message
    throw e
}

// These three are the only ones that a closure is made of, each in another way.
func @constant(f: fn() -> unit) {
start:
    call.closure f
    return
}

func @bound(f: fn() -> unit) {
start:
    call.closure f
    call @raise
    return
}

func @adapted(f: fn() -> unit) {
start:
    call.closure f
    return
}

func @make_closures(f: fn() -> unit) {
start:
    a: fn(fn() -> unit) -> unit = function @constant
    b: fn() -> unit = closure.new @bound f
    c: fn() -> unit = closure.adapt @adapted f
    return
}

func @apply(f: fn() -> unit) {
start:
    call.closure f
    return
}

func @resize(a: [i8], b: [i16], c: [i32], m: {i8: i8}, n: {i16: i16}, x: i8, y: i16, z: i32) {
start:
    array.push a, x
    last: i16 = array.pop b
    array.set c, z, z
    map.set m, x, x
    map.remove n, y
    return
}

func @in_loop() {
start:
    call @below_loop
    return
}

func @below_loop() {
start:
    return
}

func @main() {
start:
    call @leaf
    jump -> again
again:
    call @in_loop
    jump -> again
}
