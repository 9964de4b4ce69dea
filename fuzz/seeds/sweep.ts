[Version] 2.0
# MHz Z DB R 75
[Number of Ports] 1
[Number of Frequencies] 2
[Reference]
50
[Network Data]
1 2 3 ! x
2
3 4
[End]
