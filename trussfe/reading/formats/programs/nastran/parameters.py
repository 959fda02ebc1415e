"""PARAM and MDLPRM. A parameter is followed, or is known to change no result, or is refused."""

from trussfe.reading.formats.programs.nastran.cards import Card
from trussfe.reading.formats.programs.nastran.unused import REMOVE_IT, Unused

FOLLOWED = ("WTMASS", "AUTOSPC")

_OUTPUT = (
    "POST POSTEXT POSTHDF5 PATVER OGEOM OGEM OIBULK OMACHPR OMID OUGCORD OUNIT2 OP2FMT OP4FMT OCMP OEE OEF OEFX OEPT"
    " OES OESE OESX OGPF OGPS OMPT OPG OQG OUG OUMU GRDPNT GRDEQ GPECT GPWG EST IRES TINY PRGPST PRTMAXIM PRTRESLT"
    " PRTGPL PRTEQXIN PRTGPDT PRTCSTM PRTBGPDT PRTGPTT PRTMGG PRTPG USETPRT USETSEL NOGPF NOELOF NOELOP NOCOMPS NOFISR"
    " SRCOMPS CURV CURVPLOT DBCCONV DBCDIAG DBCOVWRT DBDICT MAXLINES PLTMSG PDRMSG SPCGEN UNITSYS UNITTIME BIGER BIGER1"
    " BIGER2 NUMOUT NUMOUT1 NUMOUT2 S1 S1A S1AG S1AM S1G S1M CHKMASS CHKSTIF EFWGT"
)
_SOLVER = (
    "BAILOUT MAXRATIO EPZERO EPPRT ERROR ASING NEWSEQ OLDSEQ SEQOUT AUTOMPC AUTOMSET AUTOSPCR AUTOSPRT COUPMASS"
    " ELEMITER ELITASPC MECHFIX SPARSEPH SPARSEDR SPARSEDM LMFACT PENFN"
)
_OTHER_ELEMENTS = "K6ROT SNORM SNORMPRT COMPMATT COLPHEXA SHLDAMP BSHDAMP CK2 CM2 CP2"  # the last scale DMIG cards
_OTHER_ANALYSES = (
    "G GFL W3 W4 W3FL W4FL KDAMP ALPHA1 ALPHA2 CB1 CB2 LFREQ HFREQ LMODES DFREQ DDRMM MODACC RESVEC RESVINER DYNSPCF"
    " ENFMOTN NDAMP AUNITS VREF MACH Q TABS SIGMA DESPCH DESPCH1 NASPRT OPTEXIT"
)
_MYSTRAN = (
    "SOLLIB SPARSTOR GRIDSEQ EQCHECK ELFORCEN SUPINFO SUPWARN PRTDOF PRTBASIC PRTCONN PRTCORD PRTTSET PRTSCP PRTOU4"
    " RCONDK QUAD4TYP QUADAXIS ARP_TOL SORT_MAX MEMAFAC FILES"
)
_HARMLESS = frozenset(f"{_OUTPUT} {_SOLVER} {_OTHER_ELEMENTS} {_OTHER_ANALYSES} {_MYSTRAN}".split())
# These are harmless only at the values that switch them off.
_NUMBERS_FOR_OFF = {
    "CK1": (1,),
    "CK3": (1,),
    "CM1": (1,),
    "CP1": (1,),
    "INREL": (0,),
    "LGDISP": (-1, 0),
    "LGSTRN": (0,),
}
_WORDS_FOR_OFF = {"ALTRED": "NO", "CHECKOUT": "NO", "HEATSTAT": "NO", "EXTOUT": "NO", "FOLLOWK": "NO"}
_HARMLESS_IN_MDLPRM = ("HDF5", "H5NORDOF", "H5MDL", "H5INFO", "H5MTX", "H5GM34", "H5XHH", "QR6ROT", "QRSHEAR")


def check_parameter(card: Card, unused: Unused) -> None:
    """Raises unless this PARAM is followed or harmless."""
    name = card.text(0)
    if name == "WTMASS":
        card.require_blank(2)
    elif name == "AUTOSPC":
        if card.text(1) not in ("", "Y", "YES", "N", "NO"):
            raise card.misfit(1, "YES or NO")
    elif name in _HARMLESS or _is_off(card):
        unused.add(str(card), card.place)
    elif name == "INREL":
        raise card.refusal("asks for inertia relief, which trussfe cannot do; support the structure with SPC cards")
    else:
        raise card.refusal(f"may change the answer, but trussfe follows only WTMASS and AUTOSPC; {REMOVE_IT}")


def _is_off(card: Card) -> bool:
    name = card.text(0)
    if name in _NUMBERS_FOR_OFF:
        imaginary_part = card.real(2)
        return card.real(1) in _NUMBERS_FOR_OFF[name] and not imaginary_part
    return card.text(1) == _WORDS_FOR_OFF.get(name)


def check_model_parameters(card: Card, unused: Unused) -> None:
    """An MDLPRM has pairs of a name and a value."""
    for name in filter(None, card.fields[::2]):
        if name not in _HARMLESS_IN_MDLPRM:
            raise card.refusal(f"sets {name}, which may change the answer, but trussfe cannot follow it; {REMOVE_IT}")
        unused.add(f"MDLPRM {name}", card.place)
