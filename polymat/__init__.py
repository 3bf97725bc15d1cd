"""Polynomial matrices: exact through python-flint, and at home with NumPy."""
# ruff: noqa

from polymat.algorithms.companion import Pencil as Pencil
from polymat.errors import *
from polymat.extras import import_extra as import_extra
from polymat.fields import *
from polymat.gaussian import GaussianRational as GaussianRational
from polymat.numerical.balancing import Balancing as Balancing, balance as balance
from polymat.numerical.polyeig import Eigenpairs as Eigenpairs, polyeig as polyeig
from polymat.numerical.staircase import Deflation as Deflation, deflate_infinite as deflate_infinite
from polymat.polymatrix import PolyMatrix as PolyMatrix
from polymat.progress import track as track
from polymat.divisors import *
from polymat.algorithms.division import Division as Division
from polymat.algorithms.forms import Decomposition as Decomposition
from polymat.algorithms.smith import SmithDecomposition as SmithDecomposition
from polymat.io import *
from polymat.algorithms.hermitian import HermitianInertia as HermitianInertia, hermitian_inertia as hermitian_inertia
from polymat.rational import *
from polymat.structured import *
