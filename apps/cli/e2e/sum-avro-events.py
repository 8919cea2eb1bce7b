"""Sums BillingEvents by event_id. Takes the registry's URL, and a base64 record on each line of input."""

import base64
import decimal
import io
import json
import sys
import urllib.request
from collections import defaultdict
from functools import cache

import fastavro

decimal.getcontext().prec = 500


@cache
def schema_of(schema_id):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"{sys.argv[1]}/schemas/ids/{schema_id}") as reply:
        return fastavro.parse_schema(json.loads(json.load(reply)["schema"]))


events = {}
for line in sys.stdin:
    record = base64.b64decode(line)
    assert record[0] == 0
    event = fastavro.schemaless_reader(io.BytesIO(record[5:]), schema_of(int.from_bytes(record[1:5], "big")))
    events.setdefault(event["event_id"], event)

balances = defaultdict(decimal.Decimal)
for event in events.values():
    balances[f"{event['customer_id']} {event['currency']}"] += decimal.Decimal(event["amount"])

json.dump(
    {
        "events": len(events),
        "balances": {name: format(total.normalize(), "f") for name, total in balances.items()},
        "times": sorted({f"{one['occurred_at'].isoformat()} {one['rate_date']}" for one in events.values()}),
    },
    sys.stdout,
)
