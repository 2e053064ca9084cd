\ small
Minimize
 obj: +0 x0 +0 x1 +0 x2 -1 x3
Subject To
 r0: +1 x2 -2 x3 <= 1
 r1: +1 x0 -100 x2 +200 x3 <= 8
 r2: +4 x0 -3 x1 >= 30
 r3: +600 x0 +539 x1 >= 300
Bounds
 2 <= x0 <= 8
 -8 <= x1 <= -3
 0 <= x2
 0 <= x3
General
 x0
 x1
End
