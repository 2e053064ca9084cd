NAME small FREE
ROWS
 N obj
 L r0
 E r1
 L r2
 E r3
 E r4
 E r5
 E r6
 E r7
 E r8
 E r9
 L r10
 E r11
 E r12
 E r13
 E r14
 E r15
 E r16
 E r17
 L r18
 L r19
 L r20
 L r21
 E r22
 E r23
 E r24
 L r25
 L r26
 E r27
 E r28
 E r29
 E r30
 E r31
 E r32
 E r33
 E r34
 E r35
 E r36
 E r37
 E r38
 L r39
 L r40
 L r41
 L r42
 L r43
 L r44
 L r45
 L r46
 E r47
 E r48
 E r49
 E r50
 E r51
 E r52
 L r53
 L r54
 E r55
 E r56
 E r57
 E r58
 L r59
 L r60
 L r61
 L r62
 L r63
 L r64
 E r65
 E r66
 E r67
 L r68
 E r69
 L r70
 L r71
 L r72
 L r73
 E r74
 E r75
 E r76
 L r77
 E r78
 E r79
 E r80
 E r81
 L r82
 L r83
 E r84
 E r85
 E r86
 E r87
 E r88
 L r89
 L r90
 E r91
 E r92
 L r93
 L r94
 E r95
 L r96
 L r97
 L r98
 E r99
 L r100
 L r101
 L r102
 L r103
 L r104
 E r105
 E r106
 E r107
 L r108
 L r109
 L r110
 E r111
 E r112
 L r113
 L r114
 E r115
 L r116
 L r117
 L r118
 L r119
 L r120
 L r121
 L r122
 L r123
 L r124
 L r125
 E r126
 L r127
COLUMNS
    x0        obj  0
 x0 r0 1
 x0 r1 -1
 x0 r2 1
 x1 r0 1
 x1 r2 -1
 x2 r2 -1
 x2 r3 1
 x2 r5 -1
 x2 r6 1
 x2 r7 -2
 x2 r9 -1
 x3 r3 1
 x3 r4 -1
 x3 r9 1
 x3 r11 -1
 x4 r3 1
 x4 r5 -1
 x5 r3 1
 x5 r4 -1
 x5 r6 -1
 x6 r4 1
 x6 r10 -1
 x7 r5 1
 x7 r8 -1
 x8 r6 1
 x8 r9 1
 x8 r13 1
 x8 r14 -1
 x9 r8 1
 x10 r7 1
 x10 r9 1
 x10 r10 1
 x10 r12 -1
 x11 r8 1
 x11 r9 1
 x11 r13 1
 x11 r15 1
 x11 r16 -1
 x12 r10 1
 x12 r12 -1
 x12 r13 -1
 x12 r14 1
 x13 r11 1
 x13 r13 1
 x13 r15 1
 x14 r11 1
 x14 r13 1
 x14 r15 1
 x14 r17 1
 x14 r23 1
 x14 r24 1
 x14 r29 1
 x14 r30 -1
 x15 r12 1
 x15 r13 1
 x15 r15 1
 x15 r16 -1
 x16 r13 1
 x16 r14 -1
 x17 r14 1
 x17 r15 1
 x17 r17 1
 x17 r18 1
 x17 r19 1
 x17 r22 -1
 x18 r16 1
 x18 r17 1
 x18 r18 -1
 x18 r19 -1
 x18 r20 -1
 x18 r23 1
 x18 r24 1
 x18 r29 1
 x18 r32 1
 x18 r34 1
 x18 r37 1
 x18 r38 1
 x18 r47 1
 x18 r48 1
 x18 r51 1
 x18 r52 1
 x18 r55 1
 x18 r58 1
 x18 r67 1
 x18 r74 1
 x18 r76 1
 x18 r80 1
 x18 r81 1
 x18 r84 1
 x18 r85 -1
 x19 r17 1
 x19 r23 1
 x20 r18 -1
 x20 r21 1
 x20 r26 1
 x21 r19 1
 x21 r20 -1
 x22 r20 -1
 x22 r21 1
 x23 r21 -1
 x23 r22 -1
 x23 r23 -1
 x23 r24 -1
 x23 r25 1
 x23 r26 1
 x23 r29 -1
 x23 r32 -1
 x23 r34 -1
 x23 r35 1
 x24 r22 1
 x24 r23 1
 x24 r24 1
 x24 r27 -1
 x25 r24 -1
 x25 r29 -1
 x26 r24 1
 x26 r28 -1
 x27 r27 1
 x27 r28 -1
 x28 r25 1
 x28 r39 -1
 x28 r40 -1
 x28 r41 -1
 x28 r42 -1
 x29 r26 -1
 x29 r41 1
 x30 r39 1
 x30 r42 -1
 x30 r45 -1
 x31 r27 1
 x31 r29 1
 x31 r32 1
 x31 r34 1
 x31 r36 -1
 x32 r28 1
 x32 r29 1
 x32 r31 -1
 x33 r30 1
 x33 r32 1
 x33 r34 1
 x34 r31 1
 x34 r32 1
 x34 r33 -1
 x35 r30 1
 x35 r32 1
 x35 r34 1
 x35 r37 1
 x35 r38 1
 x35 r47 1
 x35 r48 1
 x35 r51 1
 x36 r31 1
 x36 r32 1
 x36 r34 1
 x36 r36 -1
 x37 r32 1
 x37 r33 -1
 x38 r33 1
 x38 r34 1
 x38 r37 1
 x38 r38 1
 x38 r40 1
 x38 r41 1
 x38 r42 1
 x38 r47 1
 x38 r48 1
 x38 r49 -1
 x39 r35 1
 x39 r36 -1
 x40 r35 1
 x40 r37 1
 x40 r38 1
 x40 r47 1
 x40 r48 1
 x40 r50 -1
 x41 r36 1
 x41 r37 1
 x41 r38 1
 x42 r40 -1
 x42 r44 1
 x43 r41 -1
 x43 r44 1
 x44 r42 1
 x44 r43 -1
 x45 r43 1
 x45 r45 -1
 x46 r44 -1
 x46 r46 1
 x47 r45 -1
 x47 r46 1
 x48 r46 -1
 x48 r49 1
 x48 r50 -1
 x49 r48 1
 x49 r50 -1
 x50 r49 1
 x50 r51 1
 x50 r52 1
 x50 r55 1
 x50 r57 -1
 x50 r59 -1
 x50 r62 -1
 x50 r63 -1
 x50 r64 -1
 x51 r50 1
 x51 r51 1
 x51 r52 1
 x51 r53 1
 x51 r54 2
 x51 r55 1
 x51 r56 -1
 x51 r60 1
 x52 r53 1
 x52 r60 -1
 x53 r54 1
 x53 r56 -1
 x53 r57 1
 x54 r55 1
 x54 r57 -1
 x55 r56 1
 x55 r58 1
 x55 r61 -1
 x55 r62 -1
 x55 r63 -1
 x55 r64 -1
 x55 r66 -1
 x56 r57 1
 x56 r58 1
 x56 r60 1
 x56 r65 -1
 x57 r60 -1
 x57 r65 -1
 x57 r66 1
 x58 r59 1
 x58 r61 -1
 x59 r61 1
 x59 r68 -1
 x60 r62 -1
 x60 r68 1
 x61 r63 1
 x61 r68 -1
 x62 r64 1
 x62 r68 -1
 x63 r65 1
 x63 r67 1
 x63 r68 1
 x63 r69 -1
 x64 r66 1
 x64 r67 1
 x64 r71 -1
 x64 r74 1
 x64 r75 -1
 x65 r68 -1
 x65 r69 -1
 x65 r72 -1
 x65 r74 -1
 x65 r76 -1
 x65 r80 -1
 x65 r81 -1
 x65 r82 1
 x66 r69 1
 x66 r70 2
 x66 r71 1
 x66 r73 1
 x66 r74 1
 x66 r77 2
 x67 r70 -1
 x67 r72 1
 x67 r73 1
 x68 r74 1
 x68 r76 1
 x69 r71 1
 x69 r77 -1
 x70 r73 -1
 x70 r75 1
 x71 r76 1
 x71 r77 1
 x71 r78 -1
 x72 r75 1
 x72 r76 1
 x72 r80 1
 x72 r81 1
 x72 r84 1
 x72 r87 1
 x72 r88 1
 x72 r92 -1
 x73 r77 -1
 x73 r78 -1
 x73 r79 1
 x74 r78 1
 x74 r80 1
 x74 r81 1
 x74 r83 1
 x74 r84 1
 x74 r86 -1
 x75 r79 1
 x75 r80 1
 x75 r81 1
 x76 r82 1
 x76 r84 1
 x76 r87 1
 x76 r88 1
 x77 r84 1
 x77 r87 1
 x77 r88 1
 x77 r93 -1
 x77 r94 -1
 x77 r106 -1
 x78 r84 1
 x78 r85 -1
 x79 r83 1
 x79 r86 1
 x79 r87 1
 x79 r88 1
 x79 r89 -1
 x79 r90 -1
 x80 r85 1
 x80 r87 1
 x80 r88 1
 x80 r104 -1
 x80 r105 -1
 x81 r86 1
 x81 r87 1
 x81 r88 1
 x81 r89 1
 x81 r90 1
 x81 r91 -1
 x81 r94 1
 x82 r89 -1
 x82 r93 1
 x83 r90 -1
 x83 r91 1
 x83 r92 -1
 x84 r92 -1
 x85 r91 1
 x85 r99 -1
 x86 r92 1
 x86 r95 -2
 x86 r100 1
 x86 r101 1
 x86 r102 1
 x86 r103 1
 x86 r107 1
 x86 r110 2
 x86 r111 1
 x87 r93 -1
 x87 r96 1
 x87 r97 1
 x88 r94 -1
 x88 r96 1
 x88 r97 1
 x89 r95 1
 x89 r97 1
 x89 r98 1
 x89 r99 -1
 x89 r102 1
 x90 r96 -1
 x90 r98 1
 x91 r97 1
 x91 r100 -1
 x92 r98 1
 x92 r101 -1
 x93 r99 -1
 x94 r100 1
 x94 r103 -1
 x95 r101 1
 x95 r103 -1
 x96 r102 -1
 x96 r103 1
 x97 r103 -1
 x97 r107 1
 x97 r108 1
 x97 r109 1
 x97 r111 1
 x97 r114 1
 x98 r104 -1
 x98 r105 -1
 x99 r106 1
 x99 r119 -1
 x99 r125 1
 x100 r105 1
 x100 r112 -1
 x101 r106 1
 x101 r112 -1
 x102 r107 1
 x102 r108 -1
 x102 r109 -1
 x102 r118 -1
 x102 r119 -1
 x103 r108 1
 x103 r114 -1
 x104 r109 1
 x104 r113 -1
 x105 r110 1
 x105 r115 1
 x106 r111 1
 x106 r120 -1
 x107 r112 1
 x107 r113 -1
 x108 r114 -1
 x108 r115 -1
 x109 r113 1
 x109 r116 -1
 x109 r117 -1
 x110 r116 1
 x110 r117 -1
 x110 r118 -1
 x111 r115 1
 x111 r117 1
 x111 r118 1
 x111 r119 1
 x111 r121 1
 x111 r124 1
 x111 r127 1
 x112 r117 1
 x112 r121 -1
 x113 r118 1
 x113 r122 -1
 x114 r119 1
 x114 r120 -1
 x115 r120 1
 x115 r122 -1
 x116 r121 -1
 x116 r123 1
 x117 r122 -1
 x117 r123 1
 x118 r123 -1
 x118 r124 1
 x119 r124 -1
 x119 r125 1
 x119 r126 -2
 x120 r126 1
 x120 r127 1
 x121 r127 1
RHS
 RHS r0 1
 RHS r1 -1
 RHS r3 1
 RHS r5 -1
 RHS r6 1
 RHS r7 -1
 RHS r10 1
 RHS r12 -1
 RHS r14 1
 RHS r15 1
 RHS r17 1
 RHS r19 1
 RHS r20 -1
 RHS r21 1
 RHS r22 -1
 RHS r24 -1
 RHS r25 1
 RHS r26 1
 RHS r29 -1
 RHS r35 1
 RHS r37 1
 RHS r38 1
 RHS r41 1
 RHS r42 1
 RHS r44 1
 RHS r45 -1
 RHS r46 1
 RHS r47 1
 RHS r48 1
 RHS r51 1
 RHS r52 1
 RHS r53 1
 RHS r54 2
 RHS r55 1
 RHS r56 -1
 RHS r57 1
 RHS r58 1
 RHS r60 1
 RHS r62 -1
 RHS r65 -1
 RHS r66 1
 RHS r67 1
 RHS r68 1
 RHS r69 -1
 RHS r70 1
 RHS r71 1
 RHS r73 1
 RHS r75 1
 RHS r77 2
 RHS r78 -1
 RHS r79 1
 RHS r82 1
 RHS r83 1
 RHS r84 1
 RHS r87 1
 RHS r88 1
 RHS r95 -1
 RHS r96 1
 RHS r97 3
 RHS r98 2
 RHS r99 -1
 RHS r100 1
 RHS r101 1
 RHS r102 1
 RHS r103 1
 RHS r104 -1
 RHS r105 -1
 RHS r107 2
 RHS r108 1
 RHS r109 1
 RHS r110 2
 RHS r111 2
 RHS r117 1
 RHS r118 1
 RHS r119 1
 RHS r122 -1
 RHS r123 1
 RHS r124 1
 RHS r125 1
 RHS r126 -1
 RHS r127 2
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
 UP B x80 1
 UP B x81 1
 UP B x82 1
 UP B x83 1
 UP B x84 1
 UP B x85 1
 UP B x86 1
 UP B x87 1
 UP B x88 1
 UP B x89 1
 UP B x90 1
 UP B x91 1
 UP B x92 1
 UP B x93 1
 UP B x94 1
 UP B x95 1
 UP B x96 1
 UP B x97 1
 UP B x98 1
 UP B x99 1
 UP B x100 1
 UP B x101 1
 UP B x102 1
 UP B x103 1
 UP B x104 1
 UP B x105 1
 UP B x106 1
 UP B x107 1
 UP B x108 1
 UP B x109 1
 UP B x110 1
 UP B x111 1
 UP B x112 1
 UP B x113 1
 UP B x114 1
 UP B x115 1
 UP B x116 1
 UP B x117 1
 UP B x118 1
 UP B x119 1
 UP B x120 1
 UP B x121 1
ENDATA
