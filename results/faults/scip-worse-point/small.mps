NAME small FREE
ROWS
 N          obj
 E r0
 E r1
 L r2
 G r3
 L r4
COLUMNS
 MARKER 'MARKER' 'INTORG'
 x0 r0 3
 x0 r1 1
 x0 r4 -5.92
 x1 obj -28
 x1 r0 2
 x1 r1 -1
 MARKER 'MARKER' 'INTEND'
 x2 r1 -1
 x2 r2 -1
 x2 r3 -1
 x2 r4 3
 x3 obj 1
 x3 r0 -1
 x3 r1 2
 x3 r2 1
 x3 r3 1
 x4 r3 -1
RHS
 RHS r2 -133
 RHS r3 -349
 RHS r4 700
BOUNDS
 LO BND x0 -1
 UP BND x0 34
 LO BND x1 0
 UP BND x1 54
 FR BND x2
 FR BND x3
 FR BND x4
ENDATA
