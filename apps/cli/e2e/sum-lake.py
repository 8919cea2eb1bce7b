"""Sums a lake with pyarrow. Takes its folder or its s3:// URL."""

import decimal
import json
import os
import sys

import pyarrow.dataset
import pyarrow.fs

decimal.getcontext().prec = 100
root, files = sys.argv[1], pyarrow.fs.LocalFileSystem()
if root.startswith("s3://"):
    root = root.removeprefix("s3://")
    files = pyarrow.fs.S3FileSystem(
        endpoint_override=os.environ["AWS_ENDPOINT_URL"],
        region=os.environ["AWS_REGION"],
        access_key=os.environ["AWS_ACCESS_KEY_ID"],
        secret_key=os.environ["AWS_SECRET_ACCESS_KEY"],
    )


def read(folder, *columns):
    return pyarrow.dataset.dataset(f"{root}/{folder}", filesystem=files, partitioning="hive").to_table(list(columns))


def plain(number):
    return format(number.normalize(), "f")


def balances(folder, column):
    sums = read(folder, "customer_id", "currency", column).group_by(["customer_id", "currency"]).aggregate([(column, "sum")])
    return {f"{row['customer_id']} {row['currency']}": plain(row[f"{column}_sum"]) for row in sums.to_pylist()}


raw = read("raw", "entry_id", "amount", "occurred_at")
json.dump(
    {
        "entries": raw.num_rows,
        "types": [str(field.type) for field in raw.schema],
        "net": plain(sum(read("aggregated/daily_revenue", "net")["net"].to_pylist())),
        "raw": balances("raw", "amount"),
        "curated": balances("curated", "amount"),
        "customer_metrics": balances("aggregated/customer_metrics", "balance"),
    },
    sys.stdout,
)
