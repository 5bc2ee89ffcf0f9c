import pytest
from hypothesis import given
from hypothesis import strategies as st

from damkit.protocol.codecs import Order, Type, decode, encode

INTEGERS = [kind for kind in Type if kind.numeric and not kind.is_float]


@given(st.sampled_from(INTEGERS), st.sampled_from(Order), st.data())
def test_integers_round_trip(kind, order, data):
    value = data.draw(st.integers(*kind.limits))
    assert decode(encode(value, kind, order), kind, order) == value


@given(st.floats(width=32, allow_nan=False), st.sampled_from(Order))
def test_a_shortened_float_keeps_its_bits(value, order):
    cells = encode(value, Type.F32, order)
    assert encode(decode(cells, Type.F32, order), Type.F32, order) == cells


@given(st.text("abcXYZ-09", max_size=10), st.sampled_from([Type.TEXT, Type.CHARS]))
def test_text_round_trips(text, kind):
    assert decode(encode(text, kind, size=10), kind) == text


@pytest.mark.parametrize(
    ("order", "cells"),
    [
        (Order.ABCD, [0x0102, 0x0304]),
        (Order.CDAB, [0x0304, 0x0102]),
        (Order.BADC, [0x0201, 0x0403]),
        (Order.DCBA, [0x0403, 0x0201]),
    ],
)
def test_word_orders(order, cells):
    assert encode(0x01020304, Type.U32, order) == cells


def test_control_characters_from_a_module_are_replaced():
    assert decode([0x1B5B, 0x4107], Type.TEXT) == "?[A?"


@pytest.mark.parametrize(("value", "kind"), [(65536, Type.U16), (-1, Type.U32), (1e40, Type.F32)])
def test_a_value_that_does_not_fit_is_refused(value, kind):
    with pytest.raises(ValueError, match=r"\d"):
        encode(value, kind)
