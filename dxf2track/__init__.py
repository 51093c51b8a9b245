"""Turn CAD plans of railway stations into track graphs, and find train routes on them."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .checks import validate
    from .errors import Dxf2TrackError, InputError, NoRoute
    from .findings import Finding
    from .loading import load
    from .models.networks import to_digraph, to_graph
    from .routing.route import Route
    from .routing.router import Router
    from .routing.signals import signal_routes
    from .routing.state import read_state
    from .routing.stored import RouteTable
    from .yard import Yard

__all__ = [
    "Dxf2TrackError",
    "Finding",
    "InputError",
    "NoRoute",
    "Route",
    "RouteTable",
    "Router",
    "Yard",
    "load",
    "read_state",
    "signal_routes",
    "to_digraph",
    "to_graph",
    "validate",
]
__version__ = "0.1.0"

# Each name is imported on first use, so that a program pays only for the libraries that it needs.
_HOMES = {
    "Dxf2TrackError": "errors",
    "Finding": "findings",
    "InputError": "errors",
    "NoRoute": "errors",
    "Route": "routing.route",
    "RouteTable": "routing.stored",
    "Router": "routing.router",
    "Yard": "yard",
    "load": "loading",
    "read_state": "routing.state",
    "signal_routes": "routing.signals",
    "to_digraph": "models.networks",
    "to_graph": "models.networks",
    "validate": "checks",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f".{_HOMES[name]}", __name__), name)
    return value


def __dir__() -> list[str]:
    return list(__all__)
