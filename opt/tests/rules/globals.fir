// == applies: a global that is set to a constant first thing
global @g: i32
func @reader() {
start:
    x: i32 = global.get @g
    print x
    return
}
func @main() {
start:
    ten: i32 = const 10
    global.set @g ten
    call @reader
    return
}
// -- after --
global @g: i32
func @reader() {
b0:
    v0: i32 = const 10
    print v0
    return
}
func @main() {
b0:
    v0: i32 = const 10
    call @reader
    return
}

// == must not: a call may read it before it is set
global @g: i32
func @reader() {
start:
    x: i32 = global.get @g
    print x
    return
}
func @main() {
start:
    ten: i32 = const 10
    call @reader
    global.set @g ten
    return
}

// == must not: it is read before it is set
global @g: i32
func @reader() {
start:
    x: i32 = global.get @g
    print x
    return
}
func @main() {
start:
    ten: i32 = const 10
    early: i32 = global.get @g
    global.set @g ten
    return
}

// == must not: it is set again
global @g: i32
func @reader() {
start:
    x: i32 = global.get @g
    print x
    return
}
func @writer(y: i32) {
start:
    global.set @g y
    return
}
func @main() {
start:
    ten: i32 = const 10
    global.set @g ten
    return
}

// == applies: a global that nothing reads
global @g: i32
func @f(y: i32) {
start:
    global.set @g y
    return
}
// -- after --
global @g: i32
func @f(v0: i32) {
b0:
    return
}

// == applies: a global that only the entry uses, which starts as zero
global @g: i32
global @s: str
func @main() {
start:
    x: i32 = global.get @g
    y: i32 = random x
    global.set @g y
    z: i32 = global.get @g
    print z
    t: str = global.get @s
    print t
    return
}
// -- after --
global @g: i32
global @s: str
func @main() {
b0:
    v0: i32 = const 0
    v1: str = text ""
    v2: i32 = random v0
    print v2
    print v1
    return
}

// == must not: the entry calls itself
global @g: i32
func @main() {
start:
    x: i32 = global.get @g
    y: i32 = random x
    global.set @g y
    call @main
    return
}

// == must not: the host may call the entry
global @g: i32
export again = @main
func @main() {
start:
    x: i32 = global.get @g
    y: i32 = random x
    global.set @g y
    return
}
