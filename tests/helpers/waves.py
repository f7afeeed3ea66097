"""Reads a VCD file back with pyvcd's tokenizer."""

import io

from vcd.reader import TokenKind, tokenize


def read_vcd(data):
    """Each signal's value at each time before the last, by its path below the top scope."""
    scope, names, current, rows = [], {}, {}, []
    for token in tokenize(io.BytesIO(data)):
        if token.kind is TokenKind.SCOPE:
            scope.append(token.scope.ident)
        elif token.kind is TokenKind.UPSCOPE:
            scope.pop()
        elif token.kind is TokenKind.VAR:
            name = ".".join([*scope[1:], token.var.reference])
            assert name not in names
            names[name] = token.var.id_code
        elif token.kind is TokenKind.CHANGE_TIME:
            rows += [dict(current)] * (token.time_change - len(rows))
        elif token.kind in (TokenKind.CHANGE_SCALAR, TokenKind.CHANGE_VECTOR):
            value = token.data.value
            current[token.data.id_code] = int(value) if value in ("0", "1") else value
    assert not scope
    return {name: [row.get(code) for row in rows] for name, code in names.items()}
