"""Writes the samples in this folder. It needs pandas, pyarrow, odfpy and xlwt."""

import datetime
import gzip
import io
import os
from decimal import Decimal

import numpy as np
import pandas as pd
import xlwt

os.chdir(os.path.dirname(os.path.abspath(__file__)))

columns = {
    "depth": [1.234, None, 1e-30],
    "soil": ["clay", "sand", "clay"],
    "count": [987, -2, 3],
    "wet": [True, False, True],
    "2030": [0.5, 0.25, 8.0],
}
runs = pd.DataFrame(columns).astype({"2030": "float32", "soil": "category"})
for codec in ("snappy", "zstd", "gzip", "lz4"):
    runs.to_parquet(f"{codec}.parquet", compression=codec, row_group_size=2, store_schema=False)
runs.to_excel("runs.ods")
np.savez_compressed("runs.npz", **{name: np.array(runs[name].tolist()) for name in runs})

book = xlwt.Workbook()
sheet = book.add_sheet("runs")
for j, (name, values) in enumerate(columns.items()):
    for i, value in enumerate([name, *values]):
        sheet.write(i, j, value)
book.add_sheet("more").write(0, 0, 7)
book.save("runs.xls")
sheet.write(65535, 255, "stray")
book.save("far.xls")

book, saved = xlwt.Workbook(), io.BytesIO()
sheet = book.add_sheet("words")
sheet.write(0, 0, "é" * 9000 + "λ")
long_word = "x" * 32_000
for i in range(1, 9000):
    sheet.write(i // 256, i % 256, long_word)
book.save(saved)
with gzip.open("words.xls.gz", "wb") as packed:
    packed.write(saved.getvalue())

typed = {
    "price": [Decimal("-0.05"), Decimal("12.50")],
    "day": [datetime.date(2024, 5, 1)] * 2,
    "big": np.array([4_000_000_000, 1], dtype="uint32"),
}
pd.DataFrame(typed, index=[5, 2]).to_parquet("typed.parquet", index=True)
pd.DataFrame({"y": [[1.0, 2.0]]}).to_parquet("lists.parquet", store_schema=False)
zeros = pd.DataFrame({"y": np.zeros(5_000_000)})
zeros.to_parquet("zeros.parquet", store_schema=False, max_rows_per_page=len(zeros))
