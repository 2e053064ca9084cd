\ small
Minimize
 obj: +0 x0 +0 x1 +0 x2
Subject To
 r0: +5.13 x0 +1 x1 +1 x2 = 1
 r1: +1 x1 -1 x2 >= -1
Bounds
 -100000000 <= x0 <= 1
 -10 <= x1 <= 0
 0 <= x2
General
 x0
 x1
End
