// A loop that counts past the largest small integer, so that its sum and each test before a branch
// meet small numbers, long ones and one of each. A long index is out of bounds.
// prints: <<=>>
// fails: index-out-of-bounds
fourc-ir 1

func @main() {
start:
    first: big = const 4611686018427387902
    middle: big = const 4611686018427387904
    last: big = const 4611686018427387906
    one: big = const 1
    less: str = text "<"
    equal: str = text "="
    greater: str = text ">"
    jump -> head(first)
head(n: big):
    more: bool = le n, last
    branch more -> compare, done
compare:
    differs: bool = ne n, middle
    branch differs -> order, show(equal)
order:
    is_greater: bool = gt n, middle
    branch is_greater -> show(greater), show(less)
show(sign: str):
    print sign
    next: big = add n, one
    jump -> head(next)
done:
    signs: [str] = array.new less, greater
    beyond: str = array.get signs, n
    print beyond
    return
}
