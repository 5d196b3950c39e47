import os
from types import SimpleNamespace

P = SimpleNamespace(
    look=10,
    tries=4,
    p0=0.35,
    p1=0.7,
    p2=0.85,
    p3=0.4,
    p4=0.6,
    p5=0,
    p6=0,
    p7=0,
    hot=0.45,
    cold=0.045,
    g0=0.7,
    g1=0.4,
    race=0.3,
    trial=150,
    loyal=0.3,
    warm=0.4,
    rich=1200, doubt=0.4,
    steps=300,
    floor=0.1,
    ft=0.02,
)
for item in os.environ.get("TUNE", "").split():
    setattr(P, item.split("=")[0], float(item.split("=")[1]))
