"""The package's public names and signatures as plain data. `python -m tests.release.surface` prints them."""

import inspect
import json

import traitlets

import dsdwidgets as dsd

MODELS = ("dsd", "billard-diday", "verde-irpino", "classical", "quantile-intercept", "frechet")


def parameters(function):
    """[name, kind, default] for each. A parameter with no default has two items."""
    described = []
    for each in inspect.signature(function).parameters.values():
        default = [] if each.default is each.empty else [repr(each.default)]
        described.append([each.name, each.kind.name, *default])
    return described


def members(value):
    """What our own classes give a class or an object: parameters for a method, else None."""
    kind = value if inspect.isclass(value) else type(value)
    ours = [base for base in kind.__mro__ if base.__module__.startswith("dsdwidgets")]
    names = {name for base in ours for name in vars(base)}
    if not inspect.isclass(value):
        names |= set(vars(value)) - {"notify_change"}
    found = {}
    for name in sorted(name for name in names if not name.startswith("_")):
        member = getattr(value, name)
        found[name] = parameters(member) if inspect.isroutine(member) and callable(member) else None
    return found


def results():
    """Objects whose classes are not exported, but which the reference describes."""
    table = dsd.datasets.hematocrit()
    fits = {f"fit({model})": dsd.fit(table, "hematocrit", model=model) for model in MODELS}
    fit = fits["fit(dsd)"]
    return fits | {
        "fit.kkt": fit.kkt,
        "fit.kkt.rows[0]": fit.kkt.rows[0],
        "fit.solver": fit.solver,
        "fit.summary()": fit.summary(),
        "bootstrap()": dsd.bootstrap(fit, 10),
        "permutation_test()": dsd.permutation_test(fit, 9),
        "sniff()": dsd.sniff(table.to_frame()),
        "symmetry()": dsd.symmetry(table["1", "hemoglobin"], 1, 2),
    }


def surface():
    """For each public name, its parameters if it can be called; for `Class.member`, likewise."""
    found = {}
    for module in (dsd, dsd.datasets, dsd.simulation, dsd.widgets):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            is_error = inspect.isclass(value) and issubclass(value, Exception)
            found[path] = parameters(value) if callable(value) and not is_error and name != "Fit" else None
            if inspect.isclass(value):
                if issubclass(value, traitlets.HasTraits):
                    found[path] = parameters(value.__init__)[1:]
                found |= {f"{path}.{member}": shape for member, shape in members(value).items()}
    for path, value in results().items():
        found |= {f"{path}.{member}": shape for member, shape in members(value).items()}
    return found


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(shape)}" for name, shape in surface().items())
    print("{\n" + ",\n".join(lines) + "\n}")
