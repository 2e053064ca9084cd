\ small
Minimize
 obj: +1 x0 -1 x1 +0 x2 -1 x3
Subject To
 r0: +1 x2 >= 1
 r1: +1 x2 <= 2
 r2: -1 x0 +1 x1 +1 x3 <= 20
Bounds
 -1000 <= x0
 -10 <= x1 <= 1000000
 x2 free
 0 <= x3 <= 1
General
 x0
End
