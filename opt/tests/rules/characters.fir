// == applies: a character goes round a loop
func @f(c: char, given: str) {
start:
    stop: str = text "€"
    piece: str = format c
    jump -> head(piece)
head(s: str):
    same: bool = eq s, stop
    branch same -> done, turn(s)
turn(t: str):
    branch same -> head(t), head(stop)
done:
    return
}
// -- after --
func @f(v0: char, v1: str) {
b0:
    v2: i32 = const 8364
    v3: str = text "€"
    v4: i32 = convert v0
    v5: str = format v0
    jump -> b1(v5, v4)
b1(v6: str, v7: i32):
    v8: bool = eq v7, v2
    branch v8 -> b2, b3(v6, v7)
b2:
    return
b3(v9: str, v10: i32):
    branch v8 -> b1(v9, v10), b1(v3, v2)
}

// == must not: a string of any length enters the loop
func @f(c: char, given: str) {
start:
    stop: str = text "€"
    piece: str = format c
    jump -> head(given)
head(s: str):
    same: bool = eq s, stop
    branch same -> done, turn(s)
turn(t: str):
    branch same -> head(t), head(stop)
done:
    return
}

// == must not: one constant has two characters
func @f(c: char, more: bool) {
start:
    end: str = text "ab"
    a: str = text "a"
    piece: str = format c
    branch more -> join(piece), join(end)
join(s: str):
    early: bool = lt s, a
    print early
    return
}
