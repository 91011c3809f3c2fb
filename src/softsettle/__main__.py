from softsettle.cli import program

program()
