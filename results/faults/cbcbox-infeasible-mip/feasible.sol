=obj= 0
x0 23
x1 22
