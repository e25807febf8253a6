"""Everything public in the package is documented."""

import inspect

import calzone
import calzone.distributed


def test_everything_public_has_a_docstring():
    for module in [calzone, calzone.distributed]:
        for thing in [getattr(module, name) for name in module.__all__ if name != "HIT_DTYPE"]:
            methods = inspect.getmembers(thing, inspect.isfunction)
            assert thing.__doc__ and all(one.__doc__ for name, one in methods if name[0] != "_")
