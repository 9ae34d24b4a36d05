"""The PTX that is supported. A new instruction also needs its case in core/."""

_FLOAT = "rn rz rm rp ftz sat"
MEMORY = "global shared local param const volatile relaxed acquire release acq_rel cta gpu sys"
_ATOMIC = f"{MEMORY} add min max and or xor exch cas inc dec"
RELATIONS = {"lt": 1, "eq": 2, "le": 3, "gt": 4, "ne": 5, "ge": 6, "num": 7}  # as in Relation
RELATIONS |= {f"{name}u": bits | 8 for name, bits in RELATIONS.items() if name != "num"}
RELATIONS |= {"nan": 8, "lo": 1, "ls": 3, "hi": 4, "hs": 6}

# Each supported instruction, with the modifiers that it may have beside its types.
SUPPORTED = {
    name: set(modifiers.split())
    for names, modifiers in {
        "mov sad rem and or xor not cnot shl shr popc clz brev bfe bfi fns prmt lop3": "",
        "selp copysign activemask exit trap nanosleep": "",
        "add sub": f"{_FLOAT} cc",
        "addc subc": "cc",
        "mul mad": f"{_FLOAT} lo hi wide",
        "fma div sqrt rcp": _FLOAT,
        "abs neg min max": "ftz",
        "shf": "l r wrap clamp",
        "bmsk": "wrap clamp",
        "bfind": "shiftamt",
        "setp set": f"{' '.join(RELATIONS)} ftz and or xor",
        "cvt": f"{_FLOAT} rni rzi rmi rpi",
        "cvta": "to global shared local const param",
        "ld ldu st": f"{MEMORY} v2 v4 weak nc ca cg cs lu cv wb wt",
        "atom red": _ATOMIC,
        "shfl": "sync up down bfly idx",
        "vote": "sync all any uni ballot",
        "match": "sync all any",
        "redux": "sync add min max and or xor",
        "bar barrier": "warp cta sync aligned arrive red popc and or",
        "membar fence": "cta gl gpu sys sc acq_rel",
        "bra ret call": "uni",
        "brx": "idx uni",
    }.items()
    for name in names.split()
}
