// Two strings that are appended to one buffer do not see each other, even when one is wide.
// prints: 301!é💀false
fourc-ir 1

func @main() {
start:
    zero: i32 = const 0
    one: i32 = const 1
    last: i32 = const 300
    empty: str = text ""
    accent: str = text "é"
    jump -> head(zero, empty)
head(i: i32, text: str):
    longer: str = str.concat text, accent
    next: i32 = add i, one
    more: bool = lt next, last
    branch more -> head(next, longer), done
done:
    bang: str = text "!"
    skull: str = text "💀"
    a: str = str.concat longer, bang
    b: str = str.concat longer, accent
    c: str = str.concat longer, skull
    count: i32 = length c
    print count
    x: char = str.get a, last
    y: char = str.get b, last
    z: char = str.get c, last
    print x
    print y
    print z
    same: bool = eq a, b
    print same
    return
}
