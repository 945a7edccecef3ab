// == applies: a function is charged on entry, and a loop in each turn
func @f(go: bool) {
start:
    jump -> head
head:
    print go
    branch go -> head, done
done:
    return
}
// -- after --
func @f(v0: bool) {
b0:
    fuel 2
    jump -> b1
b1:
    fuel 3
    print v0
    branch v0 -> b1, b2
b2:
    return
}
func @main() {
b0:
    fuel 1
    return
}

// == applies: a cycle with two entrances is charged too
func @f(go: bool) {
start:
    branch go -> left, right
left:
    jump -> right
right:
    jump -> left
}
// -- after --
func @f(v0: bool) {
b0:
    fuel 3
    branch v0 -> b2, b1
b1:
    fuel 1
    jump -> b2
b2:
    jump -> b1
}
func @main() {
b0:
    fuel 1
    return
}
