// The first box never leaves the function. The second is printed, so it must exist.
fourc-ir 1

struct %Box {value: i32}

func @f(go: bool, a: i32, b: i32) {
start:
    local: %Box = struct.new a
    branch go -> change, done
change:
    field.set .value local, b
    jump -> done
done:
    value: i32 = field.get .value local
    shown: %Box = struct.new value
    print shown
    return
}

func @main() {
b:
    return
}

// ---- after ----
fourc-ir 1

struct %Box {value: i32}
entry @main

func @f(v0: bool, v1: i32, v2: i32) {
b0:
    branch v0 -> b1, b2(v1)
b1:
    jump -> b2(v2)
b2(v3: i32):
    v4: %Box = struct.new v3
    print v4
    return
}

func @main() {
b0:
    return
}
