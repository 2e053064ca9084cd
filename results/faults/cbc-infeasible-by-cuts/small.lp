\ small
Minimize
 obj: +0 x0 +0 x1 +0 x2 +0 x3 +0 x4
Subject To
 r0: +2 x0 +4 x1 +6 x2 >= 53.5
 r0_upper: +2 x0 +4 x1 +6 x2 <= 54
 r1: +5 x1 -5 x3 -79 x4 = -188
Bounds
 0 <= x0 <= 1
 0 <= x1 <= 11
 1 <= x2 <= 8
 0 <= x3 <= 43
 0 <= x4 <= 3
General
 x0
 x1
 x2
 x3
 x4
End
