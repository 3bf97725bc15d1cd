"""One small model, written as each program exports it. The readers' tests and the fuzzer use it."""

import io

import numpy as np

K = np.array([[650.5, -250, 0], [-250, 400, -150], [0, -150, 1.5e-3]])
M = np.diag([2.0, 1.25, 0])

BOEING = """\
A spring chain                                                          CHAIN
             4             1             1             2             0
RSA                        3             3             5             0
(4I2)           (5I1)           (1P,3D11.4)
 1 3 5 6
12233
 6.5050D+02-2.5000D+02 4.0000D+02
-1.5000D+02 1.5000D-03
"""
RUTHERFORD = """\
A spring chain                                                          CHAIN
             3             1             1             1
rua                        3             3             7             0
(40I2)          (40I2)          (7E12.4E3)
 1 3 6 8
 1 2 1 2 3 2 3
 6.505E+002 -2.5E+002 -2.5E+002 4.0E+002 -1.5E+002 -1.5E+002 1.5E-003
"""
ABAQUS_STIFFNESS = """\
** Assembled stiffness
-1,1, -1,1,  6.505000000000000e+02
7,2, -1,1, -2.500000000000000e+02
7,2, 7,2,  4.000000000000000e+02
12,6, 7,2, -1.500000000000000e+02
12,6, 12,6,  1.500000000000000e-03
"""
ABAQUS_MASS = "7,2, 7,2, 1.25\n-1,1, -1,1, 2.0\n"
UPPER = "1 1  6.505e+02\n1 2 -2.5e+02\n2 2  4.0e+02\n1 3  0.0e+00\n2 3 -1.5e+02\n3 3  1.5e-03\n"
TRIPLETS = (
    "row,column,value\n1,1,650.5\n2,1,-250\n1,2,-250\n2,2,400\n3,2,-150\n2,3,-150\n3,3,1.5e-3\n"
)
MARKET = "%%MatrixMarket matrix coordinate real symmetric\n3 3 5\n" + (
    "1 1 650.5\n2 1 -250\n2 2 400\n3 2 -150\n3 3 1.5e-3\n"
)
DMIG = """\
$ Small, large and free fields
GRID           5              0.      0.      0.
DMIG    KAAX           0       6       2       0                       3
DMIG    KAAX           5       3               5       3   650.5        +K1
+K1            5       5  -2.5+2
DMIG*   KAAX                           5               5
*                      5               5 4.000000000D+02
*                     20               0-1.500000000D+02
DMIG,KAAX,20,0,,20,,1.5-3
DMIG,MAAX,0,1,1,0
DMIG,MAAX,5,5,,5,5,1.25
dmig,maax,5,3,,5,3,2.,,+
+,5,5,0.
"""
OCTAVE = """\
# Created by Octave 9.1.0
# name: title
# type: string
# elements: 1
# length: 5
chain


# name: f
# type: function handle
@<anonymous>
@() D
# length: 1
# name: D
# type: scalar
3


# name: K
# type: global matrix
# rows: 3
# columns: 3
 650.5 -250 0
 -250 400 -150
 0 -150 0.0015


# name: M
# type: diagonal matrix
# rows: 3
# columns: 3
2
1.25
0


# name: more
# type: scalar struct
# ndims: 2
 1 1
# length: 2
# name: Z
# type: sparse complex matrix
# nnz: 1
# rows: 2
# columns: 2
2 1 (1.5,-2)


# name: P
# type: cell
# rows: 1
# columns: 2
# name: <cell-element>
# type: int32 matrix
# ndims: 2
 2 2
  1
  3
  2
  4


# name: <cell-element>
# type: bool matrix
# ndims: 2
 2 2
 1
 0
 0
 1
"""
OP4 = """\
       3       3       6       2KAA     1P,3E23.16
       1       1       2
 6.5050000000000000E+02-2.5000000000000000E+02
       2       2       2
 4.0000000000000000E+02-1.5000000000000000E+02
       3       3       1
 1.5000000000000000E-03
       4       1       1
 1.0000000000000000E+00
       3      -3       1       2MAA     1P,5E16.9
       1       0       4
       3       1
 2.000000000D+00
       2       0       4
       3       2
 1.250000000D+00
       4       1       1
 1.000000000D+00
"""
PETSC = """\
%Mat Object: 1 MPI processes
%  type: seqaij
% Size = 3 3 \n\
% Nonzeros = 7 \n\
zzz = zeros(7,3);
zzz = [
1 1  6.505e+02
1 2  -2.5e+02
2 1  -2.5e+02
2 2  4.0e+02
2 3  -1.5e+02
3 2  -1.5e+02
3 3  1.5e-03
];
 Mat_0 = spconvert(zzz);
"""
SCIPY = "".join(f"  ({i}, {j})\t{x}\n" for (i, j), x in np.ndenumerate(K) if x)
OPENFAST = """\

Linearized model: a tower

Simulation information:
   Rotor Speed:                         0.0000 rad/s
   Number of continuous states:         2
   Number of discrete states:           0

Order of continuous states:
   Row/Column Operating Point   Rotating Frame? Derivative Order Description
   ---------- ---------------   --------------- ---------------- -----------
          1    2.801E-002             F               2         ED 1st tower mode, m
          2    0.000E+000             T               2         ED its derivative, m/s

Linearized state matrices:

A: 2 x 2
    0.000E+000  1.000E+000
   -4.500E+000 -2.500E-001
B: 2 x 1
    0.000E+000
    3.000E+000
"""


def saved(save, *arguments, **named):
    stream = io.BytesIO()
    save(stream, *arguments, **named)
    return stream.getvalue()


def file(data, name="matrix"):
    stream = io.BytesIO(data.encode() if isinstance(data, str) else data)
    stream.name = name
    return stream


def workbook(**sheets):
    import openpyxl

    book, stream = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(stream)
    return stream.getvalue()
