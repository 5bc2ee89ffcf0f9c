"""Which code page a file is in, where it is not Unicode: GBK, Windows-1252, or neither.

A plan has only a few short tags, too few for a statistical detector. And GBK decodes most Korean,
Russian and Greek without an error, so the result has to read as Chinese too.
"""

import re

_UNKNOWN = "ascii"  # decoding with it fails, and the user is asked to save as UTF-8

# Characters that are frequent in everyday Chinese, and in the names of plant and instruments.
_EVERYDAY = frozenset(
    "的一是不了在有为上中大小个到出入进回要时来用们生作地于就分对成会可主发年动同工也能下过子说产种面而"
    "方后多定行学法所民得经十三之着等部度家电力里如水化高自二理起物现实加量都两体制机当使点从业本去把性"
    "好应开它合还因由其些然前外天四日那义事平形相全表间样与关各重新线内数正心反明看原又利比或但质气第向"
    "道命此变条只没结解问意建月公无系很情最代想已通并提直题程展五果料象员位常文总次品式活设及管特件长求"
    "老头基资边流路级少图山统接知较将组见计别手角期根论运指几九区强放决西被干做必先则任取据处南给色光门"
    "即保治北造百规热领七海口东导器压志世金增济阶油术极交受联认六共收证改清再采转更单风切打白速带安场身"
    "车例真务具万每目至达走积示议声报完类八离名确科张信节米整空元况今集温传土许步群广石记需段研界拉林律"
    "且观越织装影算低持音书布复容须际商非验连断深难近矿千周素技备半办青省列习响约支感便团往酸历市克除消"
    "构府称太准精值号率维划选标写存候毛快效院查江型按格养易置派层片始却专状厂识适属圆包火住调满局照参红"
    "细引该铁价严首底液源室房楼站台柜箱池罐塔炉锅泵阀筒仓窑井槽缸桶釜盘架板屏灯钮轴轮缆网模块端址波率校"
    "位仪测控监检传感器冷却冻凝蒸汽烟尘排供补循环污净软盐碱氧氮氢氯氨煤燃柴湿浓差频速振耗功负荷载零满限"
    "预警故障启停急复旁备注序编左右顶侧末甲乙丙丁新旧送吸抽除滤混搅拌沉淀曝消防喷淋照暖调换散缩储蓄配输"
    "车间办库区域栋机柜压力温度流量液位开关状态信号通道输入输出模拟数字量程最值当前目标说明型号地址"
)
_LATIN_WORD = re.compile(r"[^\W\d_²³¹ºª]+")
_LATIN_SIGNS = frozenset("°µ±²³€£§×÷·–—‘’“”„«»…©®™ºª¿¡¼½¾\xa0")


def guess(data: bytes) -> str:
    return "gb18030" if _is_chinese(data) else "cp1252" if _is_western(data) else _UNKNOWN


def _is_chinese(data: bytes) -> bool:
    try:
        wide = [char for char in data.decode("gb18030") if not char.isascii()]
    except UnicodeDecodeError:
        return False
    codes = [char.encode("gb18030") for char in wide]
    # GB2312: punctuation, full-width forms and Greek, then its first level of 3,755 characters.
    usual = [
        c for c in codes if c[1] >= 0xA1 and (c[0] in b"\xa1\xa2\xa3\xa6" or 0xB0 <= c[0] <= 0xD7)
    ]
    if len(usual) < 0.7 * len(codes):
        return False
    letters = [(char, code) for char, code in zip(wide, codes, strict=True) if code[0] >= 0xB0]
    may_be_korean = all(code[0] <= 0xC8 for _, code in letters)
    may_be_cyrillic = all(min(code) >= 0xC0 for _, code in letters)  # or Greek
    everyday = sum(char in _EVERYDAY for char, _ in letters)
    return not (may_be_korean or may_be_cyrillic) or everyday >= 0.75 * len(letters)


def _is_western(data: bytes) -> bool:
    """An accented letter has plain neighbours, and a sign does not stand inside a word."""
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        return False
    if any(
        not (c.isascii() or c in _LATIN_SIGNS or (c.isalpha() and c not in "ƒˆ")) for c in set(text)
    ):
        return False
    if re.search(r"[^\0-\x7f]{4}|[^\W\d_][³£¿¼½¾±][^\W\d_]", text):
        return False
    words = (word for word in _LATIN_WORD.findall(text) if len(word) > 1)
    return all(any(map(str.isascii, word)) for word in words)
