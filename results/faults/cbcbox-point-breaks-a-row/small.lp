\ small
Minimize
 obj: +0 x0 -6 x1 -6 x2 -6 x3
Subject To
 r0: +4 x1 +4 x2 +4 x3 = -1
 r1: +1 x1 +3 x2 +3 x3 <= -0.25
Bounds
 -8 <= x0 <= 1
 x1 free
 0 <= x2 <= 1
 0 <= x3 <= 1
General
 x0
End
