# INTERIM: use trussfe.output.document.rows
from trussfe.output.document.rows import SLOT, blocks, exact_numbers, filled, interleaved, spelt

__all__ = ["SLOT", "blocks", "exact_numbers", "filled", "interleaved", "spelt"]
