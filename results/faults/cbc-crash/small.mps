NAME small FREE
ROWS
 N          obj
 L r0
 E r1
 L r2
 L r3
 L r4
 G r5
 E r6
 L r7
 L r8
COLUMNS
 MARKER 'MARKER' 'INTORG'
 x0 obj 0.3
 x0 r6 2
 x1 obj 0.2
 x1 r8 -3
 x2 r1 -1
 x2 r8 -1
 MARKER 'MARKER' 'INTEND'
 x3 obj -0.07
 x3 r5 -1
 x3 r6 1
 x4 obj 1
 x4 r1 1
 x5 r0 -4
 x6 obj 1
 x6 r3 3
 x6 r5 1
 x6 r7 1
 MARKER 'MARKER' 'INTORG'
 x7 obj 0.07
 x7 r5 1
 x7 r8 1
 MARKER 'MARKER' 'INTEND'
 x8 r0 1
 x8 r4 1
 x9 r3 1
 x9 r5 1
 x9 r7 1
 MARKER 'MARKER' 'INTORG'
 x10 obj -0.14
 x10 r5 -2
 x10 r6 2
 x11 obj 1
 x11 r2 -2
 x12 r1 1
 x12 r2 1
 MARKER 'MARKER' 'INTEND'
RHS
 RHS r1 4
 RHS r2 3
 RHS r3 3
 RHS r4 4
 RHS r5 4
 RHS r6 4
 RHS r7 2
BOUNDS
 LO BND x0 0
 UP BND x0 2
 LO BND x1 0
 UP BND x1 1
 LO BND x2 0
 UP BND x2 5
 LO BND x3 0
 PL BND x3
 LO BND x4 0
 PL BND x4
 LO BND x5 0
 PL BND x5
 LO BND x6 0
 PL BND x6
 LO BND x7 0
 UP BND x7 5
 LO BND x8 0
 PL BND x8
 LO BND x9 0
 PL BND x9
 LO BND x10 0
 UP BND x10 1
 LO BND x11 0
 UP BND x11 1
 LO BND x12 0
 UP BND x12 5
ENDATA
