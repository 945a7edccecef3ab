// == applies: a turn for each character
func @f() {
start:
    word: str = text "é"
    zero: i32 = const 0
    one: i32 = const 1
    size: i32 = length word
    jump -> head(zero)
head(i: i32):
    more: bool = lt i, size
    branch more -> body, done
body:
    c: char = str.get word, i
    print c
    next: i32 = add i, one
    jump -> head(next)
done:
    return
}
// -- after --
func @f() {
b0:
    v0: str = text "é"
    v1: i32 = const 0
    v2: i32 = const 1
    v3: i32 = length v0
    jump -> b1(v1)
b1(v4: i32):
    v5: bool = lt v4, v3
    branch v5 -> b2, b5
b2:
    v6: char = str.get v0, v4
    print v6
    v7: i32 = add v4, v2
    jump -> b3(v7)
b3(v8: i32):
    v9: bool = lt v8, v3
    branch v9 -> b4, b5
b4:
    v10: char = str.get v0, v8
    print v10
    v11: i32 = add v8, v2
    jump -> b3(v11)
b5:
    return
}

// == must not: the constant is long
func @f() {
start:
    word: str = text "abcde"
    zero: i32 = const 0
    one: i32 = const 1
    size: i32 = length word
    jump -> head(zero)
head(i: i32):
    more: bool = lt i, size
    branch more -> body, done
body:
    c: char = str.get word, i
    print c
    next: i32 = add i, one
    jump -> head(next)
done:
    return
}

// == must not: the index is not the counter
func @f() {
start:
    word: str = text "ab"
    zero: i32 = const 0
    one: i32 = const 1
    size: i32 = length word
    jump -> head(zero)
head(i: i32):
    more: bool = lt i, size
    branch more -> body, done
body:
    c: char = str.get word, one
    print c
    next: i32 = add i, one
    jump -> head(next)
done:
    return
}
