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
