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
