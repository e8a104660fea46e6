import random

import pytest

from hamming_hil import Code, Coprocessor, DamagedError, InputError


def test_the_textbook_word():
    code = Code("hamming-7-4")
    assert (code.name, code.n, code.k, code.distance) == ("hamming-7-4", 7, 4, 3)
    assert code.encode(0xB) == 0x55
    got = code.decode(0x45)
    assert (got.data, got.syndrome, got.status, got.corrected) == (0xB, 5, "corrected", 0x55)


def test_a_codeword_of_over_128_bits():
    code, data = Code("secded-137-128"), random.Random(1).getrandbits(128)
    sent = code.encode(data)
    assert {code.decode(sent ^ 1 << bit).data for bit in range(code.n)} == {data}
    assert code.decode(sent ^ 1 << 136 ^ 1).status == "uncorrectable"


def test_a_code_from_a_file(checkout):
    code = Code(checkout / "tests/fixtures/codes/teletext.txt")
    assert code.encode(0) == 0x15
    assert len({code, Code(code), Code("secded-8-4")}) == 2


@pytest.mark.parametrize("data", [-1, 16, 2**300])
def test_a_word_that_does_not_fit_is_not_cut(data):
    with pytest.raises(InputError, match="data word of hamming-7-4"):
        Code("hamming-7-4").encode(data)


@pytest.mark.parametrize("data", ["11", 1.0, None])
def test_a_word_is_an_integer(data):
    with pytest.raises(TypeError):
        Code("hamming-7-4").encode(data)


@pytest.mark.parametrize("place", [{"virtual": True}, {"software": True}])
def test_a_coprocessor_gives_what_the_model_gives(place):
    code = Code("secded-8-4")
    with Coprocessor(**place) as board:
        assert board.encode_words(range(16), code) == [code.encode(it) for it in range(16)]
        assert board.decode_words(range(256), code.name) == [code.decode(it) for it in range(256)]

        clean = board.encode(b"keep me" * 10)
        stored = bytearray(clean)
        stored[40] ^= 0x10
        assert (board.decode(stored), board.correct(stored)) == (b"keep me" * 10, clean)
        stored[40] ^= 0x01
        with pytest.raises(DamagedError):
            board.decode(stored)
        with pytest.raises(InputError, match="not a hamming-hil container"):
            board.decode(b"plain text, and long enough for a header to fit in it")
    with pytest.raises(InputError, match="closed"):
        board.encode(b"")


def test_a_coprocessor_loads_the_image_that_each_code_needs():
    with Coprocessor(virtual=True) as board:
        for code in map(Code, ["hamming-15-11", "hamming-7-4"]):
            assert board.encode_words([0xB], code) == [code.encode(0xB)]
