from motifplug._model.result import Result, Witness

__all__ = ["Result", "Witness"]
