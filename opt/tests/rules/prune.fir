// == applies: functions that only reach each other
func @ping() {
start:
    call @pong
    return
}
func @pong() {
start:
    call @ping
    return
}
func @used() {
start:
    return
}
func @main() {
start:
    call @used
    return
}
// -- after --
func @used() {
b0:
    return
}
func @main() {
b0:
    call @used
    return
}

// == must not: a function that is exported, or made into a closure
export shown = @shown
func @shown() {
start:
    return
}
func @constant() {
start:
    return
}
func @bound(x: i32) {
start:
    return
}
func @main() {
start:
    c: fn() -> unit = function @constant
    one: i32 = const 1
    b: fn() -> unit = closure.new @bound one
    return
}
