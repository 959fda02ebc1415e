"""A drawing's layers: their names as people read them, and whether what is on them is shown."""

from typing import Any

from ezdxf.document import Drawing
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode

NOT_PLOTTED = "defpoints"  # CAD programs keep the points of dimensions there, and people their construction lines


class Layers:
    """Capitals do not matter in a layer's name."""

    def __init__(self, drawing: Drawing) -> None:
        self._records = {_decoded(layer.dxf.name).lower(): layer for layer in drawing.layers}
        self._spellings = {key: _decoded(layer.dxf.name) for key, layer in self._records.items()}

    def of(self, entity: Any, outer_layer: str) -> str:
        """What a block has on layer 0 takes the layer of its insert, `outer_layer`."""
        if entity.dxf.is_supported("layer"):
            name = _decoded(entity.dxf.layer)
        else:  # a kind that ezdxf does not know
            name = _decoded(entity.graphic_properties().get("layer", "0"))
        if name == "0":
            return outer_layer
        return self._spellings.setdefault(name.lower(), name)

    def leaves_out(self, entity: Any, name: str) -> bool:
        """Whether the layer of this name keeps the entity out of the model."""
        if name.lower() == NOT_PLOTTED:
            return True
        layer = self._records.get(name.lower())
        if layer is None:
            return False
        # A block on a layer that is only switched off still shows what it has on other layers.
        return layer.is_frozen() or (layer.is_off() and entity.dxftype() != "INSERT")


def is_invisible(entity: Any) -> bool:
    return entity.dxf.is_supported("invisible") and bool(entity.dxf.invisible)


def _decoded(name: str) -> str:
    """A letter that the drawing's code page lacks is written as its number."""
    return decode_mif_to_unicode(decode_dxf_unicode(name)) if "\\" in name else name
