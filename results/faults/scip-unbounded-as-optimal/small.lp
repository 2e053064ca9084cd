\ small
Minimize
 obj: +0 x0 +0 x1 +0 x2 +0 x3 +0 x4 -1 x5
Subject To
 r0: +1 x2 +800 x3 -1600 x5 <= 3
 r1: +1 x1 -100 x3 +6 x4 +200 x5 <= 8
 r2: +1 x0 +6 x1 +5 x2 +9 x4 >= 6.995
 r3: +1 x0 +1 x2 <= -3
Bounds
 0 <= x0 <= 1
 2 <= x1 <= 8
 -8 <= x2 <= -3
 0 <= x3
 0 <= x4 <= 1
 0 <= x5
General
 x0
 x1
 x2
 x4
End
