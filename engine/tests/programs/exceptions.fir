// An exception passes through a closure and a function that does not catch.
// prints: caught oops
// fails: uncaught-exception
fourc-ir 1

func @raise(message: str) -> f64 {
start:
    e: exception = exception.new message
    throw e
}

func @relay(f: fn() -> f64) -> f64 {
start:
    result: f64 = call.closure f
    return result
}

func @main() {
start:
    oops: str = text "oops"
    f: fn() -> f64 = closure.new @raise oops
    call @relay f -> returned, threw
returned(result: f64):
    print result
    return
threw(e: exception):
    lead: str = text "caught "
    message: str = exception.message e
    line: str = str.concat lead, message
    print line
    throw e
}
