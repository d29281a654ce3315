"""A file too long for its tables to be joined gives an error at the second, and never a wrong book."""

import pytest

from ficcmodel import InputError
from ficcmodel.inputs.holdings import sections
from ficcmodel.inputs.reading import delimited

HEADER = "Account,CUSIP,Type,Coupon,Maturity,Par,Market Value,Comment\n"
FIRST = HEADER + "".join(f"A{n},91282CKQ3,note,4.375,2034-05-15,1000,990,x\n" for n in range(40))
BOND = "B,912810SL3,bond,2,2050-02-15,"


@pytest.fixture(params=[(delimited, "BLOCK_BYTES", 500), (sections, "_MOST_ROWS", 10)], ids=["bytes", "rows"])
def read(request, monkeypatch, opened):
    monkeypatch.setattr(*request.param)
    return lambda text: opened(text, as_of="2024-06-28").inputs.books["gsd"]


@pytest.mark.parametrize("between", ["", "\nBonds\n"])
@pytest.mark.parametrize(
    "second",
    [
        f"Account,CUSIP,Type,Coupon,Maturity,Market Value,Par,Comment\n{BOND}600,1000,x\n",
        f"Account,CUSIP,Type,Coupon,Maturity,Par,Market Value,Trade Date\n{BOND}1000,600,2024-06-27\n",
        f"Account,CUSIP,Type,Coupon,Maturity,Price,Par\n{BOND}60,1000\n",
        "Account,CUSIP,Par\nB,912810SL3,1000\n",
        f",,Type,Coupon,Maturity,Price,Par,\n{BOND}60,1000,\n",
    ],
    ids=["columns swapped", "trades", "one column fewer", "narrow", "first cells blank"],
)
def test_a_second_table_is_refused_at_its_header(read, between, second):
    row = (FIRST + between).count("\n") + 1
    with pytest.raises(InputError, match=rf"row {row}: A second table starts here"):
        read(FIRST + between + second)


def test_exports_that_were_joined_end_to_end_are_one_table(read):
    book = read(f"{FIRST}\nBonds\n{HEADER}{BOND}5000,3000,x\n")
    assert book.quantity.sum() == 40 * 1000 + 5000
