NAME small FREE
ROWS
 N obj
 L r0
 L r1
 L r2
 L r3
 L r4
 L r5
 L r6
 L r7
 L r8
 L r9
 L r10
 L r11
 L r12
 L r13
 L r14
 L r15
 L r16
 L r17
 L r18
 L r19
 L r20
 L r21
 L r22
 L r23
 L r24
 L r25
 L r26
 L r27
 L r28
 L r29
 L r30
 L r31
 L r32
 L r33
 L r34
 L r35
 L r36
 L r37
 L r38
 L r39
 L r40
 L r41
 L r42
 L r43
 L r44
 L r45
 L r46
 L r47
 L r48
 L r49
 L r50
 L r51
 L r52
 L r53
 L r54
 L r55
 L r56
 L r57
 L r58
 L r59
 L r60
 L r61
 L r62
 L r63
 L r64
 L r65
 L r66
 L r67
 L r68
 L r69
 L r70
 L r71
 L r72
 L r73
 L r74
 L r75
 L r76
 L r77
 L r78
 L r79
 L r80
 L r81
 L r82
 L r83
 L r84
 L r85
 L r86
 L r87
 L r88
 L r89
 L r90
 L r91
COLUMNS
    x0        obj  0
 x0 r0 1
 x0 r1 -1
 x0 r16 -1
 x1 r1 -1
 x1 r2 2
 x2 r2 -1
 x2 r3 1
 x2 r9 1
 x2 r15 1
 x3 r3 1
 x3 r4 1
 x3 r5 -1
 x4 r4 -1
 x4 r5 1
 x4 r6 -1
 x4 r7 1
 x5 r6 -1
 x5 r7 1
 x5 r8 1
 x5 r9 1
 x5 r10 -1
 x5 r11 2
 x5 r13 -1
 x5 r14 1
 x5 r15 1
 x5 r16 1
 x5 r56 1
 x5 r57 1
 x5 r58 1
 x6 r8 1
 x6 r17 -1
 x6 r61 -1
 x6 r62 1
 x6 r64 -1
 x7 r9 -1
 x7 r10 1
 x7 r11 1
 x7 r12 -1
 x8 r11 -1
 x8 r12 1
 x8 r13 1
 x8 r14 1
 x8 r17 1
 x9 r13 -1
 x9 r14 1
 x10 r15 1
 x10 r16 -1
 x11 r16 -1
 x11 r17 1
 x12 r17 -1
 x12 r18 1
 x12 r19 1
 x12 r20 1
 x12 r24 2
 x12 r42 1
 x13 r18 1
 x13 r19 -1
 x13 r20 -1
 x13 r24 -1
 x14 r19 1
 x14 r21 -1
 x15 r20 1
 x15 r21 -1
 x16 r21 -1
 x16 r22 2
 x16 r23 2
 x16 r30 1
 x16 r33 1
 x16 r34 1
 x16 r35 1
 x17 r22 1
 x17 r31 -1
 x18 r23 1
 x18 r32 -1
 x19 r24 -1
 x19 r25 1
 x19 r26 1
 x19 r27 1
 x19 r28 1
 x19 r29 1
 x19 r38 1
 x19 r49 1
 x19 r50 1
 x19 r53 1
 x20 r25 1
 x20 r27 -1
 x20 r28 -1
 x20 r29 -1
 x20 r36 -1
 x21 r26 1
 x21 r27 -1
 x21 r28 -1
 x21 r29 -1
 x21 r37 -1
 x22 r27 -1
 x22 r30 1
 x22 r31 1
 x22 r32 1
 x23 r28 -1
 x23 r30 1
 x23 r31 1
 x23 r32 1
 x24 r29 1
 x24 r30 -1
 x24 r31 -1
 x24 r32 -1
 x25 r30 -1
 x25 r33 1
 x26 r31 1
 x26 r35 -1
 x27 r32 1
 x27 r34 -1
 x28 r33 -1
 x28 r35 1
 x29 r34 1
 x29 r35 -1
 x30 r35 -1
 x30 r36 1
 x30 r37 1
 x30 r38 1
 x30 r44 -1
 x31 r36 1
 x31 r39 -1
 x32 r37 1
 x32 r39 -1
 x33 r38 -1
 x33 r39 1
 x34 r39 -1
 x34 r40 1
 x34 r41 2
 x35 r40 -1
 x35 r41 1
 x36 r41 -1
 x36 r42 1
 x36 r43 2
 x36 r44 2
 x36 r45 2
 x36 r48 1
 x37 r42 1
 x37 r43 -1
 x37 r44 -1
 x37 r45 -1
 x38 r43 1
 x38 r46 -1
 x39 r45 1
 x39 r46 -1
 x39 r47 -1
 x40 r46 -1
 x40 r47 1
 x40 r48 1
 x40 r51 1
 x40 r53 1
 x40 r61 1
 x40 r64 1
 x41 r47 1
 x41 r52 -1
 x41 r55 -1
 x42 r48 -1
 x42 r49 1
 x43 r49 -1
 x43 r50 1
 x43 r51 1
 x43 r52 1
 x44 r50 1
 x44 r54 -1
 x45 r51 1
 x45 r54 -1
 x46 r52 1
 x46 r54 -1
 x47 r53 1
 x47 r55 -1
 x48 r54 1
 x48 r56 -1
 x48 r57 -1
 x48 r58 -1
 x49 r55 1
 x49 r56 -1
 x49 r57 -1
 x49 r58 -1
 x50 r56 1
 x50 r59 -1
 x50 r60 1
 x51 r57 1
 x51 r59 -1
 x52 r58 1
 x52 r59 -1
 x53 r59 -1
 x53 r60 1
 x53 r61 1
 x53 r62 1
 x53 r63 -1
 x53 r64 1
 x53 r65 1
 x53 r66 1
 x53 r67 1
 x53 r68 1
 x53 r69 1
 x53 r70 -1
 x53 r71 1
 x53 r72 -1
 x53 r85 -1
 x53 r90 1
 x54 r61 -1
 x54 r62 1
 x54 r63 1
 x54 r65 1
 x55 r64 -1
 x55 r65 1
 x56 r65 -1
 x56 r66 2
 x57 r70 -1
 x57 r71 -1
 x57 r72 -2
 x57 r79 1
 x58 r66 -1
 x58 r67 1
 x58 r68 1
 x58 r69 1
 x59 r67 -1
 x59 r73 1
 x59 r74 1
 x59 r75 1
 x60 r68 1
 x60 r73 -1
 x60 r74 -1
 x60 r75 -1
 x60 r81 1
 x60 r82 -1
 x61 r69 -1
 x61 r73 1
 x61 r74 1
 x61 r75 1
 x61 r83 -1
 x62 r70 -1
 x62 r71 1
 x62 r80 -1
 x63 r73 -1
 x63 r76 1
 x63 r77 1
 x63 r78 1
 x64 r74 1
 x64 r76 -1
 x64 r77 -1
 x64 r78 -1
 x65 r75 -1
 x65 r76 1
 x65 r77 1
 x65 r78 1
 x66 r76 1
 x66 r80 -1
 x67 r77 1
 x67 r80 -1
 x68 r78 1
 x68 r79 -2
 x68 r80 -1
 x69 r80 1
 x69 r81 -1
 x69 r82 -1
 x69 r83 -2
 x69 r86 -2
 x69 r87 -2
 x69 r88 -2
 x70 r81 -1
 x70 r82 1
 x70 r86 -1
 x70 r87 -1
 x70 r88 -1
 x71 r84 -2
 x71 r85 -1
 x72 r84 1
 x73 r84 -1
 x73 r85 -1
 x74 r86 -1
 x74 r89 1
 x75 r87 1
 x75 r89 -1
 x76 r88 -1
 x76 r89 1
 x77 r89 1
 x77 r91 -1
 x78 r90 1
 x78 r91 -1
 x79 r90 -1
 x79 r91 1
RHS
 RHS r1 -1
 RHS r2 1
 RHS r3 1
 RHS r6 -1
 RHS r7 1
 RHS r8 1
 RHS r9 1
 RHS r11 2
 RHS r14 2
 RHS r15 2
 RHS r17 1
 RHS r18 1
 RHS r19 1
 RHS r20 1
 RHS r21 -1
 RHS r22 2
 RHS r23 2
 RHS r24 1
 RHS r25 1
 RHS r26 1
 RHS r29 1
 RHS r30 2
 RHS r31 2
 RHS r32 2
 RHS r33 1
 RHS r34 1
 RHS r35 1
 RHS r36 1
 RHS r37 1
 RHS r38 1
 RHS r41 2
 RHS r42 2
 RHS r43 2
 RHS r44 1
 RHS r45 2
 RHS r46 -1
 RHS r47 1
 RHS r48 1
 RHS r49 1
 RHS r50 2
 RHS r51 2
 RHS r52 1
 RHS r53 2
 RHS r56 1
 RHS r57 1
 RHS r58 1
 RHS r59 -1
 RHS r60 1
 RHS r61 1
 RHS r62 2
 RHS r64 1
 RHS r65 2
 RHS r66 2
 RHS r67 1
 RHS r68 2
 RHS r69 1
 RHS r70 -1
 RHS r71 1
 RHS r72 -1
 RHS r73 1
 RHS r74 2
 RHS r75 1
 RHS r76 2
 RHS r77 2
 RHS r78 2
 RHS r83 -1
 RHS r85 -1
 RHS r86 -1
 RHS r88 -1
 RHS r89 2
 RHS r90 1
BOUNDS
 UP B x0 1
 UP B x1 1
 UP B x2 1
 UP B x3 1
 UP B x4 1
 UP B x5 1
 UP B x6 1
 UP B x7 1
 UP B x8 1
 UP B x9 1
 UP B x10 1
 UP B x11 1
 UP B x12 1
 UP B x13 1
 UP B x14 1
 UP B x15 1
 UP B x16 1
 UP B x17 1
 UP B x18 1
 UP B x19 1
 UP B x20 1
 UP B x21 1
 UP B x22 1
 UP B x23 1
 UP B x24 1
 UP B x25 1
 UP B x26 1
 UP B x27 1
 UP B x28 1
 UP B x29 1
 UP B x30 1
 UP B x31 1
 UP B x32 1
 UP B x33 1
 UP B x34 1
 UP B x35 1
 UP B x36 1
 UP B x37 1
 UP B x38 1
 UP B x39 1
 UP B x40 1
 UP B x41 1
 UP B x42 1
 UP B x43 1
 UP B x44 1
 UP B x45 1
 UP B x46 1
 UP B x47 1
 UP B x48 1
 UP B x49 1
 UP B x50 1
 UP B x51 1
 UP B x52 1
 UP B x53 1
 UP B x54 1
 UP B x55 1
 UP B x56 1
 UP B x57 1
 UP B x58 1
 UP B x59 1
 UP B x60 1
 UP B x61 1
 UP B x62 1
 UP B x63 1
 UP B x64 1
 UP B x65 1
 UP B x66 1
 UP B x67 1
 UP B x68 1
 UP B x69 1
 UP B x70 1
 UP B x71 1
 UP B x72 1
 UP B x73 1
 UP B x74 1
 UP B x75 1
 UP B x76 1
 UP B x77 1
 UP B x78 1
 UP B x79 1
ENDATA
