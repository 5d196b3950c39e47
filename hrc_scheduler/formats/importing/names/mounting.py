"""Whether a part is through-hole, by its names. A name that speaks for both keeps the part."""

import re
from functools import lru_cache

from hrc_scheduler.formats.importing.names.words import AXIAL, RADIAL, RIGID, names, words
from hrc_scheduler.formats.importing.parts import SourcePart
from hrc_scheduler.formats.importing.references import letters

_SAYS_SMD = words(r"sm[dt](socket)?(?![a-z])", r"surface.?mount", r"cms(?![a-z])", r"oberflächenmont", r"贴片")
_SAYS_THROUGH_HOLE = words(
    r"(p?th|tht|thd|thmt|thru)(?![a-z])", r"thr(u|ough).?(hole|the.hole)", r"bedrahtet", r"traversant", r"插件|直插"
)

# A size stands by itself, or after a prefix that libraries use. Inside a part number it means nothing.
_CHIP_PREFIX = r"(?<![\d.])(?<!\d-)(?<!din.)(sml?|[rcldfm]|[rc]c|res|cap|ind|led|chipled|fb|euc|usc)?"
_CHIP_SUFFIX = r"(?![\d.]|-\d\d| ?(ohm|ω|[kmµu]?hz|mm))"
_CHIP = rf"{_CHIP_PREFIX}(0201|0402|0603|0805|1206|1210|1812|2512){_CHIP_SUFFIX}"
_SMD_PACKAGES = words(
    _CHIP, r"t?sot.?(23|25|26|89|143|223|3[2-6]3|4[15][67]|5[2-6]3|66[569]|7[25]3|8[89]\d)", r"sod.?(80|\d{3})",
    r"soic", r"so[-_ ]?(0?[468]|1[0468]|2[048])(?!\d)", r"[a-z]{0,3}sop(?![a-z]{2})", r"p?dso.?\d",
    r"[a-z]{0,3}(qfp|qfn|dfn|bga|lga)", r"diode.*\bsm[abc]\b", r"sm[abc].diode",
    r"[a-z]{0,2}son(?=.?\d)", r"(wl|lf)csp", r"mlf.?\d", r"sc.?(59|7[05]|88)(?!\d)", r"d[2d]?.?pak", r"to.?2(52|63|77)",
    r"do.?21[349]", r"d.sm[abcf]", r"(mini|micro)?.?melf", r"cp?.elec.\d", r"eia.?\d{4}", r"\d{4}metric", r"powerpak",
    r"hc.?49.?(sd|up)", r"sw.dip.*(w[568]\.\d+|p1\.27)mm", r"smdip", r"jst.(sh|gh)", r"[bs]m?\d+b.\w+.sm\d",
    r"(res|cap|ind|dio|led|fus|xtal|osc)(c|m|mp|cp|ae|p|melf|ca[vxf]|dfn|sc|cc|l|j)\d{3}",
    r"(so[tdjn]|sotfl|sodfl|plcc|lcc)\d{2,4}[px]\d", r"to\d+p\d+x\d+-\d+n", r"panasonic_[a-g](?![a-z])", r"153clv",
)  # fmt: skip
_SMD_FOOTPRINTS = words(
    rf"{_CHIP_PREFIX}(01005|1008|1806|2010|2220|2920|1608|2012|3216|3225|3528|5032|5050|6032|7343){_CHIP_SUFFIX}",
    r"sm[bcf](?![a-z])(?!.*(coax|jack|conn))", r"smc_[a-e]", r"c.tant(alum)?.[a-e](?![a-z])",
    r"plcc.?[246](?!\d)", r"ws2812b", r"sk6812",
)  # fmt: skip
_THROUGH_HOLE_PACKAGES = words(
    r"[pc]?di[pl][-_ ]?\d", r"(?<!\d)\d\d?.?p?dip", r"si[pl].?\d", r"to.?(3|66|202|218|225|251|262|264)(?!\d)",
    r"ipak", r"multiwatt", r"pentawatt", r"pga\d", r"to\d+p\d+x\d+-\d+p", r"sfm-t\d", r"hdr(v|ra)\d",
    r"sw.dip.*w7\.62mm",
    r"w237-", r"ak[35]00/", r"mstb", r"mkds", r"b3f-", r"22-2[37]-2\d\d1", r"6410-\d", r"[bs]\d+b.(xh|ph|eh).[ak]",
)  # fmt: skip
_OFTEN_SMD = words(
    r"chip (res|cap|ind|led|ferr)", r"thick film res", r"(micro|u).?sd(?![a-z])", r"u\.fl", r"wroom|wrover",
    r"(nano|micro).?sim", r"sw.spst.(tl3|evq|b3[su]|pts|skq)",
)  # fmt: skip
_OFTEN_THROUGH_HOLE = words(
    r"barrel", r"term.?block", r"screw.?term", r"cherry.?mx|mx.?only|sw.mx", r"tinned",
    r"solder.?wire", r"pin.?array", r"^jp\d",
    r"^ml\d\d", r"^[fm](09|15|25|37)[hv]", r"leaded", r"(carbon|metal) film", r"(film|ceramic disc) cap",
    r"lead spacing", r"(capacitor|fuse).*mm pitch",
)  # fmt: skip

_NO_PART = words(
    r"^mount(ing)?.?(hole|pad)", r"fiducial", r"logo", r"solder.?(jumper|bridge)", r"net.?tie",
    r"test.?point.(tht)?pad", r"^sj(_?2|w)?(_|$)", r"smt.jumper", r"stand.?off",
    r"tag.?connect", r"oshw", r"mouse.?bite",
    r"frame.*(a[34]|letter)|(a[34]l?|letter).*(frame|loc)", r"creative.?commons", r"^\d,\d(-pad)?$",
)  # fmt: skip
_NO_PART_REFERENCE = re.compile(
    r"(via|copper ?fill|ground ?fill|hole|logo|fid|fiducial|mh|ruler)[-_ ]?\d+", re.IGNORECASE
)
_SMA = words(r"sma(?![a-z])")  # For any other part than a diode, a coaxial socket.
_SCREW_SIZE = re.compile(r"m?\d([.,]\d)? ?(mm)?(.?pad)?|.*hole.*")


def stated_mounting(text: str) -> bool | None:
    """Whether the text says through-hole (true) or surface-mount (false)."""
    text = "".join(names(text))
    through_hole, smd = bool(_SAYS_THROUGH_HOLE.search(text)), bool(_SAYS_SMD.search(text))
    return through_hole if through_hole != smd else None


def is_no_part(part: SourcePart) -> bool:
    """A hole, a mark, a copper fill or a bare pad."""
    package = "".join(names(part.footprint))
    return bool(
        any(_NO_PART.search(name) for name in (package, package.rpartition(":")[2]))
        or _NO_PART_REFERENCE.fullmatch(part.reference)
        or (letters(part.reference) == "H" and _SCREW_SIZE.fullmatch("".join(names(package or part.description))))
    )


def infer_through_hole(part: SourcePart) -> bool | None:
    if letters(part.reference) in ("D", "ZD", "TVS") and _SMA.search("".join(names(part.footprint))):
        return False
    return _by_names(part.footprint, part.description, part.device, part.value)


@lru_cache(maxsize=1024)
def _by_names(footprint: str, description: str, device: str, value: str) -> bool | None:
    """A package counts for more than a kind of part, such as a header, which is made both ways."""
    package = "".join(names(footprint))
    for name in names(footprint, description, device):
        if (stated := stated_mounting(name)) is not None:
            return stated
        if (by_package := _by_package(name)) is not None:
            return by_package
        if name == package and _SMD_FOOTPRINTS.search(name):
            return False
    if (by_value := _by_value("".join(names(value)))) is not None:
        return by_value
    for name in names(footprint, description, device):
        if _OFTEN_SMD.search(name):
            return None if RIGID.search(name) else False
        if RIGID.search(name) or _OFTEN_THROUGH_HOLE.search(name):
            return True
    return None


def _by_package(name: str) -> bool | None:
    is_smd = bool(_SMD_PACKAGES.search(name))
    if is_smd and re.search(r"hc.?49|sw.dip|smdip", name):  # Surface-mount versions of through-hole packages.
        return False
    if any(pattern.search(name) for pattern in (AXIAL, RADIAL, _THROUGH_HOLE_PACKAGES)):
        return True
    return False if is_smd else None


def _by_value(value: str) -> bool | None:
    """Only words beside the value, as in `100n 0603`. By itself, 1206 may be a resistance or a type."""
    remarks = " ".join(value.split()[1:])
    stated = stated_mounting(remarks)
    return _by_package(remarks) if stated is None else stated
