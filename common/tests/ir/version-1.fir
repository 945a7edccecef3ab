fourc-ir 1

style {"floats":"javascript","none":"no {}"}
struct %Node {next: %Node?, "odd name": (fn(i32) -> str)?}
struct %task opaque {}
enum %tag {"@a", Idle}
global @table: {str: [u8]}
import @log(str) -> i64
export twice = @twice
entry @main

hidden func @twice(v0: big) -> big {
    inlined @inner !1:1-1:3
b0:
    v1: big = add v0, v0                            !1:2-2:2^0
    return v1                                       !1/1:1-1:1
}

func @main() {
b0:
    v0: u64 = const "18446744073709551615"          !1:1-1:1
    v1: i64 = const "-9223372036854775808"          !1:1-1:1
    v2: f64 = const "nan:fff8000000000123"          !1:1-1:1
    v3: f32 = const 0.10000000149011612             !1:1-1:1
    v4: f64 = const -0.0                            !1:1-1:1
    v5: f64 = const "-inf"                          !1:1-1:1
    v6: big = text "123456789012345678901234567890" !1:1-1:1
    v7: %Node? = none                               !1:1-1:1
    v8: %Node = unwrap v7                           !1:1-1:1
    field.set .next v8, v7                          !1:1-1:1
    fuel 7                                          !1:1-1:1
    call @twice v6 -> b1, b2                        !1:1-1:1
b1(v9: big):
    v10: bool = const true                          !1:1-1:1
    branch v10 -> b3(v9), b3(v6)                    !1:1-1:1
b2(v11: exception):
    v12: str = exception.message v11                !1:1-1:1
    fail invalid-argument v12                       !1:1-1:1
b3(v13: big):
    return                                          !1:1-1:1
}

source "a.txt" [
    "é \"b\"",
    "c"
]

source "b.txt" [
    ""
]
