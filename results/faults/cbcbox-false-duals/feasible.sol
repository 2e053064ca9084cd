=obj= -1
x0 1
