import unicodedata

import pytest

from radial_tomography import InputError, Settings
from radial_tomography.pipeline.samples import read_samples


@pytest.fixture
def sheet(tmp_path):
    for name in ("é.png", "b.png"):
        (tmp_path / name).touch()

    def write(text, encoding="utf-8"):
        (tmp_path / "sheet.csv").write_text(text, encoding=encoding)
        return read_samples(tmp_path / "sheet.csv")

    return write


def test_a_sheet_from_a_european_spreadsheet(sheet, tmp_path):
    text = "Plates of May;;\n\nSample;Image;Strains;Chirality;Pixel size;Center;Labels;Remarks\n"
    text += "é 1;é.png|b.png;3,0;-0,05;2,5;10,20;No;good\n;;\n"
    (sample,) = sheet(unicodedata.normalize("NFD", text), "utf-16").values()
    assert (sample.name, sample.images) == ("é 1", (tmp_path / "é.png", tmp_path / "b.png"))
    assert sample.settings == Settings(strains=3, chirality=-0.05, pixel_size=2.5, center=(10, 20))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sample,image,chiralty\na,b.png,0.1", "looks like 'chirality'"),
        ("sample,image\na,c.png", "line 2: there is no image 'c.png'"),
        ("sample,image\na,b.png\nA,b.png", "line 3: the sample 'A' appears twice"),
        ("sample,image\n../a,b.png", "line 2: sample '../a' names a folder"),
        ("sample,image,strains\na,b.png,1", "line 2: strains: must be"),
        ("sample,image,group\na,b.png,g", "the group 'g' has one plate"),
        ("sample,image\na,", "line 2: image is empty"),
    ],
)
def test_a_bad_sheet_names_the_line_and_the_cause(sheet, text, message):
    with pytest.raises(InputError, match=message):
        sheet(text)
