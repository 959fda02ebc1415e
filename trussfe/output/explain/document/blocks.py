# INTERIM: use trussfe.output.document.blocks
from trussfe.output.document.blocks import Block

__all__ = ["Block"]
