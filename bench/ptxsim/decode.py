"""From a kernel's statements to a flat list of operations. Calls are inlined.

Every operand becomes a register: numbers and addresses are registers that start with a value.
"""

import re
from collections import ChainMap
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bench.ptxsim.instructions import MEMORY, RELATIONS, SUPPORTED
from bench.ptxsim.native import CODES, SimulationError
from bench.ptxsim.operation import Operation
from bench.ptxsim.parse import Function, Variable, literal, operands, variables

_STATEMENT = re.compile(r"(?:@(!?)(\S+) )?([\w.:]*)(.*)")
_TYPE = re.compile(r"pred|[bsu](8|16|32|64)|f32|f64")


class Decoder:
    def __init__(
        self,
        entry: Function,
        functions: dict[str, Function],
        module_variables: dict[str, Variable],
        address_of: Callable[[Variable], int],
    ) -> None:
        self.operations: list[Operation] = []
        self.registers = CODES["specials"]
        self.constants: dict[int, int] = {}  # by register
        self.sizes = {"param": 0, "shared": 0, "local": 0}
        self._functions, self._variables, self._address_of = functions, module_variables, address_of
        self._numbers: dict[int, int] = {}  # their registers
        self._spaces: dict[int, str] = {}  # of the registers that hold a variable's address
        self._dynamic: list[int] = []
        self._calls: list[str] = []
        self._carry, self._now = self._register(), Operation("")
        names = _special_registers() | {"WARP_SZ": self._number(32)}
        self._scope: ChainMap[str, Any] = ChainMap(names)

        places = {p.name: self._place(p, "param") for p in entry.params}
        self.param_offsets = [self.constants[register] for register in places.values()]
        self._inline(entry, places)
        self._emit("exit")
        self.sizes = {space: -(-size // 16) * 16 for space, size in self.sizes.items()}
        self.constants |= dict.fromkeys(self._dynamic, self.sizes["shared"])
        for operation in self.operations:
            if operation.op == "bra":
                scope, label = operation.target
                if label not in scope:
                    raise SimulationError(f"PTX line {operation.line}: there is no label {label}")
                operation.target = scope[label]

    def _inline(self, function: Function, bound: dict[str, int]) -> None:
        outer, caller = self._scope, self._now.origin
        self._scope = ChainMap(bound, outer.maps[-1])
        origins: dict[tuple[str, ...], tuple[int, ...]] = {}
        origin, label = caller, ""
        for line, text in function.statements():
            self._now = Operation("", text=text, line=line, origin=origin)
            if text in ("{", "}"):
                self._scope = self._scope.new_child() if text == "{" else self._scope.parents
            elif text.startswith(".loc "):
                innermost, *above = re.findall(r"(\d+) (\d+) (\d+)", text)
                within = origins.get(above[0], (int(above[0][1]),)) if above else caller
                origin = origins[innermost] = (int(innermost[1]), *within)
            elif text.endswith(":"):
                label = text.rstrip(" :")
                self._scope[label] = len(self.operations)
            elif text.startswith(".branchtargets"):
                self._scope[label] = operands(text.partition(" ")[2])
            elif text.startswith(".reg"):
                for name, count in re.findall(r"[ ,]([\w%$]+)(?:<(\d+)>)?", text):
                    for suffix in range(int(count)) if count else [""]:
                        self._scope[f"{name}{suffix}"] = self._register()
            elif text.startswith("."):
                for v in variables(text):  # a call's parameters are kept in local memory
                    self._scope[v.name] = self._place(v, v.space.replace("param", "local"))
            elif text:
                self._statement(text)
        bound["return"] = len(self.operations)
        self._scope = outer

    def _statement(self, text: str) -> None:
        negated, guard, opcode, rest = _STATEMENT.findall(text)[0]
        name, *words = re.sub(r"::(cta|func|entry)|\.L[12]::\w+", "", opcode).split(".")
        types, now = [w for w in words if _TYPE.fullmatch(w)], self._now
        words = [w for w in words if w not in types]
        try:
            if name not in SUPPORTED or not SUPPORTED[name].issuperset(words):
                raise SimulationError(f"the instruction {opcode} is not supported")
            if guard:
                now.guard, now.negated = self._operand(guard), bool(negated)
            now.to, now.type = (types[0], types[-1]) if types else ("b32", "b32")
            now.rounding = next((w[:2] for w in words if re.fullmatch("r[nzmp]i?", w)), "rn")
            now.flags = frozenset({"ftz", "sat", "clamp", "shiftamt"}.intersection(words))
            getattr(self, f"_do_{name}", self._arithmetic)(name, words, operands(rest))
        except SimulationError as error:
            raise SimulationError(f"PTX line {now.line}, `{text}`: {error}") from None

    # Operands.

    def _register(self) -> int:
        self.registers += 1
        return self.registers - 1

    def _constant(self, value: int) -> int:
        self.constants[register := self._register()] = value
        return register

    def _number(self, value: int) -> int:
        if value not in self._numbers:
            self._numbers[value] = self._constant(value % 2**64)
        return self._numbers[value]

    def _place(self, variable: Variable, space: str) -> int:
        if space in ("global", "const"):
            register, space = self._constant(self._address_of(variable)), "global"
        elif variable.is_extern:
            self._dynamic.append(register := self._constant(0))
        else:
            register = self._constant(-(-self.sizes[space] // variable.align) * variable.align)
            self.sizes[space] = self.constants[register] + variable.size
        self._spaces[register] = space
        return register

    def _operand(self, text: str) -> int:
        if text.startswith("!"):
            return self._helper("not", "pred", self._operand(text[1:]))
        if text not in self._scope and text in self._variables:
            variable = self._variables[text]
            self._scope.maps[-1][text] = self._place(variable, variable.space)
        if text in self._scope:
            return int(self._scope[text])
        if match := re.fullmatch(r"([\w$]+)\+(\d+)", text):
            return self._helper("add", "b64", *map(self._operand, match.groups()))
        return self._number(literal(text, self._now.type))

    def _list(self, *texts: str) -> list[int]:
        return [self._operand(p) for text in texts for p in re.split("[,|]", text.strip("{}"))]

    def _emit(self, op: str, dsts: Any = (), srcs: Any = (), **changes: Any) -> None:
        self.operations.append(replace(self._now, op=op, dsts=[*dsts], srcs=[*srcs], **changes))

    def _helper(self, op: str, kind: str, *srcs: int, **changes: Any) -> int:
        changes = {"type": kind, "to": kind, "is_helper": True, "is_free": True} | changes
        self._emit(op, [result := self._register()], srcs, **changes)
        return result

    # Instructions.

    def _arithmetic(self, name: str, words: list[str], args: list[str]) -> None:
        kind, to = self._now.type, self._now.to
        if name == "mad" and kind[0] == "f":
            name = "fma"
        if name == "mad" and "sat" in words:
            raise SimulationError("mad.sat on integers is not supported")
        if name in ("popc", "clz", "bfind"):
            to = "u32"
        if "wide" in words:
            to = f"{kind[0]}{2 * int(kind[1:])}"
        if any(word in ("rni", "rzi", "rmi", "rpi") for word in words):
            self._now.flags |= {"integral"}
        name = "_".join([name, *(word for word in words if word in ("hi", "l", "r"))])
        self._emit(name, self._list(args[0]), self._list(*args[1:]), to=to)

    def _do_add(self, name: str, words: list[str], args: list[str]) -> None:
        result, *srcs = self._list(*args) + [self._carry] * name.endswith("c")
        if "cc" in words:
            carry = self._helper("carry" if name[0] == "a" else "borrow", self._now.type, *srcs)
        self._emit(name[:3], [result], srcs)
        if "cc" in words:
            self._emit("mov", [self._carry], [carry], is_helper=True, is_free=True)

    _do_sub = _do_addc = _do_subc = _do_add

    def _do_mov(self, name: str, words: list[str], args: list[str]) -> None:
        dsts, srcs = self._list(args[0]), self._list(*args[1:])
        whole = self._now.type.replace("f", "b")
        if len(dsts) == 1 and (name == "selp" or len(srcs) == 1):
            self._emit(name, dsts, srcs, type=whole, to=whole)
            return
        bits = int(whole[1:]) // max(len(dsts), len(srcs))
        if len(dsts) == 1:
            self._emit("pack", dsts, srcs, type=f"b{bits}", is_free=bits == 32)
            return
        for k, part in enumerate(dsts):
            shifted = [srcs[0], self._number(k * bits)]
            self._emit("shr", [part], shifted, to=f"b{bits}", is_helper=k > 0, is_free=bits == 32)

    _do_selp = _do_mov

    def _do_setp(self, name: str, words: list[str], args: list[str]) -> None:
        dsts, srcs, mode = self._list(args[0]), self._list(*args[1:]), RELATIONS[words[0]]
        logic = next((word for word in words if word in ("and", "or", "xor")), None)
        if name == "setp" and len(dsts) == 1 and not logic:
            self._emit("setp", dsts, srcs, mode=mode, to="pred")
            return
        found = self._helper("setp", self._now.type, *srcs[:2], mode=mode, to="pred")
        results = [found, self._helper("not", "pred", found)][: len(dsts)]
        results = [self._helper(logic, "pred", r, srcs[2]) if logic else r for r in results]
        true = 1 if name == "setp" else 0x3F800000 if self._now.to == "f32" else 0xFFFFFFFF
        for k, (dst, result) in enumerate(zip(dsts, results, strict=True)):
            choices = [self._number(true), self._number(0), result]
            self._emit("selp", [dst], choices, type="b32", to="b32", is_helper=k > 0)

    _do_set = _do_setp

    def _do_cvta(self, name: str, words: list[str], args: list[str]) -> None:
        window = 0 if words[-1] in ("global", "const") else CODES[words[-1]] << CODES["space_shift"]
        dst, src = self._list(*args)
        op = "sub" if "to" in words else "add"
        self._emit(op, [dst], [src, self._number(window)], is_free=True)

    def _do_ld(self, name: str, words: list[str], args: list[str]) -> None:
        now, at = self._now, 0 if name in ("st", "red") else 1
        base, _, offset = args[at].strip("[]").partition("+")
        address = self._operand(base)
        spaces = (w for w in words if w in ("global", "shared", "local", "param", "const"))
        now.space = self._spaces.get(address, next(spaces, "generic").replace("const", "global"))
        now.offset, now.is_free = int(offset or "0", 0), "param" in words
        if now.space == "param" and self._calls:
            raise SimulationError("taking the address of a function's parameter is not supported")
        if name in ("atom", "red"):
            now.mode = next(CODES[w] for w in words if w not in MEMORY.split())
        if name in ("atom", "red") or {"volatile", "relaxed", "acquire"}.intersection(words):
            now.flags |= {"polls", "skips_l1"}
        if {"cg", "cv"}.intersection(words):
            now.flags |= {"skips_l1"}
        op = {"ldu": "ld", "red": "atom"}.get(name, name)
        self._emit(op, self._list(*args[:at]), [address, *self._list(*args[at + 1 :])])

    _do_ldu = _do_st = _do_atom = _do_red = _do_ld

    def _do_shfl(self, name: str, words: list[str], args: list[str]) -> None:
        if "sync" not in words or self._now.type[0] == "f":
            raise SimulationError(f"this form of {name} is not supported")
        mode = next(CODES[word] for word in words if word != "sync")
        to = "b32" if name == "match" else self._now.to
        self._emit(name, self._list(args[0]), self._list(*args[1:]), mode=mode, to=to)

    _do_vote = _do_match = _do_redux = _do_shfl

    def _do_bar(self, name: str, words: list[str], args: list[str]) -> None:
        srcs, dsts, vote = self._list(*args), [], 0
        if "warp" in words:
            self._emit("warp_sync", [], srcs)
            return
        if "red" in words:
            dsts, srcs, vote = srcs[:1], srcs[1:-1], srcs[-1]
        mode = next(CODES[w] for w in words if w in ("sync", "arrive", "popc", "and", "or"))
        self._emit("bar", dsts, [*[*srcs, 0][:2], vote], mode=mode)

    _do_barrier = _do_bar

    def _do_fence(self, name: str, words: list[str], args: list[str]) -> None:
        self._emit("fence")

    _do_membar = _do_nanosleep = _do_fence

    def _do_exit(self, name: str, words: list[str], args: list[str]) -> None:
        self._emit(name, self._list(*args))

    _do_trap = _do_activemask = _do_exit

    def _do_bra(self, name: str, words: list[str], args: list[str]) -> None:
        self._emit("bra", target=(self._scope, args[0] if args else "return"))

    _do_ret = _do_bra

    def _do_brx(self, name: str, words: list[str], args: list[str]) -> None:
        if self._now.guard:
            raise SimulationError("a guarded brx is not supported")
        index, equal = self._operand(args[0]), RELATIONS["eq"]
        for k, label in enumerate(self._scope[args[1]]):
            chosen = self._helper("setp", "u32", index, self._number(k), mode=equal, to="pred")
            later = {"is_helper": k > 0, "is_free": k > 0}
            self._emit("bra", guard=chosen, target=(self._scope, label), **later)
        self._emit("trap", is_helper=True)

    def _do_call(self, name: str, words: list[str], args: list[str]) -> None:
        callee = next(arg for arg in args if not arg.startswith("("))
        if callee not in self._functions or callee in self._calls or self._now.guard:
            raise SimulationError(
                "external, indirect, guarded and recursive calls are not supported"
            )
        function = self._functions[callee]
        formal = [variable.name for variable in function.results + function.params]
        actual = [p for arg in args if arg != callee for p in arg.strip("()").split(",") if p]
        self._emit("bra", target=({"callee": len(self.operations) + 1}, "callee"))
        self._calls.append(callee)
        self._inline(function, dict(zip(formal, map(self._operand, actual), strict=True)))
        self._calls.pop()


def _special_registers() -> dict[str, Any]:
    scalars = ["laneid", "warpid", "dynamic_smem_size"]
    scalars += [f"lanemask_{relation}" for relation in ("eq", "lt", "le", "gt", "ge")]
    names = {"_": CODES["sink"]} | {f"%{name}": CODES[name] for name in scalars}
    for name in ("tid", "ntid", "ctaid", "nctaid"):
        names |= {f"%{name}.{axis}": CODES[name] + k for k, axis in enumerate("xyz")}
    return names
