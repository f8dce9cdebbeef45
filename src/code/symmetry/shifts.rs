//! Cyclic, constacyclic and quasi-cyclic symmetry, found from any basis of the code.
