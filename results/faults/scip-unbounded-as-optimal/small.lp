\ small
Maximize
 obj: +1 x0 +0 x1 +0 x2 +0 x3 +0 x4 -4 x5 +6 x6
Subject To
 r0: +26 x0 +30 x1 +10 x2 +9 x3 +7 x4 >= 36
 r0_upper: +26 x0 +30 x1 +10 x2 +9 x3 +7 x4 <= 39
 r1: +30 x2 +18 x4 -1 x5 +1 x6 <= 30
Bounds
 0 <= x0 <= 1
 0 <= x1 <= 1
 0 <= x2 <= 1
 0 <= x3 <= 1
 0 <= x4 <= 1
 0 <= x5
 0 <= x6
General
 x0
 x1
 x2
 x3
 x4
End
