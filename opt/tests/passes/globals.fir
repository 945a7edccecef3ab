// `size` is a constant, nothing reads `log`, only `main` uses `total`, and `shared` must stay.
fourc-ir 1

global @size: i32
global @log: i32
global @total: i32
global @shared: i32

func @f() {
start:
    size: i32 = global.get @size
global.set @shared size
global.set @log size
    return
}

func @main() {
start:
    ten: i32 = const 10
global.set @size ten
    call @f
    total: i32 = global.get @total
    shared: i32 = global.get @shared
    sum: i32 = add total, shared
global.set @total sum
    print sum
    return
}

// ---- after ----
fourc-ir 1

global @size: i32
global @log: i32
global @total: i32
global @shared: i32
entry @main

func @f() {
b0:
    v0: i32 = const 10
    global.set @shared v0
    return
}

func @main() {
b0:
    v0: i32 = const 0
    v1: i32 = const 10
    call @f
    v2: i32 = global.get @shared
    v3: i32 = add v0, v2
    print v3
    return
}
