"""Studies that strain a report's layout, as the text of their files."""

import json

SCRIPT = "<script>alert(1)</script>"
IMAGE = "\"><img src='missing.png' onerror=alert(2)>"
NAMES = [
    SCRIPT,
    IMAGE,
    "hydraulic conductivity of the upper confined aquifer (m/year)",
    "hydraulic conductivity of the lower confined aquifer (m/year)",
    "上部帯水層の透水量係数と貯留係数の比",
    "Коэффициент шероховатости русла",
    "معامل الخشونة",
    "WWW_MAXIMUM_MOMENTUM_WINDOW_WIDTH",
]


def study(inputs: list[str], outputs: dict[str, str], more: str) -> str:
    formula = "\n".join(f"`{name}` = {value}" for name, value in outputs.items())
    return "\n".join(
        [
            "[inputs]",
            *(f"{json.dumps(name)} = [0, 1]" for name in inputs),
            "[model]",
            f"formula = {json.dumps(formula)}",
            f"outputs = {json.dumps(list(outputs))}",
            more,
        ]
    )


STUDIES = {
    "ishigami": "model.builtin = 'ishigami'",
    "dependent": study(
        ["a", "b", "c"],
        {"y": "2 * a + b * c"},
        "[dependence]\npairs = [['a', 'c', 0.6]]",
    ),
    "names": study(
        NAMES,
        {
            "</style><script>alert(3)</script>": " * ".join(f"(0.1 + `{x}`)" for x in NAMES),
            "年間の最大流量 over the river's lower catchment": f"`{NAMES[2]}` * `{NAMES[4]}`",
        },
        f"[analysis]\nn = 256\n[[tests]]\nkind = 'interaction'\ninput = {json.dumps(SCRIPT)}",
    ),
    "400-inputs": study(
        [f"x{j}" for j in range(1, 401)],
        {"y": "x1 * x2 + " + " + ".join(f"x{j} / {j}" for j in range(1, 401))},
        "[analysis]\ndesign = 'permutation'\nn = 64",
    ),
    "series": study(
        ["gain", NAMES[2], SCRIPT],
        {
            f"h{10 ** (k / 10):.4g}": f"1e5 * gain - 2e4 * log(1 + {10 ** (k / 10)} * `{NAMES[2]}`)"
            for k in range(60)
        },
        "[analysis]\nn = 64\nseries.response = { columns = 'h', axis = 'frequency (Hz)' }",
    ),
    "morris": study(
        NAMES,
        {"y": " * ".join(f"({j} / 4 + `{x}`)" for j, x in enumerate(NAMES))},
        "[analysis]\ndesign = 'morris'",
    ),
    "200-outputs": study(
        ["height", "damping", "pitch"],
        {
            f"t{t}": f"(1 + height) * exp(-damping * {t / 60}) * cos((4 + pitch) * {t / 60})"
            for t in range(200)
        },
        "[analysis]\nn = 64",
    ),
}
