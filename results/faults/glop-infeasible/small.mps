NAME small FREE
ROWS
 N          obj
 L r0
 L r1
 L r2
 G r3
 E r4
COLUMNS
 x0 r0 -1
 x0 r3 81
 x0 r4 27
 x1 r0 -26
 x1 r1 -233
 x1 r2 30
 x1 r3 1
 x2 r1 444
 x2 r2 -37
 x3 r1 300
 x3 r3 -87
 x3 r4 -29
 x4 r0 38
 x4 r1 -80
 x4 r2 -9
RHS
 RHS r0 89
 RHS r1 -473
 RHS r2 3
 RHS r3 -90
 RHS r4 -27
BOUNDS
 FR BND x0
 FR BND x1
 FR BND x2
 LO BND x3 0
 PL BND x3
 LO BND x4 0
 PL BND x4
ENDATA
