"""Dead-code elimination: reads IR as JSON, and writes it without the results that nothing uses."""

import json
import sys
from typing import Any

# These neither fail nor change anything. Integer division can fail, so it is not here.
PURE = {
    "const", "text", "add", "sub", "mul", "neg", "and", "or", "xor", "not", "select",
    "eq", "ne", "lt", "le", "gt", "ge", "length", "str.concat", "none", "some", "is_some",
    "array.new", "struct.new", "field.get", "global.get", "function", "closure.new",
}


def sweep(function: dict[str, Any]) -> bool:
    """Drops what is unused now, and says whether there was any: that may leave more unused."""
    instructions = [it for block in function["blocks"] for it in block["instructions"]]
    users = instructions + [target for it in instructions for target in it.get("targets", [])]
    used = {name for user in users for name in user["args"]}
    dead = {it["dest"] for it in instructions if it["op"] in PURE} - used
    for block in function["blocks"]:
        block["instructions"] = [it for it in block["instructions"] if it.get("dest") not in dead]
    return bool(dead)


module = json.load(sys.stdin)
for function in module["functions"]:
    while sweep(function):
        pass
json.dump(module, sys.stdout)
