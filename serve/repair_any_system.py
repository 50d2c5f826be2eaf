"""Repair the names in a black box's output.

python serve/repair_any_system.py
"""

import onoma
from onoma import mt

sources = ["تجمع المتظاهرون في ميدان ترافالغار.", "فاز مايكل شوماخر بالسباق."]
translations = ["Protesters gathered in Travalgar Square.", "Michael Shumacher won the race."]

for repair in mt.repair(onoma.Transliterator.load("ar-en"), sources, translations):
    print(repair.text, *(f"[{change.old} -> {change.new}]" for change in repair.changes))
