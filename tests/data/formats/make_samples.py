"""Writes the NumPy and SciPy samples in this folder. Each holds the matrix below, over GF(3)."""

import numpy as np
import scipy.io
import scipy.sparse

matrix = np.array([[1, 0, 2, 1], [0, 1, 1, 2]])

for name in ["u1", "<i2", ">i4", "<u8", "<f2", ">f4", "<f8", "longdouble"]:
    np.save(name.replace("<", "").replace(">", "big_") + ".npy", matrix.astype(name))
np.save("fortran.npy", np.asfortranarray(matrix))
np.save("negative.npy", np.where(matrix == 2, -1, matrix).astype("i1"))
np.save("bool.npy", matrix != 0)
np.save("pickle.npy", np.array([scipy.sparse.csr_matrix(matrix)], dtype=object))
for layout in ["csr", "csc", "coo", "dia"]:
    scipy.sparse.save_npz(layout + ".npz", scipy.sparse.coo_array(matrix).asformat(layout))
scipy.sparse.save_npz("bsr.npz", scipy.sparse.bsr_matrix(matrix, blocksize=(2, 2)), compressed=False)
np.savez_compressed("two.npz", first=matrix, second=matrix[:1], n=4)
scipy.io.mmwrite("array.mtx", matrix)
scipy.io.mmwrite("real.mtx", scipy.sparse.coo_array(matrix.astype(float)))
np.savetxt("savetxt.txt", matrix)
