// == applies: a call that cannot throw stops catching
func @quiet(x: i32) -> i32 {
start:
    return x
}
func @f(x: i32) {
start:
    call @quiet x -> done, handler
done(y: i32):
    print y
    return
handler(e: exception):
    return
}
// -- after --
func @quiet(v0: i32) -> i32 {
b0:
    return v0
}
func @f(v0: i32) {
b0:
    v1: i32 = call @quiet v0
    print v1
    return
}

// == must not: a call that may throw, and its empty targets
func @raise(e: exception) {
start:
    throw e
}
func @f(e: exception) {
start:
    call @raise e -> done, handler
done:
    jump -> join
handler(caught: exception):
    jump -> join
join:
    print e
    return
}

// == applies: a jump passes by an empty block
func @f(go: bool, x: i32) {
start:
    branch go -> empty(x), busy
empty(y: i32):
    jump -> join(y)
busy:
    print x
    jump -> join(x)
join(z: i32):
    print z
    return
}
// -- after --
func @f(v0: bool, v1: i32) {
b0:
    branch v0 -> b2(v1), b1
b1:
    print v1
    jump -> b2(v1)
b2(v2: i32):
    print v2
    return
}

// == applies: a jump passes by a test whose answer it brings
func @f(a: bool, b: bool) {
start:
    no: bool = const false
    branch a -> test(b), test(no)
test(c: bool):
    branch c -> then, else
then:
    print a
    return
else:
    return
}
// -- after --
func @f(v0: bool, v1: bool) {
b0:
    v2: bool = const false
    branch v0 -> b1(v1), b3
b1(v3: bool):
    branch v3 -> b2, b3
b2:
    print v0
    return
b3:
    return
}

// == must not: a test whose parameter is used further on
func @f(a: bool, b: bool) {
start:
    no: bool = const false
    branch a -> test(b), test(no)
test(c: bool):
    branch c -> then, else
then:
    print c
    return
else:
    return
}

// == must not: the header of a loop is not passed by
func @f(go: bool) {
start:
    yes: bool = const true
    jump -> head(yes)
head(c: bool):
    branch c -> body, done
body:
    print go
    jump -> head(go)
done:
    return
}

// == applies: a branch with two equal targets is a jump
func @f(go: bool, x: i32) {
start:
    branch go -> join(x), join(x)
join(y: i32):
    print y
    return
}
// -- after --
func @f(v0: bool, v1: i32) {
b0:
    print v1
    return
}

// == must not: two targets with other arguments
func @f(go: bool, x: i32, z: i32) {
start:
    branch go -> join(x), join(z)
join(y: i32):
    print y
    return
}

// == applies: a block with one way in joins the one before
func @f(x: i32) {
start:
    print x
    jump -> next(x)
next(y: i32):
    y2: i32 = neg y
    print y2
    return
}
// -- after --
func @f(v0: i32) {
b0:
    print v0
    v1: i32 = neg v0
    print v1
    return
}

// == must not: a block with two ways in
func @f(go: bool) {
start:
    branch go -> busy, join
busy:
    print go
    jump -> join
join:
    print go
    return
}
