\ small
Minimize
 obj: +0 x0 +0 x1 +0 x2 -1 x3 -1 x4 -1 x5 +0 x6 +0 x7
Subject To
 r0: -1 x5 -1 x6 +1 x7 <= 1
 r1: -1 x2 -1 x5 -1 x6 >= -3
 r2: +1 x2 -1 x3 -1 x4 +8 x6 -7 x7 <= 2
 r3: +1 x2 -1 x7 >= -1
Bounds
 0 <= x0
 0 <= x1
 0 <= x2
 -inf <= x3 <= 0
 -inf <= x4 <= -7
 -inf <= x5 <= 0
 0 <= x6
 0 <= x7
End
