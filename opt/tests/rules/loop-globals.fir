// == applies: a global that the loop updates
global @g: i32
func @f(go: bool) {
start:
    jump -> head
head:
    x: i32 = global.get @g
    y: i32 = add x, x
    global.set @g y
    branch go -> head, done
done:
    return
}
// -- after --
global @g: i32
func @f(v0: bool) {
b0:
    v1: i32 = global.get @g
    jump -> b1(v1)
b1(v2: i32):
    v3: i32 = add v2, v2
    global.set @g v3
    branch v0 -> b1(v3), b2
b2:
    return
}

// == applies: a callee that only reads it still sees each store
global @g: i32
func @reader() {
start:
    x: i32 = global.get @g
    print x
    return
}
func @f(go: bool) {
start:
    jump -> head
head:
    x: i32 = global.get @g
    y: i32 = add x, x
    global.set @g y
    call @reader
    branch go -> head, done
done:
    return
}
// -- after --
global @g: i32
func @reader() {
b0:
    v0: i32 = global.get @g
    print v0
    return
}
func @f(v0: bool) {
b0:
    v1: i32 = global.get @g
    jump -> b1(v1)
b1(v2: i32):
    v3: i32 = add v2, v2
    global.set @g v3
    call @reader
    branch v0 -> b1(v3), b2
b2:
    return
}

// == must not: a callee writes it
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
    y: i32 = add x, x
    global.set @g y
    call @writer x
    branch go -> head, done
done:
    return
}

// == must not: a closure may write it
global @g: i32
func @writer(y: i32) {
start:
    global.set @g y
    return
}
func @f(go: bool) {
start:
    c: fn(i32) -> unit = function @writer
    jump -> head
head:
    x: i32 = global.get @g
    y: i32 = add x, x
    global.set @g y
    call.closure c, x
    branch go -> head, done
done:
    return
}

// == must not: the loop only reads it
global @g: i32
func @f(go: bool, a: i32) {
start:
    global.set @g a
    jump -> head
head:
    x: i32 = global.get @g
    print x
    branch go -> head, done
done:
    return
}
