// A narrow integer keeps its sign, or its lack of one, in an array and in an optional. Captures
// come out of a closure in their order, though references lie first.
// prints: -5-5251251-300-3006500065000-70000-70000400000000040000000001a2b
fourc-ir 1

func @through_i8(number: i8) {
start:
    zero: i8 = const 0
    one: i32 = const 1
    row: [i8] = array.new zero, zero, zero
    array.set row, one, number
    element: i8 = array.get row, one
    print element
    optional: i8? = some element
    content: i8 = unwrap optional
    print content
    return
}

func @through_u8(number: u8) {
start:
    zero: u8 = const 0
    one: i32 = const 1
    row: [u8] = array.new zero, zero, zero
    array.set row, one, number
    element: u8 = array.get row, one
    print element
    optional: u8? = some element
    content: u8 = unwrap optional
    print content
    return
}

func @through_i16(number: i16) {
start:
    zero: i16 = const 0
    one: i32 = const 1
    row: [i16] = array.new zero, zero, zero
    array.set row, one, number
    element: i16 = array.get row, one
    print element
    optional: i16? = some element
    content: i16 = unwrap optional
    print content
    return
}

func @through_u16(number: u16) {
start:
    zero: u16 = const 0
    one: i32 = const 1
    row: [u16] = array.new zero, zero, zero
    array.set row, one, number
    element: u16 = array.get row, one
    print element
    optional: u16? = some element
    content: u16 = unwrap optional
    print content
    return
}

func @through_i32(number: i32) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    row: [i32] = array.new zero, zero, zero
    array.set row, one, number
    element: i32 = array.get row, one
    print element
    optional: i32? = some element
    content: i32 = unwrap optional
    print content
    return
}

func @through_u32(number: u32) {
start:
    zero: u32 = const 0
    one: i32 = const 1
    row: [u32] = array.new zero, zero, zero
    array.set row, one, number
    element: u32 = array.get row, one
    print element
    optional: u32? = some element
    content: u32 = unwrap optional
    print content
    return
}

func @show(first: i32, second: str, third: i32, fourth: str) {
start:
    print first
    print second
    print third
    print fourth
    return
}

func @main() {
start:
    i8_number: i8 = const -5
    call @through_i8 i8_number
    u8_number: u8 = const 251
    call @through_u8 u8_number
    i16_number: i16 = const -300
    call @through_i16 i16_number
    u16_number: u16 = const 65000
    call @through_u16 u16_number
    i32_number: i32 = const -70000
    call @through_i32 i32_number
    u32_number: u32 = const 4000000000
    call @through_u32 u32_number
    one: i32 = const 1
    two: i32 = const 2
    a: str = text "a"
    b: str = text "b"
    bound: fn(str) -> unit = closure.new @show one, a, two
    call.closure bound, b
    return
}
