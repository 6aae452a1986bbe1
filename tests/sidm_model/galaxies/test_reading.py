import io
import pickle
from pathlib import Path

import astropy.units as u
import numpy as np
import openpyxl
import pytest

from sidm_model import InputError
from sidm_model.galaxies import Galaxy, parse_galaxies, read_galaxies, usual_sample
from tests.sidm_model.galaxies.files import ARCHIVE, CATALOGUE, ROTMOD, zipped

CURVE = [[0.5, 1.5, 3.0], [10, 25, 40], [1.5, 2, 2.5]]
VIZIER = """#RESOURCE=yCat_1
#Table\tJ_toy_table1:
#Column\tName\t(A11)\tGalaxy name
Name\tDist\te_Dist\ti\te_i\tQual
 \tMpc\tMpc\tdeg\tdeg\t
-----\t----\t----\t---\t---\t-
Toy1 \t 5.50\t0.25\t61.0\t4.0\t1

#Table\tJ_toy_table2:
#Column\tName\t(A11)\tGalaxy name
recno\tName\tDist\tRad\tVobs\te_Vobs\tVgas\tVdisk\tVbulge
 \t \tMpc\tkpc\tkm/s\tkm/s\tkm/s\tkm/s\tkm/s
--\t-----\t----\t---\t---\t---\t---\t---\t---
1\tToy1 \t5.50\t0.50\t10.00\t1.50\t-2.00\t8.00\t0.00
2\tToy1 \t5.50\t1.50\t25.00\t2.00\t6.00\t14.00\t0.00
3\tToy1 \t5.50\t3.00\t40.00\t2.50\t12.00\t11.00\t0.00
"""
TOY = Galaxy("Toy1", *CURVE, [-2, 6, 12], [8, 14, 11], None, 5.5, 0.25, 61, 4, 1)


def curve(galaxy):
    return np.array([galaxy.r_kpc, galaxy.v_kms, galaxy.error_kms])


def test_each_of_sparcs_forms_gives_the_same_galaxy(tmp_path):
    (tmp_path / "Toy1_rotmod.dat").write_bytes(ROTMOD)
    (tmp_path / "Rotmod_LTG.zip").write_bytes(ARCHIVE)
    (tmp_path / "SPARC_Lelli2016c.mrt").write_bytes(CATALOGUE)
    for names in (["Rotmod_LTG.zip"], ["Toy1_rotmod.dat", "SPARC_Lelli2016c.mrt"], [""]):
        assert read_galaxies(*(tmp_path / name for name in names))["Toy1"] == TOY
    assert parse_galaxies(VIZIER.encode(), "asu.tsv") == {"Toy1": TOY}
    assert TOY.assumptions == ()
    assert len(list(tmp_path.iterdir())) == 3


def test_a_catalogue_completes_earlier_curves_at_their_own_distance():
    earlier = parse_galaxies(ARCHIVE, "a.zip")
    assert "both are fixed" in earlier["Toy1"].assumptions[0]
    galaxies = parse_galaxies(CATALOGUE, "c.mrt", earlier)
    assert (galaxies["Toy2"].distance_mpc, galaxies["Toy2"].distance_error_mpc) == (5.5, 1.0)
    assert "not the catalogue's 11" in galaxies["Toy2"].assumptions[0]
    assert usual_sample(galaxies) == {"Toy1": TOY}
    assert earlier["Toy1"].quality is None


@pytest.mark.parametrize(
    "text",
    [
        "r_kpc,v_kms,error_kms\n3,40,2.5\n0.5,10,1.5\n1.5,25,2",
        "Radius (pc);V_rot [m/s];dV\n500;10000;1500\n1500;25000;2000\n3000;40000;2500",
        "r_pc;v (km/s)\n500;10 ± 1,5\n1500;25 ± 2\n3000;40 ± 2,5",
    ],
)
def test_a_users_own_table(text):
    galaxy = parse_galaxies(text.encode(), "my dwarf.csv")["my dwarf"]
    np.testing.assert_allclose(curve(galaxy), CURVE)
    assert "no gas or stars" in galaxy.assumptions[0] and len(galaxy.assumptions) == 2


def test_a_workbook_says_what_was_assumed():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in [("R", "V", "error"), (0, 0, 0), *zip(*CURVE, strict=True)]:
        book.active.append(row)
    book.save(buffer)
    galaxy = parse_galaxies(buffer.getvalue(), "mine.xlsx")["mine"]
    np.testing.assert_allclose(curve(galaxy), CURVE)
    assert "radii in kpc" in galaxy.assumptions[2] and "r = 0" in galaxy.assumptions[3]


def test_baryons_under_an_unknown_name_are_not_dropped_in_silence():
    text = b"name,r_kpc,v_kms,dv,Vbar\n,1,20,1,5\n,2,30,1,6\n,3,35,1,7"
    assert "'Vbar' are not read" in parse_galaxies(text, "a.csv")["a"].assumptions[-1]


REFUSED = {
    "a_rotmod.dat: row 5, column 'Vobs': 'x' is not": zipped(
        {"a_rotmod.dat": ROTMOD.replace(b"25.00", b"x")}
    ),
    "row 15, column 'e_Vobs': error_kms must be": VIZIER.replace("\t2.00", "\t0").encode(),
    "row 5, column 'Rad': the radius 0.5 kpc occurs twice": ROTMOD.replace(b"\n1.50", b"\n0.5"),
    "column 'Rad': its unit is arcsec": ROTMOD.replace(b"kpc", b"arcsec"),
    "row 1, 'Distance': distance_mpc must be": ROTMOD.replace(b"5.5", b"-5.5"),
    "needs a column for the velocity's error": b"r,v\n1,2\n2,3\n3,4",
    "needs a column for the radius": b"a,b\n1,2",
    "3 to 1,000 points, not 1": b"r,v,dv\n1,2,1",
    "no rows": b"r,v,dv\n",
    "catalogue without rotation curves": CATALOGUE,
    "Git LFS pointer": b"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n",
    "at most 1,000 files": zipped({f"{n}.dat": "" for n in range(1001)}),
    "unpack to at most 5 MB": zipped({"a.dat": b" " * 5_000_001}),
    "at most 30,000 lines": zipped({f"{n}.dat": "1 2 3\n" * 400 for n in range(80)}),
    "only text tables": zipped({"a.zip": ARCHIVE}),
    "another curve of a": zipped({"a.dat": ROTMOD, "b/a.dat": ROTMOD.replace(b"25.", b"26.")}),
    "damaged": ARCHIVE[:-30],
    "empty": b"",
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_bad_file_is_refused_by_name(message):
    with pytest.raises(InputError, match=f"^given: .*{message}"):
        parse_galaxies(REFUSED[message], "given")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match="absent cannot be read"):
        read_galaxies(tmp_path / "absent")


def test_a_galaxy_survives_text_and_pickle_and_takes_quantities():
    for copy in (Galaxy.from_text(TOY.to_text()), pickle.loads(pickle.dumps(TOY))):
        assert {copy} == {TOY} and not copy.v_kms.flags.writeable
    assert Galaxy("a", [1000, 2000, 3000] * u.pc, *CURVE[1:]).r_kpc == pytest.approx([1, 2, 3])
    for text in ("", "[]", '{"name": "a"}', TOY.to_text().replace("25.0", "NaN")):
        with pytest.raises(InputError):
            Galaxy.from_text(text)


def test_the_real_archive_and_table_agree(sparc, sparc_folder):
    assert (len(sparc), len(usual_sample(sparc))) == (175, 153)
    assert sum((galaxy.v_gas_kms < 0).any() for galaxy in sparc.values()) == 48
    assert not any(galaxy.assumptions for galaxy in sparc.values())
    assert read_galaxies(Path(sparc_folder) / "Rotmod_LTG.zip") == sparc
