// An export keeps a function, and so does a closure of it.
fourc-ir 1

export kept = @kept

func @dropped() {
start:
    call @dropped
    return
}

func @closed() {
start:
    return
}

func @kept() -> fn() -> unit {
start:
    f: fn() -> unit = function @closed
    return f
}

func @main() {
b:
    return
}

// ---- after ----
fourc-ir 1

export kept = @kept
entry @main

func @closed() {
b0:
    return
}

func @kept() -> fn() -> unit {
b0:
    v0: fn() -> unit = function @closed
    return v0
}

func @main() {
b0:
    return
}
