fourc-ir 1

// ---- Results ----

func @a_result_that_may_wrap_is_anything(byte: u8) {
start:
    wide: i32 = convert byte
    print wide                              //= 0 to 255
    hundred: i32 = const 100
    sum: i32 = add wide, hundred
    print sum                               //= 100 to 355
    cut: u8 = convert sum
    print cut                               //= any
    two: u8 = const 2
    half: u8 = div byte, two
    more: u8 = const 200
    wrapped: u8 = add half, more
    print wrapped                           //= any
    checked: u8 = add.checked half, more
    print checked                           //= 200 to 255
    return
}

func @conversions_and_choices(truth: bool, letter: char, real: f64) {
start:
    bit: i32 = convert truth
    print bit                               //= 0 to 1
    code: i32 = convert letter
    print code                              //= 0 to 1114111
    whole: i32 = convert real
    print whole                             //= any
    five: i32 = const 5
    chosen: i32 = select truth, bit, five
    print chosen                            //= 0 to 5
    return
}

func @a_long_shift_count_wraps(truth: bool) {
start:
    bit: i32 = convert truth
    number: i32 = const 1000
    short: i32 = shr number, bit
    print short                             //= 500 to 1000
    width: i32 = const 32
    long: i32 = shr number, width
    print long                              //= any
    return
}

func @a_length_minus_one(a: [i32], other: [i32]) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    n: i32 = length a
    has_any: bool = gt n, zero
    branch has_any -> yes, no
yes:
    last: i32 = sub n, one
    array.set other, last, one              //= unproved
    array.set a, last, one                  //= in bounds
    array.set a, n, one                     //= unproved
    return
no:
    negative: i32 = sub n, one
    array.set a, negative, one              //= unproved
    return
}

func @a_sum_moves_a_limit(a: [i32], i: i32) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    two: i32 = const 2
    n: i32 = length a
    last: i32 = sub n, one
    is_natural: bool = ge i, zero
    branch is_natural -> test, done
test:
    is_early: bool = lt i, last
    branch is_early -> body, done
body:
    next: i32 = add i, one
    array.set a, next, one                  //= in bounds
    beyond: i32 = add i, two
    array.set a, beyond, one                //= unproved
    return
done:
    return
}

func @a_remainder_by_the_length(a: [i32], byte: u8, signed: i32) {
start:
    n: i32 = length a
    natural: i32 = convert byte
    i: i32 = rem natural, n
    array.set a, i, n                       //= in bounds
    j: i32 = rem signed, n
    array.set a, j, n                       //= unproved
    return
}

func @a_remainder_by_a_negative_number_has_no_limit(a: [i32], byte: u8, divisor: i32) {
start:
    n: i32 = length a
    natural: i32 = convert byte
    is_small: bool = le divisor, n
    branch is_small -> body, done
body:
    i: i32 = rem natural, divisor
    array.set a, i, n                       //= unproved
    return
done:
    return
}

func @dividing_shifting_and_masking(a: [i32], i: i32, anything: i32) {
start:
    two: i32 = const 2
    array.set a, i, two                     //= unproved
    half: i32 = div i, two
    array.set a, half, two                  //= in bounds
    quarter: i32 = shr i, two
    array.set a, quarter, two               //= in bounds
    masked: i32 = and anything, i
    array.set a, masked, two                //= in bounds
    mirrored: i32 = div i, anything
    array.set a, mirrored, two              //= unproved
    double: i32 = mul.checked i, two
    array.set a, double, two                //= unproved
    return
}

func @a_negative_mask_clears_too_little(a: [i32], byte: u8, mask: i32) {
start:
    n: i32 = length a
    natural: i32 = convert byte
    is_below: bool = lt mask, n
    branch is_below -> body, done
body:
    i: i32 = and natural, mask
    array.set a, i, n                       //= unproved
    return
done:
    return
}

// ---- Conditions ----

func @each_comparison(byte: u8) {
start:
    ten: u8 = const 10
    less: bool = lt byte, ten
    branch less -> lt_yes, lt_no
lt_yes:
    print byte                              //= 0 to 9
    jump -> second
lt_no:
    print byte                              //= 10 to 255
    jump -> second
second:
    print byte                              //= any
    at_most: bool = le byte, ten
    branch at_most -> le_yes, le_no
le_yes:
    print byte                              //= 0 to 10
    jump -> third
le_no:
    print byte                              //= 11 to 255
    jump -> third
third:
    greater: bool = gt byte, ten
    branch greater -> gt_yes, gt_no
gt_yes:
    print byte                              //= 11 to 255
    jump -> fourth
gt_no:
    print byte                              //= 0 to 10
    jump -> fourth
fourth:
    at_least: bool = ge byte, ten
    branch at_least -> ge_yes, ge_no
ge_yes:
    print byte                              //= 10 to 255
    jump -> fifth
ge_no:
    print byte                              //= 0 to 9
    jump -> fifth
fifth:
    same: bool = eq byte, ten
    branch same -> eq_yes, eq_no
eq_yes:
    print byte                              //= 10 to 10
    return
eq_no:
    print byte                              //= any
    return
}

func @inequality_helps_at_either_end(byte: u8) {
start:
    zero: u8 = const 0
    top: u8 = const 255
    above: bool = ne byte, zero
    branch above -> second, is_zero
is_zero:
    print byte                              //= 0 to 0
    return
second:
    print byte                              //= 1 to 255
    below: bool = ne byte, top
    branch below -> inside, done
inside:
    print byte                              //= 1 to 254
    return
done:
    return
}

func @a_block_with_two_ways_in_learns_from_neither(byte: u8) {
start:
    ten: u8 = const 10
    less: bool = lt byte, ten
    branch less -> both, both
both:
    print byte                              //= any
    return
}

func @an_argument_takes_its_own_edges_facts_along(byte: u8) {
start:
    ten: u8 = const 10
    less: bool = lt byte, ten
    branch less -> join(byte, ten), join(ten, byte)
join(least: u8, greatest: u8):
    print least                             //= 0 to 10
    print greatest                          //= 10 to 255
    print byte                              //= any
    return
}

// ---- Sequences ----

func @a_passed_check(a: [i32], b: [i32], text: str, i: i32) {
start:
    x: i32 = array.get a, i                 //= unproved
    print i                                 //= 0 to 2147483646
    array.set a, i, x                       //= in bounds
    y: i32 = array.get b, i                 //= unproved
    array.set b, i, y                       //= in bounds
    c: char = str.get text, i               //= unproved
    d: char = str.get text, i               //= in bounds
    return
}

func @a_check_on_another_path(a: [i32], i: i32, go: bool) {
start:
    branch go -> first, join
first:
    array.set a, i, i                       //= unproved
    jump -> join
join:
    array.set a, i, i                       //= unproved
    return
}

// No other function here has an `[i16]`.
func @an_array_that_may_shrink(a: [i16], i: i32) {
start:
    x: i16 = array.get a, i                 //= unproved
    y: i16 = array.pop a
    z: i16 = array.get a, i                 //= unproved
    return
}

func @an_array_that_only_grows(a: [u16], i: i32) {
start:
    x: u16 = array.get a, i                 //= unproved
    array.push a, x
    z: u16 = array.get a, i                 //= in bounds
    return
}

func @a_new_array(n: i32) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    a: [i32] = array.fill n, zero
    print n                                 //= 0 to 2147483647
    has_any: bool = gt n, zero
    branch has_any -> body, done
body:
    last: i32 = sub n, one
    array.set a, last, one                  //= in bounds
    array.set a, n, one                     //= unproved
    return
done:
    return
}

func @limits_join_to_the_looser(a: [i32], b: [i32], i: i32, j: i32, go: bool) {
start:
    n: i32 = length a
    x: i32 = array.get a, i
    y: i32 = array.get b, j
    two: i32 = const 2
    lower: i32 = div i, two
    branch go -> join(i, i, i), join(lower, n, j)
join(inside: i32, maybe_length: i32, of_either: i32):
    array.set a, inside, x                  //= in bounds
    array.set a, maybe_length, x            //= unproved
    array.set a, of_either, x               //= unproved
    return
}

// ---- Operands ----

func @a_passed_overflow_check(a: i8, b: i8, c: i8, d: i8, e: i8, f: i8, g: i8) {
start:
    ten: i8 = const 10
    sum: i8 = add.checked a, ten
    print a                                 //= -128 to 117
    difference: i8 = sub.checked b, ten
    print b                                 //= -118 to 127
    reversed: i8 = sub.checked ten, c
    print c                                 //= -117 to 127
    product: i8 = mul.checked ten, d
    print d                                 //= -12 to 12
    square: i8 = mul.checked e, e
    print e                                 //= -11 to 11
    maybe_by_zero: i8 = mul.checked f, e
    print f                                 //= any
    wrapped: i8 = mul g, g
    print g                                 //= any
    return
}

func @a_test_of_a_square(k: big) {
start:
    hundred: big = const 100
    square: big = mul k, k
    is_small: bool = le square, hundred
    branch is_small -> small, large
small:
    print k                                 //= -10 to 10
    return
large:
    print k                                 //= any
    return
}

func @an_index_that_is_a_sum(a: [i32], byte: u8, i: i32) {
start:
    one: i32 = const 1
    k: i32 = convert byte
    after_k: i32 = add one, k
    array.set a, after_k, one               //= unproved
    array.set a, k, one                     //= in bounds
    after_i: i32 = add.checked i, one
    array.set a, after_i, one               //= unproved
    array.set a, i, one                     //= unproved
    return
}

func @an_array_of_a_sum(byte: u8, wraps: u8) {
start:
    one: i32 = const 1
    n: i32 = convert byte
    size: i32 = add n, one
    a: [i32] = array.fill size, one
    array.set a, n, one                     //= in bounds
    small_one: u8 = const 1
    wrapped: u8 = add wraps, small_one
    b: [i32] = array.fill wrapped, one
    array.set b, wraps, one                 //= unproved
    return
}

// ---- Loops ----

func @up_to_a_length(a: [i32]) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    jump -> head(zero)
head(i: i32):
    print i                                 //= 0 to 2147483647
    n: i32 = length a
    more: bool = lt i, n
    branch more -> body, done
body:
    x: i32 = array.get a, i                 //= in bounds
    j: i32 = add.checked i, one             //= 0 to 2147483646
    jump -> head(j)
done:
    return
}

func @down_from_a_length(a: [i32]) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    n: i32 = length a
    last: i32 = sub n, one
    jump -> head(last)
head(i: i32):
    more: bool = ge i, zero
    branch more -> body, done
body:
    x: i32 = array.get a, i                 //= in bounds
    j: i32 = sub i, one
    jump -> head(j)
done:
    return
}

func @a_limit_that_holds_only_in_the_first_turn(a: [i32], first: i32) {
start:
    one: i32 = const 1
    x: i32 = array.get a, first
    jump -> head(first)
head(i: i32):
    y: i32 = array.get a, i                 //= unproved
    j: i32 = add i, one
    jump -> head(j)
}

func @an_index_of_the_last_turns_array(first: [i32], start_index: i32, n: i32) {
start:
    x: i32 = array.get first, start_index
    jump -> head(first, start_index)
head(a: [i32], i: i32):
    y: i32 = array.get a, i                 //= unproved
    shorter: [i32] = array.fill n, y
    jump -> head(shorter, i)
}

func @narrowing_takes_back_what_widening_gave() {
start:
    zero: i32 = const 0
    one: i32 = const 1
    ten: i32 = const 10
    jump -> head(zero)
head(i: i32):
    print i                                 //= 0 to 10
    more: bool = lt i, ten
    branch more -> body, done
body:
    j: i32 = add i, one
    jump -> head(j)
done:
    print i                                 //= 10 to 10
    return
}

func @counters() {
start:
    zero: big = const 0
    one: big = const 1
    five: big = const 5
    small_zero: i32 = const 0
    small_one: i32 = const 1
    jump -> head(zero, zero, zero, small_zero)
head(up: big, down: big, striding: big, wrapping: i32):
    print up                                //= 0 to counter
    print down                              //= counter to 0
    print striding                          //= 0 to infinity
    print wrapping                          //= any
    higher: big = add up, one
    lower: big = sub down, one
    further: big = add striding, five
    wrapped: i32 = add wrapping, small_one
    jump -> head(higher, lower, further, wrapped)
}

// The argument moves on by one parameter in each walk, and the walks run out first.
func @a_long_chain_is_given_up(unknown: u8) {
start:
    z: u8 = const 0
    jump -> head(z, z, z, z, z, z, z, z, z, z, z)
head(a: u8, b: u8, c: u8, d: u8, e: u8, f: u8, g: u8, h: u8, i: u8, j: u8, k: u8):
    print k                                 //= any
    jump -> head(unknown, a, b, c, d, e, f, g, h, i, j)
}

func @a_cycle_with_two_entrances(go: bool) {
start:
    zero: u8 = const 0
    nine: u8 = const 9
    branch go -> left(zero), right(nine)
left(a: u8):
    print a                                 //= any
    jump -> right(a)
right(b: u8):
    c: u8 = add b, nine
    jump -> left(c)
}

func @limits_for_several_arrays(a: [i32], b: [i32], c: [i32], n: i32) {
start:
    zero: i32 = const 0
    one: i32 = const 1
    in_a: i32 = length a
    fits_a: bool = le n, in_a
    branch fits_a -> second, done
second:
    in_b: i32 = length b
    fits_b: bool = le n, in_b
    branch fits_b -> head(zero), done
head(i: i32):
    more: bool = lt i, n
    branch more -> body, done
body:
    x: i32 = array.get a, i                 //= in bounds
    y: i32 = array.get b, i                 //= in bounds
    z: i32 = array.get c, i                 //= unproved
    j: i32 = add i, one
    w: i32 = array.get b, j                 //= unproved
    jump -> head(j)
done:
    return
}

func @room_left_for_a_term(a: [i32], base: u8, other: u8, i: u8) {
start:
    first: i32 = convert base
    second: i32 = convert other
    step: i32 = convert i
    size: i32 = length a
    room: i32 = sub size, first
    fits: bool = lt step, room
    branch fits -> yes, done
yes:
    k: i32 = add first, step
    x: i32 = array.get a, k                 //= in bounds
    m: i32 = add second, step
    y: i32 = array.get a, m                 //= unproved
    return
done:
    return
}

func @a_difference_of_what_was_compared(a: [i32], j: i32, w: i32) {
start:
    x: i32 = array.get a, j
    y: i32 = array.get a, w
    early: i32 = sub j, w
    is_ahead: bool = ge j, w
    branch is_ahead -> yes, no
yes:
    k: i32 = sub j, w
    z: i32 = array.get a, k                 //= in bounds
    return
no:
    m: i32 = sub j, w
    v: i32 = array.get a, m                 //= unproved
    return
}

func @least_lengths(a: [u16], x: u16, i: u8) {
start:
    two: u8 = const 2
    three: u8 = const 3
    bit: u8 = rem i, two
    b: [u16] = array.new x, x
    p: u16 = array.get b, bit               //= in bounds
    q: u16 = array.get b, two               //= unproved
    r: u16 = array.get a, two               //= unproved
    s: u16 = array.get a, bit               //= in bounds
    t: u16 = array.get a, three             //= unproved
    return
}

func @pops(a: [i64]) {
start:
    x: i64 = array.pop a
    return
}

func @eras(a: [i64], b: [i64], i: i32, go: bool) {
start:
    first: i64 = array.get a, i
    again: i64 = array.get a, i             //= in bounds
    branch go -> shorten, keep
shorten:
    call @pops b
    after_call: i64 = array.get a, i        //= unproved
    last: i64 = array.pop b
    jump -> join
keep:
    kept: i64 = array.get a, i              //= in bounds
    jump -> join
join:
    joined: i64 = array.get a, i            //= unproved
    jump -> head
head:
    in_loop: i64 = array.get a, i           //= unproved
    popped: i64 = array.pop b
    jump -> head
}

func @optionals(o: str?, p: str?, s: str, go: bool) {
start:
    made: str? = some s
    has: bool = is_some o
    branch has -> yes, no
yes:
    a: str = unwrap o                       //= present
    branch go -> full(o), maybe(made)
no:
    branch go -> full(made), maybe(o)
full(q: str?):
    b: str = unwrap q                       //= present
    c: str = unwrap p                       //= unproved
    d: str = unwrap p                       //= present
    return
maybe(r: str?):
    e: str = unwrap r                       //= unproved
    return
}

func @main() {
start:
    return
}
