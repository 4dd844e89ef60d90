"""Motif, tree and subgraph queries for Neo4j, igraph and NetworkX.

The names in ``__init__.pyi`` are the public interface. Each loads on first use.
"""

import pkgutil as _pkgutil

import lazy_loader as _lazy_loader

__version__ = "0.1.0"

# Python started in a checkout imports this folder, and finds the compiled parts where installed.
__path__ = _pkgutil.extend_path(__path__, __name__)

__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
