// The pieces of a line are appended to it one by one.
fourc-ir 1

func @f(line: str, n: i32) -> str {
start:
    comma: str = text ", "
    digits: str = format n
    item: str = str.concat digits, comma
    longer: str = str.concat line, item
    return longer
}

func @main() {
b:
    return
}

// ---- after ----
fourc-ir 1

entry @main

func @f(v0: str, v1: i32) -> str {
b0:
    v2: str = text ", "
    v3: str = format v1
    v4: str = str.concat v0, v3
    v5: str = str.concat v4, v2
    return v5
}

func @main() {
b0:
    return
}
