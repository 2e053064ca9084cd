\ small
Minimize
 obj: +0 x0 +0 x1 +0 x2 +0 x3 +0 x4
Subject To
 r0: -1 x0 -26 x1 +38 x4 <= 89
 r1: -233 x1 +444 x2 +300 x3 -80 x4 <= -473
 r2: +30 x1 -37 x2 -9 x4 <= 3
 r3: +81 x0 +1 x1 -87 x3 >= -90
 r4: +27 x0 -29 x3 = -27
Bounds
 x0 free
 x1 free
 x2 free
 0 <= x3
 0 <= x4
End
