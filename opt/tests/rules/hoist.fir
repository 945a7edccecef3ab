// == applies: invariant arithmetic, and what depends only on that
func @f(go: bool, a: i32) {
start:
    jump -> head
head:
    b: i32 = mul a, a
    c: i32 = add b, a
    print c
    branch go -> head, done
done:
    return
}
// -- after --
func @f(v0: bool, v1: i32) {
b0:
    v2: i32 = mul v1, v1
    v3: i32 = add v2, v1
    jump -> b1
b1:
    print v3
    branch v0 -> b1, b2
b2:
    return
}

// == must not: an operand changes in the loop
func @f(go: bool, a: i32) {
start:
    jump -> head
head:
    r: i32 = random a
    b: i32 = mul r, a
    print b
    branch go -> head, done
done:
    return
}

// == must not: what may fail, or is slow, or makes an object
func @f(go: bool, a: i32, x: f64) {
start:
    jump -> head
head:
    b: i32 = div a, a
    y: f64 = sin x
    c: [i32] = array.new a
    branch go -> head, done
done:
    return
}

// == applies: a load of a place that the loop does not write
struct %P {x: i32, y: i32}
func @f(go: bool, p: %P) {
start:
    jump -> head
head:
    x: i32 = field.get .x p
    field.set .y p, x
    branch go -> head, done
done:
    return
}
// -- after --
struct %P {x: i32, y: i32}
func @f(v0: bool, v1: %P) {
b0:
    v2: i32 = field.get .x v1
    jump -> b1
b1:
    field.set .y v1, v2
    branch v0 -> b1, b2
b2:
    return
}

// == must not: the loop writes that field of what may be the same object
struct %P {x: i32, y: i32}
func @f(go: bool, p: %P, q: %P, a: i32) {
start:
    jump -> head
head:
    x: i32 = field.get .x p
    field.set .x q, a
    branch go -> head, done
done:
    return
}

// == must not: a callee writes the place
global @g: i32
func @writer(y: i32) {
start:
    global.set @g y
    return
}
func @f(go: bool) {
start:
    jump -> head
head:
    x: i32 = global.get @g
    call @writer x
    branch go -> head, done
done:
    return
}

// == applies: a length, where only elements are written
func @f(go: bool, items: [i32]) {
start:
    jump -> head
head:
    n: i32 = length items
    array.set items, n, n
    branch go -> head, done
done:
    return
}
// -- after --
func @f(v0: bool, v1: [i32]) {
b0:
    v2: i32 = length v1
    jump -> b1
b1:
    array.set v1, v2, v2
    branch v0 -> b1, b2
b2:
    return
}

// == must not: a length, where the loop appends
func @f(go: bool, items: [i32]) {
start:
    jump -> head
head:
    n: i32 = length items
    array.push items, n
    branch go -> head, done
done:
    return
}

// == must not: what runs only in some turns
func @f(go: bool, a: i32) {
start:
    jump -> head
head:
    branch go -> rare, join
rare:
    b: i32 = mul a, a
    print b
    jump -> join
join:
    branch go -> head, done
done:
    return
}

// == applies: a constant, even from there
func @f(go: bool) {
start:
    jump -> head
head:
    branch go -> rare, join
rare:
    b: i32 = const 1
    print b
    jump -> join
join:
    branch go -> head, done
done:
    return
}
// -- after --
func @f(v0: bool) {
b0:
    v1: i32 = const 1
    jump -> b1
b1:
    branch v0 -> b2, b3
b2:
    print v1
    jump -> b3
b3:
    branch v0 -> b1, b4
b4:
    return
}

// == applies: out of two loops, with a preheader made for the outer
func @f(go: bool, a: i32) {
start:
    branch go -> outer, done
outer:
    jump -> inner
inner:
    b: i32 = mul a, a
    print b
    branch go -> inner, next
next:
    branch go -> outer, done
done:
    return
}
// -- after --
func @f(v0: bool, v1: i32) {
b0:
    branch v0 -> b1, b5
b1:
    v2: i32 = mul v1, v1
    jump -> b2
b2:
    jump -> b3
b3:
    print v2
    branch v0 -> b3, b4
b4:
    branch v0 -> b2, b5
b5:
    return
}
