=obj= 2
x0 1
x1 0
x2 2
x3 2
x4 2
