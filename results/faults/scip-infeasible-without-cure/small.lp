\ small
Minimize
 obj: +0 x0 +0 x1 +0 x2 +0 x3 +0 x4 +0 x5 -1 x6 +1 x7
 +0 x8
Subject To
 r0: +397 x0 +102 x1 +166 x2 +80 x3 +1 x4 +128 x5 = 26
 r1: +1 x4 +1 x6 <= 1
 r2: +21 x6 -1 x7 -1 x8 <= 0
Bounds
 0 <= x0 <= 1
 -1 <= x1 <= 0
 -1 <= x2 <= 0
 0 <= x3 <= 1
 -1 <= x4
 -2 <= x5 <= 1
 0 <= x6
 x7 free
 0 <= x8
General
 x0
 x1
 x2
 x3
 x5
End
