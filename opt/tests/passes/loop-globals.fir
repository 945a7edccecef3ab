// `total` is loaded before the loop. `calls` is not, because a callee writes it.
fourc-ir 1

global @total: i32
global @calls: i32

func @note(n: i32) {
start:
global.set @calls n
    return
}

func @f(go: bool) {
start:
    jump -> head
head:
    total: i32 = global.get @total
    calls: i32 = global.get @calls
    sum: i32 = add total, calls
global.set @total sum
global.set @calls total
    call @note sum
    branch go -> head, done
done:
    return
}

func @main() {
b:
    return
}

// ---- after ----
fourc-ir 1

global @total: i32
global @calls: i32
entry @main

func @note(v0: i32) {
b0:
    global.set @calls v0
    return
}

func @f(v0: bool) {
b0:
    v1: i32 = global.get @total
    jump -> b1(v1)
b1(v2: i32):
    v3: i32 = global.get @calls
    v4: i32 = add v2, v3
    global.set @total v4
    global.set @calls v2
    call @note v4
    branch v0 -> b1(v4), b2
b2:
    return
}

func @main() {
b0:
    return
}
