from tests.motifs.sieve.gpu_cards import card

__all__ = ["card"]
