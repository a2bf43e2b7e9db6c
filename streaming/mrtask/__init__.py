"""What the mappers and reducers share. Standard library only.

Modules import each other by `from .module import name`, and no two define the same name, so that
`mrgraph export` can copy what a script uses into one file.
"""
