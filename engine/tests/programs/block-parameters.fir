// A jump passes all of its arguments at once: they rotate, one is computed while the old value of
// its parameter is still needed, and a branch leaves those of the way not taken alone.
// prints: abc0bca1cab2abc3 4 true
fourc-ir 1

func @main() {
start:
    a: str = text "a"
    b: str = text "b"
    c: str = text "c"
    zero: big = const 0
    one: big = const 1
    three: big = const 3
    jump -> head(a, b, c, zero)
head(x: str, y: str, z: str, i: big):
    next: big = add i, one
    xy: str = str.concat x, y
    xyz: str = str.concat xy, z
    print xyz
    print i
    is_last: bool = ge i, three
    branch is_last -> done, head(y, z, x, next)
done:
    jump -> late(zero, zero)
late(k: big, before: big):
    more: bool = lt before, three
    branch more -> again, end
again:
    after: big = add k, one
    jump -> late(after, k)
end:
    space: str = text " "
    print space
    print k
    print space
    print is_last
    return
}
