"""Work modulo primes, and the way back to integers and fractions."""
