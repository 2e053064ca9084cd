\ small
Minimize
 obj: +0 x0 -28 x1 +0 x2 +1 x3 +0 x4
Subject To
 r0: +3 x0 +2 x1 -1 x3 = 0
 r1: +1 x0 -1 x1 -1 x2 +2 x3 = 0
 r2: -1 x2 +1 x3 <= -133
 r3: -1 x2 +1 x3 -1 x4 >= -349
 r4: -5.92 x0 +3 x2 <= 700
Bounds
 -1 <= x0 <= 34
 0 <= x1 <= 54
 x2 free
 x3 free
 x4 free
General
 x0
 x1
End
