"""Makes the output of `distts demand` a site's whole demand in a running service.

Usage: distts demand ... --site SITE | python3 feed_demand.py http://127.0.0.1:8080 SITE
"""

import csv
import json
import re
import sys
import urllib.request

service, site = sys.argv[1:]
rows = list(csv.reader(sys.stdin))
if not rows:
    sys.exit("no input, so the demand stays as it is")

# A content that the plan has and the log has not has gone quiet.
plan = json.load(urllib.request.urlopen(f"{service}/v1/plan"))
demand = {entry["content"]: 0.0 for entry in plan["routes"] + plan["shortfall"]
          if entry["site"] == site}
for row in rows[1:]:
    where, content = (re.sub("^'", "", name) for name in row[:2])  # Their guard for spreadsheets.
    if where == site:
        demand[content] = float(row[2])

body = json.dumps([{"site": site, "content": c, "demand": d} for c, d in demand.items()])
request = urllib.request.Request(f"{service}/v1/demand", body.encode(), method="PUT")
print(urllib.request.urlopen(request).read().decode(), end="")
