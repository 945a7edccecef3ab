// In the inlined body, the throw becomes a jump to the caller's handler.
fourc-ir 1

func @check(ok: bool, message: str) {
start:
    branch ok -> fine, wrong
fine:
    return
wrong:
    e: exception = exception.new message
    throw e
}

func @f(ok: bool, message: str) {
start:
    call @check ok, message -> done, handler
done:
    return
handler(e: exception):
    print e
    return
}

func @main() {
b:
    return
}

// ---- after ----
fourc-ir 1

entry @main

func @check(v0: bool, v1: str) {
b0:
    branch v0 -> b1, b2
b1:
    return
b2:
    v2: exception = exception.new v1
    throw v2
}

func @f(v0: bool, v1: str) {
b0:
    jump -> b1(v0, v1)
b1(v2: bool, v3: str):
    branch v2 -> b2, b4
b2:
    jump -> b3
b3:
    return
b4:
    v4: exception = exception.new v3
    jump -> b5(v4)
b5(v5: exception):
    print v5
    return
}

func @main() {
b0:
    return
}
