\ small
Maximize
 obj: +0 x0 +0 x1 -1 x2 +0 x3
Subject To
 r0: +0.9 x0 -1 x3 = -0.1
 r1: +23.9 x0 -37 x3 <= -13.1
 r2: +7.3 x0 -0.1 x1 +1 x3 <= 14.3
 r3: +0.1 x1 -1 x2 <= 0
 r4: +6 x1 +8 x3 <= -350
Bounds
 0 <= x0 <= 1
 -150 <= x1 <= 90
 -15 <= x2
 0 <= x3 <= 1
End
