"""Made-up galaxies in the formats of real ones."""

import io
import zipfile

ROTMOD = b"""# Distance = 5.5 Mpc
# Rad\tVobs\terrV\tVgas\tVdisk\tVbul\tSBdisk\tSBbul\t\t
# kpc\tkm/s\tkm/s\tkm/s\tkm/s\tkm/s\tL/pc^2\tL/pc^2
0.50\t10.00\t1.50\t-2.00\t8.00\t0.00\t9.00\t0.00
1.50\t25.00\t2.00\t6.00\t14.00\t0.00\t5.00\t0.00
3.00\t40.00\t2.50\t12.00\t11.00\t0.00\t1.00\t0.00
"""
# Its rows do not keep to the stated bytes, as in SPARC's.
CATALOGUE = b"""Title: Made up
================================================================================
Byte-by-byte Description of file: Table1.mrt
--------------------------------------------------------------------------------
   Bytes Format Units         Label   Explanations
--------------------------------------------------------------------------------
   1- 11 A11    ---           Galaxy  Galaxy Name
  12- 17 F6.2   Mpc           D       Distance
  18- 22 F5.2   Mpc         e_D       Mean error on D
  23- 26 F4.1   deg           Inc     Inclination
  27- 30 F4.1   deg         e_Inc     Mean error on Inc
  31- 33 I3     ---           Q       Quality Flag
--------------------------------------------------------------------------------
      Toy01   5.50  0.25 61.0  4.0   1
       Toy2  11.00  2.00 25.0  5.0   2
"""


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


ARCHIVE = zipped({"Toy1_rotmod.dat": ROTMOD, "in/Toy2_rotmod.dat": ROTMOD, "README.txt": "Hello"})
