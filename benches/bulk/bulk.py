"""As bulk.c."""

import time

import numpy as np
import zz

FANS, LAG = 127500, 5000
fans = np.arange(FANS)[:, None]
steps, terms = (fans >= LAG) | (np.arange(8) < 4), (fans >= LAG) | (np.arange(16) < 8)
offsets = np.array([2, 0, 2, 1, 2, 0, 1, 2, 0, 1, 2, 0, 2, 0, 1, 0]) - LAG * (np.arange(16) >= 8)
ops = np.append([True] * 3, np.tile(np.arange(8) < 4, (FANS, 1))[steps])
sizes = np.append([1, 1, 2], np.tile([1, 2, 2, 3, 3, 2, 2, 1], (FANS, 1))[steps])
vertices = np.append([0, 1, 0, 1], (fans + offsets)[terms])

start = time.perf_counter()
barcode = zz.Zigzag().apply(ops, vertices, sizes=sizes).finish()
print(time.perf_counter() - start, len(barcode))
