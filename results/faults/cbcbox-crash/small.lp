\ small
Minimize
 obj: +0 x0 +0 x1 +0 x2 +0 x3 +0 x4 +0 x5
Subject To
 r0: +7 x0 +4 x3 -8 x4 <= 129
 r1: -6 x0 -48 x2 -5 x3 <= -188
 r2: -1 x1 -1 x2 >= -1
 r3: -1 x1 -3 x2 +1 x4 +1 x5 <= -2.5
Bounds
 x0 free
 0 <= x1
 0 <= x2 <= 1
 0 <= x3 <= 18
 0 <= x4 <= 1
 0 <= x5
General
 x2
 x4
End
