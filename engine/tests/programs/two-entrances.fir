// A cycle with two ways in is no natural loop, and must still be compiled right and metered.
// prints: 7
// fails: out-of-fuel
fourc-ir 1

func @main() {
start:
    seven: big = const 7
    print seven
    line: str? = read_line
    given: bool = is_some line
    branch given -> left(seven), right(seven)
left(a: big):
    b: big = add a, seven
    jump -> right(b)
right(c: big):
    d: big = neg c
    jump -> left(d)
}
