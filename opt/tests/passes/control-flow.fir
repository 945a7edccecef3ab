// `a and b` as a front end lowers it, and a call that catches what is never thrown.
fourc-ir 1

func @f(a: bool, b: bool) {
start:
    no: bool = const false
    branch a -> second, join(no)
second:
    jump -> join(b)
join(both: bool):
    branch both -> then, done
then:
    call @main -> done2, handler
handler(e: exception):
    throw e
done2:
    jump -> done
done:
    return
}

func @main() {
b:
    return
}
