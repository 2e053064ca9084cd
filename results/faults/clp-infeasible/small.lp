\ small
\ r2_upper is the upper side of r2
Minimize
 obj: +0 x0 +0 x1 +0 x2 +2 x3 -2 x4
Subject To
 r0: -1 x0 -1 x1 +1 x2 <= -4
 r1: +9 x0 +1 x1 <= 13
 r2: +1 x1 +1 x3 -1 x4 >= 2
 r2_upper: +1 x1 +1 x3 -1 x4 <= 3
 r3: +1 x0 -1 x2 <= 1
 r4: +1 x3 -1 x4 >= 0
Bounds
 0 <= x0
 0 <= x1
 0 <= x2
 0 <= x3
 0 <= x4
End
