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

// ---- after ----
fourc-ir 1

entry @main

func @f(v0: bool, v1: bool) {
b0:
    v2: bool = const false
    branch v0 -> b1(v1), b3
b1(v3: bool):
    branch v3 -> b2, b3
b2:
    call @main
    jump -> b3
b3:
    return
}

func @main() {
b0:
    return
}
