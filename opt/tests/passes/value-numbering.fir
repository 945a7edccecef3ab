// The store supplies the load of `x`, and leaves `y` alone. After the store on one arm, `y` is loaded again.
fourc-ir 1

struct %P {x: i32, y: i32}

func @f(maybe: %P?, other: %P, go: bool) -> i32 {
start:
    p: %P = unwrap maybe
    y: i32 = field.get .y p
    field.set .x p, y
    again: %P = unwrap maybe
    x: i32 = field.get .x again
    y2: i32 = field.get .y again
    sum: i32 = add.checked x, y2
    branch go -> change, done
change:
    field.set .y other, sum
    jump -> done
done:
    y3: i32 = field.get .y p
    return y3
}

func @main() {
b:
    return
}

// ---- after ----
fourc-ir 1

struct %P {x: i32, y: i32}
entry @main

func @f(v0: %P?, v1: %P, v2: bool) -> i32 {
b0:
    v3: %P = unwrap v0
    v4: i32 = field.get .y v3
    field.set .x v3, v4
    v5: i32 = add.checked v4, v4
    branch v2 -> b1, b2
b1:
    field.set .y v1, v5
    jump -> b2
b2:
    v6: i32 = field.get .y v3
    return v6
}

func @main() {
b0:
    return
}
