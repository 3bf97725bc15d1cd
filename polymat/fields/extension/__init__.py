"""Number fields, fields of symbols and GF(p^k), through one set of raw values.

A field supplies only a *core*: its polynomials in s, with the ring operations of FLINT's. That is
``fq_default_poly`` in `galois`, and a quotient of two ``fmpq_mpoly`` in `quotient`. `element`,
`polynomial` and `matrix` build every raw value from cores, a number being a constant one.
"""
