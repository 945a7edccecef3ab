// == applies: an invariant check, and a value that is used after the loop
func @f(go: bool, a: i32) {
start:
    jump -> head
head:
    b: i32 = div a, a
    branch go -> head, done
done:
    print b
    return
}
// -- after --
func @f(v0: bool, v1: i32) {
b0:
    jump -> b1
b1:
    v2: i32 = div v1, v1
    branch v0 -> b2, b3(v2)
b2:
    v3: i32 = div v1, v1
    branch v0 -> b2, b3(v3)
b3(v4: i32):
    print v4
    return
}

// == must not: what `hoist` can move
func @f(go: bool, a: i32) {
start:
    jump -> head
head:
    b: i32 = mul a, a
    branch go -> head, done
done:
    return
}

// == must not: a check whose operand changes
func @f(go: bool, a: i32) {
start:
    jump -> head
head:
    r: i32 = random a
    b: i32 = div a, r
    branch go -> head, done
done:
    return
}

// == must not: a load of what the loop writes
func @f(go: bool, items: [i32], i: i32) {
start:
    jump -> head
head:
    x: i32 = array.get items, i
    array.set items, x, i
    branch go -> head, done
done:
    return
}

// == must not: a check that runs only in some turns
func @f(go: bool, a: i32) {
start:
    jump -> head
head:
    branch go -> rare, join
rare:
    b: i32 = div a, a
    jump -> join
join:
    branch go -> head, done
done:
    return
}

// == must not: a large loop
func @f(go: bool, a: i32) {
start:
    jump -> head
head:
    b: i32 = div a, a
    print b    // 150 times
    branch go -> head, done
done:
    return
}

// == must not: a loop with a loop in it
func @f(go: bool, a: i32) {
start:
    jump -> head
head:
    b: i32 = div a, a
    jump -> inner
inner:
    branch go -> inner, next
next:
    branch go -> head, done
done:
    return
}

// == must not: a loop that catches
func @raise(e: exception) {
start:
    throw e
}
func @f(go: bool, a: i32, e: exception) {
start:
    jump -> head
head:
    b: i32 = div a, a
    call @raise e -> fine, handler
handler(caught: exception):
    return
fine:
    branch go -> head, done
done:
    return
}
