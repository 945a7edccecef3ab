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
